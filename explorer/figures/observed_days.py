"""The observed days, drawn over a route's arrival distribution: a tick for each, and their histogram."""

import math

import numpy as np
from numpy.typing import NDArray

from engine import ObservedDays
from explorer.figures import theme
from explorer.figures.marks import Mark

_SHOWN = 0.97
"""The share of the days that an axis makes room for. One freak day would squeeze all the others."""
_BARS = 16


def day_span(days: ObservedDays) -> tuple[int, int]:
    """The first and the last step that an axis needs for these days. There must be some."""
    return math.floor(days.arrivals.min()), math.ceil(np.quantile(days.arrivals, _SHOWN))


def day_ticks(days: ObservedDays, last: float, height: float, colour: str = theme.INK) -> list[Mark]:
    """A tick at this height for each day. The days after the step `last` point on from there."""
    network, marks = days.strategy.network, []
    labels = np.array(
        [f"{date}: {network.time_of_day(time)}" for date, time in zip(days.dates, days.arrivals, strict=True)]
    )
    if (within := days.arrivals <= last).any():
        marker = {"symbol": "line-ns", "size": 9, "color": colour, "line": {"width": 1, "color": colour}}
        x = days.arrivals[within].round(2).tolist()
        marks.append({"x": x, "y": [height] * len(x), "marker": marker, "hovertext": labels[within].tolist()})
    if not within.all():
        marker = {"symbol": "triangle-right", "size": 9, "color": colour}
        words = "<br>".join(labels[~within][np.argsort(-days.arrivals[~within])][:10])
        marks.append({"x": [last], "y": [height], "marker": marker, "hovertext": [words]})
    return [{"mode": "markers", **mark} for mark in marks]


def day_histogram(days: ObservedDays, model_width: int) -> Mark:
    """The outline of the days' histogram, on the scale of a live one whose bars hold so many steps."""
    first, last = day_span(days)
    width = max(math.ceil((last - first + 1) / _BARS), model_width)
    steps: NDArray[np.int64] = np.rint(days.arrivals).astype(np.int64)
    counts = np.bincount((steps[steps <= last] - first) // width)
    return {
        "mode": "lines",
        "x0": first - width + (width - 1) / 2,
        "dx": width,
        "y": [0, *np.rint(100 * counts / counts.max()).astype(int).tolist(), 0],
        "peak": float(counts.max() / len(steps) * model_width / width),
        "line": {"color": theme.INK, "width": 1.2},
    }
