"""A part of a large network, for a part of the day, as a dense network that every solver can take."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.model.criteria import Criterion
from engine.model.distributions import Distributions, joined, without_unused
from engine.model.network import Network
from engine.model.periods import OverTime, PeriodTable
from engine.model.trip import Trip
from engine.results.evaluation import WAIT, Decisions
from engine.results.trace import Values
from engine.solvers.archive import Archive, Route

_ONE_STEP = Distributions(np.array([0, 1], np.int32), np.ones(1, np.int32), np.ones(1))


@dataclass(frozen=True)
class Corridor:
    """Its step 0 is step `shift` of the whole network. `nodes` and `arcs` give their indices there."""

    trip: Trip
    shift: int
    nodes: Longs
    arcs: Longs

    @classmethod
    def cut(cls, trip: Trip, arcs: Longs, until: int) -> "Corridor":
        """These arcs, from the departure to the step `until`."""
        network, shift = trip.network, trip.departure
        ends = np.concatenate([[trip.origin, trip.destination], network.tails[arcs], network.heads[arcs]])
        nodes, local = np.unique(ends, return_inverse=True)

        def part(table: OverTime, rows: Longs) -> np.ndarray:
            return np.asarray(PeriodTable.of(table).with_rows((..., rows)).between(shift, until + 1))

        legs, waits = part(network.legs, arcs), part(network.wait_steps, nodes)
        room = np.arange(legs.shape[1], 0, -1, dtype=np.int32)
        legs[np.append(network.distributions.longest, np.int32(0))[legs] >= room] = -1
        waits[waits >= room] = 0
        legs, pool = without_unused(legs, network.distributions)
        names = tuple(network.nodes[node] for node in nodes.tolist())
        small = Network(
            nodes=names,
            tails=local[2 : 2 + len(arcs)].astype(np.int32),
            heads=local[2 + len(arcs) :].astype(np.int32),
            distributions=pool if len(pool) else _ONE_STEP,
            legs=legs,
            cost_names=network.cost_names,
            costs=part(network.costs, arcs),
            wait_steps=waits,
            wait_costs=part(network.wait_costs, nodes),
            penalties=part(network.penalties, nodes),
            origin=names[local[0]],
            destination=names[local[1]],
            terminals=network.terminals & set(names),
        )
        return cls(Trip(small, int(local[0]), int(local[1]), 0, trip.waiting), shift, nodes, arcs)

    def with_shortcuts(self, opening: int, costs_to_go: Floats) -> "Corridor":
        """A relaxation: from the step `opening` on, one step leads from every node to the destination.

        `costs_to_go` is [cost, node of the whole network] → what such a step costs.
        """
        trip, network = self.trip, self.trip.network
        tails = np.delete(np.arange(len(self.nodes)), trip.destination)
        legs = np.full((len(tails), network.horizon), -1, np.int32)
        legs[:, opening - self.shift : -1] = len(network.distributions)
        relaxed = dataclasses.replace(
            network,
            tails=np.append(network.tails, tails),
            heads=np.append(network.heads, np.full(len(tails), trip.destination)),
            distributions=joined(network.distributions, _ONE_STEP),
            legs=np.vstack([network.legs, legs]),
            costs=np.hstack([network.costs, costs_to_go[:, self.nodes[tails], None] * (legs >= 0)]),
        )
        return dataclasses.replace(self, trip=dataclasses.replace(trip, network=relaxed))

    def criteria(self, criteria: tuple[Criterion, Criterion]) -> tuple[Criterion, Criterion]:
        """Criteria of the whole network in this one's steps."""
        return self._criterion(criteria[0]), self._criterion(criteria[1])

    def _criterion(self, criterion: Criterion) -> Criterion:
        if criterion.deadline is None:
            return criterion
        step = int(criterion.deadline) - self.shift
        return dataclasses.replace(criterion, deadline=min(max(step, 0), self.trip.network.horizon - 1))

    def route(self, route: Route) -> Route | None:
        """A route of this network in the whole one. None if it takes a shortcut, and so is no real route."""
        choices: Ints = route.choices if isinstance(route, Decisions) else np.array(route, np.int32)
        if not len(choices) or choices.max() >= len(self.arcs):
            return None
        arcs = np.where(choices == WAIT, WAIT, self.arcs[choices]).astype(np.int32)
        if not isinstance(route, Decisions):
            return tuple(arcs.tolist())
        return Decisions(self.nodes[route.nodes].astype(np.int32), route.times + np.int32(self.shift), arcs)


class CorridorArchive(Archive):
    """A corridor's archive. It starts from the whole network's points, and passes its finds on."""

    def __init__(self, corridor: Corridor, whole: Archive) -> None:
        super().__init__()
        self._corridor, self._whole = corridor, whole
        for first, second in whole.values.tolist():
            super().add((first, second), tuple)

    def add(self, values: Values, route: Callable[[], Route]) -> bool:
        """Keep the point unless it is covered."""
        if self.covers(values):
            return False
        own = route()
        if (real := self._corridor.route(own)) is not None:
            self._whole.add(values, lambda: real)
        return super().add(values, lambda: own)
