"""Showing what is wrong with some input, or what was assumed in reading it."""

from collections.abc import Callable, Iterable, Sequence

import streamlit as st

from engine import Note
from explorer import text

_FIT = 4


def assumptions(notes: Iterable[Note]) -> None:
    """What was assumed in reading a file, folded away. Warnings are shown apart."""
    if lines := [note.message for note in notes if note.level == "note"]:
        with st.expander(f"What was assumed ({len(lines)})"):
            st.caption("\n".join(f"- {text.markdown(line)}" for line in lines))


def listing(box: Callable[[str], object], heading: str, lines: Sequence[str]) -> None:
    """Lines of plain text under a heading in Markdown, in a box such as `st.error`. A long list scrolls."""
    items = "\n".join(f"- {text.markdown(line)}" for line in lines)
    with st.container(height=200 if len(lines) > _FIT else "content", border=False):
        box(f"{heading}\n\n{items}")
