"""Running example: a short lesson on the paper's four-node network."""

import streamlit as st

from explorer.pages.example import steps
from explorer.pages.example.widgets import part

step = steps.navigation()
picture, words = st.columns([7, 5], gap="large")
with words.container(key="lesson-words"):
    parts = step.parts()
    st.subheader(
        step.title + (f" :gray[:small[{min(part(), parts)}\u00a0of\u00a0{parts}]]" if parts > 1 else "")
    )
    step.show(picture)
