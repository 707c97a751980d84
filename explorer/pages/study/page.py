"""Study: the paper's tables, run again here; and sweeps that show when adapting pays."""

import streamlit as st

from explorer.pages.study import choices, sweeping, tables
from explorer.ui import widgets

_QUESTIONS = {"paper": "The paper's study", "sweep": "When does adapting pay?"}
_INTRODUCTIONS = {
    "paper": "**The paper solves 100 random grids:** how many efficient routes are there, and how long "
    "does it take to find them? Repeat that here.",
    "sweep": "**Vary the grids, and see what a freedom gains.** A click opens a grid in Compare.",
}

key, question, keep = choices.remembered("question", "paper")
with st.container(horizontal=True, vertical_alignment="center", key="study-heading"):
    widgets.segments("Question", _QUESTIONS, key, question, keep, label_visibility="collapsed")
    st.markdown(_INTRODUCTIONS[question])
with st.container(key=f"study-of-{question}"):
    if question == "paper":
        tables.the_papers_study()
    else:
        sweeping.sweeps()
