"""The two-phase method's replay in words. All of it is plain, unescaped text."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence

from engine import Front
from explorer import text
from explorer.figures.two_phase_scenes import MOST_SCENES, StepState, Values
from explorer.text import glossary, quality
from explorer.text.units import measures


def how_to_read(front: Front) -> str:
    """What the two phases do, and what is different about this run."""
    sentences = [
        "Phase one finds the extreme points by minimising λ × the first criterion + the second.",
        "Phase two ranks each triangle's paths by that cost, until the sweep line meets the upper bound.",
    ]
    if any(criterion.worst_case for criterion in front.criteria):
        sentences.append("With a worst case the phases are mixed, and the sweep line is a lower bound.")
    if front.waiting:
        sentences.append("Each path comes once in a triangle, with its best waits, so points may be missed.")
    if len(front.steps) > MOST_SCENES:
        sentences.append("This run is so long that the replay skips some of the dominated paths.")
    return " ".join(sentences)


def conclusion(front: Front) -> str:
    """What the whole run has found."""
    kinds = Counter[str](point.kind for point in front.points)
    points = text.listed(f"{kinds[kind]:,} {kind}" for kind in glossary.KINDS if kinds[kind])
    steps = Counter(step.kind for step in front.steps)
    work = f"{text.count(steps['weighting'], 'weighting')} and {text.count(steps['path'], 'ranked path')}"
    if front.exact:
        return f"Done: no area is left open, so the front is complete. {work} gave its points: {points}."
    return f"The end, after {work}. {quality.meaning(front)}"


def captions(front: Front, story: Sequence[StepState]) -> list[str]:
    """What each step did. Points have as many digits as it takes to tell those found apart."""
    scales = [measure.scale for measure in measures(front)]

    def written(values: Values, digits: int) -> str:
        numbers = (text.number(value * scale, digits) for value, scale in zip(values, scales, strict=True))
        return "(" + ",\u00a0".join(number.replace(",", "") for number in numbers) + ")"

    found = {s.step.values for s in story if s.step.values and (s.step.new or s.step.kind == "weighting")}
    counts = {digits: len({written(values, digits) for values in found}) for digits in range(4, 11)}
    digits = max(counts, key=counts.__getitem__)
    point = functools.cache(lambda values: written(values, digits))
    return [_caption(front, scene, point) for scene in story]


def _caption(front: Front, scene: StepState, point: Callable[[Values], str]) -> str:
    """Weighted costs are λ × first + second, in the units of the axes."""
    step, (first, second) = scene.step, measures(front)
    if not step.between:
        goal = first if step.weights[0] > step.weights[1] else second
        return f"Phase one starts at the ends: the least {goal.name} is at {point(step.values or (0, 0))}."
    factor = second.scale / step.weights[1]
    slope = text.ratio(step.weights[0] / first.scale * factor)
    level, bound = (text.number(value * factor, 5) for value in (step.level, step.upper_bound or 0))
    if step.kind == "weighting" and step.values:
        left, right = step.between
        news = "nothing does better: an edge of the hull"
        if step.values in scene.supported and point(step.values) not in (point(left), point(right)):
            news = f"{point(step.values)} does better: "
            news += "a new point" if step.new else "a known point, which is a corner of the hull"
        return f"Phase one: {point(left)} and {point(right)} tie at λ = {slope}, and {news}."
    if step.kind == "triangle":
        return (
            f"Triangle {scene.triangle}: rank the paths by weighted cost at λ = {slope}, from {level} up "
            f"to at most {bound}."
        )
    if step.kind == "closed" or not step.values:
        return (
            f"Triangle {scene.triangle} is closed: the sweep has ended, after "
            f"{text.count(scene.rank, 'path')}."
        )
    known = point(step.values) in map(point, scene.found)
    news = "is a new point" if step.new else "is known" if known else "is dominated"
    (_, top), (far, _) = step.between
    if step.new and (step.values[0] > far or step.values[1] > top):
        news += ", outside this triangle"
    return (
        f"Triangle {scene.triangle}: path {scene.rank:,}, {point(step.values)}, {news}. Sweep line "
        f"{level}, upper bound {bound}."
    )
