"""Widgets that show a part of the view, and hand the user's changes to a callback.

Streamlit sends a value that was set in the session's state only once. If the page runs again before the
browser has built the widget, as it does while a front grows, the widget starts on its default. So each
of these has its value as its default too.
"""

import functools
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from engine import InputError, Network
from explorer import text
from explorer.session.cache import kept_with_owner
from explorer.session.departures import MOST_LISTED_TIMES, spread_times
from explorer.session.finding import find_time
from explorer.text import glossary
from explorer.ui.state import bound

T = TypeVar("T")
MOST_LISTED_NODES = 1500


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


def node(
    label: str, network: Network, key: str, value: str, on_change: Callable[[str], object], **look: Any
) -> None:
    """A choice of one node: from a list, or typed as a place. An ambiguous place offers its meanings."""

    def choose(typed: str) -> None:
        try:
            on_change(network.nodes[network.node_index(typed)])
        except InputError as error:
            if candidates := error.details[0].values.get("candidates"):
                st.session_state[f"{key}-candidates"] = typed, candidates
            else:
                _refuse(error)

    if _is_listed(network):
        choices = node_choices(network)
        st.selectbox(
            label,
            choices,
            list(choices).index(value),
            lambda name: choices.get(name, name),
            accept_new_options=network.geographic,
            **bound(key, value, lambda new: choose(new) if new else None),
            **look,
        )
    else:
        hint = 'A street, "Mill Road & High Street", a named place or "latitude,longitude". Or click the map.'
        _typed(label, key, network.node_label(value), str, choose, **{"help": hint} | look)
    if asked := st.session_state.pop(f"{key}-candidates", None):
        _which_place(asked[0], asked[1], choose)


@st.dialog("Which place?")
def _which_place(typed: str, candidates: list[str], choose: Callable[[str], None]) -> None:
    st.markdown(text.markdown(f'"{typed.strip()}" fits several. Pick one, or type more of its name.'))
    for at, candidate in enumerate(candidates):
        if st.button(text.markdown(candidate), key=f"candidate-{at}", width="stretch"):
            choose(candidate)
            st.rerun()


def _is_listed(network: Network) -> bool:
    """Whether nodes are picked from a list. That will not do if they are many, or known by their streets."""
    return len(network.nodes) <= MOST_LISTED_NODES and not network.places.by_streets


def nodes(
    label: str,
    network: Network,
    key: str,
    value: Sequence[str],
    on_change: Callable[[list[str]], object],
    **look: Any,
) -> None:
    """A choice of several nodes, in the same two ways as `node`."""
    if _is_listed(network):
        choices = node_choices(network)
        st.multiselect(
            label, choices, value, choices.__getitem__, **bound(key, list(value), on_change), **look
        )
        return

    def find(typed: str) -> list[str]:
        found = (network.node_index(own) for own in typed.split(";") if own.strip())
        return [network.nodes[node] for node in dict.fromkeys(found)]

    shown = "; ".join(network.places.unique_name(network.node_index(name)) for name in value)
    _typed(f"{label}, with semicolons between them", key, shown, find, on_change, **look)


@kept_with_owner
def node_choices(network: Network) -> dict[str, str]:
    """Name → what to show for it, in order, with 9 before 10. A label that recurs gets the name too."""
    shown = {name: network.node_label(name) for name in network.nodes}
    uses = Counter(shown.values())
    shown |= {name: f"{label} ({name})" for name, label in shown.items() if uses[label] > 1}
    order = {name: (own.zfill(12) if own.isdigit() else own).casefold() for name, own in shown.items()}
    return {name: shown[name] for name in sorted(shown, key=order.__getitem__)}


def time(
    label: str,
    network: Network,
    times: range,
    key: str,
    value: int,
    on_change: Callable[[int], object],
    *,
    suggested: bool = False,
    **look: Any,
) -> None:
    """A choice of one of these times: from a list, or by typing it where there are too many for that.

    A `suggested` value shows in grey in an empty field, so that picking it is a change too.
    """
    shown = network.time_of_day(value)
    if len(times) > MOST_LISTED_TIMES:
        find = functools.partial(find_time, network, times=times)
        _typed(label, key, "" if suggested else shown, find, on_change, placeholder=shown, **look)
        return
    labels = {step: network.time_of_day(step) for step in sorted({*times, value})}
    if suggested:
        binding = bound(f"{key}-suggested", None, lambda new: None if new is None else on_change(new))
        st.selectbox(label, labels, None, labels.__getitem__, placeholder=shown, **binding, **look)
    else:
        select(label, labels, key, value, on_change, **look)


def time_choices(network: Network, times: range, *including: int) -> dict[int, str]:
    """Time step → label, for a slider."""
    return {step: network.time_of_day(step) for step in sorted({*spread_times(network, times), *including})}


def _typed(
    label: str, key: str, shown: str, find: Callable[[str], T], on_change: Callable[[T], object], **look: Any
) -> None:
    """A field whose text `find` reads. If it cannot, the reason shows and the field goes back."""

    def change(typed: str) -> None:
        try:
            found = find(typed)
        except InputError as error:
            _refuse(error)
        else:
            on_change(found)

    # With a key of its own, the field is never given the value of a list that stood in its place.
    st.text_input(label, shown, autocomplete="off", **bound(f"{key}-typed", shown, change), **look)


def _refuse(error: InputError) -> None:
    st.toast(text.markdown(error), icon=":material/search_off:", duration="long")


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
