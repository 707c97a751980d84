"""Explore: criterion space beside the map."""

import streamlit as st

from explorer.figures import theme
from explorer.figures.arrivals import arrival_chart
from explorer.figures.criterion_space import criterion_space
from explorer.figures.routes import Route, route_map
from explorer.ui import controls, solving, state
from explorer.ui.chart import chart

settings = controls.settings_bar()
front = solving.status(solving.solve(state.view().network, settings))
if front:
    points = front.points
    point = next((p for p in points if p.values == state.view().choice.values), front.points[0])
    routes = [Route(point.strategy, "Chosen route", theme.CHOSEN)]
    left, right = st.columns(2)
    with left:
        chart(
            criterion_space(front, routes),
            key="front",
            on_click=lambda click: state.change_choice(by="point", values=points[click.id].values),
        )
    with right:
        chart(route_map(front, routes), key="map")
    chart(arrival_chart(routes), key="arrivals", height=260)
