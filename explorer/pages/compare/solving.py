"""The Compare page's two questions, and the lines on how their solves are going."""

import functools
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import engine
from engine import Comparison, Front, Network, NoRouteError, StdnError
from explorer import text
from explorer.session.solve_settings import Settings
from explorer.session.wait_costs import with_wait_costs
from explorer.text import glossary, quality, savings
from explorer.ui import settings_bar, solve_status, state, widgets

Mode = Literal["routing", "waiting"]
_MODES: dict[Mode, str] = {"routing": "Fixed path or adapting", "waiting": "Waiting or not"}
_ONLY_WAY: dict[Mode, str] = {
    "routing": "Only adapting makes this trip possible: no fixed path is sure to arrive in time.",
    "waiting": "Only waiting makes this trip possible: without it, no route is sure to arrive in time.",
}


class Solved(NamedTuple):
    """What the two solves have given so far.

    Attributes:
        fronts: those that have points, the restricted one first.
        settings: those of the free front.
        row: the row with the lines on the solves, which has room for more at its end.
        why_alone: what to say if there is just one front.
    """

    fronts: list[Front]
    settings: Settings
    row: DeltaGenerator
    why_alone: str = "The other front has no points, so there is nothing to compare."


@dataclass
class _Latest:
    fronts: tuple[Front, Front] | None = None
    both: Comparison | None = None


def questions(mode: Mode, settings: Settings, network: Network) -> tuple[Settings, Settings]:
    """The restricted and the free settings. If waiting is off, the network's waits are used, or else any."""
    settings = replace(settings, method="auto")
    if mode == "routing":
        return replace(settings, routing="a-priori"), replace(settings, routing="adaptive")
    if settings.waiting == "off":
        settings = replace(settings, waiting="network" if network.has_waits else "all")
    return replace(settings, waiting="off", wait_nodes=(), wait_costs=()), settings


def solve_both() -> Solved:
    """Show the controls and a line on each solve."""
    mode, network = state.view().compared, state.view().network
    if mode == "routing":
        settings = settings_bar.settings_bar(without=("method", "routing"))
    else:
        waits = questions(mode, state.view().settings, network)[1].waiting
        settings = settings_bar.settings_bar(without=("method",), compared_waits=waits)
    asked = questions(mode, settings, network)
    jobs = [solve_status.solve(network, each, slot=f"compare-{side}") for side, each in enumerate(asked)]
    row = st.container(horizontal=True, vertical_alignment="center", key="compare-status")
    with row:
        widgets.segments("Compare", _MODES, "compare-mode", mode, _change_mode, label_visibility="collapsed")
    for job in jobs:
        job.wait(max(solve_status.PATIENCE - job.seconds, 0))
    if isinstance(jobs[1].error, StdnError):
        solve_status.watch(jobs[1], str, key="compare-1")  # says once why there is no route
        return Solved([], asked[1], row)
    ruled_out = isinstance(jobs[0].error, NoRouteError)
    labels = list((savings.ADAPTING if mode == "routing" else savings.WAITING).names)
    if asked[1].waiting != settings.waiting:
        kind = "paid" if any(price for _, price in settings.wait_costs) else "free"
        labels[1] = "With the network's waits" if network.has_waits else f"With {kind} waits anywhere"
    tooltip, fronts = f"{glossary.TERMS[mode]} ε: {glossary.TERMS['epsilon']}", []
    for side, job in enumerate(jobs):
        with row:
            if ruled_out and side == 0:
                st.markdown(f"**{labels[side]}:** :red-badge[No feasible route]", help=tooltip)
                continue
            describe = functools.partial(_describe, labels[side])
            hint = functools.partial(solve_status.with_limit, tooltip) if side else None
            front = solve_status.watch(job, describe, key=f"compare-{side}", tooltip=hint)
            if front and front.points:
                fronts.append(front)
    return Solved(fronts, asked[1], row, _ONLY_WAY[mode]) if ruled_out else Solved(fronts, asked[1], row)


def comparison_of(restricted: Front, free: Front) -> Comparison:
    """The same object for as long as the fronts stay, so that what is drawn from it is kept."""
    latest = state.kept(_Latest)
    if latest.both is None or latest.fronts != (restricted, free):
        latest.fronts, latest.both = (restricted, free), engine.compare(restricted, free)
    return latest.both


def _change_mode(mode: Mode) -> None:
    view = state.view()
    if mode == "waiting" and not view.network.has_waits:
        state.change_settings(wait_costs=with_wait_costs(view.settings, view.network).wait_costs)
    state.change_view(compared=mode, standpoint=replace(state.view().standpoint, restricted=None, free=None))


def _describe(name: str, front: Front | None) -> str:
    if front is None or (front.stopped == "running" and not front.points):
        return f"**{name}:** no route yet"
    if not front.points:
        return f"**{name}:** the search ended before it found a route"
    note = quality.narrowing(front)
    scope = f" up to {note.values['slowdown']:g}× the least time" if note else ""
    return f"**{name}:** {text.count(len(front.points), 'point')}{scope} {solve_status.badge(front)}"
