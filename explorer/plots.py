"""The app's charts, for notebooks and papers. Each function returns a new Plotly figure.

    from explorer import plots
    plots.front(front, front.knee()).write_image("front.pdf")

A route may be a `Strategy` or a `Point` of a front. Routes get their colours by their order, so the same
routes in the same order look alike in every figure. This module loads no Streamlit.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

import engine
from engine import Front, InputError, Network, Point, Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.arrivals import arrival_chart
from explorer.figures.comparison import comparison_chart
from explorer.figures.criterion_space import add_band, add_rings, criterion_axes, criterion_space, staircase
from explorer.figures.criterion_space import shown as in_units
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.people import add_people, exposure_marks
from explorer.figures.maps.routes import add_routes, arcs_of, trip_map
from explorer.figures.maps.streets import still
from explorer.figures.marks import add_marks
from explorer.session.selected_routes import NamedRoute

__all__ = ["arrivals", "comparison", "front", "fronts", "network", "routes"]

_ROLES = ("chosen", "A", "E", "C", "D", "B", "a-priori", "adaptive")
_FRONT_ROLES = ("a-priori", "adaptive", "A", "chosen", "E", "B")
_FRONT_SYMBOLS = (
    "circle",
    "square-open",
    "triangle-up-open",
    "diamond-open",
    "x-thin-open",
    "cross-thin-open",
)


def front(front: Front, *marked: Strategy | Point, names: Sequence[str] | None = None) -> go.Figure:
    """Criterion space: the points, their hull and triangles, and the band that a proven ε leaves open.

    Each `marked` route gets a ring, and its entry of `names` in the legend.
    """
    _check("front", front, Front)
    rings = _named(marked, names, front.network)
    figure = criterion_space(front)
    first_ring = len(figure.data)
    add_rings(figure, front, rings)
    for ring in figure.data[first_ring:]:
        ring.update(showlegend=True, mode="markers", marker={"size": 18, "line": {"width": 2}})
    if front.epsilon is None:
        figure.add_scatter(x=[None], y=[None], mode="none", name="Nothing proven: better points may exist")
    return _for_print(figure)


def fronts(first: Front, *others: Front | Iterable[Any], names: Sequence[str] | None = None) -> go.Figure:
    """Several fronts of the same criteria as staircases, each with a shape that tells it apart in grey.

    Any but the first may be a list of routes or of pairs of values, as `Front.with_routes` takes them.
    """
    _check("fronts", first, Front)
    drawn = [first, *(own if isinstance(own, Front) else first.with_routes(own) for own in others)]
    for own in drawn:
        first.shortfalls(own)  # refuses other criteria
    labels = list(map(text.plotly, _names(names, len(drawn), "Front")))
    figure, places = criterion_axes(first), [in_units(own, own.values) for own in drawn]
    every = np.vstack(places)
    far = every.max(axis=0) + 0.04 * np.ptp(every, axis=0) if len(every) else np.zeros(2)
    looks = itertools.cycle(zip(_FRONT_ROLES, _FRONT_SYMBOLS, strict=True))
    for own, points, label, (role, symbol) in zip(drawn, places, labels, looks, strict=False):
        colour, size = theme.ROLES[role], (8 if own is first else 12) * (1 if len(points) < 60 else 0.5)
        add_band(figure, own, colour, label)
        x, y = staircase(points, far).T
        figure.add_scatter(
            x=x, y=y, mode="lines", line={"color": colour, "width": 1.2}, showlegend=False, hoverinfo="skip"
        )
        marker = {"symbol": symbol, "color": colour, "size": size, "line": {"width": 1.5, "color": colour}}
        figure.add_scatter(x=points[:, 0], y=points[:, 1], mode="markers", marker=marker, name=label)
    return _for_print(figure.update_layout(showlegend=True))


def routes(*strategies: Strategy | Point, names: Sequence[str] | None = None) -> go.Figure:
    """Routes on the map. A strategy that is no path has arcs as wide as they are likely.

    The first route's end nodes, decisions and waits are marked. `names` go in the legend.
    """
    shown = _one_or_more(strategies, names)
    first = shown[0].strategy
    figure = trip_map(
        first.network, first.origin, first.destination, arcs_of(*(own.strategy for own in shown))
    )
    add_marks(figure, exposure_marks(first, theme.CHOSEN))
    add_routes(figure, shown)
    add_people(figure, first.network, first.departure)
    return _for_print(figure)


def arrivals(
    *strategies: Strategy | Point, names: Sequence[str] | None = None, deadline: int | None = None
) -> go.Figure:
    """The probability of arriving at each time, for each route. A line marks the step `deadline`."""
    shown = _one_or_more(strategies, names)
    last = shown[0].strategy.network.last_step
    if deadline is not None and not (isinstance(deadline, int | np.integer) and 0 <= deadline <= last):
        raise InputError(
            f"The deadline must be a step from 0 to {last}, not {deadline!r}. "
            "network.time_step() finds the step of a clock time."
        )
    return _for_print(arrival_chart(shown, None if deadline is None else int(deadline)), height=340)


def comparison(restricted: Front, free: Front, criterion: int = 0) -> go.Figure:
    """Two fronts of one trip as staircases, over the saving at each budget on criterion 0 or 1."""
    both = engine.compare(restricted, free)
    both.saving(criterion, 0)  # refuses any other criterion
    return _for_print(comparison_chart(both, int(criterion)), height=600)


def network(network: Network, *, origin: str | None = None, destination: str | None = None) -> go.Figure:
    """The map, with the ends of a trip marked: by default the network's own."""
    _check("network", network, Network)
    return _for_print(base_map(network, origin, destination))


