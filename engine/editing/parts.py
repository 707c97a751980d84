"""A network taken apart by node and by arc, so that an edit copies only what it changes."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.formats.positions import complete_positions
from engine.formats.tables.assembly import default_trip
from engine.formats.tables.export import arc_labels
from engine.formats.tables.legs import ArcKey
from engine.formats.tables.places import Points
from engine.model.clock import Clock
from engine.model.distributions import DistributionPool, Distributions
from engine.model.limits import check_size
from engine.model.network import Network


class Schedule(NamedTuple):
    """What an arc or a node offers at each step, up to the last at which it offers anything, or beyond.

    `values` holds a leg's distribution or a wait's length, and is -1 for nothing. `costs` is [cost, time].
    """

    values: Ints
    costs: Floats

    @classmethod
    def empty(cls, cost_count: int) -> Self:
        """Nothing at any time."""
        return cls(np.zeros(0, np.int32), np.zeros((cost_count, 0)))

    @classmethod
    def of(cls, times: Longs, values: Longs, costs: Floats) -> Self:
        """These values and costs at these times."""
        length = int(times.max(initial=-1)) + 1
        made = cls(np.full(length, -1, np.int32), np.zeros((len(costs), length)))
        made.values[times], made.costs[:, times] = values, costs
        return made


def stacked(schedules: Sequence[Schedule], cost_count: int, horizon: int = 1) -> tuple[Ints, Floats]:
    """Values as [owner, time] and costs as [cost, owner, time], at least as long as the horizon."""
    horizon = max([horizon, *(len(schedule.values) for schedule in schedules)])
    values = np.full((len(schedules), horizon), -1, np.int32)
    costs = np.zeros((cost_count, len(schedules), horizon))
    for owner, schedule in enumerate(schedules):
        length = len(schedule.values)
        values[owner, :length], costs[:, owner, :length] = schedule
    return values, costs


class Node(NamedTuple):
    """A node. Its position is NaN if it has none."""

    name: str
    waits: Schedule
    penalties: Schedule
    position: tuple[float, float] = (np.nan, np.nan)
    terminal: bool = False


class Arc(NamedTuple):
    """An arc. It is closed while it has no legs."""

    tail: str
    head: str
    legs: Schedule
    name: str = ""
    shape: Points = ()


@dataclass(frozen=True, eq=False)
class Parts:
    """The makings of a network. `details` holds its other fields; a trip that is left out is chosen."""

    nodes: tuple[Node, ...] = ()
    arcs: tuple[Arc, ...] = ()
    cost_names: tuple[str, ...] = ()
    cost_units: tuple[str, ...] = ()
    distributions: Distributions = field(default_factory=lambda: DistributionPool().freeze())
    clock: Clock | None = None
    horizon: int = 1
    details: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, network: Network) -> Self:
        """The parts of a network. They share its arrays."""
        places = np.full((len(network.nodes), 2), np.nan) if network.positions is None else network.positions
        waits = np.where(network.wait_steps > 0, network.wait_steps, np.int32(-1))
        charged = np.where(network.penalties.any(axis=0), np.int32(1), np.int32(-1))
        nodes = (
            Node(
                name,
                Schedule(waits[node], network.wait_costs[:, node]),
                Schedule(charged[node], network.penalties[:, node]),
                (x, y),
                name in network.terminals,
            )
            for node, (name, (x, y)) in enumerate(zip(network.nodes, places.tolist(), strict=True))
        )
        arcs = (
            Arc(
                *network.arc_ends(arc),
                Schedule(network.legs[arc], network.costs[:, arc]),
                network.arc_names[arc] if network.arc_names else "",
                network.arc_shapes[arc] if network.arc_shapes else (),
            )
            for arc in range(network.arc_count)
        )
        kept = ("origin", "destination", "departure", "name", "description", "geographic", "landmarks")
        return cls(
            tuple(nodes),
            tuple(arcs),
            network.cost_names,
            tuple(map(network.cost_unit, network.cost_names)),
            network.distributions,
            network.clock,
            network.horizon,
            {name: getattr(network, name) for name in kept},
        )

    @property
    def arc_keys(self) -> list[ArcKey]:
        """The arcs as a table names them."""
        labels = arc_labels([(arc.tail, arc.head, arc.name) for arc in self.arcs])
        return [ArcKey(arc.tail, arc.head, label) for arc, label in zip(self.arcs, labels, strict=True)]

    def new_node(self, name: str) -> Node:
        """A node with no waits or penalties."""
        return Node(name, Schedule.empty(len(self.cost_names)), Schedule.empty(len(self.cost_names)))

    def with_arcs(self, arcs: Sequence[Arc], more: Distributions | None = None) -> Self:
        """These arcs in place of the old, with any node that they are the first to name.

        `more` distributions are numbered on from the last one.
        """
        known = {node.name for node in self.nodes}
        new = dict.fromkeys(end for arc in arcs for end in (arc.tail, arc.head) if end not in known)
        pool = self.distributions
        if more is not None:
            pool = Distributions(
                np.concatenate([pool.start, more.start[1:] + pool.start[-1]]),
                np.concatenate([pool.steps, more.steps]),
                np.concatenate([pool.weights, more.weights]),
            )
        nodes = (*self.nodes, *map(self.new_node, new))
        return dataclasses.replace(self, nodes=nodes, arcs=tuple(arcs), distributions=pool)

    def network(self) -> Network:
        """The network. Its horizon grows to hold the latest arrival."""
        count, horizon = len(self.cost_names), self._needed_horizon()
        check_size(len(self.nodes), len(self.arcs), horizon, count)
        legs, costs = stacked([arc.legs for arc in self.arcs], count, horizon)
        waits, wait_costs = stacked([node.waits for node in self.nodes], count, horizon)
        legs, distributions = _without_unused(legs, self.distributions)
        index = {node.name: place for place, node in enumerate(self.nodes)}
        tails, heads = [index[arc.tail] for arc in self.arcs], [index[arc.head] for arc in self.arcs]
        known = np.array([node.position for node in self.nodes])
        positions = None if np.isnan(known).all() else complete_positions(known, tails, heads)
        details = dict(self.details)
        ends = [name if (name := details.get(end)) in index else "" for end in ("origin", "destination")]
        details["origin"], details["destination"], first = default_trip(self.arc_keys, legs, *ends)
        details.setdefault("departure", first)
        details["geographic"] = details.get("geographic", False) and positions is not None
        names, shapes = tuple(arc.name for arc in self.arcs), tuple(arc.shape for arc in self.arcs)
        return Network(
            nodes=tuple(index),
            tails=np.array(tails, np.int32),
            heads=np.array(heads, np.int32),
            distributions=distributions,
            legs=legs,
            cost_names=self.cost_names,
            costs=costs,
            wait_steps=waits.clip(0),
            wait_costs=wait_costs,
            penalties=stacked([node.penalties for node in self.nodes], count, horizon)[1],
            clock=self.clock,
            cost_units=self.cost_units if any(self.cost_units) else (),
            terminals=frozenset(node.name for node in self.nodes if node.terminal),
            positions=positions,
            arc_names=names if any(names) else (),
            arc_shapes=shapes if any(shapes) else (),
            **details,
        )

    def _needed_horizon(self) -> int:
        longest = np.append(self.distributions.longest, np.int32(0))
        lengths = [longest[arc.legs.values] for arc in self.arcs]
        lengths += [
            each.clip(0) for node in self.nodes for each in (node.waits.values, node.penalties.values - 1)
        ]
        return max(self.horizon, *(int((np.arange(len(each)) + each).max(initial=0)) + 1 for each in lengths))


def _without_unused(legs: Ints, pool: Distributions) -> tuple[Ints, Distributions]:
    used = np.zeros(len(pool) + 1, bool)
    used[legs] = True
    used, sizes = used[:-1], np.diff(pool.start)
    renumbered = np.append(np.cumsum(used) - 1, -1).astype(np.int32)
    outcomes = np.repeat(used, sizes)
    start = np.append(0, np.cumsum(sizes[used])).astype(np.int32)
    return renumbered[legs], Distributions(start, pool.steps[outcomes], pool.weights[outcomes])
