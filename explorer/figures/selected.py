"""The three charts of a selection, without the choice: `live.choosing` draws that over them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine import Front
from explorer.figures import theme
from explorer.figures.arrivals import Arrivals, arrival_axes, span_of
from explorer.figures.criterion_space import (
    add_band,
    add_front,
    add_rings,
    criterion_axes,
    criterion_space,
    shown,
)
from explorer.figures.live.choosing import MOST_NUMBERED, front_span
from explorer.figures.live.sketches import sketches
from explorer.figures.maps.base_map import add_arcs
from explorer.figures.maps.edits import add_edits
from explorer.figures.maps.people import add_people
from explorer.figures.maps.routes import WIDTH, add_arc_use, add_routes, arcs_of, trip_map
from explorer.figures.observed_days import day_span
from explorer.session.on_time import chosen_days
from explorer.session.selected_routes import Selection
from explorer.text import quality
from explorer.text.glossary import KINDS_EXPLAINED

_MOST_LETTERS_BESIDE_BUTTONS = 48


class Ghost(NamedTuple):
    """Another front of the same trip, to be drawn faintly behind the one in view."""

    front: Front
    name: str


def front_chart(selection: Selection, ghosts: Sequence[Ghost] = ()) -> go.Figure:
    """Criterion space, with the pinned routes ringed."""
    front = selection.front
    figure = _main_routes(front, selection.main) if selection.main else criterion_space(front)
    figure.update_layout(hovermode=False, margin={"t": 40})
    for trace in figure.data:
        if trace.showlegend is not False and trace.name in KINDS_EXPLAINED:
            trace.name = KINDS_EXPLAINED[trace.name]
    own = len(figure.data)
    for ghost in ghosts:
        colour = theme.MUTED if ghost.front.routing == front.routing else theme.ROUTING[ghost.front.routing]
        add_front(figure, ghost.front, name=ghost.name, colour=colour, kind=None, triangles=False)
    for trace in figure.data[own:]:
        trace.opacity = 0.45
    figure.data = figure.data[own:] + figure.data[:own]
    if selection.main or len(front.points) <= MOST_NUMBERED:
        _add_numbers(figure, front, list(selection.main or range(len(front.points))))
    add_rings(figure, front, selection.pinned)
    if selection.chosen and selection.index is None:  # The axes must hold its ring.
        add_rings(figure, front, [selection.chosen])
        figure.data[-1].opacity = 0
    legend = [trace.name for trace in figure.data if trace.showlegend is not False]
    if sum(map(len, legend)) > _MOST_LETTERS_BESIDE_BUTTONS:
        figure.update_layout(theme.WIDE_LEGEND)
    return theme.shrinking(figure, 440)


def map_chart(selection: Selection) -> go.Figure:
    """The map with the pinned routes; and if no rule chooses, how many of the front's routes use each arc."""
    front, view = selection.front, selection.view
    arcs = arcs_of(front, *(route.strategy for route in selection.off_the_front))
    figure = trip_map(view.network, front.origin, front.destination, arcs)
    if selection.rule == "none":
        add_arc_use(figure, front)
    else:
        _explain_route(figure, front)
        main = () if selection.rule == "advice" else selection.main
        if others := sorted({arc for index in main for arc in front.points[index].arcs or ()}):
            colour = theme.translucent(theme.ROUTING[front.routing], 0.6)
            add_arcs(figure, view.network, others, colour, 2.2, name="Routes that really differ")
    add_people(figure, front.network, front.departure)
    add_routes(figure, selection.pinned, beside=True)
    if view.before:
        add_edits(figure, view.network, view.before)
    return theme.shrinking(figure, 560)


def arrivals_chart(selection: Selection) -> go.Figure:
    """A time axis with room for every point's arrivals, the pins', the deadline and any observed days."""
    days, others = chosen_days(selection), (Arrivals.of(route.strategy) for route in selection.off_the_front)
    seen = [
        *front_span(selection.front),
        selection.deadline,
        *(day_span(days) if days and days.dates else ()),
    ]
    return arrival_axes(selection.front.network, span_of(others, *seen))


def _main_routes(front: Front, main: Sequence[int]) -> go.Figure:
    """Criterion space with these points in full, and the others as pale dots."""
    figure, places, colour = criterion_axes(front), shown(front, front.values), theme.ROUTING[front.routing]
    add_band(figure, front)
    for name, members, marker in (
        ("Their variants", np.delete(np.arange(len(places)), main), {"size": 6, "opacity": 0.35}),
        ("Routes that really differ", np.array(main), {"size": 12, "opacity": 1}),
    ):
        x, y = places[members].T
        points = {"meta": "point", "customdata": members, "legendrank": len(members)}
        figure.add_scatter(x=x, y=y, mode="markers", marker=marker | {"color": colour}, name=name, **points)
    return figure


def _explain_route(figure: go.Figure, front: Front) -> None:
    """Legend entries for the route that is drawn live, and for the symbols that the front's routes have."""
    line = {"color": theme.CHOSEN, "width": WIDTH}
    figure.add_scatter(
        x=[None], y=[None], mode="lines", line=line, name=quality.noun(front).title(), showlegend=True
    )
    if front.routing == "a-priori" and not front.waiting:
        return  # These have no symbols, and the map need not wait for their sketches.
    made = sketches(front, theme.CHOSEN).values()
    symbols = {mark["name"]: mark["marker"] for sketch in made for mark in sketch.route if "name" in mark}
    for name, marker in sorted(symbols.items()):
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker | {"size": 10}, name=name)


def _add_numbers(figure: go.Figure, front: Front, indices: list[int]) -> None:
    """The numbers by which the text calls the points, away from the hull and clear of a ring."""
    places = shown(front, front.values[indices])
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="markers+text",
        marker={"size": 11, "opacity": 0},
        text=[str(index + 1) for index in indices],
        textposition=[
            "top right" if front.points[index].kind == "unsupported" else "bottom left" for index in indices
        ],
        textfont={"size": 13, "color": theme.MUTED, "shadow": theme.HALO},
        cliponaxis=False,
        hoverinfo="skip",
        showlegend=False,
    )
