"""Compare: what it costs to fix the route in advance, or never to wait."""

import streamlit as st

from explorer import text
from explorer.comparison import Price, price_in_words
from explorer.figures.base_map import base_map
from explorer.figures.comparison import journeys, two_fronts
from explorer.figures.criterion_space import criterion_space
from explorer.ui import comparing, film, state
from explorer.ui.chart import chart

mode, fronts = comparing.solve_both()
if not fronts:
    view = state.view()
    chart(base_map(view.network, view.settings.origin, view.settings.destination), key="no-front")
if len(fronts) == 1:
    chart(criterion_space(fronts[0]), key="one-front")
if len(fronts) == 2:
    price = Price.of(*fronts)
    headline, rest = price_in_words(mode, price, *fronts)
    st.markdown(f"**{text.markdown(headline)}**{text.markdown(rest)}", help=comparing.PRICE_HELP)
    routes = comparing.chosen_routes(mode, fronts, price)
    left, right = st.columns([5, 7])
    with left:
        chart(
            two_fronts(fronts, routes, price),
            key="fronts",
            height="clamp(400px, 100vh - 290px, 860px)",
            on_click=lambda click: comparing.choose(fronts, click),
        )
    with right:
        film.player(
            film.packed(journeys(fronts, routes)),
            key="journeys",
            areas='"restricted free" "controls controls" "arrivals arrivals"',
            rows="clamp(220px, 70vh - 250px, 560px) auto clamp(120px, 30vh - 105px, 230px)",
            columns="1fr 1fr",
        )
    comparing.rules(fronts[0], routes)
