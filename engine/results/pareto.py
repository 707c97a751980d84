"""The geometry of criterion space (section 2.2): dominance, the hull, corners and ε.

A *staircase* is an array of distinct nondominated points, sorted by the first criterion. Its
*corners* are the local nadir points: a new nondominated point lies strictly below and left of one.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeVar

import numpy as np

from engine.arrays import Floats

TOLERANCE = 1e-9
"""Two values are the same if they differ by less than this share of the greater one."""

NO_GAP = 2 * TOLERANCE
"""An ε up to this counts as 0. A point may stand for one that is the same, and both are rounded."""

FAR = 1e130
"""Beyond any value that a route can have. It stands for infinity, and 0 × FAR is 0."""

TINY = float(np.finfo(float).tiny)
"""The least number with all its digits. A weighted sum under it may have underflowed, and proves nothing."""

_LOG_OF_ZERO = -4000.0

Kind = Literal["extreme", "non-extreme", "unsupported"]
Number = TypeVar("Number", float, Floats)


def dominates(one: tuple[float, float], other: tuple[float, float]) -> bool:
    """Whether one point is better than the other in a criterion and worse in neither, beyond TOLERANCE."""
    return _is_better_in_any(one, other) and not _is_better_in_any(other, one)


def _is_better_in_any(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[0] < other[0] * (1 - TOLERANCE) or one[1] < other[1] * (1 - TOLERANCE)


def lower_hull(points: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """The extreme ones among any points, sorted by the first criterion. Equal points come once."""
    staircase: list[tuple[float, float]] = []
    for point in sorted(points):
        while staircase and dominates(point, staircase[-1]):
            staircase.pop()
        if not staircase or _is_better_in_any(point, staircase[-1]):
            staircase.append(point)
    kinds = classify(np.array(staircase, float))
    return [point for point, kind in zip(staircase, kinds, strict=True) if kind == "extreme"]


def staircase_of(points: Floats) -> Floats:
    """The distinct points that no other dominates, sorted by the first criterion."""
    ordered = points[np.lexsort((points[:, 1], points[:, 0]))]
    return np.asarray(ordered[np.append(True, ordered[1:, 1] < np.minimum.accumulate(ordered[:-1, 1]))])


def corners(staircase: Floats) -> Floats:
    """The n + 1 corners of n points. The first and the last reach to FAR."""
    return np.column_stack([np.append(staircase[:, 0], FAR), np.append(FAR, staircase[:, 1])])


def hypervolume(staircase: Floats, reference: Floats) -> float:
    """The area of what the points dominate, below and left of the reference point."""
    inside = np.minimum(staircase, reference)
    return float(np.diff(inside[:, 0], append=reference[0]) @ (reference[1] - inside[:, 1]))


def _chord(left: Sequence[Number], right: Sequence[Number], x: Number) -> Number:
    """The height at x of the line between two points. Every term is positive, so no digits cancel."""
    return right[1] + (left[1] - right[1]) * ((right[0] - x) / (right[0] - left[0]))


def classify(staircase: Floats) -> list[Kind]:
    """Each point's kind: a vertex of the lower convex hull, on an edge of it, or above it."""
    hull: list[int] = []
    points = staircase.tolist()
    for index, point in enumerate(points):
        while len(hull) > 1:
            x, y = points[hull[-1]]
            if y * (1 + TOLERANCE) < _chord(points[hull[-2]], point, x):
                break
            hull.pop()
        hull.append(index)
    if len(hull) < 2:
        return ["extreme" for _ in hull]
    x, y = staircase.T
    ends, edge = staircase[hull].T, np.searchsorted(x[hull[1:]], x)
    above = y * (1 - TOLERANCE) > _chord(list(ends[:, edge]), list(ends[:, edge + 1]), x)
    kinds: list[Kind] = ["unsupported" if is_above else "non-extreme" for is_above in above]
    for index in hull:
        kinds[index] = "extreme"
    return kinds


def hull_weightings(staircase: Floats) -> Floats:
    """For each edge of the hull, the row (1, λ) under which its two ends weigh the same."""
    hull = staircase[np.array([kind == "extreme" for kind in classify(staircase)], bool)]
    slopes = np.diff(hull[:, 0]) / -np.diff(hull[:, 1])
    return np.column_stack([np.ones(len(slopes)), slopes])


def shortfalls(staircase: Floats, targets: Floats) -> Floats:
    """For each target, the least ε ≥ 0 with which a point of the staircase ε-dominates it."""
    if not len(staircase):
        return np.ones(len(targets))
    near = _neighbours(staircase, targets)
    share = np.divide(targets[:, None], near, out=np.ones_like(near), where=near > targets[:, None])
    epsilon = gaps_of(share.min(axis=2).max(axis=1))
    return np.where(epsilon > NO_GAP, epsilon, 0.0)


def gaps_of(shares: Floats) -> Floats:
    """1 - share, rounded up. Near 1, the nearest float could claim twice the share."""
    gaps = 1 - shares
    return np.where(1 - gaps > shares, np.nextafter(gaps, 1), gaps)


def share_proven_by_half_planes(weights: Floats, levels: Floats, corner_points: Floats) -> Floats:
    """For each corner, the greatest share of it, up to 1, below which half-planes leave nothing.

    Half-plane k holds the points with `weights[k] @ point >= levels[k]`.
    """
    heights = np.maximum(corner_points @ weights.T, TINY)
    shares = np.clip(levels, 0, heights) / heights
    return np.where(corner_points.min(axis=1) > 0, shares.max(axis=1, initial=0.0), 1.0)


def share_proven_by_floor(floor: Floats, corner_points: Floats) -> Floats:
    """For each corner, the greatest share of it, up to 1, with no point of a staircase strictly below."""
    if not len(floor):
        return np.ones(len(corner_points))
    near = _neighbours(floor, corner_points)
    shares = np.divide(
        near, corner_points[:, None], out=np.ones_like(near), where=corner_points[:, None] > near
    )
    return np.asarray(shares.max(axis=2).min(axis=1))


def _neighbours(staircase: Floats, targets: Floats) -> Floats:
    """[target, side] → the points on either side of the ray from the origin through the target."""
    after = np.asarray(np.searchsorted(_direction(staircase), _direction(targets)))
    return np.take(staircase, np.stack([after - 1, after], axis=1), axis=0, mode="clip")


def _direction(points: Floats) -> Floats:
    """log(x / y), which tells rays apart however near an axis they lie. An angle would not."""
    logs = np.log(points, out=np.full(points.shape, _LOG_OF_ZERO), where=points > 0)
    return np.asarray(logs[:, 0] - logs[:, 1])


def floor_of(empty_boxes: Floats) -> Floats:
    """A lower bound set, given points that have no strategy strictly below and left of them.

    Every strategy is then weakly dominated by a point of the result.
    """
    unbounded = empty_boxes > FAR * 1e-20  # a share of FAR is still beyond every route
    boxes = np.vstack([np.where(unbounded, FAR, empty_boxes), [[0, FAR], [FAR, 0]]])
    boxes = boxes[np.lexsort((-boxes[:, 1], -boxes[:, 0]))]
    highest = np.maximum.accumulate(boxes[:, 1])
    boxes = boxes[np.append(True, boxes[1:, 1] > highest[:-1])][::-1]
    return np.column_stack([boxes[:-1, 0], boxes[1:, 1]])
