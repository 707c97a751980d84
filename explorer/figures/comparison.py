"""Two fronts in one chart (Figure 5), and a film of where two travellers may be."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from engine import Front, Strategy
from explorer.figures import theme
from explorer.figures.animation import Change, Film, Reel
from explorer.figures.arrivals import arrival_chart
from explorer.figures.criterion_space import add_band, add_front, add_rings, criterion_axes, shown, staircase
from explorer.figures.maps.base_map import NODE_LAYER
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.routes import route_map
from explorer.figures.maps.small_map import small_map
from explorer.pages.compare.sentences import Price, coinciding, nodes_told
from explorer.session.selected_routes import NamedRoute
from explorer.text.glossary import KINDS
from explorer.text.units import moment

DOT = 21
"""The diameter, in pixels, of a traveller who is in one place for certain."""
_MOST_FRAMES = 120
_CROWD = 60
_UNSEEN = 0.002
_FILM_SECONDS = 12


def two_fronts(fronts: Sequence[Front], routes: Sequence[NamedRoute], price: Price) -> go.Figure:
    """The restricted and the free front, named and coloured as their chosen routes are.

    A click gives "front-0" or "front-1", and the point's index.
    """
    figure = criterion_axes(fronts[0]).update_layout(theme.WIDE_LEGEND)
    if price.share:
        _add_gap(figure, *fronts)
    both_banded = not any(front.exact for front in fronts)
    for front, route in zip(fronts, routes, strict=True):
        add_band(figure, front, theme.colour(route), f"{route.name}: band" if both_banded else "Proven band")
    for side in (1, 0):
        name, colour = routes[side].name, theme.colour(routes[side])
        add_front(figure, fronts[side], name=name, colour=colour, kind=f"front-{side}", triangles=False)
        if len(fronts[side].points) > _CROWD:  # large markers would hide the gap and the band
            small = {"size": 4.5, "line": {"width": 0.8}}
            figure.update_traces(marker=small, selector={"meta": f"front-{side}"})
            figure.update_traces(marker_size=7, selector={"meta": f"front-{side}", "showlegend": True})
    if max(len(front.points) for front in fronts) <= _CROWD:
        _uncover(figure, *fronts)
    _explain_shapes(figure, fronts)
    add_rings(figure, fronts[0], routes)
    figure.data[-1].marker.size += 7  # so that both rings show around one point
    if price.share:
        _mark(figure, fronts, price)
    return figure


def one_front(front: Front, route: NamedRoute) -> go.Figure:
    """A front that has none to be compared with. A click gives "front-0" and the point's index."""
    figure = criterion_axes(front)
    add_band(figure, front, theme.colour(route))
    add_front(figure, front, colour=theme.colour(route), kind="front-0")
    add_rings(figure, front, [route])
    return figure


def _uncover(figure: go.Figure, restricted: Front, free: Front) -> None:
    """Enlarge the free front's markers where the restricted front's lie on top of them."""
    covered = coinciding(free.values, restricted.values)
    for trace in figure.select_traces({"meta": "front-1"}):
        trace.marker.update(size=trace.marker.size + 6 * covered[trace.customdata], opacity=1)


def _explain_shapes(figure: go.Figure, fronts: Sequence[Front]) -> None:
    """Legend entries for the kinds of point other than the extreme ones, which stand for their front."""
    present = {point.kind for front in fronts for point in front.points}
    for kind, ending in (("non-extreme", ""), ("unsupported", "-open")):
        if kind in present:
            marker = {"symbol": theme.SYMBOLS[kind] + ending, "size": 8, "color": theme.MUTED}
            figure.add_scatter(
                x=[None], y=[None], mode="markers", marker=marker, name=KINDS[kind], legend="legend2"
            )
    corner = {"x": 0, "y": 0, "yanchor": "bottom", "bgcolor": theme.translucent(theme.PAPER, 0)}
    figure.update_layout(
        legend2=corner | {"font": {"size": 13}, "itemclick": False, "itemdoubleclick": False}
    )


