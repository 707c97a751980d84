"""The running example's strategies in criterion space (Figures 2 and 3)."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from engine import Comparison, Criterion, Front, Strategy, dominates
from explorer import text
from explorer.figures import marks, theme
from explorer.figures.criterion_space import staircase
from explorer.figures.hypergraph import arrow
from explorer.figures.maps.label_sides import clear_sides
from explorer.figures.two_phase_scenes import StepState, Values, furthest_corner, level_line, open_area
from explorer.pages.example import data
from explorer.text.glossary import KINDS
from explorer.text.savings import share

_PATHS, _OTHERS = theme.ROUTING["a-priori"], theme.ROUTING["adaptive"]
_CHART, _LABEL = np.array([660, 420]), (95, 50)
"""In pixels on a laptop's screen: the room between the axes, and a path's label."""
_SIDES = (
    "top right",
    "bottom right",
    "middle right",
    "top left",
    "bottom left",
    "top center",
    "bottom center",
)


def paths_picture(chosen: Strategy) -> go.Figure:
    """The fixed routes, and the area that the chosen one dominates. A click gives a strategy's index."""
    figure = _axes()
    _add_dominated_area(figure, data.values(chosen), "What the chosen route dominates")
    _add_points(figure, data.paths(), _PATHS, "circle", name="Path")
    _add_points(figure, [data.detour()], theme.MUTED, "x", name="Dominated")
    _add_ring(figure, data.values(chosen))
    return figure


def weights_picture() -> go.Figure:
    """The paths, for `weighting_marks` to be drawn over."""
    figure = _axes()
    _add_points(figure, data.paths(), _PATHS, "circle", name="Path")
    line = {"color": theme.CHOSEN, "width": 3}
    figure.add_scatter(x=[None], y=[None], mode="lines", line=line, name="Equal weighted cost")
    return figure


def weighting_marks(slope: float, best: Sequence[Values]) -> list[marks.Mark]:
    """The line of the least weighted cost at this λ, and rings on the points that it touches."""
    (x, y), ((left, _), (right, _)) = best[0], _box()
    ends = {"x": [left, right], "y": [y + slope * (x - left), y + slope * (x - right)]}
    line = {"mode": "lines", **ends, "line": {"color": theme.CHOSEN, "width": 3}}
    return [line, *(marks.ring(point, theme.CHOSEN, 34) for point in best)]


def search_picture(scene: StepState | None) -> go.Figure:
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
    for group, colour, name in ((data.paths(), _PATHS, "Path"), (others, _OTHERS, "No path")):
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


def worst_picture(chosen: Strategy) -> go.Figure:
    """An arrow from each path's expected costs to its worst ones. A click gives the path's index."""
    paths = data.paths()
    means, worsts = [data.values(path) for path in paths], [data.worst(path) for path in paths]
    figure = _axes(_around([*means, *worsts]), ("Cost c1", "Cost c2"))
    for mean, worst in zip(means, worsts, strict=True):
        if mean != worst:
            ends = {"ax": mean[0], "ay": mean[1], "x": worst[0], "y": worst[1], "axref": "x", "ayref": "y"}
            figure.add_annotation(**ends, standoff=14, arrowhead=2, arrowwidth=2, arrowcolor=theme.ROAD)
    _add_markers(figure, means, [], theme.ROAD, "circle", "Expected (MEC)", range(len(paths)))
    beaten = [any(dominates(other, point) for other in worsts) for point in worsts]
    for is_beaten, symbol, name in ((False, "circle", "Worst case (MMC)"), (True, "x", "Dominated")):
        own = [index for index in range(len(paths)) if beaten[index] == is_beaten]
        labels = [_label(paths[index], worsts[index]) for index in own]
        _add_markers(figure, [worsts[index] for index in own], labels, _PATHS, symbol, name, own, "top right")
    _add_ring(figure, data.worst(chosen))
    return figure


