"""What the Compare page shows of two fronts, or of the only one."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal

import streamlit as st

from engine import Comparison, Front
from explorer import text
from explorer.export import tables
from explorer.export.report import comparison_report
from explorer.figures import selected
from explorer.figures.live.choosing import choosing_scene
from explorer.figures.live.comparing import Compared
from explorer.pages.compare.solving import Solved
from explorer.session.choice import Choice
from explorer.session.compared import Standpoint
from explorer.session.selected_routes import NamedRoute, Selection
from explorer.text import quality, savings
from explorer.text.directions import NodeRule, itinerary, node_rules
from explorer.text.units import short_names, values_in_words
from explorer.ui import state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import chart

_HELP = widgets.explained("budget", "saving", "mixing", "the paper's ε")
_RULES_SHOWN = 12
_LOOPING = 1.005
"""Visits to a node, per trip, that round to more than one."""


def comparison(both: Comparison, solved: Solved) -> None:
    """The headline, the live board, and the two routes in words."""
    compared = Compared(both, state.view().standpoint)
    with solved.row.container(
        horizontal=True,
        horizontal_alignment="right",
        vertical_alignment="center",
        gap="xsmall",
        key="compare-tools",
    ):
        labels = {axis: f"Budget on {name}" for axis, name in enumerate(short_names(both.free))}
        limited = compared.standpoint.limited
        widgets.select(
            "Budget on",
            labels,
            "compare-limit",
            limited,
            _change_limited,
            label_visibility="collapsed",
            width=230,
        )
        binding = state.bound("compare-details", compared.standpoint.detailed, _change_detailed)
        st.toggle("Details", help=_HELP, **binding)
        _downloads(compared, solved)
    headline, aside = map(text.markdown, compared.summary)
    details = text.markdown(compared.details) if compared.standpoint.detailed else ""
    with st.container(key="compare-headline", gap=None):
        st.markdown(f"**{headline}**")
        if more := f"{aside} {details}".strip():
            st.markdown(more)
    live.board(compared.html(), compared.figures(), key="comparison")
    live.scene(compared.scene(), key="compare-scene", on_settle=_settle)
    routes = savings.wording(both).routes
    hint = f"Drag the budget line, or click a point. The keys ← and → go through the {routes}."
    _rules(both.free, compared.routes.values(), hint)


def one_front(front: Front) -> None:
    """A front that has none to be compared with, beside its map."""
    view = state.view()
    choice = Choice("point", values=view.standpoint.free) if view.standpoint.free else Choice()
    selection = Selection.of(replace(view, choice=choice, pins={}), front)

    def settle(settled: live.Settled) -> None:
        state.change_view(standpoint=replace(state.view().standpoint, free=tuple(settled.values["points"])))

    left, right = st.columns(2)
    with left:
        chart(selected.front_chart(selection), key="front")
    with right:
        chart(selected.map_chart(selection), key="map")
    live.scene(choosing_scene(selection, ()), key="one-front-scene", on_settle=settle)
    _rules(front, selection.routes)


def _change_limited(limited: int) -> None:
    state.change_view(standpoint=Standpoint(limited, detailed=state.view().standpoint.detailed))


def _change_detailed(detailed: bool) -> None:
    state.change_view(standpoint=replace(state.view().standpoint, detailed=detailed))


def _settle(settled: live.Settled) -> None:
    """Keep the budget. It alone picks the two points, even if it came from a click on one."""
    most = settled.values["budget"]
    state.change_view(standpoint=replace(state.view().standpoint, budget=most, restricted=None, free=None))


def _downloads(compared: Compared, solved: Solved) -> None:
    view = replace(state.view(), settings=solved.settings)
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        widgets.download(
            "Report (HTML)", view.title, "comparison.html", lambda: comparison_report(view, compared)
        )
        widgets.download(
            "Saving at each budget (CSV)",
            view.title,
            "comparison.csv",
            lambda: tables.as_csv(
                tables.savings_table(compared.both, compared.standpoint.limited), *compared.fronts
            ),
        )


def _rules(front: Front, routes: Collection[NamedRoute], hint: str = "") -> None:
    """For each route, its values and its rules in words."""
    below = st.container(key="below")
    if remarks := f"{hint} {quality.independence_for(front)}".strip():
        below.caption(remarks)
    for column, route in zip(below.columns(len(routes) or 1), routes, strict=False):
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
