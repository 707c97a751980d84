"""The paper's two-phase method (section 3).

Phase one finds the extreme points by minimising parametric costs. Phase two ranks the paths in each
triangle until their cost reaches an upper bound, which falls with every new point. With a worst-case
criterion, ranking is dear, so the hybrid searches a triangle as soon as phase one has shown it.
With waiting, each path gives one strategy per weighting, and the result carries an ε.
"""

import itertools
from functools import partial
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import TOLERANCE, classify, share_proven_by_half_planes
from engine.results.trace import Step, TriangleStats, Values
from engine.solvers.archive import Archive
from engine.solvers.hypergraph import Hypergraph, has_waits
from engine.solvers.ranking import PathRanking, Ranked
from engine.solvers.run import Run
from engine.solvers.strategies.wait_ranking import WaitRanking

_MOST_STEPS = 200_000
# Past these slopes a corner's cost could leave the range of a float. Any slope gives the right front.
_FLATTEST, _STEEPEST = 1e-300, 1e170
Edge = tuple[Values, Values]
Ranking = PathRanking | WaitRanking


def solve(graph: Hypergraph, archive: Archive, run: Run, epsilon: float) -> None:
    """Fill the archive with the front, to within ε unless there are waits."""
    _TwoPhase(graph, archive, run, epsilon).solve()


def _cost(weights: Values, values: Values) -> float:
    return weights[0] * values[0] + weights[1] * values[1]


def _weights(edge: Edge) -> Values:
    """The paper's (λ, 1), under which both ends of the edge cost the same."""
    (left_x, left_y), (right_x, right_y) = edge
    return min(max((left_y - right_y) / (right_x - left_x), _FLATTEST), _STEEPEST), 1.0


def _is_edge(left: Values, right: Values) -> bool:
    return left[0] < right[0] * (1 - TOLERANCE) and right[1] < left[1] * (1 - TOLERANCE)


def _is_below(edge: Edge, point: Values) -> bool:
    """Whether the point lies under the edge by as much as makes it extreme in `classify`."""
    weights = _weights(edge)
    level = min(_cost(weights, end) for end in edge)
    return _cost(weights, point) < level - TOLERANCE * max(point[1], level / 1000)


class _TwoPhase:
    def __init__(self, graph: Hypergraph, archive: Archive, run: Run, epsilon: float) -> None:
        self._archive, self._run = archive, run
        self._waits, self._hybrid = has_waits(graph), bool(graph.worst.any())
        self._rank = partial(WaitRanking if self._waits else PathRanking, graph, run=run)
        self._shrink = 1 - epsilon * (1 - 1e-6)
        self._planes: list[tuple[float, float, float]] = []

    def solve(self) -> None:
        ends = [self._minimise(self._rank(weights), weights, None) for weights in ((1.0, 0.0), (0.0, 1.0))]
        if ends[0] is None or ends[1] is None:
            return
        edges = [(ends[0], ends[1])]
        while edges:
            edge = edges.pop()
            if not _is_edge(*edge):
                continue
            weights, started = _weights(edge), self._run.cpu_seconds
            ranking, passed = self._rank(weights), list[Ranked]()
            best = self._minimise(ranking, weights, edge, passed)
            if best and _is_below(edge, best) and self._within(edge, best):
                edges += [(best, edge[1]), (edge[0], best)]
            elif self._hybrid:
                self._search(ranking, edge, started, passed)
        if not self._hybrid:
            self._run.stats.phase_one_seconds = self._run.cpu_seconds
            for edge in itertools.pairwise(self._extreme_points()):
                started = self._run.cpu_seconds
                self._search(self._rank(_weights(edge)), edge, started, [])
        if not self._waits:
            self._archive.rule_out(self._archive.corners * self._shrink)
            self._archive.complete = self._shrink == 1

    def _extreme_points(self) -> list[Values]:
        """Phase one may also have stopped at non-extreme points, which span no triangle."""
        values = self._archive.values
        rows = zip(values.tolist(), classify(values), strict=True)
        return [(first, second) for (first, second), kind in rows if kind == "extreme"]

    def _within(self, edge: Edge, point: Values) -> bool:
        """With waits and a worst case the ends are not exact, so a better point may lie beyond them."""
        (left_x, left_y), (right_x, right_y) = edge
        slack = 1 + 4 * TOLERANCE
        return (
            left_x <= point[0] * slack <= right_x * slack**2
            and right_y <= point[1] * slack <= left_y * slack**2
        )

    def _minimise(
        self, ranking: Ranking, weights: Values, edge: Edge | None, passed: list[Ranked] | None = None
    ) -> Values | None:
        """The point of least parametric cost. Paths are ranked until their bound reaches the best cost."""
        best = ranking.next_below()
        if best is None:
            return None
        self._planes.append((*weights, best.level))
        planes = np.array(self._planes)
        self._archive.proof = partial(share_proven_by_half_planes, planes[:, :2], planes[:, 2])
        others = [] if passed is None else passed
        while path := ranking.next_below(_cost(weights, best.values) * (1 - TOLERANCE)):
            if _cost(weights, path.values) < _cost(weights, best.values):
                best, path = path, best
            others.append(path)
        self._note("weighting", weights, edge, best, self._archive.add(best.values, best.route))
        return best.values

    def _search(self, ranking: Ranking, edge: Edge, started: float, passed: list[Ranked]) -> None:
        """Rank the paths in one triangle. `passed` are those that phase one has already ranked."""
        weights, archive, ranked = _weights(edge), self._archive, 0
        bound = self._upper_bound(edge)
        self._run.steps.append(Step("triangle", weights, _cost(weights, edge[0]), edge, upper_bound=bound))
        while path := passed.pop(0) if passed else ranking.next_below(bound * self._shrink * (1 - TOLERANCE)):
            ranked += 1
            new = archive.add(path.values, path.route)
            bound = self._upper_bound(edge) if new else bound
            self._note("path", weights, edge, path, new, bound)
        self._run.steps.append(Step("closed", weights, bound, edge, upper_bound=bound))
        inner, epsilon = self._corners(edge), 0.0
        if self._waits and archive.proof:
            epsilon = 1 - float(archive.proof(inner).min(initial=1.0))
        self._run.stats.triangles.append(
            TriangleStats(self._run.cpu_seconds - started, ranked, max(len(inner) - 1, 0), epsilon)
        )

    def _corners(self, edge: Edge) -> Floats:
        corners, slack = self._archive.corners, 1 + 2 * TOLERANCE
        return corners[(corners[:, 0] <= edge[1][0] * slack) & (corners[:, 1] <= edge[0][1] * slack)]

    def _upper_bound(self, edge: Edge) -> float:
        """The greatest parametric cost of a corner in the triangle: past it, nothing new can come."""
        weights = _weights(edge)
        return float((self._corners(edge) @ weights).max(initial=_cost(weights, edge[0])))

    def _note(
        self,
        kind: Literal["weighting", "path"],
        weights: Values,
        edge: Edge | None,
        path: Ranked,
        new: bool,
        bound: float | None = None,
    ) -> None:
        if kind == "path" and not new and len(self._run.steps) >= _MOST_STEPS:
            self._run.stats.steps_left_out += 1
        else:
            self._run.steps.append(Step(kind, weights, path.level, edge, path.values, path.arcs, new, bound))
