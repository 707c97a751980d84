"""Widgets that show a part of the view, and hand the user's changes to a callback.

Streamlit sends a value that was set in the session's state only once. If the page runs again before the
browser has built the widget, as it does while a front grows, the widget starts on its default. So each
of these has its value as its default too.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from engine import Network
from explorer import text
from explorer.text import glossary
from explorer.ui.state import bound

T = TypeVar("T")
_MOST_CHOICES = 600


def select(
    label: str, options: Mapping[T, str], key: str, value: T, on_change: Callable[[T], object], **look: Any
) -> None:
    """A select box. `options` maps each value to its label."""
    binding = bound(key, value, on_change)
    st.selectbox(label, options, list(options).index(value), options.__getitem__, **binding, **look)


def radio(
    label: str, options: Mapping[T, str], key: str, value: T, on_change: Callable[[T], object], **look: Any
) -> None:
    """A list of radio buttons."""
    binding = bound(key, value, on_change)
    st.radio(label, options, list(options).index(value), options.__getitem__, **binding, **look)


def segments(
    label: str, options: Mapping[T, str], key: str, value: T, on_change: Callable[[T], object], **look: Any
) -> None:
    """A row of buttons, of which one is pressed; or none, if `value` is no option."""
    pressed = value if value in options else None
    st.segmented_control(
        label,
        options,
        default=pressed,
        format_func=options.__getitem__,
        required=True,
        **bound(key, pressed, lambda new: None if new is None else on_change(new)),
        **look,
    )


def amount(label: str, key: str, value: float, on_change: Callable[[float], object], step: float) -> None:
    """A field for a number that is not negative."""
    st.number_input(label, 0.0, value=value, step=step, format="%.10g", **bound(key, value, on_change))


def time_choices(network: Network, times: range, current: int) -> dict[int, str]:
    """Time step → label, for a list to pick from. Of very many steps, only whole minutes are offered."""
    clock, offered = network.clock, list(times)
    if clock and len(times) > _MOST_CHOICES:
        offered = [t for t in times if (clock.start_seconds + t * clock.step_seconds) % 60 == 0] or offered
    return {time: network.time_label(time) for time in sorted({*offered, current})}


def explained(*terms: str) -> str:
    """Terms of the glossary with their meanings, as Markdown for a tooltip."""
    return "\n\n".join(f"**{glossary.heading(term)}.** {glossary.TERMS[term]}" for term in terms)


def download(label: str, title: str, name: str, make: Callable[[], str | bytes], lack: str = "") -> None:
    """An entry of a menu of downloads, for the file `name` of the network with this title.

    The file is made only when it is asked for. If it cannot be, `lack` says why, and the entry is disabled.
    """
    st.download_button(
        f"{label}: {lack}" if lack else label,
        make,
        f"{text.file_stem(title)}-{name}",
        key=f"download-{name.replace('.', '-')}",
        type="tertiary",
        on_click="ignore",
        disabled=bool(lack),
    )
