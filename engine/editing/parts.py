"""A network taken apart by node and by arc, so that an edit copies only what it changes."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from engine.arrays import Longs
from engine.editing.observed import carried
from engine.editing.rows import Schedule, Tables, stacked
from engine.formats.tables.legs.legs import ArcKey
from engine.formats.tables.schedules import arc_keys
from engine.model.clock import Clock
from engine.model.default_trip import default_trip
from engine.model.distributions import DistributionPool, Distributions, joined, without_unused
from engine.model.endless import TABLES, data_tables, over_time
from engine.model.limits import check_size
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.roads.positions import complete_positions

_REBUILT = (
    *("nodes", "tails", "heads", "distributions", "legs", "costs", "wait_steps", "wait_costs", "penalties"),
    *("cost_names", "cost_units", "clock", "terminals", "positions", "arc_names", "arc_shapes", "repeats"),
)
"""The fields of a network that are put together from its parts. All others are kept in `Parts.details`."""


def _for_each_arc(blank: object) -> Callable[[Any, Longs], Any]:
    return lambda values, sources: tuple(values[arc] if arc >= 0 else blank for arc in sources.tolist())


_FOLLOW_ARCS: dict[str, Callable[[Any, Longs], Any]] = {
    "arc_classes": _for_each_arc(""),
    "added_steps": lambda added, sources: np.append(added, 0.0)[sources],
}
"""For each kept field that knows arcs by index: (its value, each arc's old index or -1) → its new value."""


class Node(NamedTuple):
    """A node. Its position is NaN if it has none."""

    name: str
    waits: Schedule
    penalties: Schedule
    position: tuple[float, float] = (np.nan, np.nan)
    terminal: bool = False


class Arc(NamedTuple):
    """An arc. It is closed while it has no legs. `source` is its index before any edit, or -1 if new."""

    tail: str
    head: str
    legs: Schedule
    name: str = ""
    shape: tuple[tuple[float, float], ...] = ()
    source: int = -1


@dataclass(frozen=True, eq=False)
class Parts:
    """The makings of a network. `details` holds its other fields; a trip that is left out is chosen.

    Attributes:
        cycle: the steps that repeat, if they are several. Without one, the last step of each schedule does.
        horizon: the least horizon, should time end.
        before: the network that was taken apart.
    """

    nodes: tuple[Node, ...] = ()
    arcs: tuple[Arc, ...] = ()
    cost_names: tuple[str, ...] = ()
    cost_units: tuple[str, ...] = ()
    distributions: Distributions = field(default_factory=lambda: DistributionPool().freeze())
    clock: Clock | None = None
    cycle: range | None = None
    horizon: int = 1
    before: Network | None = None
    details: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, network: Network) -> Self:
        """The parts of a network. They share its arrays."""
        places = np.full((len(network.nodes), 2), np.nan) if network.positions is None else network.positions
        own, repeats = data_tables(network), network.repeats
        legs = Tables(own["legs"], own["costs"])
        steps = own["wait_steps"].values
        waits = Tables(own["wait_steps"].with_values(np.where(steps > 0, steps, -1)), own["wait_costs"])
        charged = own["penalties"] if repeats else own["penalties"].extended(network.horizon + 1, 0)
        penalties = Tables(PeriodTable.filled(charged.shape[1:], -1), charged)
        nodes = (
            Node(
                name,
                Schedule(waits, node),
                Schedule(penalties, node),
                (x, y),
                name in network.terminals,
            )
            for node, (name, (x, y)) in enumerate(zip(network.nodes, places.tolist(), strict=True))
        )
        arcs = (
            Arc(
                network.nodes[tail],
                network.nodes[head],
                Schedule(legs, arc),
                network.arc_names[arc] if network.arc_names else "",
                network.arc_shapes[arc] if network.arc_shapes else (),
                arc,
            )
            for arc, (tail, head) in enumerate(
                zip(network.tails.tolist(), network.heads.tolist(), strict=True)
            )
        )
        return cls(
            tuple(nodes),
            tuple(arcs),
            network.cost_names,
            tuple(map(network.cost_unit, network.cost_names)),
            network.distributions,
            network.clock,
            repeats if repeats and len(repeats) > 1 else None,
            1 if repeats else network.horizon,
            network,
            {f.name: getattr(network, f.name) for f in dataclasses.fields(network) if f.name not in _REBUILT},
        )

    @property
    def arc_keys(self) -> list[ArcKey]:
        """The arcs as a table names them."""
        return arc_keys((arc.tail, arc.head, arc.name) for arc in self.arcs)

    def new_node(self, name: str) -> Node:
        """A node with no waits or penalties."""
        return Node(name, Schedule.empty(len(self.cost_names)), Schedule.empty(len(self.cost_names)))

    def with_arcs(self, arcs: Sequence[Arc], more: Distributions | None = None) -> Self:
        """These arcs in place of the old, with any node that they are the first to name.

        `more` distributions are numbered on from the last one.
        """
        known = {node.name for node in self.nodes}
        new = dict.fromkeys(end for arc in arcs for end in (arc.tail, arc.head) if end not in known)
        pool = self.distributions if more is None else joined(self.distributions, more)
        nodes = (*self.nodes, *map(self.new_node, new))
        return dataclasses.replace(self, nodes=nodes, arcs=tuple(arcs), distributions=pool)

    def network(self) -> Network:
        """The network. Its horizon grows to hold the latest arrival."""
        tables = self._tables()
        tables["legs"], distributions = without_unused(tables["legs"], self.distributions)
        index = {node.name: place for place, node in enumerate(self.nodes)}
        tails, heads = [index[arc.tail] for arc in self.arcs], [index[arc.head] for arc in self.arcs]
        known = np.array([node.position for node in self.nodes])
        positions = None if np.isnan(known).all() else complete_positions(known, tails, heads)
        details = dict(self.details)
        ends = [name if (name := details.get(end)) in index else "" for end in ("origin", "destination")]
        if not (all(ends) and "departure" in details):
            details["origin"], details["destination"], first = default_trip(
                self.arc_keys, tables["legs"], *ends
            )
            details.setdefault("departure", first)
        details["node_labels"] = {
            name: label for name, label in details.get("node_labels", {}).items() if name in index
        }
        sources = np.array([arc.source for arc in self.arcs], np.int64)
        for name, follow in _FOLLOW_ARCS.items():
            if isinstance(value := details.get(name), np.ndarray) or value:
                details[name] = follow(value, sources)
        if bans := details.get("bans"):
            details["bans"] = bans.for_arcs(sources, tails, heads)
        details["geographic"] = details.get("geographic", False) and positions is not None
        names, shapes = tuple(arc.name for arc in self.arcs), tuple(arc.shape for arc in self.arcs)
        network = Network(
            nodes=tuple(index),
            tails=np.array(tails, np.int32),
            heads=np.array(heads, np.int32),
            distributions=distributions,
            cost_names=self.cost_names,
            clock=self.clock,
            cost_units=self.cost_units if any(self.cost_units) else (),
            terminals=frozenset(node.name for node in self.nodes if node.terminal),
            positions=positions,
            arc_names=names if any(names) else (),
            arc_shapes=shapes if any(shapes) else (),
            **tables,
            **details,
        )
        if self.before and self.before.records is not None:
            return dataclasses.replace(network, records=carried(self.before, network, sources))
        return network

    def _tables(self) -> dict[str, Any]:
        """The five tables over time, and `repeats`. A finite network keeps its way of storing them."""
        count = len(self.cost_names)
        legs = stacked([arc.legs for arc in self.arcs], count)
        steps, wait_costs = stacked([node.waits for node in self.nodes], count)
        _, penalties = stacked([node.penalties for node in self.nodes], count)
        own = *legs, steps.with_values(steps.values.clip(0)), wait_costs, penalties
        tables = over_time(
            dict(zip(TABLES, own, strict=True)), self.distributions.longest, self.cycle, self.horizon
        )
        if tables["repeats"] or self.before is None or self.before.repeats or self.before.by_period:
            return tables
        check_size(len(self.nodes), len(self.arcs), tables["legs"].horizon, count)
        return {name: np.asarray(tables[name]) for name in TABLES}
