"""The part of a city that a map opens on. A smaller network is always shown whole."""

from collections.abc import Iterable

import numpy as np
import plotly.graph_objects as go
import shapely

from engine import Network
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.label_sides import clear_sides
from explorer.figures.maps.lines import Lines, Points
from explorer.figures.maps.streets import ENDS

_RIM, _STRAY = 0.1, 0.2
_MAP, _LETTER, _KEY = np.array([520, 340]), np.array([6.4, 16]), 22
"""In pixels on a small screen: a map, a letter of an end's label, and the height of the key or the credit."""
_LEAST_ARCS = 12
"""A view is at least as wide as so many typical arcs, so that a short trip has its surroundings."""


def frame(figure: go.Figure, network: Network, places: Points) -> None:
    """Let a map's axes hold these places, with a rim."""
    low, high = places.min(axis=0), places.max(axis=0)
    side = max(float((high - low).max()), min(_LEAST_ARCS * geometry(network).spacing, 1))
    half = np.maximum(high - low, side / 2) / 2 + _RIM * side
    for axis, middle, reach in zip(("xaxis", "yaxis"), (low + high) / 2, half, strict=True):
        figure.layout[axis].range = [middle - reach, middle + reach]
    bottom, top = figure.layout.yaxis.range
    strip = (top - bottom) * _KEY / _MAP[1]
    figure.layout.yaxis.range = [bottom - strip, top + strip]


def without_strays(places: Points) -> Points:
    """All places but the few that lie far from the rest, as on a motorway that trails out of an extract."""
    low, high = np.percentile(places, [1, 99], axis=0, method="nearest")
    margin = _STRAY * (high - low).max()
    return np.asarray(places[((places >= low - margin) & (places <= high + margin)).all(axis=1)])


def open_on_trip(
    figure: go.Figure, network: Network, origin: str, destination: str, arcs: Iterable[int] = ()
) -> go.Figure:
    """Let a city's map show a trip's ends and these arcs. The user's own view lasts until an end changes."""
    shape = geometry(network)
    if shape.is_city:
        ends = [network.node_index(origin), network.node_index(destination)]
        routes = shape.centres.only(list(arcs))
        frame(figure, network, np.vstack([shape.nodes[ends], routes.points]))
        _label_ends(figure, routes)
        figure.layout.uirevision = f"{figure.layout.uirevision} {ends}"
    return figure


def _label_ends(figure: go.Figure, routes: Lines) -> None:
    """Put the labels of the trip's ends where they cover the least of the routes."""
    ranges = np.array([figure.layout.xaxis.range, figure.layout.yaxis.range])
    room = _MAP - (0, 2 * _KEY)

    def pixels(places: Points) -> Points:
        return np.asarray((places - ranges.mean(axis=1)) / (np.ptp(ranges, axis=1) / _MAP).max() + room / 2)

    lines = shapely.transform(routes.merged().shapes(), pixels).tolist() if len(routes) else []
    for ends in figure.select_traces({"name": ENDS}):
        sizes = np.array([_LETTER * (len(label) - len("<b></b>"), 1) for label in ends.text])
        ends.textposition = clear_sides(pixels(np.column_stack([ends.x, ends.y])), sizes, lines, room)
