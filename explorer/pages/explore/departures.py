"""When should I leave? The last departure that meets the user's aims, and the fronts by departure."""

import functools
from dataclasses import replace

import streamlit as st

from engine import DepartureAdvice, DepartureSweep, Strategy
from explorer import text
from explorer.figures.departures import departure_chart
from explorer.figures.live.choosing import still_scene
from explorer.pages.explore import choice_bar, departure_text, panels
from explorer.session.departures import Aims, advise, leaving_times, sweep, usual_span
from explorer.session.on_time import likely_deadline
from explorer.session.selected_routes import Selection
from explorer.session.view import View
from explorer.text.units import Measure, moment
from explorer.ui import settings_bar, solve_status, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import TALL, Click, chart

_CHANCES = (0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0)


def when_to_leave() -> Selection | None:
    """The whole panel. Its selection is the advised route, on the front of that route's departure."""
    settings_bar.settings_bar(without=("departure", "deadline"))
    view = state.view()
    network, settings = view.network, replace(view.settings, departure=0)
    aims, times = Aims.of(view.choice, likely_deadline(view)), leaving_times(network, settings.origin)
    work = functools.partial(advise, network, settings, aims)
    job = solve_status.start("last-departure", network, (settings, aims), work)
    has_ended = job.wait(max(solve_status.PATIENCE - job.seconds, 0))
    last: DepartureAdvice | None = job.result
    aims = aims.as_advised(network, last)
    span = usual_span(network, times, last.route.departure if last and last.route else aims.deadline)
    with st.container(horizontal=True, vertical_alignment="center", key="status-row"):
        panels.panel_switch()
        panels.undo_button()
        if len(times) > 1:
            with st.popover("Range"):
                labels = widgets.time_choices(network, times, *span)
                span = st.select_slider("Departures", labels, span, labels.__getitem__)
        if not has_ended or job.error or job.stopped:
            solve_status.watch(job, lambda _: "Looking for the last departure.", key="last-departure")
        selection = _advised(view, last.route, aims) if last and last.route else None
        found: DepartureSweep | None = None
        if not (job.running or job.error):
            fronts = functools.partial(sweep, network, settings, span)
            sweeping = solve_status.start("departures", network, (settings, span), fronts)
            found = solve_status.watch(
                sweeping, lambda own: text.markdown(departure_text.description(own)), key="departures"
            )
    solve_status.show_warnings(selection.front if selection else None)

    left, right = st.columns(2, gap="medium")
    with right:
        panels.map_panel(view, selection)
    with left:
        if found and found.fronts:
            opened = functools.partial(_open, found, aims)
            chart(departure_chart(found, aims, last), key="departures", height=TALL, on_click=opened)
    with st.container(horizontal=True, key="choosing"):
        with st.container(gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
                _aim_controls(view, aims)
            if last:
                words = departure_text.advice(network, settings, aims, last)
                st.container(key="summary").markdown("**{}**  \n{}".format(*map(text.markdown, words)))
        if selection:
            choice_bar.outcome(selection, functools.partial(_take_button, selection))
        else:
            st.space("stretch")
    if selection:
        live.scene(still_scene(selection), key="explore-scene")
    return selection


def _advised(view: View, route: Strategy, aims: Aims) -> Selection | None:
    """The view that holds the advised route, on the front of its departure once that has a point."""
    view = replace(view, choice=replace(view.choice, deadline=aims.deadline, suggested=False))
    view = replace(view.holding(route, advised=True), panel="front")
    job = solve_status.solve(view.network, view.settings)
    if not job.wait(max(solve_status.PATIENCE - job.seconds, 0)) or job.error:
        solve_status.watch(job, lambda _: "Solving for that departure.", key="main")
    return Selection.of(view, job.result) if job.result and job.result.points else None


def _take_button(selection: Selection) -> None:
    st.button(
        text.markdown(f"Take {moment(selection.front.network, selection.front.departure)}"),
        key="take",
        type="primary",
        on_click=lambda: state.set_view(selection.view),
        help="See this route on the front of its departure.",
        width="stretch",
    )


def _aim_controls(view: View, aims: Aims) -> None:
    """The chance that the user asks for, and any budget. A link may have brought an unusual chance."""
    chances = {
        own: "For certain" if own == 1 else f"{100 * own:.10g}% sure"
        for own in sorted({*_CHANCES, aims.chance})
    }
    widgets.select(
        "How sure", chances, "how-sure", aims.chance, lambda new: state.change_choice(chance=new), width=125
    )
    units = [Measure.of(view.network, criterion) for criterion in view.settings.criteria]
    names, unit = {axis: own.name for axis, own in enumerate(units)}, units[aims.limited]
    widgets.select(
        "Keep", names, "limit", aims.limited, lambda new: state.change_choice(limited=new, budget=None)
    )

    def change(new: float | None) -> None:
        state.change_choice(by="knee" if new is None else "budget", budget=new and new / unit.scale)

    most = None if aims.budget is None else float(f"{aims.budget * unit.scale:.12g}")
    label = text.markdown("at most" + (f" ({unit.unit})" if unit.unit else ""))
    binding = state.bound("aim-budget", most, change)
    st.number_input(label, 0.0, value=None, step=1.0, format="%.10g", placeholder="No limit", **binding)


def _open(found: DepartureSweep, aims: Aims, click: Click) -> None:
    """Go to the departure and the route that were clicked."""
    points = [(front, index) for front in found.fronts for index in range(len(front.points))]
    if click.id not in range(len(points)):
        return
    front, index = points[click.id]
    state.change_settings(departure=front.departure)
    state.change_choice(by="point", values=front.points[index].values)
    if aims.met(front)[index]:
        state.change_choice(deadline=aims.deadline, suggested=False)
        if aims.budget is not None and front.within_budget(aims.limited, aims.budget) is front.points[index]:
            state.change_choice(by="budget", budget=aims.budget)
    state.set_view(replace(state.view().holding(front.points[index].strategy), panel="front"))
