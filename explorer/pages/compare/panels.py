"""The controls and the state of the Compare page."""

import functools
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import streamlit as st

from engine import Front, NoRouteError, StdnError
from explorer import text
from explorer.pages.compare.sentences import (
    MODES,
    NAMES,
    Mode,
    coinciding,
    questions,
)
from explorer.session.selected_routes import NamedRoute
from explorer.text import glossary
from explorer.text.directions import NodeRule, itinerary, node_rules
from explorer.text.units import values_in_words
from explorer.ui import settings_bar, solve_status, state, widgets
from explorer.ui.components.chart import Click

PRICE_HELP = (
    "The saving is the drop as a share of the higher value, taken where the two fronts are furthest apart. "
    "Take that share off the restricted front's values, and it matches every point of the other."
)
_RULES_SHOWN = 12
_LOOPING = 1.005
"""Visits to a node, per trip, that round to more than one."""


class Side(NamedTuple):
    """A front that has points, with the name and the role that it has in every chart."""

    front: Front
    name: str
    role: str

    def route(self, usual: int) -> NamedRoute:
        """That of the clicked point; until one is clicked, that of the point with this index."""
        clicked, points = st.session_state.get(f"compared-{self.name}"), self.front.points
        point = next((point for point in points if point.values == clicked), points[usual])
        return NamedRoute(point.strategy, self.name, self.role)


class Comparison(NamedTuple):
    """The sides so far, restricted first. `ruled_out` says that the restriction leaves no route at all."""

    mode: Mode
    sides: list[Side]
    ruled_out: bool = False


def solve_both() -> Comparison:
    """Show the controls and a line on each solve."""
    mode, network = state.view().compared, state.view().network
    if mode == "routing":
        settings = settings_bar.settings_bar(without=("method", "routing"))
    else:
        waits = questions(mode, state.view().settings, network)[1].waiting
        settings = settings_bar.settings_bar(without=("method",), compared_waits=waits)
    asked = questions(mode, settings, network)
    jobs = [solve_status.solve(network, each, slot=f"compare-{side}") for side, each in enumerate(asked)]
    switch, *columns = st.columns([2.8, 3.3, 3.9], vertical_alignment="center")
    with switch:
        widgets.segments("Compare", MODES, "compare-mode", mode, _change_mode, label_visibility="collapsed")
    for job in jobs:
        job.wait(max(solve_status.PATIENCE - job.seconds, 0))
    if isinstance(jobs[1].error, StdnError):
        solve_status.watch(jobs[1], str, key="compare-1")  # says once why there is no route
        return Comparison(mode, [])
    ruled_out = isinstance(jobs[0].error, NoRouteError)
    labels = list(NAMES[mode])
    if asked[1].waiting != settings.waiting:
        labels[1] = "With the network's waits" if network.has_waits else "With free waits anywhere"
    roles = [asked[0].routing, "adaptive" if mode == "routing" else "waiting"]
    tooltip, sides = f"{glossary.TERMS[mode]} ε: {glossary.TERMS['epsilon']}", []
    for side, (column, job) in enumerate(zip(columns, jobs, strict=True)):
        with column:
            if ruled_out and side == 0:
                st.markdown(f"**{labels[side]}:** :red-badge[No feasible route]", help=tooltip)
                continue
            describe = functools.partial(_describe, labels[side])
            front = solve_status.watch(job, describe, key=f"compare-{side}", tooltip=tooltip)
            if front and front.points:
                sides.append(Side(front, NAMES[mode][side], roles[side]))
    return Comparison(mode, sides, ruled_out)


def _change_mode(mode: Mode) -> None:
    state.change_view(compared=mode)


def _describe(name: str, front: Front | None) -> str:
    if not (front and front.points):
        return f"**{name}:** no route yet"
    return f"**{name}:** {text.count(len(front.points), 'point')} {solve_status.badge(front)}"


def choose(sides: Sequence[Side], click: Click) -> None:
    """Remember a clicked point by its values, on each front that has it: there one marker hides the other."""
    clicked = sides[int(click.kind.removeprefix("front-"))].front.values[click.id]
    for side in sides:
        for index in np.flatnonzero(coinciding(side.front.values, [clicked])):
            st.session_state[f"compared-{side.name}"] = side.front.points[index].values


def rules(front: Front, routes: Sequence[NamedRoute]) -> None:
    """For each route, its values and its rules in words."""
    for column, route in zip(st.columns(len(routes)), routes, strict=True):
        strategy, own = route.strategy, node_rules(route.strategy)
        lines = [_rule_line(rule) for rule in own]
        values = values_in_words(front, map(strategy.value, front.criteria))
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{route.name}:** {text.markdown(values)}")
            if strategy.arcs:
                st.markdown(text.markdown(itinerary(strategy.network, strategy.arcs)))
            if any(rule.visits > _LOOPING for rule in own):
                st.caption("It may come back to a node: going round in a circle is a way to let time pass.")
            if lines:
                height: int | Literal["content"] = 330 if len(lines) > _RULES_SHOWN else "content"
                st.container(height=height, border=False).markdown("\n".join(lines))


def _rule_line(rule: NodeRule) -> str:
    often = f"{100 * rule.visits:.0f}" if rule.visits >= 0.01 else "under 1"
    note = "" if often == "100" else f" :gray[Visits in 100 trips: {often}.]"
    if rule.visits > _LOOPING:
        note = f" :gray[A trip passes here {text.number(rule.visits, 3)} times on average.]"
    return f"- {text.markdown(rule.words[0].upper() + rule.words[1:])}.{note}"
