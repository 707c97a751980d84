"""The controls for the session's settings, shared by the pages that solve."""

import functools
import math
from collections.abc import Callable, Collection
from typing import Any, Literal

import streamlit as st

from engine import Criterion
from explorer import text
from explorer.session.departures import leaving_times
from explorer.session.on_time import likely_deadline
from explorer.session.solve_settings import SLOWDOWNS, TIME_LIMITS, Settings, WaitingMode
from explorer.session.wait_costs import suggested_wait_costs, with_wait_costs
from explorer.text.glossary import TERMS
from explorer.text.labels import METHODS, ROUTINGS, WAITING_MODES
from explorer.text.units import Measure
from explorer.ui import state, widgets
from explorer.ui.components.chart import Click

_EPSILONS = (0.0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1)
_UNSET = -1.0
"""Stands for None, which a select box would take for no choice at all."""


def settings_bar(
    *,
    without: tuple[Literal["routing", "method", "deadline", "departure"], ...] = (),
    compared_waits: WaitingMode | None = None,
) -> Settings:
    """Show the row of settings, less the controls named in `without`.

    The deadline shows with the criterion LATE, and in the place of a departure that is left out.
    A page that solves both with and without waiting gives the waits that it uses as `compared_waits`.
    Returns the session's settings; a page that hides a control should `replace` that field.
    """
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="settings"):
        criteria()
        _trip()
        if "departure" in without:
            deadline(likely_deadline(state.view()), at_any_time=True)
        else:
            _departure()
        if "deadline" not in without and (late_after := state.view().settings.deadline) is not None:
            deadline(late_after)
        if "routing" not in without:
            widgets.segments("Routing", ROUTINGS, **_field("routing"), help=TERMS["routing"])
        if compared_waits:
            _menu("Waits to compare", "waiting-options", lambda: _waiting(compared_waits))
        else:
            on = state.view().settings.waiting != "off"
            _menu(f"Waiting: {'on' if on else 'off'}", "waiting-options", _waiting)
        advanced(with_method="method" not in without)
    return state.view().settings


def advanced(*, with_method: bool) -> None:
    """The menu with the accuracy and the limits of the search."""
    _menu("Advanced", "advanced", lambda: _advanced(with_method=with_method))


def deadline(value: int, *, at_any_time: bool = False) -> None:
    """The time to arrive by: after the departure, or `at_any_time`. The criterion LATE follows it."""
    view = state.view()
    times = range(1 if at_any_time else view.settings.departure + 1, view.network.last_step + 1)

    def change(new: int) -> None:
        state.change_choice(deadline=new, suggested=False)

    suggested = view.choice.deadline is None or view.choice.suggested
    widgets.time("Arrive by", view.network, times, "deadline", value, change, suggested=suggested)


def pick_end(click: Click) -> None:
    """Start or end the trip at the node that the user has picked on a city's map."""
    network = state.view().network
    if click.kind in ("origin", "destination") and click.id in range(len(network.nodes)):
        state.change_settings(**{click.kind: network.nodes[network.places.usable(click.id)]})


def _menu(label: str, key: str, fill: Callable[[], None]) -> None:
    # A new label makes a new popover, which would start closed.
    st.session_state[key] = st.session_state.get(key, False)
    # A widget in a closed popover would miss a change of its value, so it is made on opening.
    menu = st.popover(label, key=key, on_change="rerun")
    if menu.open:
        with menu:
            fill()


def _field(name: str) -> dict[str, Any]:
    value = getattr(state.view().settings, name)
    return {"key": name, "value": value, "on_change": lambda new: state.change_settings(**{name: new})}


def criteria() -> None:
    """The two menus of criteria."""
    view = state.view()
    late = f"LATE:{view.settings.deadline or 0}"
    offered = [*Criterion.all_for(view.network), *map(Criterion.parse, (late, "PCT:95", "CVAR:95"))]
    # A link may have brought another level.
    offered += [own for own in map(Criterion.parse, view.settings.criteria) if own not in offered]
    labels = {str(criterion): criterion.label_in(view.network) for criterion in offered}

    def change(axis: int, new: str) -> None:
        if new == late:
            new = f"LATE:{likely_deadline(state.view())}"
        state.set_view(state.view().with_settings(state.view().settings.with_criterion(axis, new)))

    for axis, label in enumerate(("First criterion", "Second criterion")):
        value, changed = view.settings.criteria[axis], functools.partial(change, axis)
        hint = None if axis else f"{TERMS['criterion']}\n\n{widgets.explained('LATE', 'PCT', 'CVAR')}"
        widgets.select(label, labels, f"criterion-{axis + 1}", value, changed, help=hint)


