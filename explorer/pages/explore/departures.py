"""When should I leave? The last departure that meets the user's aims, and the fronts by departure."""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import streamlit as st

from engine import Strategy
from explorer import text
from explorer.figures.arrivals import low_arrival_chart
from explorer.figures.departures import departure_chart
from explorer.figures.maps.routes import add_routes, arcs_of, trip_map
from explorer.pages.explore import departure_text
from explorer.session.departures import Aims, Sweep, leaving_times, sweep, usual_span
from explorer.session.last_departure import LastDeparture, last_departure
from explorer.session.observed_days import ObservedDays
from explorer.session.on_time import Remarks, remarks_on
from explorer.session.pins import PIN_LETTERS, Pin
from explorer.session.selected_routes import NamedRoute, Selection
from explorer.session.view import View
from explorer.text.units import measures, moment
from explorer.ui import settings_bar, solve_status, state, widgets
from explorer.ui.components import live
from explorer.ui.components.chart import TALL, Click, chart

_CHANCES = (0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0)


class Advice(NamedTuple):
    """When to leave: a headline and a sentence once that is known, and the route if there is one."""

    words: tuple[str, str] | None
    route: NamedRoute | None
    deadline: int

    def show_map(self, view: View) -> None:
        """The route on a map. The chart has its own name, so that the chosen route is not drawn on it."""
        arcs = arcs_of(self.route.strategy) if self.route else ()
        figure = trip_map(view.network, view.settings.origin, view.settings.destination, arcs)
        add_routes(figure, [self.route] if self.route else [])
        chart(figure, key="departure-map", on_click=settings_bar.pick_end)

    def show_chance(self) -> None:
        """The route's chance of keeping the deadline."""
        chance = text.percent(self.route.strategy.chance_by(self.deadline), 3) if self.route else "–"
        live.board(f'<p class="stdn-chance">Chance <b>{chance}</b></p>', key="departure-chance")

    def show_arrivals(self, height: int) -> None:
        """When the route arrives."""
        if self.route:
            chart(low_arrival_chart(self.route, self.deadline), key="departure-arrivals", height=height)
        else:
            st.space("stretch")

    def remarks(self) -> Remarks:
        """What there is to say of the route's chance."""
        if self.route is None:
            return Remarks()
        return remarks_on(self.route.strategy.network, ObservedDays.of(self.route.strategy), self.deadline)


def departures_panel(view: View, selection: Selection | None) -> Advice:
    """Show the fronts over a range of departures. A click opens one."""
    network, settings = view.network, replace(view.settings, departure=0)
    aims, times = _aims(view, selection), leaving_times(network, settings.origin)
    place, span = st.container(), usual_span(network, times, view.settings.departure)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        if selection is None:  # The row that has this control needs a route at the current departure.
            settings_bar.deadline(aims.deadline, label_visibility="collapsed", width=110)
        _chance(aims.chance)
        if len(times) > 1:
            with st.popover("Range"):
                labels = widgets.time_choices(network, times, *span)
                span = st.select_slider("Departures", labels, span, labels.__getitem__)
        work = functools.partial(last_departure, network, settings, aims)
        job = solve_status.start("last-departure", network, (settings, aims), work)
        if not job.wait(max(solve_status.PATIENCE - job.seconds, 0)) or job.error or job.stopped:
            solve_status.watch(job, lambda _: "Looking for the last departure.", key="last-departure")
        last: LastDeparture | None = job.result
        route = last.route if last else None
        if route:
            hint = "Leave then, with this route pinned."
            label = text.markdown(f"Take {network.time_label(route.departure)}")
            st.button(label, key="take", on_click=_take, args=(route, aims), help=hint)
        found: Sweep | None = None
        if not job.running:
            fronts = functools.partial(sweep, network, settings, span)
            sweeping = solve_status.start("departures", network, (settings, span), fronts)
            found = solve_status.watch(sweeping, departure_text.description, key="departures")
    if found and found.fronts:
        with place:
            figure = departure_chart(found, view.settings.departure, aims, last)
            opened = functools.partial(_open, found, aims)
            chart(figure, key="departures", height=f"calc({TALL} - 3.5rem)", on_click=opened)
    return Advice(
        departure_text.advice(network, settings, aims, last) if last else None,
        NamedRoute(route, f"Leaving at {moment(network, route.departure)}", "chosen") if route else None,
        aims.deadline,
    )


def _chance(chance: float) -> None:
    """The chance that the user asks for. A link may have brought an unusual one."""
    labels = {
        own: "For certain" if own == 1 else f"{100 * own:.10g}% sure" for own in sorted({*_CHANCES, chance})
    }

    def change(new: float) -> None:
        state.change_choice(chance=new)

    widgets.select("How sure", labels, "how-sure", chance, change, label_visibility="collapsed", width=125)


def _take(route: Strategy, aims: Aims) -> None:
    """Go to the route's departure. It need not be on the front there, so it is pinned."""
    state.change_settings(departure=route.departure)
    state.change_choice(deadline=aims.deadline, suggested=False)
    if aims.budget is not None:
        state.change_choice(budget=aims.budget)
    pins, pin = state.view().pins, Pin.of(route)
    free = [letter for letter in PIN_LETTERS if letter not in pins]
    if free and pin not in pins.values():
        pins = {**pins, free[0]: pin}
    state.change_view(panel="front", pins=pins)


def _open(found: Sweep, aims: Aims, click: Click) -> None:
    """Go to the departure and the point that were clicked."""
    state.change_settings(departure=click.id)
    state.change_view(panel="front")
    front = next((own for own in found.fronts if own.departure == click.id), None)
    if front is None:
        return
    index = int(np.abs(front.values[:, 0] * measures(front)[0].scale - click.y).argmin())
    state.change_choice(by="point", values=front.points[index].values)
    if aims.met(found, front)[index]:
        state.change_choice(deadline=aims.deadline, suggested=False)
        if aims.budget is not None and front.within_budget(aims.limited, aims.budget) is front.points[index]:
            state.change_choice(by="budget", budget=aims.budget)


def _aims(view: View, selection: Selection | None) -> Aims:
    """The deadline and the budget on show; or the user's own, if this departure has no route."""
    choice = view.choice
    deadline = selection.deadline if selection else choice.deadline
    budget = choice.budget_on(selection.front) if selection else choice.budget
    if deadline is None:
        deadline = view.network.horizon - 1
    return Aims(deadline, choice.chance, choice.limited, budget if choice.by == "budget" else None)
