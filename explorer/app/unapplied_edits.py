"""The warning, on a page that solves, that the editor holds changes which the network does not."""

import streamlit as st

from explorer import text
from explorer.pages.network import editor
from explorer.ui import state


def warn_of_edits(network_page: st.Page) -> None:
    """Say which edits are left out, if any are, beside a button that leads to them."""
    session = state.work().editor
    if session is None or not session.left_out:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="left-out"):
        st.warning(f"**These results leave out your latest edits.** {text.markdown(session.left_out)}")
        if st.button("Open the editor"):
            editor.reopen()
            st.switch_page(network_page)