def _trip() -> None:
    network = state.view().network
    widgets.node("From", network, **_field("origin"))
    widgets.node("To", network, **_field("destination"))


def _departure() -> None:
    network, settings = state.view().network, state.view().settings
    widgets.time("Leave at", network, leaving_times(network, settings.origin), **_field("departure"))


def _waiting(compared: WaitingMode | None = None) -> None:
    """Where the traveller may wait, and at what cost."""
    network, settings = state.view().network, state.view().settings
    modes = {mode: label for mode, label in WAITING_MODES.items() if mode != "network" or network.has_waits}
    if compared:
        del modes["off"]
    mode = compared or settings.waiting

    def change_mode(new: str) -> None:
        old = state.view().settings
        costs = (with_wait_costs(old, network) if new in ("all", "chosen") else old).wait_costs
        state.change_settings(waiting=new, wait_costs=costs)

    widgets.radio("Waiting", modes, "waiting", mode, change_mode, help=TERMS["waiting"])
    if mode == "chosen":
        widgets.nodes(
            "Nodes",
            network,
            "wait_nodes",
            settings.wait_nodes,
            lambda new: state.change_settings(wait_nodes=tuple(new)),
            placeholder="None yet, so nobody waits",
        )
    if mode not in ("all", "chosen"):
        return

    def change(name: str, price: float) -> None:
        prices = dict(state.view().settings.wait_costs) | {name: price}
        state.change_settings(wait_costs=tuple(sorted(prices.items())))

    step = Measure.of(network, "MET").show(1)
    for index, name in enumerate(network.cost_names):
        label = text.markdown(f"Cost in {name} of waiting {step}")
        price = dict(settings.wait_costs).get(name, 0.0)
        widgets.amount(label, f"wait-cost-{index}", price, functools.partial(change, name), 1.0)
    if any(price for _, price in settings.wait_costs) and settings.wait_costs == suggested_wait_costs(
        network
    ):
        st.caption("These are a guess: about half of what travel costs in that time.")


def _advanced(*, with_method: bool) -> None:
    _limit(
        "Accuracy",
        "epsilon",
        _EPSILONS,
        lambda epsilon: f"Within ε = {100 * epsilon:g}%" if epsilon else "Exact",
        unset="Exact if cheap, else 1%",
        hint=f"The search ends once this is proven. ε: {TERMS['epsilon']}",
    )
    _limit(
        "Time limit",
        "time_limit",
        TIME_LIMITS,
        "{:g} s".format,
        unset="Automatic",
        hint="Automatic sets none, unless the routing is time-adaptive or has waiting and no accuracy is "
        "chosen. A search that reaches a limit says so, and offers to go on for longer.",
    )
    if state.view().network.modelled or state.view().network.by_period:
        _limit(
            "Slowest routes",
            "slowdown",
            SLOWDOWNS,
            lambda most: f"{most:g} times the least travel time" if most < math.inf else "No limit",
            unset="Automatic",
            hint="Where a town's cost changes with the hour, the search keeps to routes of at most twice the "
            "least expected travel time, and says so.",
        )
    if with_method:
        hint = "Automatic is the fastest. The other two, for a priori routing, give the same exact front."
        widgets.select("Method", METHODS, **_field("method"), help=hint)


def _limit(
    label: str,
    name: str,
    usual: Collection[float],
    describe: Callable[[float], str],
    *,
    unset: str,
    hint: str | None = None,
) -> None:
    """A choice of usual values for a setting that may be None. A link may have brought another value."""
    given = getattr(state.view().settings, name)
    value = _UNSET if given is None else given
    options = {own: unset if own == _UNSET else describe(own) for own in sorted({_UNSET, value, *usual})}

    def change(new: float) -> None:
        state.change_settings(**{name: None if new == _UNSET else new})

    widgets.select(label, options, name, value, change, help=hint)
