"""Method: the two-phase method or the backward recursion, at work on the current network."""

import streamlit as st

from explorer.pages.method.recursion import recursion, recursion_is_chosen
from explorer.pages.method.two_phases import two_phases
from explorer.ui import settings_bar

settings_bar.settings_bar(without=("routing", "method"))
row = st.container(horizontal=True, vertical_alignment="center", key="method-row")
with row:
    is_recursion = recursion_is_chosen()
(recursion if is_recursion else two_phases)(row)
