"""The lesson's steps on the two phases: a slider for λ, and then the method's recorded work."""

import functools
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer import text
from explorer.figures.live import markup
from explorer.figures.live.scene import Layer, Option, Scene
from explorer.figures.two_phase_scenes import StepState, Values, furthest_corner, scenes, weighted
from explorer.pages.example import data
from explorer.pages.example.data import LAMBDAS, name, values
from explorer.pages.example.front_figures import search_picture, weighting_marks, weights_picture
from explorer.pages.example.widgets import CHART, draw, explain, part, recall, setter, solved, task
from explorer.text import listed, pair
from explorer.ui.components import live

_FIRST_LAMBDA = LAMBDAS.index(3)


def weighings() -> int:
    """How many parts the step on phase one has: the slider, and then each weighting."""
    return 1 + len(_scenes(first_phase=True))


def sweeps() -> int:
    """How many parts the step on phase two has."""
    return len(_scenes(first_phase=False)) or 1


def phase_one(picture: DeltaGenerator) -> None:
    """The reader's own weightings, and then the recorded ones."""
    story = _scenes(first_phase=True)
    if part() == 1 or not story:
        _try_weights(picture)
        return
    explain(
        "Phase one needs only a few values of λ. It starts at the two ends. Then it takes the λ at which two "
        "neighbours tie, and asks for the best path again. This finds the **supported extreme** points, the "
        "corners of the **hull**: the line of a string pulled tight around the points from the lower left.",
        "supported",
        "efficient",
    )
    if _replay(picture, story, part() - 2, _describe_weighting):
        missed = (pair(values(path)) for path in data.paths() if values(path) not in story[-1].found)
        st.markdown(
            f"Phase one is over, and it has missed **{listed(missed)}**: efficient, yet best for no λ."
        )


def phase_two(picture: DeltaGenerator) -> None:
    """The recorded search of the triangles, step by step."""
    explain(
        "An efficient point that no λ can find is **unsupported**. It can hide only in the triangle "
        "between two neighbouring extreme points. So list the paths in order of weighted cost, as a line "
        "sweeps across each triangle, and stop once no open area is left.",
        "efficient",
        "supported",
        "extreme",
        "hull",
        "dominated",
        "a priori",
    )
    story = _scenes(first_phase=False)
    if not story:
        draw(picture, search_picture(None))
    elif _replay(picture, story, part() - 1, _describe_search):
        st.markdown(f"The a priori front is complete, and proven so: {listed(map(pair, story[-1].found))}.")


def _try_weights(picture: DeltaGenerator) -> None:
    explain(
        "Blend the two costs into one, **λ × c1 + c2**, and take the best path. In the picture, a line "
        "of slope −λ slides up until it touches a point. A point that is best for some λ is **supported**.",
        "efficient",
    )
    task(f"Drag λ. Can you make the line touch {listed(map(pair, data.unsupported()))} first?")
    rows = "".join(
        f"<tr><td>{name(path)}</td><td data-text='sum-{index}'></td><td data-text='best-{index}'></td></tr>"
        for index, path in enumerate(data.paths())
    )
    html = f"{markup.slider('lambda', 'λ', slot='lambda')}<table class='lesson-table'>{rows}</table>"
    live.board(f"{html}<p data-text='verdict'></p>", key="lesson-weights")
    live.scene(
        Scene({"lambda": _weightings()}, {"lambda": recall("lambda", _FIRST_LAMBDA)}),
        key="lesson-scene",
        on_settle=lambda settled: setter("lambda")(settled.values["lambda"]),
    )
    draw(picture, weights_picture())


@functools.cache
def _weightings() -> Layer:
    """For each stop of the slider: the line, each path's weighted cost, and who wins."""
    options = []
    for stop, slope in enumerate(LAMBDAS):
        best, texts = data.best_paths(slope), {"lambda": f"= {text.ratio(slope)}"}
        for index, point in enumerate(map(values, data.paths())):
            texts[f"sum-{index}"] = f"{_sum((slope, 1), point)} = {text.number(weighted((slope, 1), point))}"
            texts[f"best-{index}"] = "◀ best" if point in best else ""
        least = weighted((slope, 1), best[0])
        texts["verdict"] = " ".join(
            f"{pair(point)} is {text.number(weighted((slope, 1), point) - least, 3)} behind the best."
            for point in data.unsupported()
        )
        options.append(Option({CHART: weighting_marks(slope, best)}, texts, value=stop))
    return Layer(options)


def _scenes(*, first_phase: bool) -> list[StepState]:
    """What the method does in one phase. There is nothing until the solver is ready."""
    front = solved(method="two-phase")
    own = [s for s in scenes(front.steps if front else ()) if (s.step.kind == "weighting") == first_phase]
    return [s for s in own if s.step.kind != "path" or s.step.new]  # meeting a known path teaches nothing


def _replay(
    picture: DeltaGenerator, story: Sequence[StepState], at: int, describe: Callable[[StepState], str]
) -> bool:
    """Show one scene of a phase. Returns whether it is the last."""
    at = min(at, len(story) - 1)
    st.container(border=True).markdown(describe(story[at]))
    draw(picture, search_picture(story[at]))
    return at == len(story) - 1


def _lambda(scene: StepState) -> str:
    first, second = scene.step.weights
    return f"λ\u00a0=\u00a0{text.ratio(first / second)}"


def _describe_weighting(scene: StepState) -> str:
    step = scene.step
    assert step.values
    if not step.between:
        size, cost = ("huge", "c1") if step.weights[0] > step.weights[1] else ("tiny", "c2")
        return f"With a {size} λ, only **{cost}** counts. The best path is at **{pair(step.values)}**."
    tie = f"{pair(step.between[0])} and {pair(step.between[1])} tie at **{_lambda(scene)}**."
    if step.new:
        return f"{tie} The path at **{pair(step.values)}** does better, so it is a new extreme point."
    return f"{tie} No path does better, so their line is an edge of the hull."


def _sum(weights: Values, point: Values) -> str:
    return f"{text.ratio(weights[0] / weights[1])} × {text.number(point[0])} + {text.number(point[1])}"


def _worked(scene: StepState, point: Values) -> str:
    """A point's weighted cost in a triangle: "2 × 6 + 10 = 22"."""
    weights = scene.step.weights
    total = text.number(weighted(weights, point) / weights[1])
    return f"{_sum(weights, point)} = **{total}**".replace(" ", "\u00a0")


def _describe_search(scene: StepState) -> str:
    step, corner = scene.step, furthest_corner(scene)
    if step.kind == "triangle" and step.between:
        return (
            f"Search between {pair(step.between[0])} and {pair(step.between[1])}, ranking paths at "
            f"**{_lambda(scene)}**. The triangle's far corner, **{pair(corner)}**, costs "
            f"{_worked(scene, corner)}. That is the **upper bound**: no new point here can cost more."
        )
    bound = text.number((step.upper_bound or 0) / step.weights[1])
    if step.kind == "closed" or not step.values:
        return (
            f"The line sweeps on to the upper bound of {bound} and meets nothing new. This triangle is done."
        )
    return (
        f"The line reaches **{pair(step.values)}**, at {_worked(scene, step.values)}. It lies inside: **a "
        f"new point**, which dominates all that is above and right of it. The furthest corner still open is "
        f"**{pair(corner)}**, so the upper bound falls to {_worked(scene, corner)}."
    )
