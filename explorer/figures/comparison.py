"""Two fronts as staircases (the paper's Figure 5), over the saving at each budget."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray

from engine import TOLERANCE, Comparison, Front
from explorer import text
from explorer.figures import theme
from explorer.figures.cache import reused
from explorer.figures.criterion_space import question_of, shown
from explorer.text import savings
from explorer.text.quality import small_print
from explorer.text.savings import Wording, wording
from explorer.text.units import measures

_MARGIN = 0.04
_SAMPLES = 400
_TITLE_WIDTH = 34
"""A longer title of the upper axis would run into that of the savings."""
_SPLIT = 0.3
"""The share of the chart's height that the savings get."""


def roles(both: Comparison) -> tuple[str, str]:
    """The roles of the restricted and the free front, which give them their colours."""
    return (
        both.restricted.routing,
        "waiting" if both.free.routing == both.restricted.routing else both.free.routing,
    )


def places(front: Front, limited: int) -> NDArray[np.float64]:
    """Where a front's points lie in the chart, which has the criterion with the budget along the bottom."""
    return shown(front, front.values)[:, [limited, 1 - limited]]


def comparison_chart(both: Comparison, limited: int = 0, *, detailed: bool = True) -> go.Figure:
    """The fronts with the gap between them shaded, and under them the saving on each restricted route.

    If `detailed`, the saving is shown at every budget, in its two parts and with its proven range.
    """
    return reused(_build, both, limited, detailed)


def _build(both: Comparison, limited: int, detailed: bool) -> go.Figure:
    units, words = measures(both.free), wording(both)
    unit, saved = units[limited], units[1 - limited]
    points = np.vstack([places(both.restricted, limited), places(both.free, limited)])
    room = _MARGIN * np.where(
        np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), np.maximum(points.max(axis=0), 1)
    )
    low, high = points.min(axis=0) - room, points.max(axis=0) + room * (1, 2)
    high = np.where([unit.is_chance, saved.is_chance], np.minimum(high, 100 + room / 5), high)
    profile, gains = _profile(both, limited, high[0] / unit.scale), savings.on_routes(both, limited)
    is_relative = savings.is_relative(both, limited)
    profile["budget"] *= unit.scale
    profile[["restricted", "mixed", "free"]] *= saved.scale
    figure = theme.new_figure(
        xaxis={
            "title": {"text": text.plotly(f"Budget: {unit.title}")},
            "range": [low[0], high[0]],
            "anchor": "y2",
        },
        yaxis={
            "title": {"text": "<br>".join(map(text.plotly, textwrap.wrap(saved.title, _TITLE_WIDTH)))},
            "range": [low[1], high[1]],
            "domain": [_SPLIT, 1],
        },
        yaxis2={
            "title": {"text": "Saving" if is_relative else "Saving, % points"},
            "range": [
                min(0, 1.1 * profile["saving"].clip(lower=-1).min()),
                _top(profile) if detailed else max(1.3 * gains.max(), 0.01),
            ],
            "domain": [0, _SPLIT - 0.05],
            "tickformat": ".2~%",
            "nticks": 4,
            "fixedrange": True,
        },
        legend={"traceorder": "normal"},
        margin={"t": 14},
        uirevision=f"{question_of(both.free)} {limited} {words.freedom}",
    )
    theme.with_small_print(figure, small_print(both.restricted, both.free))
    colours = [theme.ROLES[role] for role in roles(both)]
    end = places(both.restricted, limited)[:, 0].max()
    spanned = profile
    if savings.points_beyond(both, limited):
        spanned, beyond = (
            profile[side * profile["budget"] <= side * end + end * TOLERANCE] for side in (1, -1)
        )
        _add_beyond(figure, beyond, f"Beyond the {words.routes}")
        if detailed:
            fill = theme.translucent(colours[1], 0.2)
            _add_area(figure, beyond["budget"], 0, beyond["saving"], fill, yaxis="y2")
    if detailed:
        _add_parts(figure, spanned, colours, words)
        if not (both.restricted.exact and both.free.exact):
            _add_range(figure, profile)
    else:
        fill = theme.translucent(colours[1], 0.13)
        _add_area(figure, spanned["budget"], spanned["free"], spanned["restricted"], fill)
        _add_stems(figure, places(both.restricted, limited)[:, 0], gains, colours[1])
    fronts = zip((both.restricted, both.free), words.names, colours, strict=True)
    (thin, open_markers, key), (wide, dots, free_key) = (
        _staircase(front, limited, high[0], name, colour, is_free=bool(side))
        for side, (front, name, colour) in enumerate(fronts)
    )
    figure.add_traces([wide, thin, open_markers, dots, key, free_key])
    return theme.shrinking(figure, 500)


def _profile(both: Comparison, limited: int, last: float) -> pd.DataFrame:
    """The savings on both sides of each step and at even gaps, from the least budget that both keep."""
    fronts, first = (
        (both.restricted, both.free),
        max(own.values[:, limited].min() for own in (both.restricted, both.free)),
    )
    steps = [point[limited] for front in fronts for point in (*front.values, *(front.lower_bound or ()))]
    budgets = np.unique(
        [*steps, *np.multiply(steps, 1 - 10 * TOLERANCE), *np.linspace(first, last, _SAMPLES)]
    )
    return savings.profile(both, limited, budgets[(budgets >= first) & (budgets <= last)])


def _top(profile: pd.DataFrame) -> float:
    """The top of the savings' axis. The range's narrow spikes may pass it."""
    return float(min(max(1.12 * profile["saving"].max(), 1.12 * profile["most"].quantile(0.8), 0.01), 1.02))


