"""The table of links: what a road file states, before any rule is applied. Every reader makes one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints, Longs
from engine.notes import Note

Objects = NDArray[np.object_]
Shape = tuple[tuple[float, float], ...]
UNSTATED, FORWARD, BACKWARD, BOTH, NEITHER = range(5)
"""The ways that a link may run. BOTH is FORWARD | BACKWARD."""


class Quantity(NamedTuple):
    """A column of lengths, speeds or times, with NaN for blanks.

    Attributes:
        unit: its size in metres, km/h or seconds, if the file states it.
        usual: the unit that is customary in the format. It is checked against the numbers.
    """

    name: str
    values: Floats
    unit: float | None = None
    usual: float = 1.0


class Change(NamedTuple):
    """What holds on a link every day from `start` to before `end`, in seconds after midnight.

    Attributes:
        speed: in the unit of the links' speeds. It is 0 if the link is closed, and NaN if it is as usual.
        attributes: those that have another value then.
    """

    link: int
    start: int
    end: int
    speed: float = math.nan
    attributes: Mapping[str, float] = {}


class Restriction(NamedTuple):
    """A turn restriction with its tags: from some links, by a node or the links of some ways, to others.

    If it `is_cut`, the road that it leads to may lie past the edge of the map.
    """

    tags: Mapping[str, str]
    start: tuple[int, ...]
    via_node: str
    via: tuple[tuple[int, ...], ...]
    end: tuple[int, ...]
    is_cut: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Links:
    """Links with one row each. Whatever the file does not have is None or empty.

    Attributes:
        tags: columns of text under OpenStreetMap's keys, with "" for blanks: "highway" for the class of
            road, "oneway", "maxspeed", "access", "name" and so on.
        is_osm: whether the data is OpenStreetMap's, in which a way without `highway` is no road.
        turned: the rows that run against the way that their tags speak of.
        direction: the ways that each row states, other than by its tags.
        default_direction: the ways of a link of which nothing else tells. FORWARD yields to `two_way`.
        road_ids: rows with opposite ends and the same id list the two directions of one road. With None,
            every row is a road of its own.
        time: the free-flow travel time. An infinite one closes the link.
        delay: the share of that time which a peak adds. By default it goes by the class of road.
        attributes: the further columns of numbers, with NaN for blanks. They may become costs.
        units: attribute → its unit, for display.
        lines: each link's whole shape, as a Shapely geometry or None.
        positions: [node] → (x, y) in the coordinate reference system `crs`, or NaN.
        is_drawing: whether the positions are pixels, which give no lengths.
        barriers: node → the tags of a barrier on it. Those between nodes are in the column "barriers".
        terminals: the nodes that no route may pass through.
        place: what to call the file in a message.
    """

    name: str
    nodes: tuple[str, ...]
    tails: Ints
    heads: Ints
    tags: pd.DataFrame = field(default_factory=pd.DataFrame)
    is_osm: bool = False
    turned: Flags | None = None
    direction: Longs | None = None
    default_direction: int = FORWARD
    road_ids: NDArray[Any] | None = None
    length: Quantity | None = None
    speed: Quantity | None = None
    time: Quantity | None = None
    delay: Floats | None = None
    attributes: Mapping[str, Floats] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    changes: Sequence[Change] = ()
    lines: Objects | None = None
    positions: Floats | None = None
    crs: str = ""
    is_drawing: bool = False
    restrictions: Sequence[Restriction] = ()
    barriers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    terminals: frozenset[str] = frozenset()
    node_labels: Mapping[str, str] = field(default_factory=dict)
    place: str = ""
    notes: Sequence[Note] = ()

    def __len__(self) -> int:
        return len(self.tails)

    def tag(self, key: str) -> Objects:
        """One column of the tags. It is blank if there is none."""
        return self.tags[key].to_numpy(object) if key in self.tags else np.full(len(self), "", object)

    def called(self, link: int) -> str:
        """A link as a message names it."""
        return f'"{self.nodes[self.tails[link]]}" → "{self.nodes[self.heads[link]]}"'

    def as_arcs(self, rows: Longs, turned: Flags) -> "Links":
        """These rows, each in one direction: against its own where it is `turned`."""

        def taken(column: Any) -> Any:
            if isinstance(column, Quantity):
                return column._replace(values=column.values[rows])
            return None if column is None else column[rows]

        copies = pd.Series(rows).groupby(rows).indices if self.changes else {}
        return replace(
            self,
            tails=np.where(turned, self.heads[rows], self.tails[rows]),
            heads=np.where(turned, self.tails[rows], self.heads[rows]),
            tags=self.tags.iloc[rows] if len(self.tags) else self.tags,
            turned=turned if self.turned is None else turned ^ self.turned[rows],
            direction=np.full(len(rows), FORWARD),
            attributes={name: values[rows] for name, values in self.attributes.items()},
            changes=[own._replace(link=int(arc)) for own in self.changes for arc in copies.get(own.link, ())],
            **{name: taken(getattr(self, name)) for name in _COLUMNS},
        )

    def with_nodes(self, kept: Flags) -> "Links":
        """The links with only these nodes, which must include all their ends."""
        nodes = tuple(node for node, keep in zip(self.nodes, kept.tolist(), strict=True) if keep)
        index, known = (np.cumsum(kept) - 1).astype(np.int32), set(nodes)
        return replace(
            self,
            nodes=nodes,
            tails=index[self.tails],
            heads=index[self.heads],
            positions=None if self.positions is None else self.positions[kept],
            terminals=self.terminals & known,
            node_labels={node: label for node, label in self.node_labels.items() if node in known},
        )


_COLUMNS = ("road_ids", "length", "speed", "time", "delay", "lines")


def row_codes(*columns: NDArray[Any]) -> Longs:
    """For each row, a number that it shares with the rows that have the same cells. They count from 0."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes
