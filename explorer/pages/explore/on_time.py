"""What the Explore page says beside the chance of keeping the deadline."""

import streamlit as st

from explorer import text
from explorer.session.on_time import remarks
from explorer.session.selected_routes import Selection
from explorer.text import quality
from explorer.ui import state

_LEGEND = "The dark ticks and outline over the arrivals are those days."


def on_time(selection: Selection) -> None:
    """Show the remarks on the chosen route's chance."""
    said = remarks(selection)
    with st.container(key="on-time", gap="xsmall"):
        if said.warning:
            st.warning(text.markdown(said.warning), icon=":material/warning:")
        if said.days:
            st.markdown(f"**Observed days.** {text.markdown(said.days)}")
            st.caption(text.markdown(f"{_LEGEND} {said.rule}"))
        if said.surer:
            _surer_route(said.surer, selection)
        if limits := f"{quality.about_the_town(selection.front.network)} {said.independence}".strip():
            st.caption(text.markdown(limits))


def _surer_route(words: str, selection: Selection) -> None:
    criteria = f"LATE:{selection.deadline}", selection.view.settings.criteria[1]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(text.markdown(words), width="content")
        st.button(
            "Show the chance of arriving late",
            key="show-late",
            type="tertiary",
            icon=":material/schedule:",
            on_click=lambda: state.change_settings(criteria=criteria),
        )
