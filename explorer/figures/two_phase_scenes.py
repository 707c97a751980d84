"""The state of the two-phase method after each of its recorded steps."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine import TOLERANCE, Step, dominates, lower_hull

Values = tuple[float, float]
MOST_SCENES = 3_000


@dataclass(frozen=True)
class StepState:
    """What is known once a step is done.

    Attributes:
        supported: the hull of the points that weightings have found.
        found: all points found and not dominated since, by the first criterion.
        triangle: how many triangles have been opened.
        rank: how many paths have been ranked in the last of them.
    """

    step: Step
    supported: tuple[Values, ...]
    found: tuple[Values, ...]
    triangle: int
    rank: int

    @property
    def level(self) -> float:
        """Where the line stands: through a weighting's best point, or at the ranking's bound."""
        step = self.step
        return weighted(step.weights, step.values) if step.kind == "weighting" and step.values else step.level


def scenes(steps: Sequence[Step]) -> Iterator[StepState]:
    """One scene for each step."""
    supported: tuple[Values, ...] = ()
    found: tuple[Values, ...] = ()
    triangle = rank = 0
    for step in steps:
        if step.values and step.new:
            found = tuple(sorted([step.values, *(old for old in found if not dominates(step.values, old))]))
        if step.kind == "weighting" and step.values and step.values not in supported:
            supported = tuple(lower_hull([*supported, step.values]))
        if step.kind == "triangle":
            triangle, rank = triangle + 1, 0
        if step.kind == "path":
            rank += 1
        yield StepState(step, supported, found, triangle, rank)


def thinned(story: Sequence[StepState], most: int = MOST_SCENES) -> list[StepState]:
    """About `most` scenes at most. Only ranked paths that changed nothing are left out, evenly."""
    stride = math.ceil(len(story) / most)
    return [
        scene for scene in story if scene.step.kind != "path" or scene.step.new or scene.rank % stride == 0
    ]


def weighted(weights: Values, point: Values) -> float:
    """A point's parametric cost."""
    return weights[0] * point[0] + weights[1] * point[1]


def open_area(scene: StepState, level: float | None = None) -> list[Values]:
    """The outline of the part of the triangle that is neither dominated nor swept (Figure 3)."""
    step = scene.step
    if step.kind not in ("triangle", "path") or not step.between:
        return []
    level = step.level if level is None else level
    return _beyond(
        _stairs(scene), step.weights, max(level, weighted(step.weights, step.between[0]) * (1 - TOLERANCE))
    )


def furthest_corner(scene: StepState) -> Values:
    """The corner of a triangle's undominated part that the sweep line meets last: it sets the upper bound."""
    return max(_stairs(scene), key=lambda corner: weighted(scene.step.weights, corner))


def _stairs(scene: StepState) -> list[Values]:
    """The edge of what the points of the triangle dominate."""
    assert scene.step.between
    left, right = scene.step.between
    inside = [
        point for point in scene.found if left[0] < point[0] < right[0] and right[1] < point[1] < left[1]
    ]
    stairs = [left]
    for before, after in itertools.pairwise([left, *inside, right]):
        stairs += [(after[0], before[1]), after]
    return stairs


def level_line(weights: Values, level: float, low: Values, high: Values) -> list[Values]:
    """The ends of the line of equal parametric cost, across the box from `low` to `high`."""
    first, second = weights
    if first * (high[0] - low[0]) > second * (high[1] - low[1]):
        return [((level - second * y) / first, y) for y in (high[1], low[1])]
    return [(x, (level - first * x) / second) for x in (low[0], high[0])]


def _beyond(outline: list[Values], weights: Values, level: float) -> list[Values]:
    """The part of a polygon whose parametric cost is at least `level`, by Sutherland–Hodgman clipping."""
    kept = []
    for start, end in itertools.pairwise([*outline, outline[0]]):
        near, far = weighted(weights, start) - level, weighted(weights, end) - level
        if near >= 0:
            kept.append(start)
        if near * far < 0:
            share = near / (near - far)
            kept.append((start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])))
    return kept
