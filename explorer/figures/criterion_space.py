"""Criterion space: a front's points, its hull and triangles, and the band that a proven ε leaves open.

These functions take the engine's values, and draw them in the units that the user knows.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine import Front, Network
from explorer import text
from explorer.figures import theme
from explorer.figures.cache import reused
from explorer.figures.maps.geometry import joined
from explorer.figures.maps.lines import Points
from explorer.session.selected_routes import NamedRoute
from explorer.text.glossary import KINDS
from explorer.text.quality import small_print
from explorer.text.units import Measure, measures

_MOST_OUTLINED = 150


def criterion_space(front: Front) -> go.Figure:
    """A front, with the band that its ε leaves open."""
    return reused(_build, front)


def _build(front: Front) -> go.Figure:
    figure = criterion_axes(front)
    add_band(figure, front)
    add_front(figure, front)
    return figure


def criterion_axes(front: Front) -> go.Figure:
    """Empty axes for a front's two criteria. A zoom lasts for as long as the question is the same."""
    first, second = measures(front)
    figure = theme.new_figure(
        xaxis={"title": {"text": text.plotly(first.title)}, **_least_span(front.values[:, 0] * first.scale)},
        yaxis={
            "title": {"text": text.plotly(second.title)},
            **_least_span(front.values[:, 1] * second.scale),
        },
        uirevision=question_of(front),
    )
    return theme.with_small_print(figure, small_print(front))


def question_of(front: Front) -> str:
    """A name that fronts share if they have the same criteria and trip."""
    return str(hash((front.network.name, front.criteria, front.origin, front.destination, front.departure)))


def _least_span(values: Points) -> dict[str, Any]:
    """Room around a lone value. Left alone, an axis would zoom in until it showed rounding errors."""
    if not len(values) or np.ptp(values) > 1e-7 * values.max():
        return {}
    value = float(values[0])
    return {"autorangeoptions": {"include": [0.95 * value, 1.05 * value or 1.0]}}


def blank_axes(network: Network, criteria: tuple[str, str], words: str) -> go.Figure:
    """What stands in for a front that is not there: its axes, and a few plain words."""
    x, y = (
        {"title": {"text": text.plotly(Measure.of(network, own).title)}, "showticklabels": False, "ticks": ""}
        for own in criteria
    )
    middle = {
        "x": 0.5,
        "y": 0.5,
        "xref": "paper",
        "yref": "paper",
        "showarrow": False,
        "bgcolor": theme.PAPER,
    }
    note = {"text": text.plotly(words), "font": {"size": 16, "color": theme.MUTED}, **middle}
    return theme.new_figure(xaxis=x, yaxis=y, annotations=[note], dragmode=False)


def shown(front: Front, values: Any) -> Points:
    """Pairs of the engine's values, as places on the front's axes."""
    return np.asarray(np.reshape(values, (-1, 2)) * [measure.scale for measure in measures(front)], float)


