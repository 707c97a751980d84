"""Uploading files, and correcting how they are read."""

import dataclasses
import functools
from collections.abc import Callable

import streamlit as st

import engine
from engine import InputError, RoadModel, TableOptions
from explorer import text
from explorer.pages.network import messages
from explorer.pages.network.option_controls import Form, offered_controls, show_warnings
from explorer.pages.network.page_state import page_state
from explorer.pages.network.road_model import road_controls
from explorer.pages.network.table_preview import FORMS, lacks_columns, table_controls
from explorer.session.upload import Upload
from explorer.text import quality
from explorer.ui import state

_FORMATS = (
    "A table (CSV, Excel, ODS, Parquet), a road network (GMNS, TNTP, GraphML), TEGP XML, or a network or "
    "view saved here. Files that belong together go in together, or in a zip."
)


def shows_table() -> bool:
    """Whether the panel holds the preview of a table, which needs room."""
    upload = state.session().upload
    return upload is not None and isinstance(upload.options, TableOptions) and not _is_replaced(upload)


def _is_replaced(upload: Upload) -> bool:
    """Whether the user has gone on to another network, or edited this one."""
    return not upload.problems and upload.view is not None and upload.view.network is not state.view().network


def take_files() -> None:
    """Read the files that have just arrived, and empty the uploaders so that they take new ones."""
    new, more = (st.session_state.get(_uploader_key(kind)) for kind in ("uploader", "more-files"))
    if not (new or more):
        return
    files, session = {file.name: file.getvalue() for file in new or more or ()}, state.session()
    with st.spinner("Reading the file"):
        if more and session.upload:
            _take_reading(session.upload, session.upload.with_files(files))
        else:
            upload = Upload.of(files)
            if upload.view:
                session.open(upload.view)
            session.upload = upload
    page_state().uploads += 1
    st.rerun()


def _uploader_key(kind: str) -> str:
    return f"{kind}-{page_state().uploads}"


def upload_panel() -> None:
    """The uploader, and what came of the last upload."""
    key = _uploader_key("uploader")
    st.file_uploader("Files", accept_multiple_files=True, key=key, label_visibility="collapsed")
    upload = state.session().upload
    if upload is None or _is_replaced(upload):
        st.caption(_FORMATS)
        _templates()
        return
    if isinstance(upload.options, TableOptions) and not (upload.preview or upload.problems):
        # A table that was named at launch has been read without a preview.
        upload = dataclasses.replace(upload, preview=upload.read(upload.options).preview)
        state.session().upload = upload
    asks_for_columns = lacks_columns(upload)
    if upload.problems and not asks_for_columns:
        heading = f"{text.markdown(upload.name)} was not loaded, so the network is still the one on the map."
        messages.listing(st.error, heading, [problem.message for problem in upload.problems])
    if upload.options is None and upload.view:
        st.success(f"Loaded {text.markdown(upload.name)}.")
        show_warnings(upload.notes)
        description = quality.assumptions(upload.view.network)
        st.caption(text.markdown(description))
        messages.assumptions(note for note in upload.notes if note.message not in description)
    if upload.options is not None:
        form = Form(upload.options, _read_again)
        show_warnings(upload.notes, form)
        offered_controls(upload, form)
        (table_controls if isinstance(upload.options, TableOptions) else road_controls)(upload, form)
        _more_files(upload)
    if upload.problems and not asks_for_columns and not isinstance(upload.options, RoadModel):
        _templates()


def _more_files(upload: Upload) -> None:
    with st.expander(f"Add a file to {text.markdown(upload.name)}", key=_uploader_key("more-files-box")):
        st.caption(f"Nodes, flows, a TMC file or the like. So far: {text.markdown(', '.join(upload.files))}.")
        key = _uploader_key("more-files")
        st.file_uploader("Further files", accept_multiple_files=True, key=key, label_visibility="collapsed")


def _read_again(new_options: Callable[[], TableOptions | RoadModel]) -> None:
    if (upload := state.session().upload) is None:
        return
    try:
        again = upload.read(new_options())
    except InputError as error:
        again = dataclasses.replace(upload, problems=error.details)
    _take_reading(upload, again)


def _take_reading(before: Upload, again: Upload) -> None:
    """Show what has come of reading the files again. The user's question stays, as far as it can."""
    current, session = state.view(), state.session()
    session.upload = again
    if again.problems or not again.view:
        return
    if current.network is not before.last_network:
        session.open(again.view)
        return
    state.set_view(current.reread(again.view))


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
