"""The session's view: network, settings and pins. It outlives page changes, unlike a widget's state."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, cast

import streamlit as st

from engine import GridSpec
from explorer.session.sample_views import grid_view, sample_view
from explorer.session.set_aside import SetAsideNetwork, Shelf
from explorer.session.view import View
from explorer.ui.address_bar import read_address

T = TypeVar("T")


def view() -> View:
    """What this session is looking at."""
    if "view" not in st.session_state:
        set_view(read_address())
    return cast("View", st.session_state["view"])


def set_view(new: View) -> None:
    """Look at the same network in another way, or at an edit of it. For another, use `open_view`."""
    st.session_state["view"] = new


def open_view(new: View) -> None:
    """Switch to another network. One that is the user's own goes on the shelf."""
    put_aside()
    set_view(new)
    st.session_state["editor"] = None


def work() -> SetAsideNetwork:
    """The view, with the editing session and the upload if they are of its network."""
    now, editor, upload = view(), st.session_state.get("editor"), st.session_state.get("upload")
    return SetAsideNetwork(
        now,
        editor if editor and editor.view.network is now.network else None,
        upload if upload and upload.last_network is now.network else None,
        st.session_state.get("network-focus"),
    )


def shelf() -> Shelf:
    """The user's own networks that are not in view."""
    return cast("Shelf", st.session_state.get("shelf", Shelf()))


def put_aside() -> None:
    """Put the work in view on the shelf, if it is the user's own."""
    st.session_state["shelf"] = shelf().with_work(work())


def take_back() -> None:
    """Take the network in view off the shelf."""
    st.session_state["shelf"] = shelf().without(view().network)


def resume(old: SetAsideNetwork) -> None:
    """Go back to work that is on the shelf."""
    open_view(old.view)
    take_back()
    st.session_state.update({"editor": old.editor, "upload": old.upload, "network-focus": old.focus})


def lesson() -> dict[str, int]:
    """What the reader of the running example has chosen. "step" counts from 0."""
    return cast("dict[str, int]", st.session_state.setdefault("lesson", {}))


def open_sample(key: str) -> None:
    """Switch to a sample, with the criteria that suit it."""
    open_view(sample_view(key))


def open_grid(spec: GridSpec) -> None:
    """Switch to a generated grid."""
    open_view(grid_view(spec))


def change_settings(**changes: Any) -> None:
    """Change fields of the settings."""
    set_view(view().with_settings(replace(view().settings, **changes)))


def change_choice(**changes: Any) -> None:
    """Change fields of the rule that picks a route."""
    set_view(replace(view(), choice=replace(view().choice, **changes)))


def bound(key: str, value: T, on_change: Callable[[T], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and hand the user's changes to `on_change`."""
    # Even if it is unchanged: a widget that the browser mounts anew shows its default unless told otherwise.
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}
