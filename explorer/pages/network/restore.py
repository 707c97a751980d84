"""Going back to a network of one's own after another has taken its place."""

import streamlit as st

from explorer import text
from explorer.pages.network import editor
from explorer.pages.network.map_panel import summary
from explorer.session.set_aside import SetAsideNetwork
from explorer.ui import state

_LONGEST_NAME = 24


def way_back() -> None:
    """A button for the work that was last put aside, and a menu of any before it."""
    if not (works := state.shelf().works):
        return
    last, *earlier = works
    label = f"Back to {'your edits' if last.is_edited else _file_name(last)}"
    st.button(label, icon=":material/undo:", help=_described(last), on_click=_resume, args=(last,))
    if earlier:
        with st.popover("Earlier", key=f"earlier-{id(last)}"):
            for place, work in enumerate(earlier):
                st.button(
                    _described(work), key=f"work-{place}", type="tertiary", on_click=_resume, args=(work,)
                )


def _file_name(work: SetAsideNetwork) -> str:
    name = work.view.source.name or "your network"
    return text.markdown(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def _described(work: SetAsideNetwork) -> str:
    return summary(work.view.network) + ", edited" * work.is_edited


def _resume(work: SetAsideNetwork) -> None:
    state.resume(work)
    if work.is_edited:
        editor.reopen()
    else:
        st.session_state["network-panel"] = "Upload"
