"""Targets of similar times, and the arcs that may still lead under them.

A *target* is a corner that is shrunk by the ε sought: no path may lie under it. Here times and costs are
shares of their ceilings, and a *weighting* is a row of two numbers that add up to 1.
"""

import math
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.criteria import MET
from engine.results.pareto import FAR, TINY
from engine.solvers.city import loops, potentials
from engine.solvers.city.blocks import Graph
from engine.solvers.city.curves import Curve
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.potentials import Potential
from engine.solvers.city.proofs import Proof
from engine.solvers.city.roads import Distances

CEILING = 3.0
"""No curve exceeds this many times the band's greatest target."""
NEVER = 1e30
ENTRIES = 4000
"""The length of a curve in a large graph, at first. In a longer window, a block of steps shares one entry."""
_FEW_ENTRIES, _MOST_ENTRIES = 6_000_000, 120_000_000
"""The curves of one potential may always have the former number, and all that are held never the latter."""
RISK, TOLERANCE = 1 / 60, 0.05
"""The chance of leaving a window, and what a potential's tolerances add up to, as shares of the aim."""
_WORK_PER_ARC, _WORK_PER_STATE = 5, 40


def weightings(slopes: Floats) -> Floats:
    """The weightings under which a cost counts so many times as much as a time."""
    return np.column_stack([1 / (1 + slopes), slopes / (1 + slopes)])


