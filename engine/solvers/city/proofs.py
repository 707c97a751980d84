"""The state of a proof: what it is about, the points that it is to cover, and what is proven so far."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.pareto import (
    FAR,
    classify,
    corners,
    hull_weightings,
    share_proven_by_floor,
    share_proven_by_half_planes,
    staircase_of,
)
from engine.results.trace import Values
from engine.solvers.archive import Archive
from engine.solvers.city.losses import LossBounds
from engine.solvers.city.narrowing import NarrowedRoads
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import OutOfScopeError, Scope
from engine.solvers.city.windows import Criteria
from engine.solvers.reliability.chances import without_crowding
from engine.solvers.run import Run

_WEIGHTINGS = 8


class Proof:
    """Collects lower bounds in an archive. Its own order of criteria puts a time before a cost.

    Attributes:
        scope: the routes that must be bounded.
        aim: the ε to prove. The bounds size their tolerances by it.
        most_effort: a search that takes the run past this proves only what it has by then.
    """

    def __init__(
        self,
        roads: Roads,
        criteria: Criteria,
        scope: Scope,
        proposals: Proposals,
        archive: Archive,
        run: Run,
        aim: float,
    ) -> None:
        if isinstance(roads, NarrowedRoads) != (scope == Scope.QUICK_PATHS):
            raise OutOfScopeError(f"{type(roads).__name__} for {scope.name}")
        self.roads, self.scope, self.proposals, self.run, self.aim = roads, scope, proposals, run, aim
        self.most_effort = math.inf
        self._archive, self._own_criteria = archive, criteria
        self._turned = criteria[0].cost is not None and criteria[1].cost is None
        self.first, self.second = self.criteria = criteria[::-1] if self._turned else criteria

    @property
    def points(self) -> Floats:
        """The archive's points, by rising first criterion."""
        return self._archive.values[::-1, ::-1] if self._turned else self._archive.values

    @property
    def epsilon(self) -> float:
        """What is proven so far."""
        return without_crowding(self._archive, self._own_criteria).epsilon()

    def in_own_order(self, values: Values) -> Values:
        """A point of the archive in the order of this proof, or the reverse."""
        return values[::-1] if self._turned else values

    def losses(self, roads: Roads | None = None) -> LossBounds:
        """The searches for losses, which heed this proof's scope, aim and effort."""
        return LossBounds(
            roads or self.roads, self.scope, self.proposals.deviation, self.aim, self.run, self.most_effort
        )

    def try_walks(self, floor: Floats, walk: Callable[[int], tuple[int, ...]]) -> None:
        """Propose the walks behind the rows of a floor that the points do not nearly cover."""
        order = np.lexsort(floor.T)
        for row in order[floor[order, 0] <= np.minimum.accumulate(floor[order, 0])]:
            if not self._archive.covers(self.in_own_order(tuple(floor[row].tolist())), 0.8 * self.aim):
                self.proposals.offer_walk(walk(int(row)))

    @property
    def limit(self) -> float:
        """The most that the first criterion may be, or FAR."""
        return self._archive.limits[self._turned]

    def add_floor(self, floor: Floats) -> None:
        """Note that every route is at least as bad as one of these points."""
        self.rule_out(corners(staircase_of(floor)))

    def rule_out(self, boxes: Floats) -> None:
        """Note that no route lies strictly below and left of any of these points."""
        self._archive.rule_out(boxes[:, ::-1] if self._turned else boxes)

    def add_half_planes(self, weights: Floats, levels: Floats) -> None:
        """Note that for some column j, every route has `weights[k] @ values >= levels[k, j]` for all k."""
        turned = weights[:, ::-1] if self._turned else weights

        def proof(corner_points: Floats) -> Floats:
            shares = [share_proven_by_half_planes(turned, own, corner_points) for own in levels.T]
            return np.asarray(np.min(shares, axis=0))

        if self.limit < FAR and (priced := weights[:, 1] > 0).any():  # The last corner reaches only this far.
            limit = self.limit * (1 + 1e-6)
            heights = (levels[priced] - limit * weights[priced, :1]) / weights[priced, 1:]
            self.rule_out(np.array([[limit, max(heights.max(axis=0).min(), 0.0)]]))
        before: Callable[[Floats], Floats] = self._archive.proof or proof
        self._archive.proof = lambda corner_points: np.maximum(before(corner_points), proof(corner_points))

    @property
    def corners(self) -> Floats:
        """The corners of the points."""
        return corners(self.points)

    def corner_gaps(self) -> Floats:
        """[corner] → the ε that is proven for it, by rising first criterion."""
        floor = self._archive.lower_bound()
        if floor is None:
            return np.ones(len(self._archive.corners))
        gaps = 1 - share_proven_by_floor(floor, self._archive.corners)
        return gaps[::-1] if self._turned else gaps

    def open_corners(self) -> Flags:
        """[corner] → whether it is not yet proven to the aim."""
        return self.corner_gaps() > self.aim

    def weightings(self) -> Floats:
        """Rows (1, λ) for the edges of the points' hull, or for so many spread along it.

        Any λ gives a true half-plane. It is at most FAR, so that a corner's weight does not overflow.
        """
        hull = self.points[[kind == "extreme" for kind in classify(self.points)]]
        if len(hull) < 2:
            return np.array([[1.0, hull[0, 0] / max(hull[0, 1], hull[0, 0] / FAR) if hull[0].all() else 1.0]])
        along = np.cumsum((np.abs(np.diff(hull, axis=0)) / hull.max(axis=0)).sum(axis=1))
        edges = np.unique(
            np.searchsorted(along, np.linspace(0, along[-1], _WEIGHTINGS)).clip(0, len(along) - 1)
        )
        return np.asarray(hull_weightings(hull)[edges].clip(0, FAR))

    def fewest_weightings(self, gap: float) -> Floats:
        """Few rows (1, λ) whose half-planes would cut all corners that lie within `gap` of the hull."""
        points = self.points
        weights = np.vstack([[1.0, 0.0], hull_weightings(points).clip(0, FAR)])
        cuts = (corners(points)[:-1] @ weights.T) * (1 - gap) <= (points @ weights.T).min(axis=0)
        chosen = []
        while cuts.any():
            best = int(np.argmax(np.where(cuts[np.argmax(cuts.any(axis=1))], cuts.sum(axis=0), -1)))
            chosen.append(best)
            cuts = cuts[~cuts[:, best]]
        return np.asarray(weights[chosen])
