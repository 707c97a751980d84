"""A lower bound on expected time against a cost that changes with the hour, for paths within a limit.

This module sets the search up, and reads a floor from it. `pair_labels` has the search.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.model.criteria import MET, Criterion
from engine.results.pareto import corners
from engine.solvers.city import loops, pair_labels
from engine.solvers.city.labels import trace
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.pair_labels import Graph, Guide, Pruning
from engine.solvers.run import Run

CEILING = 3.0
"""No curve exceeds this many times the greatest value on the front. A closed arc counts as that much."""
_NEVER = 1e30
_JUNCTIONS = 2
"""How many a state remembers on cheap arcs."""
_TRIFLE = 0.002
"""An arc with this share of the least cost is cheap too: one price that changes can repay it."""
_ROUND = 2.5
"""A round of the search spans so many times the tolerance for merging."""
_SAVED = 0.3
"""The share of that tolerance that is only granted along the way, or the first merges would use it all."""


class Precision(NamedTuple):
    """What the search may give away.

    Attributes:
        entries: the most in one curve. In a longer window, a block of steps shares one.
        merging: how far a merged label may lie under its own path, as a share of the whole trip.
        pruning: labels are dropped if the known points cover all that they lead to within this ε.
    """

    entries: int
    merging: float
    pruning: float


class PairBound:
    """The bound for the known points (time, cost). The weightings should suit the edges of their hull."""

    def __init__(self, roads: NarrowedRoads, cost: Criterion, points: Floats, weightings: Floats) -> None:
        self._roads, self._cost, self._points = roads, cost, points
        self._limit = min(roads.limit, roads.network.horizon) * (1 + 1e-6)
        self._ceilings = CEILING * np.array([self._limit, points[0, 1] or 1.0])
        self._penalty = np.array([0, roads.least_penalty(cost)])
        # The curves are off by their rounding, and by the ceiling on the trips that leave a window.
        self._kept = 1 - roads.rounding(int(roads.latest.max()) - roads.trip.departure, loopless=True)
        least = np.column_stack([roads.in_windows(own)[0] for own in (MET, cost)]) / self._ceilings
        self._is_open, self._least = np.isfinite(least[:, 0]), least.clip(0, 1)
        weights = np.vstack([np.eye(2), weightings * self._ceilings])
        self._weights = weights / weights.sum(axis=1, keepdims=True)
        self._lightest = [
            roads.distances(np.where(self._is_open, self._least @ row, np.inf)) for row in self._weights
        ]

    def floor(
        self, precision: Precision, run: Run, most_effort: float
    ) -> tuple[Floats, Callable[[int], tuple[int, ...]]] | None:
        """A floor, and a function from a row of it to a walk that may come near. None if it was cut short."""
        roads, covered = self._roads, self._points * (1 - precision.pruning)
        targets = np.minimum(corners(covered), [self._limit, np.inf]) - self._penalty
        targets = (targets / self._ceilings + roads.risk) / self._kept
        levels = np.where(targets < 1, targets, _NEVER) @ self._weights.T
        block = math.ceil(max(int((roads.latest - roads.earliest).max()) + 1, 1) / precision.entries)
        states = self._states(levels, block)
        graph = self._graph(states, block)
        prefixes = np.column_stack([own.before.distance[states.nodes] for own in self._lightest])
        pruning = Pruning(self._least, self._weights, prefixes, levels)
        result = pair_labels.search(graph, pruning, self._guide(states, graph, precision), run, most_effort)
        if result is None:
            return None
        found, links = result
        floor = (found[:, :2].clip(0, 1) * self._kept - roads.risk).clip(0) * self._ceilings + self._penalty

        def walk(row: int) -> tuple[int, ...]:
            return trace(links, int(found[row, 2]))[::-1] if row < len(found) else ()

        return np.vstack([floor, covered, [self._limit, 0]]), walk

    def _states(self, levels: Floats, block: int) -> loops.States:
        """The arcs that can matter, without short loops on those that cost less than a delay can gain."""
        roads = self._roads
        through = np.column_stack([roads.through(own) for own in self._lightest])
        matters = np.zeros(len(through), bool)
        for corner in levels:
            matters |= (through < corner).all(axis=1)
        (least, most), cheapest = roads.in_windows(self._cost), list(self._lightest[1].path)
        widths = (roads.latest - roads.earliest + 1)[roads.network.tails[cheapest]]
        gain = ((most - least)[cheapest] / widths).sum()
        cheap = (
            least
            < gain * (self._least[:, 0] * self._ceilings[0] + block / 2) + _TRIFLE * least[cheapest].sum()
        )
        return loops.without_short_loops(roads, loops.on_some_path(roads, matters), cheap, _JUNCTIONS)

    def _graph(self, states: loops.States, block: int) -> Graph:
        roads, departure, pool = self._roads, self._roads.trip.departure, self._roads.network.distributions
        first, last = ((times[states.nodes] - departure) // block for times in (roads.earliest, roads.latest))
        last[0] = 0
        entries = int(last.max()) + 1
        blocks, rest = np.divmod(roads.outcomes.steps, block)
        steps = np.minimum(blocks, entries) + np.where(rest > 0, pair_labels.spread(last), 0)
        return Graph(
            entering=states.entering,
            destination=states.destination,
            legs=roads.tables.legs,
            prices=roads.tables.costs,
            first_row=roads.first_cost_row(self._cost),
            outcomes=roads.outcomes._replace(steps=steps.astype(np.int32)),
            longest=np.minimum(pool.longest // block, entries).astype(np.int32),
            means=pool.mean,
            scales=1 / self._ceilings,
            first=first.astype(np.int32),
            last=last.astype(np.int32),
            departure=departure,
            block=block,
        )

    def _guide(self, states: loops.States, graph: Graph, precision: Precision) -> Guide:
        roads, network, (times, costs) = self._roads, self._roads.network, self._points.T
        # Each arc is read at about the time at which the quickest way gets there.
        least, nodes = self._least[:, 0] * self._ceilings[0], states.nodes
        soonest = self._lightest[0].before.distance.clip(0, 1) * self._ceilings[0]
        clock = np.minimum(graph.departure + soonest[network.tails], network.horizon - 1)
        means = roads.between(MET, clock, clock)[0]
        usual = roads.distances(np.where(self._is_open, np.where(np.isfinite(means), means, least), np.inf))
        depths, whole = usual.before.distance.clip(0, _NEVER), min(usual.least, _NEVER)
        width = whole * precision.merging * _ROUND
        delays = (depths[network.tails] + usual.weights - depths[network.heads]).clip(0, self._limit) / width
        flat = (times[np.argmax(costs <= costs[-1] * (1 + precision.merging))] - times[0]) / width
        spare = (self._limit - depths - usual.after.distance)[nodes].clip(0)
        samples = depths[nodes, None] + spare[:, None] * np.linspace(0, 0.8, pair_labels.SAMPLES)
        samples = np.minimum(samples // graph.block, graph.last[:, None]) - graph.first[:, None]
        tolerances = precision.merging * (1 - _SAVED * (depths[nodes] / whole).clip(0, 1))
        return Guide(
            delays,
            flat + pair_labels.COARSE,
            2 * depths[nodes] / width,
            samples.clip(0).astype(np.int32),
            tolerances,
        )
