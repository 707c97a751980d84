"""The backward recursion, worked on the current trip if it is small, with an exercise sheet to download."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import StdnError
from explorer import plots, text
from explorer.export.exercise import exercise_sheet, exercise_solution
from explorer.figures.hypergraph import HypergraphLayout
from explorer.figures.live import markup
from explorer.figures.live.recursion import recursion_html, recursion_layers
from explorer.figures.live.scene import Scene
from explorer.session.worked import is_exercise, new_exercise, work, workable_criteria
from explorer.text.recursion import goal
from explorer.ui import navigation, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import chart


@dataclass
class _Chosen:
    """`recursion` is None until the user has chosen between it and the two phases."""

    recursion: bool | None = None
    criterion: int = 0


def recursion_is_chosen() -> bool:
    """The switch between the page's two views. An exercise opens on the recursion."""
    chosen, errand = state.kept(_Chosen), state.kept(navigation.Errand)
    if errand.show == "recursion":
        chosen.recursion, errand.show = True, None
    value = is_exercise(state.view().source.spec) if chosen.recursion is None else chosen.recursion
    widgets.segments(
        "Show",
        {False: "Two phases", True: "Backward recursion"},
        "method-view",
        value,
        lambda new: setattr(chosen, "recursion", new),
        label_visibility="collapsed",
    )
    return value


def recursion(row: DeltaGenerator) -> None:
    """The worked view. Its controls go in the `row`."""
    view, chosen = state.view(), state.kept(_Chosen)
    criteria = workable_criteria(view.settings)
    index = chosen.criterion % len(criteria)
    try:
        worked = work(view.network, view.settings, criteria[index])
    except StdnError as error:
        _exercise_button(row)
        st.info(f"{text.markdown(error)} **New exercise** makes a network that suits.")
        ends = {"origin": view.settings.origin, "destination": view.settings.destination}
        chart(plots.network(view.network, **ends), key="no-front")
        return
    with row:
        labels = {at: text.markdown(goal(criterion)) for at, criterion in enumerate(criteria)}
        widgets.segments(
            "Minimise",
            labels,
            "worked-criterion",
            index,
            lambda new: setattr(chosen, "criterion", new),
            label_visibility="collapsed",
            wrap=True,
        )
        _exercise_button(row)
        with st.popover("Download", icon=":material/download:"), st.container(gap=None):
            widgets.download(
                "Exercise sheet (HTML)", view.title, "exercise.html", lambda: exercise_sheet(view)
            )
            widgets.download(
                "Its solution (HTML)", view.title, "solution.html", lambda: exercise_solution(view)
            )
    figure = (
        HypergraphLayout(worked).figure().update_layout(meta={"drawn_for": {"width": 640, "height": 500}})
    )
    html = (
        f"{markup.player('node')}"
        f'<div class="method-worked"><div data-figure="hypergraph"></div>{recursion_html(worked)}</div>'
    )
    live.board(html, {"hypergraph": figure}, key="worked")
    live.scene(Scene(recursion_layers(worked, "hypergraph"), {"node": 0}), key="method-scene")


def _exercise_button(row: DeltaGenerator) -> None:
    row.space("stretch")
    row.button(
        "New exercise",
        icon=":material/casino:",
        help="Opens a random 3×3 grid that can be solved by hand.",
        on_click=lambda: state.session().open(new_exercise()),
    )
