"""The app's pages and their addresses."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import streamlit as st

PAGES = {
    "example": "Running example",
    "network": "Network",
    "explore": "Explore",
    "compare": "Compare",
    "trips": "Trips",
    "method": "Method",
    "study": "Study",
}
"""Name of the package in `pages` and of its route → title. The first page is at `/`."""


@dataclass
class Errand:
    """What a page that the user has left asks the next to show. That one clears it."""

    show: Literal["upload", "recursion"] | None = None


def page(name: str) -> st.Page:
    """A page, for `st.switch_page` and `st.page_link`."""
    # No icon: Streamlit would fetch it from the internet, for the browser's tab.
    script = Path(__file__).parents[1] / "pages" / name / "page.py"
    return st.Page(script, title=PAGES[name], url_path=name, default=name == "example")
