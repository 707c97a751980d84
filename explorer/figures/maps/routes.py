"""Routes and strategies, drawn over a base map."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from engine import Front, Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import NODE_LAYER, add_arrows, add_targets, base_map
from explorer.figures.maps.geometry import Points, geometry, halfway, joined, shifted
from explorer.figures.maps.route_offsets import lanes, path_legs
from explorer.session.cache import kept_with_owner
from explorer.session.selected_routes import NamedRoute
from explorer.text import quality
from explorer.text.directions import arc_label, rules_in_words

_ARROW_GAP = 0.16
_ARROW_ROOM = 0.07
"""The length of a stretch on which an arrowhead is clear of both ends."""
_MOST_NODES_FOR_ARROWS = 16


def trip_map(network: Network, origin: str, destination: str) -> go.Figure:
    """The background for routes. Only a small network has room to show the direction of every arc."""
    return base_map(network, origin, destination, arrows=len(network.nodes) <= _MOST_NODES_FOR_ARROWS)


def route_map(front: Front, routes: Sequence[NamedRoute]) -> go.Figure:
    """The map of a front's trip with these routes; with none, how many efficient routes use each arc."""
    figure = trip_map(front.network, front.origin, front.destination)
    if routes:
        add_routes(figure, routes)
    else:
        _add_arc_use(figure, front)
    return figure


def add_routes(figure: go.Figure, routes: Sequence[NamedRoute]) -> None:
    """Draw routes in their lanes, and mark the first one's decision nodes and waits.

    A strategy that is no path has arcs as wide as they are likely.
    """
    if not routes:
        return
    network, width = routes[0].strategy.network, 4.5 if len(routes) == 1 else 3.6
    shape, uses = geometry(network), [route.strategy.arcs or route.strategy.arc_use() for route in routes]
    for route, use, offsets in zip(routes, uses, lanes(network, uses), strict=True):
        if isinstance(use, Mapping):
            lines = {arc: shifted(shape.track(arc), offsets[arc]) for arc in use}
            labels = {arc: f"Used with probability {text.percent(share)}" for arc, share in use.items()}
            _add_flow(figure, network, lines, use, labels, route.name, theme.colour(route), 1.7 * width)
        else:
            _add_path(figure, route, path_legs(network, use, offsets), width)
    _add_decisions(figure, routes[0])


def _add_path(figure: go.Figure, route: NamedRoute, legs: list[Points], width: float) -> None:
    shape = geometry(route.strategy.network)
    figure.add_scatter(
        **joined(legs if shape.roomy else [np.vstack(legs)]),
        mode="lines",
        line={"color": theme.colour(route), "width": width},
        name=text.plotly(route.name),
        showlegend=True,
        hoverinfo="skip",
    )
    if shape.spacing > _ARROW_ROOM:
        _add_directions(figure, legs, theme.colour(route), 2 * width + 11)
    else:
        _add_directions(figure, _straights(np.vstack(legs)), theme.colour(route), 2 * width + 7)


def _straights(line: Points) -> list[Points]:
    """The ends of a line's straight runs: those with room for an arrowhead, if there are several."""
    line = line[np.append(True, np.hypot(*np.diff(line, axis=0).T) > 1e-9)]
    steps = np.diff(line, axis=0)
    headings = np.unwrap(np.arctan2(*steps.T))
    corners = line[np.concatenate([[True], np.abs(np.diff(headings)) > 0.02, [True]])[: len(line)]]
    runs = [corners[start : start + 2] for start in range(len(corners) - 1)]
    roomy = [run for run in runs if math.dist(*run) > _ARROW_ROOM]
    return roomy if len(roomy) > 2 else runs


@kept_with_owner
def _arc_counts(front: Front) -> Counter[int]:
    return Counter(arc for point in front.points for arc in point.arcs or point.strategy.arc_use())


