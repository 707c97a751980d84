"""The warning, on a page that solves, that the editor holds changes which the network does not."""

import streamlit as st

from explorer import text
from explorer.ui import state


def warn_of_edits(network_page: st.Page) -> None:
    """Say which edits are left out, if any are, beside a button that leads to them."""
    current = state.session().in_view.editor
    if current is None or not current.why_unapplied:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="left-out"):
        st.warning(f"**These results leave out your latest edits.** {text.markdown(current.why_unapplied)}")
        if st.button("Open the editor"):
            from explorer.pages.network import editor  # Not at launch: it loads `engine.deferred`.

            editor.reopen()
            st.switch_page(network_page)
