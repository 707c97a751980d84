"""A road network as its file describes it: no uncertainty and no time of day yet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.notes import Note

Shape = tuple[tuple[float, float], ...]
ORDINARY_DELAY = 0.5
"""The delay of a road about whose traffic nothing is known."""


class Change(NamedTuple):
    """What holds on an arc every day from `start` to before `end`, in seconds after midnight.

    Attributes:
        seconds: its free-flow time then, which is infinite if it is closed.
        attributes: those that have another value then.
    """

    arc: int
    start: int
    end: int
    seconds: float
    attributes: Mapping[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadMap:
    """What every road reader gives.

    Attributes:
        seconds: each arc's free-flow travel time.
        delay: the share of that time which a peak adds.
        attributes: name → a non-negative number for each arc: everything that could be a cost.
        costs: the attributes that are costs by default.
        node_labels: node → what to show in place of its name.
        changes: the periods in which an arc is closed, slower or dearer. An arc's do not overlap.
        notes: what was assumed in reading the file, and warnings.
    """

    name: str
    nodes: tuple[str, ...]
    tails: Ints
    heads: Ints
    seconds: Floats
    delay: Floats
    attributes: dict[str, Floats]
    costs: tuple[str, ...]
    units: dict[str, str] = field(default_factory=dict)
    terminals: frozenset[str] = frozenset()
    positions: Floats | None = None
    geographic: bool = False
    arc_names: tuple[str, ...] = ()
    arc_shapes: tuple[Shape, ...] = ()
    node_labels: Mapping[str, str] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    notes: tuple[Note, ...] = ()


def with_arcs(roads: RoadMap, arcs: Sequence[int], turned: Sequence[bool]) -> RoadMap:
    """The map with these of its arcs, in this order, each of which may be turned round."""
    chosen, is_turned = np.array(arcs, np.intp), np.array(turned, bool)
    copies = defaultdict(list)
    for new, old in enumerate(arcs):
        copies[old].append(new)
    shapes = zip(arcs, turned, strict=True) if roads.arc_shapes else ()
    return replace(
        roads,
        tails=np.where(is_turned, roads.heads[chosen], roads.tails[chosen]),
        heads=np.where(is_turned, roads.tails[chosen], roads.heads[chosen]),
        seconds=roads.seconds[chosen],
        delay=roads.delay[chosen],
        attributes={name: values[chosen] for name, values in roads.attributes.items()},
        arc_names=tuple(roads.arc_names[arc] for arc in arcs) if roads.arc_names else (),
        arc_shapes=tuple(roads.arc_shapes[arc][:: -1 if turn else 1] for arc, turn in shapes),
        changes=tuple(change._replace(arc=arc) for change in roads.changes for arc in copies[change.arc]),
    )


def with_ways_back(roads: RoadMap) -> RoadMap:
    """The map with a way back, like the way there, for every arc that has none."""
    pairs = list(zip(roads.tails.tolist(), roads.heads.tolist(), strict=True))
    listed = set(pairs)
    lacking = [arc for arc, (tail, head) in enumerate(pairs) if (head, tail) not in listed]
    both = with_arcs(roads, [*range(len(pairs)), *lacking], [False] * len(pairs) + [True] * len(lacking))
    message = f"{len(lacking):,} roads had no way back, and are given one."
    return replace(both, notes=(*both.notes, Note("two-way", message, values={"option": "two_way"})))


def duration(seconds: float) -> str:
    """A length of time in words: "5 s", "2.5 min"."""
    return f"{seconds:.3g} s" if seconds < 60 else f"{round(seconds / 60, 1):,g} min"
