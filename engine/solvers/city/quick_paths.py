"""The order of work in the proof for expected time against a cost that changes with the hour.

Each band tries one potential after another. Where loops spoil one, it forbids them, and looks for real paths
that do as well. What stays open gets the search over pairs of curves.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.pareto import FAR, hull_weightings, staircase_of
from engine.solvers.city import detours, loops, pairs, potentials
from engine.solvers.city.band import Band, weightings
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.proofs import Proof

Walk = tuple[int, ...]
_SPENT = 0.99
"""A target lies this share of the aim under its corner."""
_BANDS = 3
_MOST_STATES = 60_000
_SEARCHES = 6
"""How often a band may search over pairs."""
_TRIES = 30
"""How often it may try one weighting."""
_ALIKE = 1.3
"""Weightings whose slopes are within this factor count as one."""
_WALKS, _WALK_ARCS = 8, 3000


def prove(proof: Proof) -> None:
    """Always work on the band with the widest gap, until each has reached the aim or given up."""
    assert isinstance(proof.roads, NarrowedRoads)
    limit = min(proof.roads.limit, proof.limit, proof.roads.network.horizon) * (1 + 1e-6)
    quickest, (targets, _) = min(proof.points[0, 0], limit / 1.001), _targets(proof, limit)
    groups = np.ceil(_BANDS * np.log(targets[:, 0] / quickest) / math.log(limit / quickest)).clip(1, _BANDS)
    memory = loops.Memory(proof.roads)
    works = [_Work(Band(proof, targets[groups == own], memory), memory, limit) for own in np.unique(groups)]
    steps = {work: work.steps() for work in works}
    while steps and proof.run.effort < proof.most_effort:
        gaps = {work: work.gap() for work in steps}
        work = max(gaps, key=gaps.__getitem__)
        if not gaps[work] or not next(steps[work], False):
            del steps[work]


def _targets(proof: Proof, limit: float) -> tuple[Floats, Floats]:
    """The targets of the open corners, and the ε that each of those has."""
    gaps, targets = proof.corner_gaps(), np.minimum(proof.corners * (1 - _SPENT * proof.aim), [limit, FAR])
    is_open = (gaps > proof.aim) & (targets > 0).all(axis=1)
    return targets[is_open], gaps[is_open]


class _Work:
    """What has been tried in one band. A weighting is known by its slope."""

    def __init__(self, band: Band, memory: loops.Memory, limit: float) -> None:
        self._band, self._proof, self._memory, self._limit = band, band.proof, memory, limit
        self._gaps = np.ones(len(band.targets))
        self._tries: Counter[float] = Counter()
        self._walked: list[Floats] = []
        """The points of the paths that potentials led to. Those past the limit shape the hull too."""
        self._reached: dict[float, Floats] = {}
        """Slope → about which point reaches its potential. One that another try may raise has none."""

    def gap(self) -> float:
        """Take the targets that new points have left of the band's. Return the widest gap, or 0."""
        targets, gaps = _targets(self._proof, self._limit)
        is_own = np.any(np.all(targets[:, None] <= self._band.targets, axis=2), axis=1)
        self._band.targets, self._gaps = targets[is_own], gaps[is_own]
        return float(self._gaps.max(initial=0))

    def steps(self) -> Iterator[bool]:
        """Do the work, piece by piece."""
        band, slopes = self._band, np.unique(self._slopes()[0])
        band.sift(weightings(slopes[:: math.ceil(len(slopes) / 4)]))
        searches: Counter[bool] = Counter()
        while searches.total() < _SEARCHES:
            yield True
            states = band.states()
            if states.destination < 0:
                self._proof.rule_out(band.targets)
            if states.destination < 0 or len(states.nodes) > _MOST_STATES:
                return
            slopes, is_near = self._slopes()
            tries, widest = np.array([self._tries[slope] for slope in slopes]), np.argmax(self._gaps)
            is_due = is_near & ~np.isin(slopes, list(self._reached)) & (tries < _TRIES)
            if not tries.all():
                self._try(states, slopes[np.argmax(np.where(tries, -1, self._gaps))])
            elif is_due[widest]:
                self._try(states, slopes[widest])
            else:
                are_last = band.targets[:, 0] == self._limit
                is_last = bool(are_last[widest])
                self._search(states, (are_last == is_last) & ~is_due, slopes, searches[is_last])
                searches[is_last] += 1

    def _slopes(self) -> tuple[Floats, Flags]:
        """[target] → the slope of its best weighting, and whether that may cut it off."""
        band = self._band
        real, targets = band.shares(self._proof.points), band.shares(band.targets).clip(1e-30)
        points = staircase_of(np.vstack([real, *self._reached.values(), *self._walked]))
        edges = np.append(0, hull_weightings(points)[:, 1].clip(0, 1e6))
        weights = weightings(edges).T
        slopes = edges[np.argmax((points @ weights).min(axis=0) / (targets @ weights), axis=1)]
        # Where the hull is flat, time gets a higher price if that can do, so that passing it pays less.
        slopes[targets[:, 0] > points[-1, 0]] = np.inf
        tilts = np.minimum(band.tilts(band.targets, 0.4), 3 * self._proof.aim * targets[:, 1] / real[0, 0])
        slopes = np.minimum(slopes, 1 / tilts.clip(1e-6))
        weights = weightings(slopes)
        is_near = (points @ weights.T).min(axis=0) >= (targets * weights).sum(axis=1)
        for tried in self._tries:
            slopes[(tried / _ALIKE <= slopes) & (slopes <= tried * _ALIKE)] = tried
        return slopes, is_near

    def _try(self, states: loops.States, slope: float) -> None:
        """Find a potential, and learn from some trips that follow it."""
        band, weights = self._band, weightings(np.array([slope]))
        self._tries[slope] += 1
        found = band.potentials(states, weights, min(self._tries[slope], 2))
        if found is None:
            return
        graph, _, (potential,) = found
        draws = np.random.default_rng(self._tries.total()).random((_WALKS, _WALK_ARCS))
        draws[0] = -1
        walks = [potentials.walk(graph, band.roads.tables, potential, own) for own in draws]
        is_real = False
        if values := self._proof.proposals.offer_walk(walks[0][0]):
            point = self._proof.in_own_order(values)
            self._walked.append(band.shares(np.array(point)))
            is_real = point[0] >= walks[0][1] * (1 - self._proof.aim)
        looping = self._forbid_loops([arcs for arcs, _ in walks])
        self._lengthen(looping, band.targets[:, 0].max())
        # Another try can do better if loops take much of the time, or if blocks can be finer.
        if (is_real or not looping) and (graph.block == 1 or self._tries[slope] > 1):
            time = np.mean([steps for _, steps in walks]) / band.ceilings[0]
            cost = (potential.values[0] * (1 + slope) - time) / slope if slope else 1.0
            self._reached[slope] = np.array([time, max(cost, 0.0)])

    def _search(self, states: loops.States, chosen: Flags, slopes: Floats, level: int) -> None:
        """Search over pairs of curves, and learn from the walks that keep it from its aim."""
        targets = self._band.targets[chosen]
        is_last = targets[0, 0] == self._limit
        if found := pairs.search(self._band, states, targets, slopes[chosen], level, is_last=is_last):
            self._forbid_loops([walk for walk, _ in found])
            self._lengthen([found[0][0]], found[0][1])

    def _forbid_loops(self, walks: list[Walk]) -> list[Walk]:
        """Forbid the loops of these walks. Return the walks that have any."""
        band, cuts = self._band, {walk: loops.cut_loops(self._band.roads, walk)[1] for walk in walks}
        self._memory.forbid(loop for found in cuts.values() for loop in found if len(set(loop)) == len(loop))
        looping = [walk for walk, found in cuts.items() if found]
        # A loop that holds others leads to a district of free roads and back, and there are many like it.
        if outer := [loop for walk in looping[:1] for loop in cuts[walk] if len(set(loop)) < len(loop)]:
            self._memory.forbid_widely(max(outer, key=len), band.kept, band.least[:, 0])
        return looping

    def _lengthen(self, walks: list[Walk], steps: float) -> None:
        """Look for paths of up to about so many steps, near the first walk that arrives."""
        roads, limit = self._band.roads, steps / (1 - self._proof.aim / 2)
        arriving = [
            walk for walk in walks if walk and roads.network.heads[walk[-1]] == roads.trip.destination
        ]
        if arriving and self.gap():
            path, _ = loops.cut_loops(roads, arriving[0])
            self._proof.proposals.offer(detours.lengthened(self._band, path, limit))


def compile_kernels(proof: Proof) -> None:
    """Run every kernel, on a proof whose trip has the path (0,)."""
    memory = loops.Memory(proof.roads)
    band = Band(proof, 2 * proof.points, memory)
    band.sift(np.eye(2))
    found = band.potentials(band.states(), np.eye(2), 1)
    assert found is not None
    potentials.walk(found[0], band.roads.tables, found[2][0], np.zeros(1))
    pairs.search(band, band.states(), band.targets, np.ones(1), 0, is_last=False)
    detours.lengthened(band, (0,), band.roads.limit)
