"""Marks: things to draw, either into a figure or live over it.

A mark is a Plotly scatter trace, as a dict. The browser draws it without Plotly, and understands these
settings: `x`, `y`, `yaxis`, `mode`, `opacity`, `zorder`, `fill`, `fillcolor`, `text`, `textposition` and
`hovertext`; of `line`, the `color`, `width` and `dash`; of `marker`, the `symbol`, `size`, `angle`, `color`,
`opacity` and `line`; and of `textfont`, the `size`, `color` and `shadow`. Text is escaped as for Plotly.

There are four additions:
- `apart` leaves out each text that would run into an earlier one, or into the label of an end of the trip.
- `EDGE` and `-EDGE` as coordinates stand for the two ends of an axis.
- `lines`, a list of arrays of points, stands for `x` and `y`. A line that many options share is sent once.
- `peak` makes a histogram: `y` holds the heights of bars at `x0`, `x0 + dx` and so on, in hundredths of the
  tallest, whose true height is `peak`. The histograms in a chart are drawn to one scale, from 0 to 100.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import plotly.graph_objects as go

from explorer.figures import theme
from explorer.figures.maps.geometry import joined

Mark = dict[str, Any]

EDGE = 1e300


def add_marks(figure: go.Figure, marks: Iterable[Mark]) -> None:
    """Make marks a lasting part of a figure. They must have no `EDGE`, `peak` or `apart`."""
    for mark in marks:
        trace: Mark = {"showlegend": False, "hoverinfo": "text" if "hovertext" in mark else "skip"} | mark
        lines = trace.pop("lines", None)
        figure.add_scatter(**trace, **({} if lines is None else joined(lines)))


def ring(place: Sequence[float], colour: str, size: int = 22, **more: Any) -> Mark:
    """A ring around a point. `more` holds further settings."""
    marker = {"symbol": "circle-open", "size": size, "color": colour, "line": {"width": 3}}
    return {"mode": "markers", "x": [place[0]], "y": [place[1]], "marker": marker, **more}


def label(place: Sequence[float], words: str, side: str, colour: str, size: int = 14) -> Mark:
    """Words beside a place, on a side such as "top right"."""
    font = {"size": size, "color": colour, "shadow": theme.HALO}
    return {
        "mode": "text",
        "x": [place[0]],
        "y": [place[1]],
        "text": [words],
        "textposition": side,
        "textfont": font,
    }


def rule(axis: Literal["x", "y"], at: float, yaxis: str = "y") -> Mark:
    """A line across a plot, at this value of an axis."""
    other = "y" if axis == "x" else "x"
    return {
        "mode": "lines",
        "yaxis": yaxis,
        axis: [at, at],
        other: [-EDGE, EDGE],
        "line": {"color": theme.CHOSEN, "width": 2},
    }


def shade(axis: Literal["x", "y"], at: float, colour: str, opacity: float) -> Mark:
    """A shade over all greater values of an axis."""
    other = "y" if axis == "x" else "x"
    fill = {"fill": "toself", "fillcolor": colour, "opacity": opacity, "line": {"width": 0}}
    return {"mode": "lines", axis: [at, at, EDGE, EDGE], other: [-EDGE, EDGE, EDGE, -EDGE], **fill}


def grip(axis: Literal["x", "y"], at: float, words: str, *, past_middle: bool) -> list[Mark]:
    """The knob of a `rule`, at its top or right end, with words on the side that has room for them."""
    x, y = (at, EDGE) if axis == "x" else (EDGE, at)
    font = {"size": 14, "color": theme.CHOSEN, "shadow": theme.HALO}
    knob = {"size": 17, "color": theme.CHOSEN, "line": {"color": theme.PAPER, "width": 1.5}}
    side = "top left" if axis == "y" else "middle left" if past_middle else "middle right"
    arrows = {"text": ["↔" if axis == "x" else "↕"], "textfont": {"size": 12, "color": theme.PAPER}}
    place = {"x": [x], "y": [y]}
    return [
        {
            "mode": "markers+text",
            **place,
            "marker": knob,
            "text": [f"<b>{words}</b>"],
            "textposition": side,
            "textfont": font,
        },
        {"mode": "text", **place, **arrows},
    ]