def add_front(
    figure: go.Figure,
    front: Front,
    *,
    name: str = "",
    colour: str = "",
    kind: str | None = "point",
    triangles: bool = True,
) -> None:
    """Draw the hull, the triangles and the points. A click gives `kind` and the point's index.

    The legend explains the shapes; or, given a `name`, tells this front from others in the chart.
    """
    colour = colour or theme.ROUTING[front.routing]
    quiet = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    lines = quiet | ({"legendrank": theme.PRINT_RANK} if not name and len(front.points) > 1 else {})
    if triangles and front.triangles:
        sides = joined(shown(front, triangle) for triangle in front.triangles)
        figure.add_scatter(
            **sides, line={"color": theme.MUTED, "width": 1, "dash": "4px,3px"}, name="Triangles", **lines
        )
    hull = shown(front, [point.values for point in front.hull])
    figure.add_scatter(x=hull[:, 0], y=hull[:, 1], line={"color": colour, "width": 1.8}, name="Hull", **lines)

    first, second = measures(front)
    tooltip = f"{theme.hover_line(first, 'x')}<br>{theme.hover_line(second, 'y')}<extra></extra>"
    places, kinds = shown(front, front.values), np.array([point.kind for point in front.points], str)
    if len(places):
        # An unseen margin leaves room for a ring, so that the axes stay put as the ring moves.
        margin = 0.04 * np.ptp(places, axis=0)
        x, y = np.column_stack([places.min(axis=0) - margin, places.max(axis=0) + margin])
        figure.add_scatter(x=x, y=y, **quiet | {"mode": "markers"}, marker={"opacity": 0, "size": 4})
    size = float(np.interp(len(places), [15, 100, 600], [11, 8, 5]))
    for point_kind in reversed(KINDS):
        members = np.flatnonzero(kinds == point_kind)
        hollow = point_kind == "unsupported"
        crowded = len(members) > _MOST_OUTLINED  # Full outlines would then hide the neighbours.
        if not len(members):
            continue
        marker: dict[str, Any] = {
            "symbol": theme.SYMBOLS[point_kind],
            "color": theme.PAPER if hollow else colour,
        }
        edge = colour if hollow else theme.PAPER
        label = text.plotly(name) or KINDS[point_kind]
        figure.add_scatter(
            x=places[members, 0],
            y=places[members, 1],
            mode="markers",
            marker=marker
            | {
                "size": max(size + 1, 6 if crowded else 9) if point_kind == "extreme" else size - 1,
                "line": {
                    "color": edge,
                    "width": (0.7 if crowded else 1.5) if hollow else 0 if crowded else 1,
                },
            },
            name=label,
            showlegend=False,
            meta=kind,
            customdata=members,
            text=members + 1,
            hovertemplate=f"<b>No. %{{text}}</b>, {point_kind}<br>{tooltip}",
        )
        if not name or point_kind == "extreme":
            # The legend shows the shape at full size, however small the points are.
            figure.add_scatter(
                x=[None],
                y=[None],
                mode="markers",
                marker=marker
                | {
                    "size": 11 if point_kind == "extreme" else 9,
                    "line": {"color": colour, "width": 1.5 * hollow},
                },
                name=label,
                legendrank=list(KINDS).index(point_kind) if not name else None,
            )


def add_band(figure: go.Figure, front: Front, colour: str = "", name: str = "Proven band") -> None:
    """Shade where a better point may still lie: between an approximate front and its lower bound."""
    if front.exact or not front.lower_bound or not front.points:
        return
    found, bound = shown(front, front.values), shown(front, sorted(front.lower_bound))
    bound = bound[bound[:, 1] <= np.minimum.accumulate(bound[:, 1])]
    far = np.maximum(found.max(axis=0), bound.max(axis=0))
    outline = np.vstack([staircase(found, far), staircase(bound, far)[::-1]])
    figure.add_scatter(
        x=outline[:, 0],
        y=outline[:, 1],
        mode="none",
        fill="toself",
        fillcolor=theme.translucent(colour or theme.ROUTING[front.routing], 0.2),
        name=f"{name}, ε = {text.proven_percent(front.epsilon or 0)}",
        hoverinfo="skip",
    )


def add_rings(figure: go.Figure, front: Front, routes: Sequence[NamedRoute]) -> None:
    """Ring each route's place in its own colour. It need not be a point of the front."""
    for route in routes:
        x, y = shown(front, [route.strategy.value(criterion) for criterion in front.criteria])[0]
        figure.add_scatter(
            x=[x],
            y=[y],
            mode="markers+text",
            marker={
                "symbol": "circle-open",
                "size": 22,
                "color": theme.colour(route),
                "line": {"width": 3},
            },
            text=[f"<b>{route.pin}</b>"],
            textposition="top right",
            textfont={"color": theme.colour(route)},
            name=text.plotly(route.name),
            cliponaxis=False,
            hoverinfo="skip",
            showlegend=False,
        )


def staircase(points: Points, far: Points) -> Points:
    """The edge of what sorted nondominated points dominate, from the top to the right of the chart."""
    xs, ys = np.repeat(points[:, 0], 2), np.repeat(points[:, 1], 2)
    return np.column_stack([np.append(xs, far[0]), np.insert(ys, 0, far[1])])
