"""Going back to a network of one's own after another has taken its place."""

import streamlit as st

from explorer import text
from explorer.pages.network import editor
from explorer.pages.network.map_panel import summary
from explorer.pages.network.page_state import page_state
from explorer.session.set_aside import SetAsideNetwork
from explorer.ui import state

_LONGEST_NAME = 24


def restore_buttons() -> None:
    """A button for the network that was last set aside, and a menu of any before it."""
    if not (entries := state.session().shelf.entries):
        return
    last, *earlier = entries
    label = f"Back to {'your edits' if last.is_edited else _file_name(last)}"
    st.button(label, icon=":material/undo:", help=_described(last), on_click=_resume, args=(last,))
    if earlier:
        with st.popover("Earlier", key=f"earlier-{id(last)}"):
            for place, entry in enumerate(earlier):
                st.button(
                    _described(entry), key=f"work-{place}", type="tertiary", on_click=_resume, args=(entry,)
                )


def _file_name(entry: SetAsideNetwork) -> str:
    name = entry.view.source.name or "your network"
    return text.markdown(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def _described(entry: SetAsideNetwork) -> str:
    return summary(entry.view.network) + (", edited" if entry.is_edited else "")


def _resume(entry: SetAsideNetwork) -> None:
    state.session().resume(entry)
    if entry.is_edited:
        editor.reopen()
    else:
        page_state().panel = "Upload"
