"""Running example: a short lesson on the paper's four-node network."""

import streamlit as st

from explorer.pages.example import steps

step = steps.navigation()
picture, words = st.columns([7, 5], gap="large")
with words.container(key="lesson-words"):
    st.subheader(step.title)
    step.show(picture)
