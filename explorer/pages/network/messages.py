"""Showing what is wrong with some input, or what was assumed in reading it."""

from collections.abc import Callable, Sequence

import streamlit as st

from explorer import text

_FIT = 4


def listing(box: Callable[[str], object], heading: str, lines: Sequence[str]) -> None:
    """Lines of plain text under a heading in Markdown, in a box such as `st.error`. A long list scrolls."""
    items = "\n".join(f"- {text.markdown(line)}" for line in lines)
    with st.container(height=200 if len(lines) > _FIT else "content", border=False):
        box(f"{heading}\n\n{items}")
