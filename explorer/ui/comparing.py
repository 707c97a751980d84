"""The controls and the state of the Compare page."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

import streamlit as st

from engine import Front, Strategy
from explorer import text, wording
from explorer.comparison import MODES, NAMES, Mode, Price, questions
from explorer.directions import rules_in_words
from explorer.figures import theme
from explorer.figures.routes import Route
from explorer.ui import controls, solving, state
from explorer.ui.chart import Click
from explorer.units import measures

PRICE_HELP = (
    "The price is the least share that must come off the restricted front's values for it to match every "
    "point of the other. Click a point of either front to see its route."
)
_RULES_SHOWN = 12


def solve_both() -> tuple[Mode, list[Front]]:
    """Show the controls and a line on each solve. Returns the fronts that have points, restricted first."""
    mode: Mode = st.session_state.get("compared", "routing")
    settings = controls.settings_bar(without=("method", "routing") if mode == "routing" else ("method",))
    network = state.view().network
    asked = questions(mode, settings, network)
    jobs = [solving.solve(network, each, slot=f"compare-{side}") for side, each in enumerate(asked)]
    switch, *columns = st.columns([3.2, 3.4, 3.4], vertical_alignment="center")
    binding = state.bound("compare-mode", mode, lambda new: st.session_state.update(compared=new))
    switch.segmented_control(
        "Compare",
        MODES,
        format_func=MODES.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )
    fronts = []
    for side, (column, job, name) in enumerate(zip(columns, jobs, NAMES[mode], strict=True)):
        free = side and mode == "waiting" and settings.waiting == "off" and asked[1].waiting == "all"

        def describe(front: Front | None, name: str = name + " at any node" * bool(free)) -> str:
            if not (front and front.points):
                return f"**{name}:** no route yet"
            colour = "green" if front.exact else "orange" if front.epsilon is None else "blue"
            return (
                f"**{name}:** {text.count(len(front.points), 'point')} "
                f":{colour}-badge[{wording.quality(front)}]"
            )

        with column:
            tooltip = text.markdown(wording.meaning(job.result)) if job.result else None
            fronts.append(solving.watch(job, describe, key=f"compare-{side}", tooltip=tooltip))
    return mode, [front for front in fronts if front and front.points]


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
        strategy, lines = route.strategy, _rule_lines(route.strategy)
        values = ", ".join(
            f"{each.name} {each.show(strategy.value(each.criterion))}" for each in measures(front)
        )
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{route.name}:** {text.markdown(values)}")
            if strategy.path:
                st.markdown(text.markdown(" → ".join(strategy.path)))
            if lines:
                height: int | Literal["content"] = 330 if len(lines) > _RULES_SHOWN else "content"
                st.container(height=height, border=False).markdown("\n".join(lines))


def _rule_lines(strategy: Strategy) -> list[str]:
    """A Markdown item for each decision node, the likeliest first."""
    visits: dict[str, float] = defaultdict(float)
    for arc, share in strategy.arc_use().items():
        visits[strategy.network.arc_ends(arc)[0]] += share
    rules = sorted(rules_in_words(strategy).items(), key=lambda rule: -round(visits[rule[0]], 9))
    often = {node: f"{100 * share:.0f}" if share >= 0.01 else "under 1" for node, share in visits.items()}
    return [
        f"- {text.markdown(words[0].upper() + words[1:])}. :gray[Visits in 100 trips: {often[node]}.]"
        for node, words in rules
    ]
