"""Uploading files, and correcting how they are read."""

import functools
from collections.abc import Callable

import streamlit as st

import engine
from engine import InputError, Network, RoadModel, TableOptions
from explorer import text
from explorer.pages.network import messages
from explorer.pages.network.option_controls import OptionsForm, answers, offered_controls, show_warnings
from explorer.pages.network.page_state import page_state
from explorer.pages.network.road_model import road_controls, town_controls
from explorer.pages.network.table_preview import FORMS, question_text, table_controls
from explorer.session.upload import Upload
from explorer.text import quality
from explorer.ui import state

_FORMATS = (
    "A town from OpenStreetMap (.osm.pbf, .osm), a table (CSV, Excel, ODS, Parquet), a road network (GMNS, "
    "TNTP, GraphML), TEGP XML, or a network or view saved here. Files that belong together go in together, "
    "or in a zip."
)


def shows_table() -> bool:
    """Whether the panel holds the preview of a table, which needs room."""
    upload = _adjustable()
    return upload is not None and isinstance(upload.options, TableOptions)


def _adjustable() -> Upload | None:
    """The files whose controls show: those that a control may yet make readable, or else those in view."""
    unread = state.session().unread
    if unread and (unread.preview or any("option" in problem.values for problem in unread.problems)):
        return unread
    return state.view().source.upload or unread


def take_files() -> None:
    """Read the files that have just arrived, and empty the uploaders so that they take new ones."""
    new, more, layer = (
        st.session_state.get(_uploader_key(kind)) for kind in ("uploader", "more-files", "layer")
    )
    if not (new or more or layer):
        return
    files, session = {file.name: file.getvalue() for file in new or more or layer or ()}, state.session()
    with st.spinner("Reading the file"):
        if layer:
            session.add_layer(files)
        elif more and (upload := _adjustable()):
            session.take(upload.with_files(files))
        else:
            session.open_files(files)
    page_state().uploads += 1
    st.rerun()


def _uploader_key(kind: str) -> str:
    return f"{kind}-{page_state().uploads}"


def upload_panel() -> None:
    """The uploader, and what came of the last upload."""
    key = _uploader_key("uploader")
    st.file_uploader("Files", accept_multiple_files=True, key=key, label_visibility="collapsed")
    unread, source, upload = state.session().unread, state.view().source, _adjustable()
    network = state.view().network
    if refusal := page_state().refusal:
        st.error(f"That change was not made. {text.markdown(refusal)}")
        page_state().refusal = ""
    if unread:
        _why_unread(unread, OptionsForm(unread.options, _read_again))
        if upload is unread and (source.upload or unread.identity is network):
            label = "Undo this change" if state.session().is_of_view(unread) else "Give up this file"
            st.button(label, type="tertiary", icon=":material/undo:", on_click=_forget_unread)
    if upload and upload.options is not None:
        if upload is source.upload and source.kind == "edit":
            st.caption(f"A change here reads {text.markdown(upload.name)} again, and puts your edits aside.")
        _controls(upload, OptionsForm(upload.options, _read_again))
        return
    if source.kind == "upload" and not unread:
        st.success(f"Loaded {text.markdown(source.name)}.")
        show_warnings(network.notes)
        st.caption(text.markdown(quality.assumptions(network, [note.kind for note in network.notes])))
        messages.assumptions(network.notes)
        _layer_uploader(network)
    else:
        st.caption(_FORMATS)
        _layer_uploader(network)
        _templates()


def _controls(upload: Upload, form: OptionsForm) -> None:
    """The options of these files, the most wanted first."""
    is_table = isinstance(upload.options, TableOptions)
    if upload.network and not is_table:
        st.success(f"Loaded {text.markdown(', '.join(upload.files))}.")
    show_warnings(upload.notes, form)
    if upload.network:
        town_controls(upload, upload.network, form)
    offered_controls(upload, form)
    if is_table:
        table_controls(upload, form)
    is_of_view = state.session().is_of_view(upload)
    if upload.network or is_of_view or upload.problems[0].place in list(upload.files)[1:]:
        _layer_uploader(upload.network or state.view().network)
    if upload.is_saved:
        messages.assumptions(upload.notes)
    elif not (is_table or upload.questions):
        road_controls(upload, form)
    if not (upload.is_saved or (upload.network and upload.network.scenery)):
        _more_files(upload)


def _layer_uploader(network: Network) -> None:
    """Only a network that lies on the Earth can take a layer of people."""
    if not network.geographic:
        return
    has_layer = network.people is not None and not network.people.estimated
    with st.expander(
        f"{'Replace the' if has_layer else 'Add a'} layer of people", key=_uploader_key("layer-box")
    ):
        estimate = " So far, people are estimated from buildings." if network.people and not has_layer else ""
        st.caption(f"Points or areas with a count: GeoPackage, GeoJSON, Shapefile, GeoTIFF or CSV.{estimate}")
        st.file_uploader(
            "Layer", accept_multiple_files=True, key=_uploader_key("layer"), label_visibility="collapsed"
        )


def _why_unread(upload: Upload, form: OptionsForm) -> None:
    """The first question with its answers, or else all the problems. They are of the files that are new."""
    old = loaded.files if (loaded := state.view().source.upload) else {}
    added = [name for name, own in list(upload.files.items())[1:] if old.get(name) is not own]
    names = added if added and state.session().is_of_view(upload) else [upload.name]
    named = text.markdown(text.listed(names))
    if upload.questions:
        with st.container(border=True, key="question"):
            st.caption(f"To load {named}:")
            st.markdown(f"**{text.markdown(question_text(upload.questions[0]))}**")
            answers(upload.questions[0], form, "answer")
    else:
        verb = "were" if names[1:] else "was"
        heading = f"{named} {verb} not loaded, so the network is still the one on the map."
        messages.listing(st.error, heading, [problem.message for problem in upload.problems])


def _forget_unread() -> None:
    state.session().unread = None


def _more_files(upload: Upload) -> None:
    with st.expander(f"Add a file to {text.markdown(upload.name)}", key=_uploader_key("more-files-box")):
        st.caption(f"Nodes, flows, a TMC file or the like. So far: {text.markdown(', '.join(upload.files))}.")
        key = _uploader_key("more-files")
        st.file_uploader("Further files", accept_multiple_files=True, key=key, label_visibility="collapsed")


def _read_again(new_options: Callable[[], TableOptions | RoadModel]) -> None:
    if upload := _adjustable():
        try:
            state.session().take(upload.read(new_options()))
        except InputError as error:
            page_state().refusal = " ".join(error.problems)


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