def _add_area(
    figure: go.Figure, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, fill: str, **more: Any
) -> None:
    xs, lowers, uppers = np.broadcast_arrays(x, lower, upper)
    outline = {"x": np.append(xs, xs[::-1]), "y": np.append(uppers, lowers[::-1])}
    settings = {"mode": "none", "fill": "toself", "hoverinfo": "skip", "showlegend": "name" in more}
    figure.add_scatter(**outline, **settings, fillcolor=fill, **more)


def _add_parts(figure: go.Figure, profile: pd.DataFrame, colours: list[str], words: Wording) -> None:
    """Shade what mixing saves and what the freedom adds, between the fronts and under them."""
    x, mixing, is_split = profile["budget"], profile["mixing"].fillna(0), profile["mixing"].notna().all()
    mixed = profile["mixed"].fillna(profile["restricted"]).clip(profile["free"], profile["restricted"])
    if mixing.max() > 0:
        _add_area(figure, x, mixed, profile["restricted"], theme.translucent(colours[0], 0.16))
        name = "Mixing"
        _add_area(
            figure, x, 0, mixing, theme.translucent(colours[0], 0.4), yaxis="y2", name=name, legendrank=3
        )
        line = {"color": theme.translucent(colours[0], 0.55), "width": 1}
        figure.add_scatter(
            x=x, y=profile["mixed"], mode="lines", line=line, hoverinfo="skip", showlegend=False
        )
    _add_area(figure, x, profile["free"], mixed, theme.translucent(colours[1], 0.35))
    name = words.rest.capitalize() if is_split else "Saving"
    _add_area(
        figure,
        x,
        mixing,
        profile["saving"],
        theme.translucent(colours[1], 0.75),
        yaxis="y2",
        name=name,
        legendrank=4,
    )


def _add_stems(figure: go.Figure, x: NDArray[np.float64], gains: NDArray[np.float64], colour: str) -> None:
    """The saving on each restricted route, at its own budget."""
    quiet = {"yaxis": "y2", "hoverinfo": "skip", "showlegend": False}
    size = float(np.interp(len(x), [15, 100, 600], [9, 4, 2.5]))
    stems = {"x": np.repeat(x, 3), "y": np.outer(gains, [0, 1, np.nan]).ravel()}
    figure.add_scatter(**stems, mode="lines", line={"color": colour, "width": size / 3}, **quiet)
    figure.add_scatter(
        x=x, y=gains, mode="markers", marker={"color": colour, "size": size}, cliponaxis=False, **quiet
    )


def _add_beyond(figure: go.Figure, profile: pd.DataFrame, words: str) -> None:
    """Grey out the budgets past the restricted front's end. The words stand upright in a narrow strip."""
    start, end = profile["budget"].min(), profile["budget"].max()
    shade = {"fillcolor": theme.translucent(theme.MUTED, 0.09), "line": {"width": 0}, "layer": "below"}
    figure.add_shape(type="rect", x0=start, x1=end, y0=0, y1=1, yref="paper", **shade)
    figure.add_annotation(
        x=end,
        y=(1 + _SPLIT) / 2,
        yref="paper",
        xanchor="right",
        text=words,
        textangle=0 if end - start > 0.4 * (end - figure.layout.xaxis.range[0]) else -90,
        showarrow=False,
        font={"size": 13, "color": theme.MUTED},
    )


def _add_range(figure: go.Figure, profile: pd.DataFrame) -> None:
    """Where the saving between the exact fronts can lie. It goes behind all else."""
    fill = theme.translucent(theme.MUTED, 0.2)
    name = "Proven range"
    _add_area(
        figure,
        profile["budget"],
        profile["least"],
        profile["most"],
        fill,
        yaxis="y2",
        name=name,
        legendrank=5,
    )
    figure.data = (figure.data[-1], *figure.data[:-1])


def _staircase(
    front: Front, limited: int, far: float, name: str, colour: str, *, is_free: bool
) -> tuple[go.Scatter, ...]:
    """A front's line, its points and its key in the legend.

    The free front has a wide, pale line and dots. The restricted one has a thin line and open markers.
    So both show where they coincide.
    """
    points = places(front, limited)
    x, y = points[np.argsort(points[:, 0])].T
    size = float(np.interp(len(points), [15, 100, 600], [7, 4, 2.5] if is_free else [12, 4.5, 2.5]))
    line = {
        "color": theme.translucent(colour, 0.55) if is_free else colour,
        "width": 4 if is_free else 1.5,
        "shape": "hv",
    }
    ending, edge = ("", 0) if is_free else ("-open", 2 if size > 9 else 0.9)
    tooltip = map(theme.hover_line, (measures(front)[limited], measures(front)[1 - limited]), "xy")
    key = {
        "color": colour,
        "symbol": f"circle{ending}",
        "size": 7 if is_free else 10,
        "line": {"width": 0 if is_free else 2},
    }
    return (
        go.Scatter(x=[*x, far], y=[*y, y[-1]], mode="lines", line=line, hoverinfo="skip", showlegend=False),
        go.Scatter(
            x=points[:, 0],
            y=points[:, 1],
            mode="markers",
            marker={"color": colour, "size": size, "line": {"width": edge}, "symbol": f"circle{ending}"},
            name=name,
            hovertemplate="<br>".join(tooltip),
            showlegend=False,
        ),
        go.Scatter(x=[None], y=[None], mode="lines+markers", line=line, marker=key, name=name, legendrank=1),
    )