def moved_picture(strategies: Sequence[Strategy]) -> go.Figure:
    """The two fronts of a changed Table 1, with an arrow from where each path stands in the paper."""
    paper = {path.path: data.values(path) for path in data.paths()}
    paths = {each: data.values(each) for each in strategies if each.path}
    every = sorted(set(map(data.values, strategies)))
    fixed, free = (
        [point for point in own if not any(dominates(other, point) for other in own)]
        for own in (sorted(paths.values()), every)
    )
    xs, ys = zip(*_box(), *_around([*paper.values(), *paths.values(), *free]), strict=True)
    room = 0.12 * (max(xs) - min(xs) - 7), 0.08 * (max(ys) - min(ys) - 10)  # for labels, as the axes grow
    box = (min(xs) - room[0], min(ys) - room[1]), (max(xs) + room[0], max(ys) + room[1])
    figure = _axes(box).update_xaxes(dtick=None).update_yaxes(dtick=None)
    for points, colour in ((free, _OTHERS), (fixed, _PATHS)):
        if points:
            _add_line(
                figure,
                staircase(np.array(points), np.array(box[1])).tolist(),
                {"color": colour, "width": 1.5},
            )
    if left := [point for point in paper.values() if point not in paths.values()]:
        _add_markers(figure, left, [], theme.MUTED, "circle-open", "In the paper")
    moves = [(paper[path.path], now) for path, now in paths.items() if paper.get(path.path, now) != now]
    for before, now in moves:
        figure.add_annotation(arrow(before, now, theme.MUTED, 2, 11))

    def pixels(points: Any) -> Any:
        return np.subtract(np.reshape(points, (-1, 2)), box[0]) / np.subtract(box[1], box[0]) * _CHART

    obstacles = [
        *(shapely.LineString(pixels(move)) for move in moves),
        *shapely.points(pixels([*left, *free])),
    ]
    sizes = np.tile(_LABEL, (len(paths), 1))
    sides = dict(
        zip(paths, clear_sides(pixels([*paths.values()]), sizes, obstacles, _CHART, _SIDES), strict=True)
    )
    _add_markers(
        figure, [point for point in free if point not in fixed], [], _OTHERS, "circle", "Other strategy"
    )
    for is_efficient, symbol, name in ((True, "circle", "Path"), (False, "x", "Dominated")):
        own = {path: point for path, point in paths.items() if (point in fixed) == is_efficient}
        labels = [_label(path, point) for path, point in own.items()]
        _add_markers(
            figure, list(own.values()), labels, _PATHS, symbol, name, side=[sides[path] for path in own]
        )
    return figure


def waiting_picture(front: Front, chosen: int) -> go.Figure:
    """A front with waiting, beside the paths without. A click gives a point's index."""
    paths, points = [data.values(path) for path in data.paths()], [point.values for point in front.points]
    figure = _axes(_around([*paths, *points, *(point.values for point in data.front(price=0).points)]))
    colour = theme.ROLES["waiting"]
    _add_markers(figure, paths, [], _PATHS, "circle-open", "No waiting")
    labels = [_label(point.strategy, point.values) for point in front.points]
    _add_markers(figure, points, labels, colour, "circle", "With waiting", range(len(points)))
    _add_ring(figure, points[chosen])
    return figure


def savings_picture(both: Comparison, budget: float, part: int) -> go.Figure:
    """A close-up of the saving within a budget (part 1), of mixing (2) and reacting (3); or else ε (4)."""
    (row,) = both.profile(0, [budget]).to_dict("records")
    fixed, mixed, free = ((budget, row[name]) for name in ("restricted", "mixed", "free"))
    left, right = data.hull_edge(both.restricted, budget)
    paths = [data.values(path) for path in data.paths()]
    others = [point.values for point in both.free.points if point.values not in paths]
    if part == 4:
        figure = _axes()
        moved = [((1 - both.epsilon) * x, (1 - both.epsilon) * y) for x, y in paths]
        far = _box()[1]
        outline = [*map(tuple, staircase(np.array(moved), np.array(far)).tolist()), far]
        _add_line(figure, outline, {}, fill="toself", fillcolor=_PATHS, opacity=0.14)
        _add_markers(figure, moved, [], _PATHS, "circle-open", "Path, less ε")
    else:
        figure = _axes(((left[0] - 0.7, right[1] - 0.5), (right[0] + 0.3, left[1] + 0.6)))
        limit = [(budget, 0), (budget, _box()[1][1])]
        _add_line(figure, limit, {"color": theme.MUTED, "width": 1.5, "dash": "dash"}, "Budget")
        _add_line(figure, [left, fixed], {"color": _PATHS, "width": 1.5, "dash": "dot"})
    if part == 1:
        _add_drop(figure, fixed, free, theme.CHOSEN, f"saving: {share(row['saving'])}")
    if part in (2, 3):
        _add_line(figure, [left, right], {"color": _PATHS, "width": 2}, "Mixes of two paths")
        _add_drop(figure, fixed, mixed, _PATHS, f"mixing: {share(row['mixing'])}")
    if part == 3:
        _add_drop(figure, mixed, free, _OTHERS, f"reacting: {share(row['saving'] - row['mixing'])}")
    for points, colour, name in ((paths, _PATHS, "Path"), (others, _OTHERS, "Strategy")):
        _add_markers(figure, points, list(map(text.pair, points)), colour, "circle", name)
    return figure