def _add_arc_use(figure: go.Figure, front: Front) -> None:
    """Draw each arc as wide as the number of the front's routes that use it."""
    counts, total = _arc_counts(front), len(front.points)
    shares = {arc: count / total for arc, count in counts.items()}
    labels = {arc: f"Used by {count:,} of {total:,}" for arc, count in counts.items()}
    name = f"Width: how many of the {total:,} {quality.noun(front, plural=True)} use the arc"
    lines = {arc: geometry(front.network).track(arc) for arc in counts}
    _add_flow(figure, front.network, lines, shares, labels, name, theme.ROUTING[front.routing], 9.0)


def _add_flow(
    figure: go.Figure,
    network: Network,
    lines: Mapping[int, Points],
    shares: Mapping[int, float],
    labels: Mapping[int, str],
    name: str,
    colour: str,
    widest: float,
) -> None:
    """Draw arcs with widths for their shares. A trace has one width, so shares go in tenths."""
    if not shares:
        return
    shape = geometry(network)
    widest = min(widest, max(130 * shape.spacing, 5))
    by_tenths = defaultdict(list)
    for arc, share in shares.items():
        by_tenths[round(10 * min(share, 1))].append(lines[arc])
    for tenths, group in sorted(by_tenths.items()):
        figure.add_scatter(
            **joined(group),
            mode="lines",
            line={"color": colour, "width": 1.5 + (widest - 1.5) * tenths / 10},
            opacity=1 if tenths else 0.7,
            name=text.plotly(name),
            showlegend=tenths == max(by_tenths),
            hoverinfo="skip",
        )
    _add_directions(figure, [lines[arc] for arc in shares if shares[arc] >= 0.2], colour, widest + 13)
    tips = [f"{text.plotly(arc_label(network, arc))}<br>{labels[arc]}" for arc in shares]
    add_targets(figure, shape.middles[list(shares)], tips)


def _add_directions(figure: go.Figure, lines: Sequence[Points], colour: str, size: float) -> None:
    """Put an arrowhead on each line's longest stretch, unless one on a longer stretch is too close."""
    kept = np.empty((0, 3))
    for middle in map(halfway, sorted(map(_stretch, lines), key=lambda ends: -math.dist(*ends))):
        if (np.hypot(*(kept[:, :2] - middle[:2]).T) > _ARROW_GAP).all():
            kept = np.vstack([kept, middle])
    add_arrows(figure, kept[:, :2], kept[:, 2], colour, size)


def _stretch(line: Points) -> Points:
    """The ends of a line's longest piece. Of pieces that are about as long, the one nearest the middle."""
    lengths = np.hypot(*np.diff(line, axis=0).T)
    long = np.flatnonzero(lengths >= 0.7 * lengths.max())
    piece = long[len(long) // 2]
    return line[piece : piece + 2]


def _add_decisions(figure: go.Figure, route: NamedRoute) -> None:
    network, rules = route.strategy.network, rules_in_words(route.strategy)
    if not rules:
        return
    shape = geometry(network)
    waits = {rule.node for rule in route.strategy.rules() if rule.arc is None}
    size = 34 if shape.roomy else float(np.clip(110 * shape.spacing, 7, 14))
    for name, symbol, nodes in (
        ("Decision", "diamond", [node for node in rules if node not in waits]),
        ("Wait", "hexagon", [node for node in rules if node in waits]),
    ):
        places = shape.nodes[[network.node_index(node) for node in nodes]]
        fill = theme.PAPER if name == "Decision" else theme.translucent(theme.colour(route), 0.45)
        if nodes:
            figure.add_scatter(
                x=places[:, 0],
                y=places[:, 1],
                mode="markers",
                marker={
                    "symbol": symbol,
                    "size": size,
                    "color": fill,
                    "line": {"color": theme.colour(route), "width": 2},
                },
                name=name,
                hovertext=[text.plotly(rules[node]).replace(", ", ",<br>") for node in nodes],
                hoverinfo="text",
                zorder=NODE_LAYER - 1 if size > 14 else NODE_LAYER + 1,
            )