def _for_print(figure: go.Figure, height: int = 500) -> go.Figure:
    """Give a figure one size wherever it is shown, and a legend that explains its lines too."""
    figure.update_traces(showlegend=True, selector={"legendrank": theme.PRINT_RANK})
    return still(figure.update_layout(width=720, height=height))


def _check(function: str, given: object, kind: type) -> None:
    if not isinstance(given, kind):
        raise InputError(f"plots.{function} takes a {kind.__name__}, not a {type(given).__name__}.")


def _one_or_more(given: Sequence[Any], names: Sequence[str] | None) -> list[NamedRoute]:
    if not given:
        raise InputError("Give at least one route, such as front.knee().")
    return _named(given, names, None)


def _named(given: Sequence[Any], names: Sequence[str] | None, on: Network | None) -> list[NamedRoute]:
    """Checked routes with their names and colours. They must be on the map of `on`, or else of the first."""
    strategies = list(map(_strategy, given))
    labels = _names(names, len(given), "Route")
    if not all(_alike(strategy.network, on or strategies[0].network) for strategy in strategies):
        raise InputError("The routes of one figure need networks with the same nodes, arcs and clock.")
    return list(map(NamedRoute, strategies, labels, itertools.cycle(_ROLES)))


def _names(names: Sequence[str] | None, count: int, thing: str) -> list[str]:
    if names is None:
        return [f"{thing} {number}" for number in range(1, count + 1)] if count > 1 else [thing]
    if isinstance(names, str) or len(names) != count:
        raise InputError(f"`names` must list one name for each of the {count} {thing.lower()}s.")
    return list(map(str, names))


def _strategy(route: object) -> Strategy:
    if isinstance(route, Point):
        return route.strategy
    if isinstance(route, Strategy):
        return route
    if route is None:
        raise InputError("One of the routes is None, which is what within_budget gives if no point keeps it.")
    hint = " Put a * before it to give its items one by one." if isinstance(route, list | tuple) else ""
    raise InputError(f"A route is a Strategy or a Point, not a {type(route).__name__}.{hint}")


def _alike(one: Network, other: Network) -> bool:
    same_arcs = np.array_equal(one.tails, other.tails) and np.array_equal(one.heads, other.heads)
    return same_arcs and (one.nodes, one.clock) == (other.nodes, other.clock)
