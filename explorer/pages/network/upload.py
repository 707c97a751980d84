"""Uploading files, and correcting how they are read."""

import dataclasses
import functools
from typing import Any

import streamlit as st

import engine
from engine import InputError, Network, RoadModel, TableOptions
from explorer import text
from explorer.pages.network import messages
from explorer.pages.network.page_state import page_state
from explorer.pages.network.road_model import road_controls
from explorer.pages.network.sources import description
from explorer.pages.network.table_preview import FORMS, table_controls
from explorer.session.upload import Upload
from explorer.ui import state

_FORMATS = (
    "TEGP XML, a table (CSV, TSV, Excel), a road network (TNTP, GraphML), or a network or view saved here. "
    "Files that belong together go in together."
)


def shows_table() -> bool:
    """Whether the panel holds the preview of a table, which needs room."""
    upload = state.session().upload
    return upload is not None and isinstance(upload.options, TableOptions) and not _is_replaced(upload)


def _is_replaced(upload: Upload) -> bool:
    """Whether the user has gone on to another network, or edited this one."""
    return not upload.problems and upload.view is not None and upload.view.network is not state.view().network


def take_files() -> None:
    """Read the files that have just arrived, and empty the uploader so that the next replace them."""
    if files := st.session_state.get(_uploader_key()):
        with st.spinner("Reading the file"):
            upload = Upload.of({file.name: file.getvalue() for file in files})
        if upload.view:
            state.session().open(upload.view)
        state.session().upload = upload
        page_state().uploads += 1
        st.rerun()


def _uploader_key() -> str:
    return f"uploader-{page_state().uploads}"


def upload_panel() -> None:
    """The uploader, and what came of the last upload."""
    st.file_uploader("Files", accept_multiple_files=True, key=_uploader_key(), label_visibility="collapsed")
    upload = state.session().upload
    if upload is None or _is_replaced(upload):
        st.caption(_FORMATS)
        _templates()
        return
    if upload.problems:
        name = text.markdown(upload.name)
        messages.listing(
            st.error, f"{name} was not loaded, so the network is still the one on the map.", upload.problems
        )
    elif upload.options is None:
        st.success(f"Loaded {text.markdown(upload.name)}.")
        description()
    if isinstance(upload.options, TableOptions):
        table_controls(upload, upload.options, _field)
    elif isinstance(upload.options, RoadModel):
        road_controls(upload, upload.options, _field)
        return
    if upload.problems:
        _templates()


def _field(key: str, value: Any, changes: Any = None) -> dict[str, Any]:
    """Bind a widget to the option `key`, or to the options that `changes` makes of its value."""
    change = changes or (lambda new: {key: new})
    return state.bound(f"upload-{key}", value, lambda new: _read_again(change(new)))


def _read_again(changes: dict[str, Any]) -> None:
    upload, current = state.session().upload, state.view()
    if upload is None or upload.options is None:
        return
    try:
        again = upload.read(dataclasses.replace(upload.options, **changes))
    except InputError as error:
        again = dataclasses.replace(upload, problems=error.problems)
    state.session().upload = again
    if again.problems or not again.view:
        return
    if current.network is not upload.last_network:
        state.session().open(again.view)
        return
    state.set_view(again.view)
    if _names_and_arcs(current.network) == _names_and_arcs(again.view.network):
        # The user's trip and criteria stay. The departure is a step, whose meaning may change.
        settings = dataclasses.replace(current.settings, departure=again.view.network.departure)
        state.set_view(dataclasses.replace(again.view, settings=settings.fitted(again.view.network)))


def _names_and_arcs(network: Network) -> tuple[object, ...]:
    """What stays the same unless a column of names has changed its role."""
    return network.nodes, network.tails.tobytes(), network.cost_names


def _templates() -> None:
    st.markdown("**Start from a template**")
    for form, (title, meaning) in FORMS.items():
        entry = st.container(gap=None)
        row = entry.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        row.markdown(title, width="stretch")
        for suffix, label in (("xlsx", "Excel"), ("csv", "CSV")):
            row.download_button(
                label,
                functools.partial(engine.table_template, form, suffix),
                f"{form}-template.{suffix}",
                key=f"template-{form}-{suffix}",
                on_click="ignore",
            )
        entry.caption(meaning)
