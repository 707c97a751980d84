"""The last steps: criterion space, the two phases and the time-adaptive front."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import dominates
from explorer import text
from explorer.figures.two_phase_scenes import Scene, Values, furthest_corner, scenes, weighted
from explorer.pages.example import data
from explorer.pages.example.data import name, values
from explorer.pages.example.front_figures import paths_picture, search_picture, strategies_picture
from explorer.pages.example.widgets import ChoiceName, draw, explain, pick, recall, setter, solved, task
from explorer.session.sample_views import sample_view
from explorer.text import listed, pair
from explorer.ui import navigation, state


def criterion_space(picture: DeltaGenerator) -> None:
    """The paths as points, and what each gives up against the others."""
    paths = data.paths()
    st.markdown(
        "Back to the paths. Plot each by its two expected costs (MEC, in the paper), and you have "
        "**criterion space**: down and left is better. A path is **dominated** if another is better in one "
        "cost and no worse in the other, and **efficient** if none is. The points of the efficient paths "
        "form the **front**."
    )
    task("Click a point.")
    path = paths[pick("Path", "point", [name(path) for path in paths], 1)]
    here, trades = values(path), []
    for other in paths:
        gaps = [there - own for there, own in zip(values(other), here, strict=True)]
        if min(gaps) < 0:
            gain = gaps.index(min(gaps))
            trades.append(
                f"- {name(other)} saves {text.number(-gaps[gain])} in c{gain + 1}, but adds "
                f"{text.number(gaps[1 - gain])} to c{2 - gain}."
            )
    verdict = "dominated" if any(dominates(values(other), here) for other in paths) else "efficient"
    st.container(border=True).markdown(f"**{name(path)}** is {verdict}:\n" + "\n".join(trades))
    st.markdown("A real network has far too many paths to list. The paper finds the front in two phases.")
    draw(picture, paths_picture(path), setter("point"))


def _replay(
    picture: DeltaGenerator, phase: ChoiceName, button: str, describe: Callable[[Scene], str]
) -> list[Scene]:
    """Let the reader step through one phase. Returns its scenes once they have all been seen."""
    front, first = solved(method="two-phase"), phase == "phase one"
    own = [s for s in scenes(front.steps if front else ()) if (s.step.kind == "weighting") == first]
    own = [s for s in own if s.step.kind != "path" or s.step.new]  # meeting a known path teaches nothing
    if not own:
        draw(picture, search_picture(None))
        return []
    at = min(recall(phase), len(own) - 1)
    done = at == len(own) - 1
    with st.container(horizontal=True, vertical_alignment="center"):
        label, icon = ("Start again", "replay") if done else (button, "touch_app")
        st.button(
            label,
            key="lesson-advance",
            icon=f":material/{icon}:",
            on_click=setter(phase),
            args=((at + 1) % len(own),),
        )
        st.caption(f"{at + 1} of {len(own)}")
    st.container(border=True).markdown(describe(own[at]))
    draw(picture, search_picture(own[at]))
    return own if done else []


def _formula(scene: Scene) -> str:
    """The weighted sum in words."""
    first, second = scene.step.weights
    if not scene.step.between:
        return "c1 alone" if first > second else "c2 alone"
    return f"{text.ratio(first / second)} × c1 + c2"


def _describe_weighting(scene: Scene) -> str:
    step, formula = scene.step, _formula(scene)
    assert step.values
    if not step.between:
        return f"Start at an end: the best path for **{formula}** is **{pair(step.values)}**."
    tie = f"{pair(step.between[0])} and {pair(step.between[1])} tie under **{formula}**."
    if step.new:
        return f"{tie} The path at **{pair(step.values)}** does better, so it is a new extreme point."
    return f"{tie} No path does better, so their line is an edge of the hull."


def phase_one(picture: DeltaGenerator) -> None:
    """The recorded weightings, one by one."""
    explain(
        "Blend the two costs into one weighted sum, and find the one best path. In the picture, a line "
        "slides up until it touches a point. Then choose weights under which two neighbours tie, and ask "
        "again. This finds the **extreme** points, the corners of the **hull**: the line that a string "
        "takes when it is pulled tight around the points from the lower left.",
        "efficient",
    )
    if seen := _replay(picture, "phase one", "Try the next weighting", _describe_weighting):
        missed = (pair(values(path)) for path in data.paths() if values(path) not in seen[-1].found)
        st.markdown(
            f"Phase one is over, and it has missed **{listed(missed)}**: efficient, yet best under no "
            "weights."
        )


def _worked(scene: Scene, point: Values) -> str:
    """A point's weighted cost in a triangle: "2 × 6 + 10 = 22"."""
    weights = scene.step.weights
    total = text.number(weighted(weights, point) / weights[1])
    sum_ = f"{text.ratio(weights[0] / weights[1])} × {text.number(point[0])} + {text.number(point[1])}"
    return f"{sum_} = **{total}**".replace(" ", "\u00a0")


