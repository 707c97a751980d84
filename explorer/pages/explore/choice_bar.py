"""The Explore page's row for choosing a route, and what it says about the routes selected."""

import functools
from collections.abc import Callable

import streamlit as st

from explorer import text
from explorer.export.tables import comparison_table, sites_table, steps_table
from explorer.figures.live import markup
from explorer.figures.live.choosing import choosing_scene
from explorer.figures.selected import arrivals_chart
from explorer.pages.explore.downloads import downloads
from explorer.session.pins import PIN_LETTERS
from explorer.session.selected_routes import Selection
from explorer.text.sites import sites_heading
from explorer.text.units import measures, short_names
from explorer.ui import settings_bar, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import chart

_RULES: dict[str, str] = {"knee": "Knee", "weight": "Trade-off", "budget": "Budget", "none": "None"}
_HELP = (
    f"{widgets.explained('knee')}\n\n"
    "**Trade-off.** The best point for a weighting of the two criteria. It is always on the hull.\n\n"
    "**Budget.** The best point that keeps a limit. It may be an unsupported one. Drag its line.\n\n"
    "**None.** The map shows how many efficient routes use each arc."
)
_ARRIVALS_HEIGHT = 128
_SUMMARY = '<p><b data-text="headline"></b></p><p data-text="detail"></p>'
_CHANCE = '<p class="stdn-chance">Chance <b data-text="chance"></b><span data-text="days"></span></p>'


def choosing(selection: Selection) -> None:
    """The rule and what it picks, beside the deadline and the arrivals."""
    with st.container(horizontal=True, key="choosing"):
        with st.container(gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
                _rule_controls(selection)
            with st.container(key="summary"):
                live.board(_SUMMARY, key="chosen")
        outcome(selection, lambda: settings_bar.deadline(selection.deadline))
    settle = functools.partial(_settle, selection)
    live.scene(choosing_scene(selection, [selection.rule]), key="explore-scene", on_settle=settle)


def outcome(selection: Selection, control: Callable[[], object]) -> None:
    """A control over the chosen route's chance, then its arrivals, and the ways to hand it over."""
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="outcome"):
        with st.container(width=120, gap="xsmall"):
            control()
            live.board(_CHANCE, key="chance")
        chart(arrivals_chart(selection), key="arrivals", height=_ARRIVALS_HEIGHT)
        with st.container(width="content", gap="xsmall", key="handing-over"):
            _pin_button(selection)
            downloads(selection)


def _settle(selection: Selection, settled: live.Settled) -> None:
    if state.view().settings.question != selection.view.settings.question:
        return  # The choice was made on the front of the question before.
    value = settled.values[settled.layer]
    if settled.layer == "points":  # The front may have grown since, so a point is known by its values.
        state.change_choice(by="point", values=tuple(value))
    else:
        state.change_choice(by=settled.layer, **{settled.layer: value})


def _rule_controls(selection: Selection) -> None:
    """How the route is chosen, with the slider or the budget that the rule needs."""
    by = selection.rule

    # While a front grows, the browser may send the last rule once more. So the rule on show is no news,
    # and the row without a pressed button is a widget of its own.
    def change(new: str) -> None:
        if new != by:
            state.change_choice(by=new)

    key = "choose" if by in _RULES else "choose-again"
    widgets.segments("Choose a route", _RULES, key, by, change, help=_HELP)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False, key="rule"):
        if by == "weight":
            live.board(markup.slider("weight", "Trade-off", slot="rate"), key="weight")
        elif by == "budget":
            _budget(selection)
        else:
            st.caption(
                f"or click a {'row' if selection.view.panel == 'table' else 'point'}, or press ← and →"
            )


def _budget(selection: Selection) -> None:
    front, choice, units = selection.front, selection.view.choice, measures(selection.front)
    unit = units[choice.limited]
    labels = dict(enumerate(short_names(front)))
    widgets.select(
        "Keep", labels, "limit", choice.limited, lambda new: state.change_choice(limited=new, budget=None)
    )
    widgets.amount(
        text.markdown("at most" + (f" ({unit.unit})" if unit.unit else "")),
        "budget",
        float(f"{choice.budget_on(front) * unit.scale:.12g}"),
        lambda new: state.change_choice(budget=new / unit.scale),
        choice.budget_step(front),
    )


def _pin_button(selection: Selection) -> None:
    """Pins the chosen route. It never unpins, so a double click does no harm."""
    chosen, full = selection.chosen, len(selection.view.pins) == len(PIN_LETTERS)
    letter = chosen.pin if chosen else ""
    st.button(
        f"Pinned: {letter}" if letter else "Pin",
        key="pin",
        icon=":material/keep:",
        on_click=lambda: state.change_view(pins=selection.pins_with_chosen()),
        disabled=bool(letter) or full or not chosen,
        help="All pins are in use. Remove one below." if full and not letter else None,
        width="stretch",
    )


def _unpin(letter: str) -> None:
    view = state.view()
    state.change_view(pins={key: pin for key, pin in view.pins.items() if key != letter})


def details(selection: Selection) -> None:
    """The selected routes' values, and the chosen one step by step, with the sites near it."""
    routes = selection.routes
    left, right = st.container(key="below").columns(2, gap="medium")
    if routes:
        table = comparison_table(routes, selection.deadline, selection.front.criteria)
        left.table(
            table.map(text.markdown).rename(columns=text.markdown), hide_index=True, border="horizontal"
        )
    with left.container(horizontal=True, gap="small"):
        for letter in sorted(selection.view.pins):
            note = " (cannot be followed on this trip)" if letter in selection.stranded else ""
            label = f"Remove pin {letter}{note}"
            st.button(
                label,
                key=f"unpin-{letter}",
                icon=":material/close:",
                type="tertiary",
                on_click=_unpin,
                args=(letter,),
            )
    if selection.chosen:
        steps = right.expander("Step by step", key="steps", on_change="rerun")
        if steps.open:
            steps.dataframe(steps_table(selection.chosen.strategy), hide_index=True)
        if len(sites := sites_table(selection.chosen.strategy)):
            heading = f"{sites_heading(selection.chosen.strategy)}: {len(sites):,}"
            right.expander(heading).dataframe(sites, hide_index=True)
