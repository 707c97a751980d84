"""Showing what is wrong with some input."""

from collections.abc import Sequence

import streamlit as st

from explorer import text

_FIT = 4


def problems(heading: str, found: Sequence[str], *, mild: bool = False) -> None:
    """Every problem, under a heading in Markdown. A long list scrolls."""
    show = st.warning if mild else st.error
    lines = "\n".join(f"- {text.markdown(problem)}" for problem in found)
    with st.container(height=240 if len(found) > _FIT else "content", border=False):
        show(f"{heading}\n\n{lines}")
