"""Explore: the front beside the map, a way to choose one route, and ways to hand it over."""

import streamlit as st

from explorer.figures.criterion_space import blank_axes
from explorer.pages.explore import ahead, choice_bar, departures, ghost, panels
from explorer.pages.explore.on_time import on_time
from explorer.session.selected_routes import Selection
from explorer.ui import settings_bar, solve_status, state
from explorer.ui.components.chart import chart


def at_the_departure() -> Selection | None:
    """The front for the time under Leave at, as a chart or a table."""
    settings, view = settings_bar.settings_bar(without=("deadline",)), state.view()
    ghost.carry_over(view)
    with (row := st.container(horizontal=True, vertical_alignment="center", key="status-row")):
        panels.panel_switch()
        job = solve_status.solve(view.network, settings, known=ahead.known_front(view))
        front = solve_status.status(job)
    solve_status.show_warnings(front)
    selection = Selection.of(view, front) if front else None
    with row:
        panels.undo_button()
        if selection:
            panels.variants_switch(selection)
    if selection and view.choice.deadline is None:
        state.change_view(likely_deadline=selection.deadline)
    ghosts = ghost.ghosts(selection) if selection else []

    left, right = st.columns(2, gap="medium")
    with left:
        if selection and view.panel == "table":
            panels.table_panel(selection)
        elif selection:
            panels.front_panel(selection, ghosts)
        else:
            status = "Searching…" if job.running else "No route"
            chart(blank_axes(view.network, settings.criteria, status), key="no-front")
    with right:
        panels.map_panel(view, selection)
    if selection:
        choice_bar.choosing(selection)
    return selection


if shown := departures.when_to_leave() if state.view().panel == "departures" else at_the_departure():
    on_time(shown)
    choice_bar.details(shown)
    ahead.send(shown)
