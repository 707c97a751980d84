"""When routes arrive: one histogram, for the live charts and for print."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from engine import Network, ObservedDays, Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.marks import Mark, add_marks
from explorer.figures.observed_days import day_span, day_ticks
from explorer.session.selected_routes import NamedRoute

DEADLINE = {"color": theme.INK, "width": 1.5, "dash": "dot"}
"""The line that stands half a step after a deadline."""
_MOST_BARS = 200
_UNSEEN = 0.015
"""A bar of less than this share of the tallest has no height on screen."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The probability of arriving at each step from `first` on. Tails that are too thin to see are cut."""

    first: int
    shares: NDArray[np.float64]

    @classmethod
    def of(cls, strategy: Strategy) -> Self:
        """A strategy's arrivals."""
        arrivals = strategy.arrivals()
        first = next(iter(arrivals))
        shares = np.bincount(np.subtract(list(arrivals), first), list(arrivals.values()))
        start, end = np.flatnonzero(shares >= _UNSEEN * shares.max())[[0, -1]].tolist()
        return cls(first + start, shares[start : end + 1].astype(float))

    def histogram(self, colour: str, width: int, opacity: float, *, is_live: bool = True) -> Mark:
        """Bars of so many steps, filled with this opacity. For print, it holds the probabilities."""
        bars = np.bincount((self.first % width + np.arange(len(self.shares))) // width, self.shares)
        bars, peak = np.pad(bars, 1), float(bars.max())
        heights = {"y": np.rint(100 * bars / peak).astype(int).tolist(), "peak": round(peak, 5)}
        return {
            "mode": "lines",
            "x0": (self.first // width - 1) * width + (width - 1) / 2,
            "dx": width,
            **(heights if is_live else {"y": bars}),
            "line": {"color": colour, "width": 1.5, "shape": "hvh"},
            "fill": "tozeroy",
            "fillcolor": theme.translucent(colour, opacity),
        }


def span_of(arrivals: Iterable[Arrivals], *including: int) -> tuple[int, int]:
    """The first and the last step of any of these arrivals, and of these steps."""
    ends = [*including, *(end for own in arrivals for end in (own.first, own.first + len(own.shares) - 1))]
    return min(ends), max(ends)


def bar_width(network: Network, span: tuple[int, int]) -> int:
    """How many steps a bar must hold, so that a histogram over this span has not too many.

    On modelled roads it holds half-minutes. Finer bars would show the few lengths that a modelled stop has.
    """
    unit = math.ceil(0.5 / network.clock.minutes(1)) if network.modelled and network.clock else 1
    return unit * math.ceil((span[1] - span[0] + 1) / (_MOST_BARS * unit))


def arrival_axes(network: Network, span: tuple[int, int]) -> go.Figure:
    """A low chart with a time axis, for live histograms."""
    axis: dict[str, Any] = _time_axis(network, span) | {"tickfont": {"size": 12}, "tickangle": 0}
    axis["title"] |= {"font": {"size": 13}, "standoff": 2}
    if len(axis.get("tickvals", ())) > 5:
        axis |= {"tickvals": axis["tickvals"][::2], "ticktext": axis["ticktext"][::2]}
    return theme.new_figure(
        xaxis=axis,
        yaxis={"visible": False, "range": [0, 104], "fixedrange": True},
        margin={"l": 16, "r": 16, "t": 4, "b": 38},
        hovermode=False,
    )


def _time_axis(network: Network, span: tuple[int, int]) -> dict[str, Any]:
    room = max(
        2 * bar_width(network, span), (8 - span[1] + span[0]) // 2
    )  # A lone step would fill the chart.
    if network.modelled and network.clock:  # Its ticks are whole minutes, and it needs two.
        room = max(room, math.ceil((120 / network.clock.step_seconds - span[1] + span[0]) / 2))
    first, last = max(span[0] - room, -1), span[1] + room
    return theme.time_axis(network, first, last, "Arrival time") | {"range": [first, last], "showgrid": False}


def arrival_chart(routes: Sequence[NamedRoute], deadline: int | None = None) -> go.Figure:
    """The histograms of one route or more, with a legend, the deadline and any observed days."""
    network, arrivals = routes[0].strategy.network, [Arrivals.of(route.strategy) for route in routes]
    observed = [(route, days) for route in routes if (days := ObservedDays.of(route.strategy)) and days.dates]
    ends = [end for _, days in observed for end in day_span(days)]
    span = span_of(arrivals, *ends, *([] if deadline is None else [deadline]))
    figure = theme.new_figure(
        xaxis=_time_axis(network, span),
        yaxis={"title": {"text": "Probability"}, "tickformat": ".1~%", "rangemode": "tozero"},
        showlegend=True,
    )
    for route, own in zip(routes, arrivals, strict=True):
        histogram = own.histogram(theme.colour(route), bar_width(network, span), 0.25, is_live=False)
        figure.add_scatter(**histogram, name=text.plotly(route.name), hoverinfo="y+name")
    peak = max(trace.y.max() for trace in figure.data)
    for row, (route, days) in enumerate(observed):
        ticks = day_ticks(days, span[1], peak * (1.08 + 0.07 * row), theme.colour(route))
        ticks[0] |= {"name": text.plotly(f"{route.name}, observed days"), "showlegend": True}
        add_marks(figure, ticks)
    if deadline is not None:
        figure.add_vline(deadline + 0.5, line=DEADLINE, annotation_text="Deadline")
    return figure
