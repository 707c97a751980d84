"""The running example's strategies in criterion space (Figures 2 and 3)."""

import itertools
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine import Criterion, Front, Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.two_phase_scenes import Scene, Values, furthest_corner, level_line, open_area
from explorer.pages.example import data
from explorer.text.glossary import KINDS

_PATHS, _OTHERS = theme.ROUTING["a-priori"], theme.ROUTING["adaptive"]


def paths_picture(chosen: Strategy) -> go.Figure:
    """The paths, and the area that the chosen one dominates. A click gives "strategy" and its index."""
    figure = _axes()
    _add_dominated_area(figure, data.values(chosen), "Worse in both costs than the chosen path")
    _add_points(figure, data.paths(), _PATHS, "circle", name="Path")
    _add_ring(figure, data.values(chosen))
    return figure


def search_picture(scene: Scene | None) -> go.Figure:
    """The two-phase method after one step, or before the first. Paths not yet found are grey."""
    figure = _axes()
    supported, found = (scene.supported, scene.found) if scene else ((), ())
    if scene:
        _add_search(figure, scene)
    paths = {data.values(path): path for path in data.paths()}
    _add_points(
        figure, [paths[p] for p in paths if p not in found], theme.ROAD, "circle", name="Not found yet"
    )
    for kind, points in (("extreme", supported), ("unsupported", [p for p in found if p not in supported])):
        _add_points(figure, [paths[p] for p in points], _PATHS, theme.SYMBOLS[kind], name=KINDS[kind])
    if scene and scene.step.values:
        _add_ring(figure, scene.step.values)
    return figure


def strategies_picture(fixed: Front | None, front: Front | None, chosen: Strategy) -> go.Figure:
    """Every strategy, both hulls once known, and the area that the chosen strategy dominates."""
    figure = _axes()
    _add_dominated_area(figure, data.values(chosen), "")
    symbols = {point.values: theme.SYMBOLS[point.kind] for point in front.points} if front else {}
    for each, colour in ((fixed, _PATHS), (front, _OTHERS)):
        if each:
            _add_line(figure, [point.values for point in each.hull], {"color": colour, "width": 1.8})
    others = data.strategies()[len(data.paths()) :]
    for group, colour, name in ((data.paths(), _PATHS, "Path"), (others, _OTHERS, "Changes its mind")):
        shapes = [symbols.get(data.values(strategy), "x" if front else "circle") for strategy in group]
        _add_points(figure, group, colour, shapes, name=name, short=True)
    # Colour and shape mean different things here, so the legend explains them one at a time.
    figure.update_traces(showlegend=False)
    for name, symbol, colour in (
        ("Paths", "circle", _PATHS),
        ("Other strategies", "circle", _OTHERS),
        (KINDS["non-extreme"], theme.SYMBOLS["non-extreme"], theme.MUTED),
        ("Dominated", "x", theme.MUTED),
    ):
        marker = {"symbol": symbol, "size": 11, "color": colour}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=name)
    _add_ring(figure, data.values(chosen))
    return figure


def _box() -> tuple[Values, Values]:
    xs, ys = zip(*map(data.values, data.strategies()), strict=True)
    return (min(xs) - 0.75, min(ys) - 0.9), (max(xs) + 1.25, max(ys) + 0.9)


def _axes() -> go.Figure:
    axes = {
        axis: {
            "title": {"text": Criterion.parse(name).label},
            "range": [low, high],
            "dtick": 1,
            "fixedrange": True,
        }
        for axis, name, low, high in zip(("xaxis", "yaxis"), data.CRITERIA, *_box(), strict=True)
    }
    return theme.new_figure(**axes, showlegend=True, **theme.WIDE_LEGEND)


def _add_search(figure: go.Figure, scene: Scene) -> None:
    step = scene.step
    if outline := open_area(scene):
        _add_line(figure, outline, {}, "Still open", fill="toself", fillcolor=_PATHS, opacity=0.24)
    for left, right in itertools.pairwise(scene.supported if scene.triangle else ()):
        _add_line(
            figure,
            [left, (right[0], left[1]), right],
            {"color": theme.MUTED, "width": 1.2, "dash": "5px,4px"},
        )
    _add_line(figure, scene.supported, {"color": _PATHS, "width": 1.8})
    if step.kind != "closed":
        name = "Equal weighted cost" if step.kind == "weighting" else "Sweep line"
        _add_line(
            figure, level_line(step.weights, scene.level, *_box()), {"color": theme.CHOSEN, "width": 2}, name
        )
    if step.kind != "weighting" and step.upper_bound is not None:
        line = level_line(step.weights, step.upper_bound, *_box())
        _add_line(figure, line, {"color": theme.INK, "width": 1.5, "dash": "dot"}, "Upper bound")
        x, y = corner = furthest_corner(scene)
        figure.add_annotation(
            x=x, y=y, ax=38, ay=-26, text=f"corner {text.pair(corner)}", font_size=15, arrowcolor=theme.INK
        )


def _add_line(
    figure: go.Figure, points: Sequence[Values], line: dict[str, Any], name: str = "", **trace: Any
) -> None:
    xs, ys = [x for x, _ in points], [y for _, y in points]
    figure.add_scatter(
        x=xs,
        y=ys,
        mode="lines" if line else "none",
        line=line,
        name=name,
        showlegend=bool(name),
        hoverinfo="skip",
        **trace,
    )


def _add_dominated_area(figure: go.Figure, point: Values, name: str) -> None:
    far = _box()[1]
    outline = [point, (far[0], point[1]), far, (point[0], far[1])]
    _add_line(figure, outline, {}, name, fill="toself", fillcolor=theme.CHOSEN, opacity=0.14)


def _add_points(
    figure: go.Figure,
    strategies: Sequence[Strategy],
    colour: str,
    symbol: Any,
    *,
    name: str,
    short: bool = False,
) -> None:
    points, hollow = [data.values(strategy) for strategy in strategies], symbol == "diamond"
    labels = [
        text.pair(point) if short else f"<b>{data.name(strategy)}</b>\u2002<br>{text.pair(point)}"
        for strategy, point in zip(strategies, points, strict=True)
    ]
    figure.add_scatter(
        x=[x for x, _ in points],
        y=[y for _, y in points],
        mode="markers+text",
        marker={
            "size": 14,
            "symbol": symbol,
            "color": theme.PAPER if hollow else colour,
            "line": {"color": colour, "width": 2 * hollow},
        },
        text=[f"\u2002{label}\u2002" for label in labels],
        textposition=["middle right" if shape == "x" else "bottom left" for shape in symbol]
        if short
        else "bottom left",
        textfont={
            "size": 15,
            "color": theme.MUTED if colour == theme.ROAD else theme.INK,
            "shadow": theme.HALO,
        },
        name=name,
        legendrank=1,
        meta="strategy",
        customdata=[data.strategies().index(strategy) for strategy in strategies],
        hovertext=[data.name(strategy) for strategy in strategies],
        hoverinfo="text" if short else "none",
        cliponaxis=False,
    )


def _add_ring(figure: go.Figure, point: Values) -> None:
    marker = {"symbol": "circle-open", "size": 25, "color": theme.CHOSEN, "line": {"width": 3}}
    figure.add_scatter(
        x=[point[0]], y=[point[1]], mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )
