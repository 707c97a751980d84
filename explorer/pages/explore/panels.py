"""The Explore page's map, and what it can show beside that: the front, or its table."""

import functools

import streamlit as st

import engine
from engine import Front
from explorer import text
from explorer.figures.live.choosing import front_rows
from explorer.figures.maps.edits import add_edits
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import trip_map
from explorer.figures.selected import Ghost, front_chart, map_chart
from explorer.pages.explore import ghost
from explorer.session.closures import road_to_avoid
from explorer.session.selected_routes import Selection, main_routes
from explorer.session.view import PANELS, View
from explorer.text.tradeoffs import against_before
from explorer.ui import settings_bar, solve_status, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import TALL, Click, chart


def panel_switch() -> None:
    """The control that picks the panel."""

    def change(panel: str) -> None:
        choice = state.view().choice
        if (last := ghost.last_selection()) and choice.by == "budget" and choice.budget is None:
            state.change_choice(budget=choice.budget_on(last.front))  # It holds for other departures too.
        state.change_view(panel=panel)

    widgets.segments("Show", PANELS, "panel", state.view().panel, change, label_visibility="collapsed")


def map_panel(view: View, selection: Selection | None) -> None:
    """The map of a selection, or else of the bare trip."""
    if selection:
        figure = map_chart(selection)
    else:
        figure = trip_map(view.network, view.settings.origin, view.settings.destination)
        if view.before:
            add_edits(figure, view.network, view.before)
    chart(figure, key="map", on_click=_map_clicked)


def _map_clicked(click: Click) -> None:
    """Move an end of the trip, or close the clicked road. That is an edit like any other."""
    if click.kind != "avoid":
        settings_bar.pick_end(click)
        return
    session, view = state.session(), state.view()
    arc = geometry(view.network).lines.nearest((click.x, click.y))
    arcs = road_to_avoid(view.network, arc, (view.settings.origin, view.settings.destination))
    session.edit(
        session.current_editor().changed(lambda draft: functools.reduce(engine.Draft.close, arcs, draft))
    )
    name = view.network.arc_names[arc] if view.network.arc_names else ""
    is_stretch = len(arcs) <= 2
    road = f"{'This stretch of ' * is_stretch}{name}" if name else "This road"
    st.toast(text.markdown(f"{road} is now closed."), icon=":material/block:")


def undo_button() -> None:
    """Takes back the last edit, if there is one."""
    session = state.session()
    if session.view.before and (editor := session.in_view.editor) and editor.history and not editor.problems:
        st.button(
            "Undo the edit",
            key="undo-edit",
            icon=":material/undo:",
            type="tertiary",
            on_click=_undo,
        )


def _undo() -> None:
    state.session().edit(state.session().current_editor().undone())


def variants_switch(selection: Selection) -> None:
    """Shows all of many routes alike, or those that really differ first."""
    if main := main_routes(selection.front):
        binding = state.bound(
            "main-routes", bool(selection.main), lambda new: state.change_view(all_routes=not new)
        )
        st.toggle(f"The {len(main)} that really differ", **binding)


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