def _add_drop(figure: go.Figure, top: Values, bottom: Values, colour: str, words: str) -> None:
    _add_line(figure, [top, bottom], {"color": colour, "width": 9})
    place = {"x": top[0], "y": (top[1] + bottom[1]) / 2, "xanchor": "left", "xshift": 12}
    font = {"size": 22, "color": colour}
    figure.add_annotation(**place, text=f"<b>{words}</b>", font=font, bgcolor=theme.PAPER, showarrow=False)


def _around(points: Sequence[Values]) -> tuple[Values, Values]:
    """Axes that hold these points and their labels."""
    xs, ys = zip(*points, strict=True)
    return (min(xs) - 1.5, min(ys) - 1.5), (max(xs) + 1.3, max(ys) + 1.5)


def _box() -> tuple[Values, Values]:
    xs, ys = zip(*map(data.values, data.strategies()), strict=True)
    return (min(xs) - 0.95, min(ys) - 1.2), (max(xs) + 1, max(ys) + 0.9)


def _axes(box: tuple[Values, Values] | None = None, titles: Sequence[str] = ()) -> go.Figure:
    titles = titles or [Criterion.parse(name).label for name in data.CRITERIA]
    axes = {
        axis: {
            "title": {"text": title},
            "range": [low, high],
            "dtick": 1,
            "fixedrange": True,
        }
        for axis, title, low, high in zip(("xaxis", "yaxis"), titles, *(box or _box()), strict=True)
    }
    return theme.new_figure(**axes, showlegend=True, **theme.WIDE_LEGEND)


def _add_search(figure: go.Figure, scene: StepState) -> None:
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
            x=x,
            y=y,
            ax=9.8,  # The words stand where no point or label is.
            ay=10.3,
            axref="x",
            ayref="y",
            xanchor="right",
            bgcolor=theme.PAPER,
            text=f"corner {text.pair(corner)}",
            font_size=20,
            arrowcolor=theme.INK,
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
    points = [data.values(strategy) for strategy in strategies]
    labels = [
        text.pair(point) if short else _label(strategy, point)
        for strategy, point in zip(strategies, points, strict=True)
    ]
    shapes = [symbol] * len(points) if isinstance(symbol, str) else symbol
    # A label keeps clear of the hull, which passes below and left of the points that are not on it.
    sides = [
        "middle right" if shape == "x" else "top right" if point in data.unsupported() else "bottom left"
        for point, shape in zip(points, shapes, strict=True)
    ]
    ids = [data.strategies().index(strategy) for strategy in strategies]
    _add_markers(figure, points, labels, colour, symbol, name, ids, sides)
    if short:
        figure.data[-1].update(hovertext=[data.name(strategy) for strategy in strategies], hoverinfo="text")


def _label(strategy: Strategy, point: Values) -> str:
    return f"<b>{data.name(strategy)}</b>\u2002<br>\u2002{text.pair(point)}"


def _add_markers(
    figure: go.Figure,
    points: Sequence[Values],
    labels: Sequence[str],
    colour: str,
    symbol: Any,
    name: str,
    ids: Sequence[int] | None = None,
    side: str | Sequence[str] = "bottom left",
) -> None:
    """Points with labels. With `ids` they can be clicked."""
    hollow, is_open = symbol == "diamond", symbol == "circle-open"
    figure.add_scatter(
        x=[x for x, _ in points],
        y=[y for _, y in points],
        mode="markers+text",
        marker={
            "size": 21 if is_open else 16,
            "symbol": symbol,
            "color": theme.PAPER if hollow else colour,
            "line": {"color": colour, "width": 2 if hollow or is_open else 0},
        },
        text=[f"\u2002{label}\u2002" for label in labels],
        textposition=side,
        textfont={"color": theme.MUTED if colour == theme.ROAD else theme.INK, "shadow": theme.HALO},
        name=name,
        legendrank=1,
        meta=None if ids is None else "strategy",
        customdata=list(ids or ()),
        hoverinfo="none",
        cliponaxis=False,
    )


def _add_ring(figure: go.Figure, point: Values) -> None:
    marker = {"symbol": "circle-open", "size": 29, "color": theme.CHOSEN, "line": {"width": 3}}
    figure.add_scatter(
        x=[point[0]], y=[point[1]], mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )
