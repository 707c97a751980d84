"""Compare: what it costs to fix the route in advance, or never to wait."""

import functools

import streamlit as st

from explorer import text
from explorer.figures.comparison import journeys, one_front, two_fronts
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.routes import route_map
from explorer.pages.compare import panels
from explorer.pages.compare.sentences import ONLY_WAY, Price, price_in_words, proof_in_words
from explorer.session.choice import Choice
from explorer.ui import solve_status, state
from explorer.ui.components import player
from explorer.ui.components.chart import chart

mode, sides, ruled_out = panels.solve_both()
fronts, choose = [side.front for side in sides], functools.partial(panels.choose, sides)
solve_status.show_warnings(*fronts)
if len(sides) == 2:
    price = Price.of(*fronts)
    headline, rest = price_in_words(mode, price, *fronts)
    st.markdown(f"**{text.markdown(headline)}**{text.markdown(rest)}", help=panels.PRICE_HELP)
    routes = [side.route(usual) for side, usual in zip(sides, price.at, strict=True)]
    left, right = st.columns([5, 7])
    with left.container(gap=None):
        figure = two_fronts(fronts, routes, price)
        chart(figure, key="fronts", height="clamp(400px, 100vh - 312px, 840px)", on_click=choose)
        notes = (
            proof_in_words(price, *fronts),
            "Click a point of either front to see its route. Drag to zoom.",
        )
        st.caption("  \n".join(filter(None, notes)), text_alignment="center")
    with right:
        player.player(
            player.packed(journeys(fronts, routes)),
            key="journeys",
            areas='"restricted free" "controls controls" "arrivals arrivals"',
            rows="clamp(220px, 70vh - 250px, 560px) auto clamp(120px, 30vh - 105px, 230px)",
            columns="1fr 1fr",
        )
    panels.rules(fronts[0], routes)
elif sides:
    st.markdown(f"**{ONLY_WAY[mode]}**" if ruled_out else "The other front has no points yet.")
    route = sides[0].route(Choice("knee").pick(fronts[0]) or 0)
    left, right = st.columns([5, 7])
    with left:
        chart(one_front(fronts[0], route), key="one-front", on_click=choose)
    with right:
        chart(route_map(fronts[0], [route]), key="one-route")
    panels.rules(fronts[0], [route])
else:
    view = state.view()
    chart(base_map(view.network, view.settings.origin, view.settings.destination), key="no-front")
