"""Explore: the front beside the map, a way to choose one route, and ways to hand it over."""

from dataclasses import replace

import streamlit as st

from explorer import text
from explorer.figures.choice import map_chart
from explorer.figures.criterion_space import blank_axes
from explorer.figures.edits import add_edits
from explorer.figures.routes import trip_map
from explorer.selection import Selection
from explorer.ui import controls, explore_choice, explore_panels, solving, state
from explorer.ui.chart import chart
from explorer.ui.explore_downloads import downloads

settings, view = controls.settings_bar(), state.view()
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    explore_panels.panel_switch()
    job = solving.solve(view.network, settings)
    front = solving.status(job)
selection = Selection.of(view, front) if front else None
if selection and view.choice.deadline is None:
    state.set_view(replace(view, likely_deadline=selection.deadline))
advice = None

left, right = st.columns(2, gap="medium")
with right:
    figure = (
        map_chart(selection) if selection else trip_map(view.network, settings.origin, settings.destination)
    )
    if view.before and not selection:
        add_edits(figure, view.network, view.before)
    chart(figure, key="map")
with left:
    if view.panel == "departures":
        advice = explore_panels.departures_panel(view, selection)
    elif selection and view.panel == "table":
        explore_panels.table_panel(selection)
    elif selection:
        explore_panels.front_panel(selection)
    else:
        words = "Searching…" if job.running else "No route"
        chart(blank_axes(view.network, settings.criteria, words), key="no-front")

if selection:
    with st.container(horizontal=True, vertical_alignment="bottom", key="choosing"):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            explore_choice.rule_controls(selection)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
            explore_choice.deadline_controls(selection)
            explore_choice.pin_button(selection)
            downloads(selection)
if words_below := advice or (selection and selection.summary()):
    headline, sentence = map(text.markdown, words_below)
    st.container(key="summary").markdown(f"**{headline}**  \n{sentence}")
if selection:
    explore_choice.details(selection)