def _mark(figure: go.Figure, fronts: Sequence[Front], price: Price) -> None:
    """A bar from the free point, as long as the restricted front's shortfall there."""
    start = fronts[1].values[price.at.free]
    end = np.where(np.arange(2) == price.axis, fronts[0].values[price.at.restricted], start)
    bar = shown(fronts[0], [start, end])
    line = {"color": theme.INK, "width": 3}
    figure.add_scatter(x=bar[:, 0], y=bar[:, 1], mode="lines", line=line, hoverinfo="skip", showlegend=False)
    xs = np.concatenate([front.values[:, 0] for front in fronts])
    found = "" if all(front.exact for front in fronts) else " found"
    room_on_the_right = end[0] <= xs.min() + 0.6 * np.ptp(xs)
    at_the_edge = end[0] > xs.min() + 0.8 * np.ptp(xs)
    figure.add_annotation(
        x=bar[1, 0],
        y=bar[1, 1],
        ax=45 if room_on_the_right else 0,
        ay=-25 if room_on_the_right else -60,
        xanchor="left" if room_on_the_right else "right" if at_the_edge else "center",
        text=f"<b>Greatest saving{found}: {price.label}</b>",
        arrowcolor=theme.INK,
        arrowwidth=1,
        bgcolor=theme.PAPER,
    )


def _add_gap(figure: go.Figure, restricted: Front, free: Front) -> None:
    """Shade what the free front reaches and the restricted one does not."""
    own = shown(restricted, restricted.values)
    both = np.unique(np.vstack([own, shown(free, free.values)]), axis=0)
    best = both[both[:, 1] <= np.minimum.accumulate(both[:, 1])]
    far = both.max(axis=0) + 0.04 * np.ptp(both, axis=0)  # so that a gap beyond either end shows too
    outline = np.vstack([staircase(own, far), staircase(best, far)[::-1]])
    figure.add_scatter(
        x=outline[:, 0],
        y=outline[:, 1],
        mode="none",
        fill="toself",
        fillcolor=theme.MUTED,
        opacity=0.26,
        name="Gap",
        hoverinfo="skip",
    )


def journeys(fronts: Sequence[Front], routes: Sequence[NamedRoute]) -> Film:
    """The two routes' maps and their arrivals, with a frame for each moment from departure to arrival."""
    network, arrivals = fronts[0].network, [route.strategy.arrivals() for route in routes]
    start = fronts[0].departure
    end = max(time for own in arrivals for time, share in own.items() if share >= 1e-4 * max(own.values()))
    times = [*range(start, end, math.ceil((end - start) / _MOST_FRAMES)), end]
    reels = {}
    for name, front, route in zip(("restricted", "free"), fronts, routes, strict=True):
        reel = reels[name] = Reel(small_map(route_map(front, [route]), network, nodes_told(route.strategy)))
        marker = {"color": theme.CHOSEN, "opacity": 0.6, "line": {"color": theme.PAPER, "width": 1}}
        track = reel.trace(mode="markers", marker=marker, zorder=NODE_LAYER + 2, cliponaxis=False)
        for frame, time in enumerate(times):
            track.set(frame, _whereabouts(route.strategy, time))
    reel = reels["arrivals"] = Reel(
        arrival_chart(routes).update_layout(showlegend=False, margin={"t": 8, "b": 40})
    )
    reel.figure.update_layout(
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    )
    cursor = reel.trace(mode="lines", line={"color": theme.CHOSEN, "width": 2}, yaxis="y2")
    captions = []
    for frame, time in enumerate(times):
        cursor.set(frame, {"x": [time, time], "y": [0, 1]})
        shares = (sum(share for at, share in own.items() if at <= time) for own in arrivals)
        arrived = ", ".join(
            f"{route.name.lower()} {share:.0%}" for route, share in zip(routes, shares, strict=True)
        )
        captions.append(
            f"The dots show where the traveller may be at {moment(network, time)}. Arrived: {arrived}."
        )
    return Film(reels, captions, speed=max(len(times) / _FILM_SECONDS, 1.5))


def _whereabouts(strategy: Strategy, time: int) -> Change:
    """A dot for each node and arc, with an area for the chance of being there."""
    network, shape = strategy.network, geometry(strategy.network)
    at_nodes, on_arcs = strategy.whereabouts(time)
    spots = [(shape.nodes[network.node_index(node)], share) for node, share in at_nodes.items()]
    spots += [(shape.middles[arc], share) for arc, share in on_arcs.items()]
    seen = [(place.round(4).tolist(), share) for place, share in spots if share >= _UNSEEN]
    return {
        "x": [x for (x, _), _ in seen],
        "y": [y for (_, y), _ in seen],
        "marker.size": [round(DOT * math.sqrt(share), 1) for _, share in seen],
    }
