"""The session's view: network, settings and pins. It outlives page changes, unlike a widget's state."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, cast

import streamlit as st

from engine import GridSpec
from explorer.samples import grid_view, sample_view
from explorer.ui.address import read_address
from explorer.view import View

T = TypeVar("T")


def view() -> View:
    """What this session is looking at."""
    if "view" not in st.session_state:
        set_view(read_address())
    return cast("View", st.session_state["view"])


def set_view(new: View) -> None:
    """Look at something else."""
    st.session_state["view"] = new


def open_sample(key: str) -> None:
    """Switch to a sample, with the criteria that suit it."""
    set_view(sample_view(key))


def open_grid(spec: GridSpec) -> None:
    """Switch to a generated grid."""
    set_view(grid_view(spec))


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
