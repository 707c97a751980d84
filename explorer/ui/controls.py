"""The controls for the session's settings, shared by the pages that solve."""

import functools
from collections.abc import Callable, Collection
from typing import Any

import streamlit as st

from engine import Criterion
from explorer import text
from explorer.departures import leaving_times
from explorer.settings import METHODS, ROUTINGS, WAITING_MODES, Settings
from explorer.ui import state
from explorer.units import Measure
from explorer.wording import TERMS


def settings_bar(*, without: Collection[str] = ()) -> Settings:
    """One row of controls. `without` may hold "routing", "waiting", "method" and "advanced".

    Returns the session's settings; a page that hides a control should `replace` that field.
    """
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="settings"):
        _criteria()
        _trip()
        if "routing" not in without:
            st.segmented_control(
                "Routing",
                ROUTINGS,
                format_func=ROUTINGS.__getitem__,
                required=True,
                help=TERMS["routing"],
                **_field("routing"),
            )
        if "waiting" not in without:
            on = state.view().settings.waiting != "off"
            _menu(f"Waiting: {'on' if on else 'off'}", "waiting-options", waiting_controls)
        if "advanced" not in without:
            _menu("Advanced", "advanced", lambda: _advanced(with_method="method" not in without))
    return state.view().settings


def _menu(label: str, key: str, fill: Callable[[], None]) -> None:
    # A widget in a closed popover misses the value that it is given, so it is made on opening.
    menu = st.popover(label, key=key, on_change="rerun")
    if menu.open:
        with menu:
            fill()


def _field(name: str) -> dict[str, Any]:
    value = getattr(state.view().settings, name)
    return state.bound(name, value, lambda new: state.change_settings(**{name: new}))


def _criteria() -> None:
    view = state.view()
    labels = {str(criterion): criterion.label for criterion in Criterion.all_for(view.network)}

    def change(axis: int, new: str) -> None:
        old = state.view().settings.criteria
        # Picking the other axis's criterion swaps the two.
        other = old[axis] if new == old[1 - axis] else old[1 - axis]
        state.change_settings(criteria=(other, new) if axis else (new, other))

    for axis, label in enumerate(("First criterion", "Second criterion")):
        binding = state.bound(
            f"criterion-{axis + 1}", view.settings.criteria[axis], functools.partial(change, axis)
        )
        st.selectbox(label, labels, format_func=labels.__getitem__, help=TERMS["criterion"], **binding)


def _trip() -> None:
    network, settings = state.view().network, state.view().settings
    nodes = sorted(network.nodes, key=lambda name: (name.zfill(12) if name.isdigit() else name).casefold())
    st.selectbox("From", nodes, **_field("origin"))
    st.selectbox("To", nodes, **_field("destination"))
    last = max(leaving_times(network, settings.origin)[-1], settings.departure)
    st.selectbox("Leave at", range(last + 1), format_func=network.time_label, **_field("departure"))


def waiting_controls() -> None:
    """Where the traveller may wait, and at what cost."""
    network, settings = state.view().network, state.view().settings
    modes = [mode for mode in WAITING_MODES if mode != "network" or network.has_waits]
    st.radio(
        "Waiting", modes, format_func=WAITING_MODES.__getitem__, help=TERMS["waiting"], **_field("waiting")
    )
    if settings.waiting == "chosen":
        binding = state.bound(
            "wait_nodes", list(settings.wait_nodes), lambda new: state.change_settings(wait_nodes=tuple(new))
        )
        st.multiselect("Nodes", network.nodes, **binding)
    if settings.waiting not in ("all", "chosen"):
        return

    def change(name: str, price: float) -> None:
        prices = dict(state.view().settings.wait_costs) | {name: price}
        state.change_settings(wait_costs=tuple(sorted(pair for pair in prices.items() if pair[1])))

    step = f"step of {Measure.of(network, 'MET').show(1)}" if network.clock else "step"
    for index, name in enumerate(network.cost_names):
        price = dict(settings.wait_costs).get(name, 0.0)
        binding = state.bound(f"wait-cost-{index}", price, functools.partial(change, name))
        st.number_input(
            text.markdown(f"Cost in {name} for each {step}"), min_value=0.0, step=1.0, format="%g", **binding
        )


def _advanced(*, with_method: bool) -> None:
    epsilon = state.view().settings.epsilon
    st.number_input(
        "Stop at a proven ε of, %",
        min_value=0.0,
        max_value=99.0,
        value=None,
        step=0.5,
        format="%g",
        placeholder="Exact if cheap, else 1",
        help=f"{TERMS['epsilon']} 0 asks for the exact front.",
        **state.bound(
            "epsilon",
            None if epsilon is None else round(100 * epsilon, 10),
            lambda new: state.change_settings(epsilon=None if new is None else new / 100),
        ),
    )
    st.number_input(
        "Time limit, seconds",
        min_value=0.01,
        value=None,
        step=5.0,
        format="%g",
        placeholder="None",
        **_field("time_limit"),
    )
    if with_method:
        st.selectbox(
            "Method",
            METHODS,
            format_func=METHODS.__getitem__,
            help="All give the same a priori front. The first is the fastest, and the second is the paper's.",
            **_field("method"),
        )