class Band:
    """It proves things only about the paths under its targets, so these may only shrink.

    Attributes:
        roads: with the windows for the slowest target.
        kept: [arc] → whether a path under a target may take it.
        least: [arc] → the least time and cost that it adds within its window.
    """

    def __init__(self, proof: Proof, targets: Floats, memory: loops.Memory) -> None:
        self.proof, self.targets, self._memory = proof, targets, memory
        time, costs = targets[:, 0].max(), targets[:, 1].clip(0, proof.points[0, 1] or 1.0)
        self.ceilings = CEILING * np.array([time, max(costs.max(), 1 / FAR)])
        self._penalty = np.array([0, proof.roads.least_penalty(proof.second)])
        # What is given back for leaving a window grows with the range of the targets.
        risk = max(RISK * proof.aim * costs.min() / costs.max(), 1e-9)
        self.roads = roads = NarrowedRoads(proof.roads.whole, time, proof.proposals.deviation, risk)
        rounding = roads.rounding(int(roads.latest.max()) - roads.trip.departure, loopless=True)
        self._exact = (1 - rounding) * (1 - risk)
        least = np.column_stack([roads.in_windows(own)[0] for own in (MET, proof.second)])
        self.kept: Flags = roads.usable & np.isfinite(least[:, 0])
        self.least = least.clip(0, self.ceilings)
        self._has_short_loops = False
        self._planes: list[tuple[Floats, Floats]] = []
        """Weightings, each with [arc] → a bound on the weight of the paths that take it."""

    def shares(self, points: Floats) -> Floats:
        """The points as shares of the ceilings, without what every arrival costs."""
        return np.asarray(((points - self._penalty) / self.ceilings).clip(0, NEVER))

    def points(self, shares: Floats) -> Floats:
        """The reverse of `shares`."""
        return np.asarray(shares.clip(0) * self.ceilings + self._penalty)

    def levels(self, targets: Floats, weights: Floats) -> Floats:
        """[target, weighting] → what a curve must reach, given its rounding and the risk of the windows."""
        return np.asarray((self.shares(targets) @ weights.T + self.roads.risk) / self._exact)

    def tilts(self, targets: Floats, margin: float) -> Floats:
        """[target] → the steepest fall of a line to it that passes under the quicker points.

        It passes them by this share of the aim.
        """
        points = self.shares(self.proof.points) * [1, 1 - margin * self.proof.aim]
        times, costs = (self.shares(targets)[:, None] - points).T
        falls = np.divide(-costs, times, out=np.ones_like(times), where=(times > 0) & (costs < 0))
        return np.asarray(falls.min(axis=0).clip(1e-6, 1))

    def lightest(self, weights: Floats) -> Distances:
        """The distances on the kept arcs, under a weighting of their least values."""
        return self.roads.distances(np.where(self.kept, self.least @ (weights / self.ceilings), np.inf))

    @cached_property
    def usual(self) -> Distances:
        """Mean times in steps, with each arc read at about the time at which the quickest way gets there."""
        roads, network = self.roads, self.roads.network
        least = usual = roads.distances(np.where(self.kept, self.least[:, 0], np.inf))
        for _ in range(2):
            soonest = roads.trip.departure + usual.before.distance[network.tails]
            clock = np.minimum(soonest, network.horizon - 1)
            means = roads.between(MET, clock, clock)[0]
            usual = roads.distances(np.maximum(np.where(np.isfinite(means), means, 0), least.weights))
        return usual

    def sift(self, weights: Floats) -> None:
        """Bound the paths by the arcs' least values, and forbid turning back where passing time may pay."""
        roads = self.roads
        for row in [*weights, [1.0, 0.0], [0.0, 1.0]]:
            lightest = self.lightest(np.array(row))
            self._add_plane(np.array(row), roads.through(lightest))
        cheapest = list(lightest.path)
        least, most = (own[cheapest] for own in roads.in_windows(self.proof.second))
        gain = ((most - least) / (roads.latest - roads.earliest + 1)[roads.network.tails[cheapest]]).sum()
        self._memory.forbid_turning_back(self._drop_arcs() & (self.least[:, 1] < 2 * gain * self.least[:, 0]))

    def states(self) -> loops.States:
        """The walks on the arcs that may still lead under a target."""
        self.kept = loops.on_some_path(self.roads, self._drop_arcs())
        states = self._memory.states(self.kept)
        self.proof.run.extra_effort += _WORK_PER_ARC * len(self.kept) + _WORK_PER_STATE * len(states.nodes)
        return states

    def potentials(
        self, states: loops.States, weights: Floats, fineness: float
    ) -> tuple[Graph, Curve, list[Potential]] | None:
        """A graph, [weighting] → the curves of its potential, and these potentials. None if effort ran out.

        Blocks are `fineness` times finer than at first. But a loop of short arcs passes time in blocks for
        less than its true weight, and never settles. Once that happens, blocks are as fine as memory allows.
        """
        proof, roads, arcs = self.proof, self.roads, states.arcs
        steps = (roads.latest - roads.earliest + 1)[states.nodes]
        finest = math.ceil(steps.sum() * len(weights) / _MOST_ENTRIES)
        block = math.ceil(min(steps.max() / ENTRIES, steps.sum() / _FEW_ENTRIES) / fineness)
        block = finest if self._has_short_loops else max(block, finest)
        graph, found = Graph.of(roads, states, proof.second, block), []
        values = np.empty((len(weights), graph.start[-1]), np.float32)
        limits = potentials.Limits(
            roads.limit / (1 - roads.risk), TOLERANCE * proof.aim, proof.most_effort, block > finest
        )
        for row, own in zip(weights, values, strict=True):
            potential = potentials.find(graph, row / self.ceilings, self.least[arcs], limits, proof.run, own)
            if potential is None:
                if proof.run.effort >= proof.most_effort:
                    return None
                self._has_short_loops = True
                return self.potentials(states, weights, fineness)
            through = np.full(len(self.kept), np.inf)
            np.minimum.at(through, arcs, potential.through)
            self._add_plane(row, through)
            found.append(potential)
        return graph, values, found

    def rule_out(self, targets: Floats, weights: Floats, bounds: Floats) -> None:
        """Note that each path under a target reaches, for some row of the bounds, each weighting's.

        So what is empty is a share of the target, or of its cost alone, or of its time alone.
        """
        weights, boxes = weights / self.ceilings, []
        bounds = bounds.clip(0, NEVER) * self._exact - self.roads.risk + weights @ self._penalty
        for shrunk in np.array([[1, 1], [0, 1], [1, 0]]):
            room, rest = (
                bounds[:, None] - (targets * (1 - shrunk)) @ weights.T,
                (targets * shrunk) @ weights.T,
            )
            shares = np.divide(room.clip(0, rest), rest, out=(room > 0) * 1.0, where=rest > TINY)
            boxes.append(targets * np.where(shrunk, shares.max(axis=2).min(axis=0, initial=1)[:, None], 1))
        self.proof.rule_out(np.vstack(boxes))

    def _add_plane(self, weights: Floats, through: Floats) -> None:
        self._planes.append((weights, through))
        self.rule_out(self.targets, weights[None], np.array([[through[self.kept].min(initial=NEVER)]]))

    def _drop_arcs(self) -> Flags:
        arcs, weights = np.flatnonzero(self.kept), np.array([row for row, _ in self._planes])
        through, matters = np.array([own[arcs] for _, own in self._planes]), np.zeros(len(arcs), bool)
        for levels in self.levels(self.targets, weights):
            matters |= (through < levels[:, None]).all(axis=0)
        self.kept[arcs] = matters
        return self.kept
