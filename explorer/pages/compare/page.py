"""Compare: what it costs to fix the route in advance, or never to wait."""

import streamlit as st

from explorer.figures.maps.base_map import base_map
from explorer.pages.compare import panels, solving
from explorer.ui import solve_status, state
from explorer.ui.components.chart import chart

solved = solving.solve_both()
solve_status.show_warnings(*solved.fronts)
if len(solved.fronts) == 2:
    panels.comparison(solving.comparison_of(*solved.fronts), solved)
elif solved.fronts:
    st.markdown(f"**{solved.why_alone}**")
    panels.one_front(solved.fronts[0])
else:
    view = state.view()
    chart(base_map(view.network, view.settings.origin, view.settings.destination), key="no-front")
