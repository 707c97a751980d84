"""Lower bounds that hold for every strategy on the whole network, given the routes found so far."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.criteria import Criterion, tail_share
from engine.results.pareto import (
    FAR,
    classify,
    corners,
    hull_weightings,
    share_proven_by_floor,
    share_proven_by_half_planes,
    staircase_of,
)
from engine.solvers.archive import Archive
from engine.solvers.city import labels
from engine.solvers.city.labels import Measure
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.rewards import RewardBounds
from engine.solvers.city.roads import Roads
from engine.solvers.city.windows import Criteria, beaten_by, least_values, window_for
from engine.solvers.run import Run

_SPENT = 0.9
"""The share of ε that the bounds may give away. The rest is for what relaxing the problem loses."""
_NEAR_HULL = 0.8
"""A corner that is within this share of ε from the hull can be cut by a half-plane."""
_WEIGHTINGS = 8


class Prover:
    """Adds proofs to an archive. It puts a time before a cost, and turns its results back if need be."""

    def __init__(
        self,
        roads: Roads,
        criteria: Criteria,
        adaptive: bool,
        proposals: Proposals,
        archive: Archive,
        run: Run,
    ) -> None:
        self._roads, self._adaptive, self._proposals = roads, adaptive, proposals
        self._archive, self._run = archive, run
        self._turned = criteria[0].cost is not None and criteria[1].cost is None
        self._first, self._second = self._criteria = criteria[::-1] if self._turned else criteria

    def prove(self, aim: float) -> None:
        """Try the bounds that fit the request, cheapest first, until ε is at most the aim."""
        first, second, roads = self._first, self._second, self._roads
        ideal = [roads.all_day(criterion).least for criterion in self._criteria]
        self._bound_by(least_values(roads, self._criteria, np.array([ideal])))
        if self._archive.epsilon() == 0:
            return
        # A strategy that adapts may mix paths. That lowers an expectation, but no worst case.
        mixes = self._adaptive and not second.worst_case
        crowded = self._proposals.crowded
        if crowded or (self._adaptive and first.cost is not None):
            self._by_weighted_sums()
        # In a crowd, the exact sums are dear, and expected time has a cheaper proof.
        can_wait = crowded and (first == Criterion(False) or self._archive.epsilon() <= aim)
        if not can_wait and (not self._adaptive or (first.worst_case and second.worst_case)):
            self._by_sums(aim)
        if first.cost is not None or self._archive.epsilon() <= aim:
            return
        rewards = RewardBounds(roads, self._proposals.deviation, aim, self._run)
        if second.cost is None or (mixes and first != Criterion(False)):
            self._each_alone(rewards)
        elif mixes:
            self._by_half_planes(rewards, np.vstack([[1.0, 0.0], self._weightings()]))
        elif first.kind == "LATE":
            self._bound_by(rewards.lateness(int(first.deadline or 0), second, self._points, _SPENT * aim))
        elif first.kind:
            self._by_percentiles(rewards, _SPENT * aim)
        elif not first.worst_case:
            if crowded:
                self._by_half_planes(rewards, self._fewest_weightings(_NEAR_HULL * aim))
            is_open = self._open_corners(aim)[1:]
            for floor in rewards.mean_times(
                second, self._points, is_open, _SPENT * aim, adaptive=self._adaptive
            ):
                self._bound_by(floor)

    @property
    def _points(self) -> Floats:
        """The archive's points, by rising first criterion in the order of this class."""
        return self._archive.values[::-1, ::-1] if self._turned else self._archive.values

    def _bound_by(self, floor: Floats) -> None:
        """Note that every strategy is at least as bad as one of these points."""
        self._rule_out(corners(staircase_of(floor)))

    def _rule_out(self, boxes: Floats) -> None:
        self._archive.rule_out(boxes[:, ::-1] if self._turned else boxes)

    def _add_proof(self, proof: Callable[[Floats], Floats]) -> None:
        """Let each corner have the better of this proof and the one before. It is in the archive's order."""
        before = self._archive.proof or proof
        self._archive.proof = lambda corner_points: np.maximum(before(corner_points), proof(corner_points))

    def _open_corners(self, aim: float) -> Flags:
        """[corner] → whether it is not yet proven, by rising second criterion in the order of this class."""
        floor = self._archive.lower_bound()
        assert floor is not None
        is_open = share_proven_by_floor(floor, self._archive.corners) < 1 - aim
        return is_open if self._turned else is_open[::-1]

    def _by_sums(self, aim: float) -> None:
        """Solve the problem in which every arc adds its least weight, or its worst time with free waits."""
        roads, criteria = self._roads, self._criteria
        if self._first.kind or self._second.cost is None:
            return
        distances = roads.all_day(criteria[0]), roads.all_day(criteria[1])
        if not (roads.trip.waiting or self._adaptive):
            distances = window_for(roads, criteria, beaten_by(self._points), self._proposals.span).distances
        first, second = (Measure.of(roads, own) for own in distances)
        if self._first == Criterion(True):
            first = Measure.worst_time(roads, distances[0])
        elif self._first.cost is None and self._points[0, 0] * (1 - aim / 2) > distances[0].least:
            return  # travel times change too much for their least values to prove anything
        sums, paths = labels.search(roads, first, second, self._run)
        self._proposals.offer(paths)
        # A path that can outlast the window is no better than one of the points.
        self._bound_by(np.vstack([least_values(roads, criteria, sums), self._points]))

    def _by_weighted_sums(self) -> None:
        """No trip weighs less than the lightest path of least weights, under any weighting."""
        if self._first.kind or self._second.kind:
            return
        roads, weights = self._roads, self._weightings()
        arcs = np.array([roads.least(criterion) for criterion in self._criteria])
        least = [
            roads.distances(np.where(np.isfinite(arcs[0]), pair @ arcs.clip(0, FAR), np.inf)).least
            for pair in weights
        ]
        turned = weights[:, ::-1] if self._turned else weights
        self._add_proof(partial(share_proven_by_half_planes, turned, np.array(least)))

    def _each_alone(self, rewards: RewardBounds) -> None:
        """Bound each criterion of time by itself."""
        for index, criterion in enumerate(self._criteria):
            best = float(self._points[:, index].min())
            if criterion.cost is None:
                box = np.full((1, 2), FAR)
                box[0, index] = self._least_alone(rewards, criterion, best)
                self._rule_out(box)

    def _least_alone(self, rewards: RewardBounds, criterion: Criterion, best: float) -> float:
        roads = self._roads
        if criterion.worst_case:
            time = Measure.worst_time(roads, roads.all_day(criterion))
            nothing = Measure.of(roads, roads.distances(np.zeros(roads.network.arc_count)))
            return float(labels.search(roads, time, nothing, self._run)[0][0, 0])
        if criterion.kind == "LATE":
            return rewards.least_lateness(int(criterion.deadline or 0))
        if criterion.kind:
            steps = self._under(best)
            return (
                steps
                if rewards.least_lateness(roads.trip.departure + steps - 1) > tail_share(criterion)
                else 0.0
            )
        return float(rewards.weighted(None, 0.0, best).min())

    def _under(self, value: float) -> int:
        """A whole number of steps just under the percentile that goes with a PCT or CVAR of this value."""
        has_tail = any(criterion.kind == "CVAR" for criterion in self._criteria)
        return max(math.floor(value - self._proposals.deviation * (0.55 if has_tail else 0.1)), 1)

    def _by_percentiles(self, rewards: RewardBounds, share: float) -> None:
        """For each corner that is still open, the least cost of keeping a slightly shorter time."""
        covered = 0.0
        for time, cost in corners(self._points)[:-1].tolist():
            if time * (1 - share) > covered:
                steps = self._under(time)
                deadline = self._roads.trip.departure + steps - 1
                least = rewards.cost_of_punctuality(
                    deadline, tail_share(self._first), self._second, cost * (1 - share)
                )
                self._rule_out(np.array([[steps, least]]))
                covered = max(steps, time * (1 - share / 2))

    def _by_half_planes(self, rewards: RewardBounds, weights: Floats) -> None:
        """For expected time and cost. No chance decides the first arc, so each has its own half-planes."""
        if not len(weights):
            return
        levels = np.array(
            [
                rewards.weighted(self._second, price, float((self._points @ [1, price]).min()))
                for price in weights[:, 1]
            ]
        )
        turned = weights[:, ::-1] if self._turned else weights

        def proof(corner_points: Floats) -> Floats:
            return np.asarray(
                np.min([share_proven_by_half_planes(turned, own, corner_points) for own in levels.T], axis=0)
            )

        self._add_proof(proof)

    def _fewest_weightings(self, gap: float) -> Floats:
        """Few rows (1, λ) whose half-planes would cut all corners that lie within `gap` of the hull."""
        points = self._points
        weights = np.vstack([[1.0, 0.0], hull_weightings(points)])
        cuts = (corners(points)[:-1] @ weights.T) * (1 - gap) <= (points @ weights.T).min(axis=0)
        chosen = []
        while cuts.any():
            best = int(np.argmax(np.where(cuts[np.argmax(cuts.any(axis=1))], cuts.sum(axis=0), -1)))
            chosen.append(best)
            cuts = cuts[~cuts[:, best]]
        return np.asarray(weights[chosen])

    def _weightings(self) -> Floats:
        """Rows (1, λ) for the edges of the points' hull, or for so many spread along it."""
        hull = self._points[[kind == "extreme" for kind in classify(self._points)]]
        if len(hull) < 2:
            return np.array([[1.0, hull[0, 0] / hull[0, 1] if hull[0].all() else 1.0]])
        along = np.cumsum((np.abs(np.diff(hull, axis=0)) / hull.max(axis=0)).sum(axis=1))
        edges = np.unique(
            np.searchsorted(along, np.linspace(0, along[-1], _WEIGHTINGS)).clip(0, len(along) - 1)
        )
        return np.asarray(hull_weightings(hull)[edges])
