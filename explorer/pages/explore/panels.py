"""What the Explore page can show beside the map: the front, its table, or the fronts by departure."""

from dataclasses import replace

import numpy as np
import streamlit as st

from engine import Front
from explorer.figures.departures import departure_chart
from explorer.figures.live.choosing import front_rows
from explorer.figures.selected import Ghost, front_chart
from explorer.pages.explore import departure_text
from explorer.session.departures import Aims, Sweep, leaving_times, sweep
from explorer.session.selected_routes import Selection
from explorer.session.view import PANELS, View
from explorer.text.tradeoffs import against_before
from explorer.text.units import measures
from explorer.ui import solve_status, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import TALL, Click, chart


def panel_switch() -> None:
    """The control that picks the panel."""

    def change(panel: str) -> None:
        state.change_view(panel=panel)

    widgets.segments("Show", PANELS, "panel", state.view().panel, change, label_visibility="collapsed")


def front_panel(selection: Selection, ghosts: list[Ghost]) -> None:
    """Criterion space, over these ghosts and the front from before any edit."""
    place = st.container()
    if before := _front_before(selection):
        ghosts = [*ghosts, Ghost(before, "Before the edit")]
    with place:
        height = f"calc({TALL} - 3rem)" if selection.view.before else TALL
        chart(front_chart(selection, ghosts), key="front", height=height)


def _front_before(selection: Selection) -> Front | None:
    view, front = selection.view, selection.front
    if view.before is None:
        return None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if not st.toggle("Before the edit", value=True, key="before", persist_state="session"):
            return None
        if not view.settings_fit_before:
            st.caption("The network from before the edit lacks a node, cost or time of these settings.")
            return None

        def effect(before: Front) -> str:
            doubt = "" if front.exact and before.exact else " This compares only what was found."
            most = view.choice.budget_on(front) if view.choice.by == "budget" else None
            return against_before(front, before, view.choice.limited, most) + doubt

        return solve_status.status(
            solve_status.solve(view.before, view.settings, "before"), key="before", meaning=effect
        )


def table_panel(selection: Selection) -> None:
    """The front as a table. A click on a row chooses its point."""
    live.board(f'<div style="height: {TALL}">{front_rows(selection)}</div>', key="points")


def departures_panel(view: View, selection: Selection | None) -> tuple[str, str] | None:
    """The fronts over a range of departures. A click opens one. Returns the advice on when to leave."""
    network, settings = view.network, replace(view.settings, departure=0)
    times = leaving_times(network, settings.origin)
    place, span = st.container(), (times[0], times[-1])
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if len(times) > 1:
            with st.popover("Range"):
                span = st.select_slider("Departures", times, span, format_func=network.time_label)
        job = solve_status.start(
            "departures",
            network,
            (settings, span),
            lambda report, stop: sweep(network, settings, span, report, stop),
        )
        found: Sweep | None = solve_status.watch(job, departure_text.description, key="departures")
    if not (found and found.fronts):
        return None
    aims = _aims(view, selection)
    fronts, scale = {front.departure: front for front in found.fronts}, measures(found.fronts[0])[0].scale

    def open_departure(click: Click) -> None:
        state.change_settings(departure=click.id)
        state.change_view(panel="front")
        if click.id not in fronts:
            return
        front = fronts[click.id]
        index = int(np.abs(front.values[:, 0] * scale - click.y).argmin())
        state.change_choice(by="point", values=front.points[index].values)
        if aims and aims.met(found, front)[index]:
            state.change_choice(deadline=aims.deadline, suggested=False)
            if (
                aims.budget is not None
                and front.within_budget(aims.limited, aims.budget) is front.points[index]
            ):
                state.change_choice(by="budget", budget=aims.budget)

    with place:
        figure = departure_chart(found, view.settings.departure, aims)
        chart(figure, key="departures", height=f"calc({TALL} - 3.5rem)", on_click=open_departure)
    return departure_text.advice(found, aims) if aims else None


def _aims(view: View, selection: Selection | None) -> Aims | None:
    """The deadline and the budget on show; or the user's own, if this departure has no route."""
    choice = view.choice
    deadline = selection.deadline if selection else choice.deadline
    budget = choice.budget_on(selection.front) if selection else choice.budget
    if deadline is None:
        return None
    return Aims(deadline, choice.limited, budget if choice.by == "budget" else None)
