"""What surrounds every page: the style, the navigation, the network's name and the notices."""

from pathlib import Path

import streamlit as st

from explorer import text
from explorer.app.unapplied_edits import warn_of_edits
from explorer.session import compiling
from explorer.ui import solve_status, state
from explorer.ui.address_bar import write_address
from explorer.ui.navigation import PAGES, page

_HERE = Path(__file__).parent
_ON_THE_NETWORK = ("explore", "compare", "trips", "method")


def run() -> None:
    """Draw the page that the address asks for."""
    current = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(f"{current.title} · STDN Explorer", _HERE / "icon.svg", layout="wide")
    st.logo(_HERE / "icon.svg")
    _add_styles(current.url_path or "example")
    with st.container(key="shell"):
        write_address(state.view(), current.url_path)
        if not compiling.is_done():
            _compiling(compiling.can_answer())
        elif current.url_path in _ON_THE_NETWORK:
            _network_link()
    _show_notices()
    if current.url_path in _ON_THE_NETWORK:
        warn_of_edits(page("network"))
    solve_status.run_page(current)
    state.run_has_ended()


def _add_styles(name: str) -> None:
    """The app's style sheet, and that of the page if it has one."""
    sheets = (_HERE / "style.css", _HERE.parent / "pages" / name / "style.css")
    rules = "".join(sheet.read_text(encoding="utf-8") for sheet in sheets if sheet.exists())
    st.html(f"<style>{rules}</style>")


def _network_link() -> None:
    name = state.view().title
    st.page_link(page("network"), label=text.markdown(name), icon=":material/map:")


def _show_notices() -> None:
    # The place is there without notices too, so that closing them leaves the page's charts as they are.
    place, notices = st.empty(), state.view().notices
    if notices:
        with place.container(horizontal=True, vertical_alignment="center", wrap=False, key="notices"):
            st.warning(text.markdown(" ".join(notices)), icon=":material/warning:")
            st.button(
                "Close",
                key="close-notices",
                type="tertiary",
                on_click=lambda: state.change_view(notices=()),
            )


@st.fragment(run_every=0.5)
def _compiling(could_answer: bool) -> None:
    if compiling.is_done() or compiling.can_answer() != could_answer:
        st.rerun()
    st.container(key="compiling").info(
        f"{'The rest of the' if could_answer else 'The'} solver is being compiled, on this launch only.",
        icon=":material/hourglass_top:",
    )
