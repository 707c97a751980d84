"""The Explore page's row for choosing a route, and what it says about the routes selected."""

import streamlit as st

from explorer import text
from explorer.export.tables import comparison_table, steps_table
from explorer.figures.arrivals import arrival_chart, arrival_strip
from explorer.session.pins import PIN_LETTERS
from explorer.session.selected_routes import Selection
from explorer.text.units import measures, short_names, units_differ
from explorer.ui import state, widgets
from explorer.ui.components.chart import chart

_RULES: dict[str, str] = {"knee": "Knee", "weight": "Trade-off", "budget": "Budget", "none": "None"}
_HELP = (
    f"{widgets.explained('knee')}\n\n"
    "**Trade-off.** The best point for a weighting of the two criteria. It is always on the hull.\n\n"
    "**Budget.** The best point that keeps a limit. It may be an unsupported one.\n\n"
    "**None.** The map shows how many efficient routes use each arc."
)


def rule_controls(selection: Selection) -> None:
    """How the route is chosen, with the slider or the budget that the rule needs."""
    by = selection.view.choice.by
    widgets.segments(
        "Choose a route", _RULES, "choose", by, lambda new: state.change_choice(by=new), help=_HELP
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False, key="rule"):
        if by == "weight":
            _trade_off(selection)
        elif by == "budget":
            _budget(selection)
        elif by != "point":
            st.caption("or click a row" if selection.view.panel == "table" else "or click a point")


def _trade_off(selection: Selection) -> None:
    share, (first, second) = selection.view.choice.weight, measures(selection.front)
    on_first, on_second = selection.view.choice.weights_on(selection.front)
    label = f"Only {(second if share else first).name} counts"
    if 0 < share < 1:
        one, rate = first.show(1 / first.scale), second.show(on_first / on_second / first.scale, 3)
        if not units_differ(selection.front):
            names = short_names(selection.front)
            one, rate = f"{one} in {names[0]}", f"{rate} in {names[1]}"
        label = f"{one} is worth {rate}"
    binding = state.bound("weight", round(100 * share), lambda new: state.change_choice(weight=new / 100))
    hint = text.markdown(
        f"The share of the weight that goes to {second.name}, once both criteria span the same range."
    )
    st.slider(text.markdown(label), 0, 100, round(100 * share), format="%d%%", help=hint, **binding)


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


def deadline_controls(selection: Selection) -> None:
    """The deadline, and the chosen route's chance of keeping it."""
    network, deadline = selection.front.network, selection.deadline
    labels = widgets.time_choices(network, range(selection.front.departure + 1, network.horizon), deadline)
    widgets.select(
        "Arrive by",
        labels,
        "deadline",
        deadline,
        lambda new: state.change_choice(deadline=new, suggested=False),
        width=105,
    )
    chosen = selection.chosen
    chance = text.percent(chosen.strategy.chance_by(deadline), 3) if chosen else "–"
    st.container(key="chance", width="content").metric("Chance", chance)
    st.container(key="strip").html(arrival_strip(chosen, deadline) if chosen else "<div></div>")


def pin_button(selection: Selection) -> None:
    """Pins the chosen route, or unpins it."""
    chosen = selection.chosen
    if chosen and chosen.pin:
        st.button(
            "Unpin", key="pin", icon=":material/keep_off:", on_click=_unpin, args=(chosen.pin,), width=90
        )
        return
    full = len(selection.view.pins) == len(PIN_LETTERS)
    st.button(
        "Pin",
        key="pin",
        icon=":material/keep:",
        on_click=lambda: state.set_view(selection.with_pin()),
        disabled=full or not chosen,
        help="All pins are in use. Remove one below." if full else None,
        width=90,
    )


def _unpin(letter: str) -> None:
    view = state.view()
    state.change_view(pins={key: pin for key, pin in view.pins.items() if key != letter})


def details(selection: Selection) -> None:
    """The selected routes' arrival times and values, and the chosen one step by step."""
    routes = selection.routes
    left, right = st.columns(2, gap="medium")
    if routes:
        with left:
            chart(arrival_chart(routes, selection.deadline), key="arrivals", height=290)
        table = comparison_table(routes, selection.deadline)
        right.table(
            table.map(text.markdown).rename(columns=text.markdown), hide_index=True, border="horizontal"
        )
    with right.container(horizontal=True, gap="small"):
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
        steps = st.expander("Step by step", key="steps", on_change="rerun")
        if steps.open:
            steps.dataframe(steps_table(selection.chosen.strategy), hide_index=True)