def _describe_search(scene: Scene) -> str:
    step, corner = scene.step, furthest_corner(scene)
    if step.kind == "triangle" and step.between:
        return (
            f"Search between {pair(step.between[0])} and {pair(step.between[1])}, ranking paths by "
            f"**{_formula(scene)}**. The triangle's far corner, **{pair(corner)}**, costs "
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


def phase_two(picture: DeltaGenerator) -> None:
    """The recorded search of the triangles, step by step."""
    explain(
        "An efficient point that weights cannot find is **unsupported**. It can hide only in the triangle "
        "between two neighbouring extreme points. So list the paths in order of weighted cost, as a line "
        "sweeps across each triangle, and stop once no open area is left.",
        "efficient",
        "extreme",
        "hull",
        "dominated",
        "a priori",
    )
    if seen := _replay(picture, "phase two", "Sweep on", _describe_search):
        st.markdown(f"The a priori front is complete, and proven so: {listed(map(pair, seen[-1].found))}.")


def all_strategies(picture: DeltaGenerator) -> None:
    """Figure 2(b), and the way on to a grid."""
    strategies, paths = data.strategies(), data.paths()
    winner, loser = next(
        (one, path) for path in paths for one in strategies if dominates(values(one), values(path))
    )
    explain(
        f"Add the {len(strategies) - len(paths)} strategies that change their mind. The one at "
        f"**{pair(values(winner))}** dominates the path at **{pair(values(loser))}** that phase two worked "
        "so hard for. The gap between the two fronts is the price of fixing your route in advance. A square "
        "is **non-extreme**: on the orange hull, but not at a corner of it.",
        "strategy",
        "dominated",
        "efficient",
        "hull",
        "extreme",
    )
    task("Click any point.")
    chosen = strategies[recall("last", strategies.index(winner))]
    here, points = values(chosen), [values(strategy) for strategy in strategies]
    better, worse = (
        [pair(p) for p in points if dominates(p, here)],
        [pair(p) for p in points if dominates(here, p)],
    )
    verdict = (
        f"is dominated by {listed(better)}"
        if better
        else "is efficient" + (f", and dominates {listed(worse)}" if worse else "")
    )
    routes = dict.fromkeys(map(data.way, data.outcomes(chosen)))
    how = (
        f"It is the path {name(chosen)}."
        if chosen.path
        else f"It goes {listed(routes, 'or')}, depending on the clock."
    )
    st.container(border=True).markdown(f"**{pair(here)}** {verdict}. {how}")
    st.markdown("That is the whole idea. On a grid with rush hours, the front has dozens of points.")
    with st.container(horizontal=True):
        for label, sample, page in (
            ("Explore a grid", "grid-5x8", "explore"),
            ("Compare its fronts", "grid-5x8", "compare"),
        ):
            if st.button(label, type="primary" if page == "explore" else "secondary"):
                state.session().open(sample_view(sample))
                st.switch_page(navigation.page(page))
    if state.session().in_view.is_own:
        st.caption("These open a sample. Your own network stays one click away, on the Network page.")
    fixed = solved(method="two-phase")
    adaptive = fixed and solved(routing="adaptive", epsilon=0)
    draw(picture, strategies_picture(fixed, adaptive, chosen), setter("last"))
