"""The controls and the state of the Compare page."""

import functools
from collections.abc import Sequence
from typing import Literal

import streamlit as st

from engine import Front, StdnError
from explorer import text, wording
from explorer.comparison import MODES, NAMES, Mode, NodeRule, Price, likely_rules, questions
from explorer.figures import theme
from explorer.figures.routes import Route
from explorer.ui import controls, solving, state
from explorer.ui.chart import Click
from explorer.units import measures

PRICE_HELP = (
    "The price is the least share that must come off the restricted front's values for it to match every "
    "point of the other. The proven range allows for the ε of both fronts. Click a point of either front to "
    "see its route."
)
_RULES_SHOWN = 12
_LOOPING = 1.005
"""Visits to a node, per trip, that round to more than one."""


def solve_both() -> tuple[Mode, list[Front]]:
    """Show the controls and a line on each solve. Returns the fronts that have points, restricted first."""
    mode: Mode = st.session_state.get("compared", "routing")
    settings = controls.settings_bar(without=("method", "routing") if mode == "routing" else ("method",))
    network = state.view().network
    asked = questions(mode, settings, network)
    jobs = [solving.solve(network, each, slot=f"compare-{side}") for side, each in enumerate(asked)]
    switch, *columns = st.columns([2.3, 3.5, 4.2], vertical_alignment="center")
    binding = state.bound("compare-mode", mode, lambda new: st.session_state.update(compared=new))
    switch.segmented_control(
        "Compare",
        MODES,
        format_func=MODES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )
    if all(job.wait(0.2) and isinstance(job.error, StdnError) for job in jobs):
        solving.watch(jobs[1], str, key="compare-1")  # says once why there is no route
        return mode, []
    names = list(NAMES[mode])
    if asked[1].waiting != settings.waiting:
        names[1] = "With the network's waits" if network.has_waits else "With free waits anywhere"
    fronts = []
    for side, (column, job, name) in enumerate(zip(columns, jobs, names, strict=True)):
        with column:
            tooltip = text.markdown(wording.meaning(job.result)) if job.result else None
            describe = functools.partial(_describe, name)
            fronts.append(solving.watch(job, describe, key=f"compare-{side}", tooltip=tooltip))
    return mode, [front for front in fronts if front and front.points]


def _describe(name: str, front: Front | None) -> str:
    if not (front and front.points):
        return f"**{name}:** no route yet"
    colour = "green" if front.exact else "orange" if front.epsilon is None else "blue"
    return f"**{name}:** {text.count(len(front.points), 'point')} :{colour}-badge[{wording.quality(front)}]"


def choose(fronts: Sequence[Front], click: Click) -> None:
    """Remember a clicked point by its values, which lose their meaning when the front changes."""
    side = int(click.kind.removeprefix("front-"))
    st.session_state[f"compared-point-{side}"] = fronts[side].points[click.id].values


def chosen_routes(mode: Mode, fronts: Sequence[Front], price: Price) -> list[Route]:
    """The clicked point of each front; until one is clicked, the two where the price is greatest."""
    colours = (
        theme.ROUTING[fronts[0].routing],
        theme.ROUTING["adaptive"] if mode == "routing" else theme.PINS["A"],
    )
    routes = []
    for side, front in enumerate(fronts):
        clicked = st.session_state.get(f"compared-point-{side}")
        point = next(
            (point for point in front.points if point.values == clicked), front.points[price.at[side]]
        )
        routes.append(Route(point.strategy, NAMES[mode][side], colours[side]))
    return routes


def rules(front: Front, routes: Sequence[Route]) -> None:
    """For each route, its values and its rules in words."""
    for column, route in zip(st.columns(2), routes, strict=True):
        strategy, likely = route.strategy, likely_rules(route.strategy)
        lines = [_rule_line(rule) for rule in likely]
        values = ", ".join(
            f"{each.name} = {each.show(strategy.value(each.criterion))}" for each in measures(front)
        )
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{route.name}:** {text.markdown(values)}")
            if strategy.path:
                st.markdown(text.markdown(" → ".join(strategy.path)))
            if likely and likely[0].visits > _LOOPING:
                st.caption("It may come back to a node: going round in a circle is a way to let time pass.")
            if lines:
                height: int | Literal["content"] = 330 if len(lines) > _RULES_SHOWN else "content"
                st.container(height=height, border=False).markdown("\n".join(lines))


def _rule_line(rule: NodeRule) -> str:
    often = f"{100 * rule.visits:.0f}" if rule.visits >= 0.01 else "under 1"
    note = "" if often == "100" else f" :gray[Visits in 100 trips: {often}.]"
    return f"- {text.markdown(rule.words[0].upper() + rule.words[1:])}.{note}"
