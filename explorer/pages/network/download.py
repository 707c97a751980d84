"""Downloading the network."""

import dataclasses

import streamlit as st

from engine import SAVE_FORMATS, StdnError
from explorer import text
from explorer.export.network import network_file
from explorer.ui import state

_TITLES = {"json": "JSON: keeps everything", "xlsx": "Excel workbook", "tegp": "TEGP XML"}
SUFFIXES = {suffix[1:]: _TITLES.get(name, name.upper()) for name, suffix in SAVE_FORMATS.items()}
SUFFIXES["xml.gz"] = "TEGP XML, packed"


@dataclasses.dataclass
class WrittenFile:
    """The file that the open menu offers, so that a rerun need not write it again.

    Attributes:
        request: the network, the trip and the file name that it was written for.
        notes: what the format could not keep.
    """

    request: object = None
    content: bytes = b""
    notes: tuple[str, ...] = ()


def download_menu() -> None:
    """A menu of formats. A file is written only while the menu is open."""
    menu = st.popover("Download", key="network-download", on_change="rerun")
    file = state.kept(WrittenFile)
    if not menu.open:
        file.request, file.content = None, b""
        return
    with menu:
        suffix = st.radio("Format", SUFFIXES, format_func=SUFFIXES.__getitem__, key="download-format")
        view = state.view()
        trip = {name: getattr(view.settings, name) for name in ("origin", "destination", "departure")}
        name = f"{text.file_stem(view.network.name)}.{suffix}"
        wanted = view.network, trip, name
        try:
            if file.request != wanted:
                hint = ". A large workbook is slow, and CSV much quicker." if suffix == "xlsx" else ""
                with st.spinner(f"Writing the file{hint}", show_time=True, width=320):
                    file.content, file.notes = network_file(dataclasses.replace(view.network, **trip), name)
                file.request = wanted
        except StdnError as error:
            st.error(text.markdown(error), width=320)
            return
        if file.notes:
            st.warning(text.markdown(" ".join(file.notes)), width=320)
        st.download_button(
            f"Save {text.markdown(name)}",
            file.content,
            name,
            type="primary",
            on_click="ignore",
            key="network-save",
        )
