"""Explore: the front beside the map, a way to choose one route, and ways to hand it over."""

import streamlit as st

from explorer.figures.criterion_space import blank_axes
from explorer.figures.maps.edits import add_edits
from explorer.figures.maps.routes import trip_map
from explorer.figures.selected import map_chart
from explorer.pages.explore import choice_bar, ghost, panels
from explorer.pages.explore.departures import departures_panel
from explorer.pages.explore.on_time import on_time
from explorer.session.on_time import remarks
from explorer.session.selected_routes import Selection
from explorer.ui import settings_bar, solve_status, state
from explorer.ui.components.chart import chart

settings, view = settings_bar.settings_bar(without=("deadline",)), state.view()
ghost.carry_over(view)
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    panels.panel_switch()
    job = solve_status.solve(view.network, settings)
    front = solve_status.status(job)
solve_status.show_warnings(front)
selection = Selection.of(view, front) if front else None
if selection and view.choice.deadline is None:
    state.change_view(likely_deadline=selection.deadline)
ghosts = ghost.ghosts(selection) if selection else []
advice = None

left, right = st.columns(2, gap="medium")
if view.panel == "departures":
    with left:
        advice = departures_panel(view, selection)
    with right:
        advice.show_map(view)
else:
    with right:
        figure = (
            map_chart(selection)
            if selection
            else trip_map(view.network, settings.origin, settings.destination)
        )
        if view.before and not selection:
            add_edits(figure, view.network, view.before)
        chart(figure, key="map", on_click=settings_bar.pick_end)
    with left:
        if selection and view.panel == "table":
            panels.table_panel(selection)
        elif selection:
            panels.front_panel(selection, ghosts)
        else:
            status = "Searching…" if job.running else "No route"
            chart(blank_axes(view.network, settings.criteria, status), key="no-front")

if selection:
    choice_bar.choosing(selection, advice)
elif advice and advice.words:
    choice_bar.summary(advice.words)
if advice:
    on_time(advice.remarks())
elif selection:
    on_time(remarks(selection), selection)
if selection:
    choice_bar.details(selection)
