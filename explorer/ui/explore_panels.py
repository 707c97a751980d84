"""What the Explore page can show beside the map: the front, its table, or the fronts by departure."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine import Front
from explorer import text, wording
from explorer.departures import Sweep, leaving_times, sweep
from explorer.figures.choice import front_chart
from explorer.figures.departures import departure_chart
from explorer.handover.sheets import front_table
from explorer.selection import Selection
from explorer.ui import solving, state, widgets
from explorer.ui.chart import TALL, Click, chart
from explorer.units import measures
from explorer.view import PANELS, View


def panel_switch() -> None:
    """The control that picks the panel."""

    def change(panel: str) -> None:
        state.set_view(replace(state.view(), panel=panel))

    widgets.segments("Show", PANELS, "panel", state.view().panel, change, label_visibility="collapsed")


def front_panel(selection: Selection) -> None:
    """Criterion space. A click chooses a point."""
    place = st.container()
    before = _front_before(selection.view)
    first, second = measures(selection.front)

    # The front may have grown since it was drawn, so a point is known by its values, not its index.
    def choose(click: Click) -> None:
        state.change_choice(by="point", values=(click.x / first.scale, click.y / second.scale))

    with place:
        height = f"calc({TALL} - 3rem)" if selection.view.before else TALL
        chart(front_chart(selection, before), key="front", height=height, on_click=choose)


def _front_before(view: View) -> Front | None:
    if view.before is None:
        return None
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if not st.toggle("Before the edit", value=True, key="before", persist_state="session"):
            return None
        settings = view.settings.fitted(view.before)
        if settings != view.settings:
            st.caption("The network from before the edit lacks a node, cost or time of these settings.")
            return None
        return solving.status(solving.solve(view.before, settings, "before"), key="before", brief=True)


def table_panel(selection: Selection) -> None:
    """The front as a table. A click on a row chooses its point."""
    front, table = selection.front, front_table(selection.front).drop(columns="Path")

    def choose() -> None:
        picked = st.session_state["points"]["selection"]
        rows = [row for row, _ in picked["cells"]] or picked["rows"]
        # The table also reports the row that the page itself has marked.
        if rows and rows[0] != selection.index and rows[0] < len(front.points):
            state.change_choice(by="point", values=front.points[rows[0]].values)

    rows = [] if selection.index is None else [selection.index]
    st.session_state["points"] = {"selection": {"rows": rows, "columns": [], "cells": []}}
    columns: dict[str, Any] = {
        name: st.column_config.NumberColumn(format="localized") for name in table.columns[1:3]
    }
    hint = "\n\n".join(f"**{label}.** {wording.TERMS[kind]}" for kind, label in wording.KINDS.items())
    with st.container(key="points-panel", height=400, border=False):
        st.dataframe(
            table,
            key="points",
            hide_index=True,
            height="stretch",
            column_config=columns | {"Kind": st.column_config.TextColumn(help=hint)},
            selection_mode=["single-row", "single-cell"],
            on_select=choose,
        )


def departures_panel(view: View) -> None:
    """The fronts over a range of departures. A click opens one."""
    network, settings = view.network, replace(view.settings, departure=0)
    times = leaving_times(network, settings.origin)
    place, span = st.container(), (times[0], times[-1])
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if len(times) > 1:
            with st.popover("Range"):
                span = st.select_slider("Departures", times, span, format_func=network.time_label)
        job = solving.start(
            "departures",
            network,
            (settings, span),
            lambda report, stop: sweep(network, settings, span, report, stop),
        )
        found: Sweep | None = solving.watch(job, _describe, key="departures")
    if not (found and found.fronts):
        return
    fronts, scale = {front.departure: front for front in found.fronts}, measures(found.fronts[0])[0].scale

    def open_departure(click: Click) -> None:
        state.change_settings(departure=click.id)
        state.set_view(replace(state.view(), panel="front"))
        if click.id in fronts:
            point = min(fronts[click.id].points, key=lambda point: abs(point.values[0] * scale - click.y))
            state.change_choice(by="point", values=point.values)

    with place:
        figure = departure_chart(found.fronts, view.settings.departure)
        chart(figure, key="departures", height=f"calc({TALL} - 3.5rem)", on_click=open_departure)


def _describe(found: Sweep | None) -> str:
    if found is None or not found.fronts:
        return "No departure has a route" + ("." if found and found.tried == found.planned else " so far.")
    epsilon, missing = found.epsilon, found.tried - len(found.fronts)
    quality = (
        "not all proven" if epsilon is None else f"within ε = {text.bound(epsilon)}" if epsilon else "exact"
    )
    return (
        f"{len(found.fronts)} of {text.count(found.planned, 'departure')}, {quality}"
        + (f"; no route was found for {missing}" if missing else "")
        + ". Click a point to open it."
    )
