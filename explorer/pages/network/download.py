"""Downloading the network."""

import dataclasses

import streamlit as st

from engine import StdnError
from explorer import text
from explorer.session.upload import saved
from explorer.ui import state

_FORMATS = {
    "json": "JSON: keeps everything",
    "xlsx": "Excel workbook",
    "csv": "CSV",
    "tsv": "TSV",
    "xml": "TEGP XML",
    "xml.gz": "TEGP XML, packed",
}


def download_menu() -> None:
    """A menu of formats. A file is written only while the menu is open."""
    menu = st.popover("Download", key="network-download", on_change="rerun")
    if not menu.open:
        st.session_state.pop("network-file", None)
        return
    with menu:
        suffix = st.radio("Format", _FORMATS, format_func=_FORMATS.__getitem__, key="download-format")
        view = state.view()
        trip = {name: getattr(view.settings, name) for name in ("origin", "destination", "departure")}
        name = f"{text.file_stem(view.network.name)}.{suffix}"
        wanted = view.network, trip, name
        try:
            if st.session_state.get("network-file", [None])[0] != wanted:
                hint = ". A large workbook is slow, and CSV much quicker." if suffix == "xlsx" else ""
                with st.spinner(f"Writing the file{hint}", show_time=True, width=320):
                    file = saved(dataclasses.replace(view.network, **trip), name)
                st.session_state["network-file"] = wanted, file
        except StdnError as error:
            st.error(text.markdown(error), width=320)
            return
        content, notes = st.session_state["network-file"][1]
        if notes:
            st.warning(text.markdown(" ".join(notes)), width=320)
        st.download_button(
            f"Save {text.markdown(name)}",
            content,
            name,
            type="primary",
            on_click="ignore",
            key="network-save",
        )
