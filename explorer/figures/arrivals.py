"""When routes arrive."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme
from explorer.figures.marks import add_marks
from explorer.figures.observed_days import day_span, day_ticks
from explorer.session.observed_days import ObservedDays
from explorer.session.selected_routes import NamedRoute

_UNSEEN = 1e-3


def arrival_chart(routes: Sequence[NamedRoute], deadline: int | None = None) -> go.Figure:
    """The arrival distributions of one route or more, overlaid, with the deadline and any observed days."""
    network = routes[0].strategy.network
    arrivals = [route.strategy.arrivals() for route in routes]
    observed = [(route, days) for route in routes if (days := ObservedDays.of(route.strategy)) and days.dates]
    ends = [*_span(arrivals, deadline), *(end for _, days in observed for end in day_span(days))]
    first, last = min(ends) - 1, max(ends) + 1
    figure = theme.new_figure(
        xaxis=theme.time_axis(network, first, last, "Arrival time")
        | {"range": [first, last], "showgrid": False},
        yaxis={"title": {"text": "Probability"}, "tickformat": ".1~%", "rangemode": "tozero"},
        barmode="group",
        showlegend=True,
    )
    for route, own in zip(routes, arrivals, strict=True):
        times = range(max(min(own) - 1, first), min(max(own) + 1, last) + 1)
        name = text.plotly(route.name)
        common = {
            "x": np.array(times),
            "y": np.array([own.get(time, 0.0) for time in times]),
            "name": name,
            "hovertext": [
                f"{name}<br>{network.time_label(time)}: {text.percent(own.get(time, 0))}" for time in times
            ],
            "hoverinfo": "text",
        }
        if (last - first) * len(routes) <= 45:
            figure.add_bar(**common, marker={"color": theme.colour(route), "line": {"width": 0}})
        else:
            line = {"color": theme.colour(route), "width": 2, "shape": "hvh"}
            figure.add_scatter(
                **common,
                mode="lines",
                line=line,
                fill="tozeroy",
                fillcolor=theme.translucent(theme.colour(route), 0.15),
            )
    peak = max(max(own.values()) for own in arrivals)
    for row, (route, days) in enumerate(observed):
        ticks = day_ticks(days, last - 1, peak * (1.08 + 0.07 * row), theme.colour(route))
        ticks[0] |= {"name": text.plotly(f"{route.name}, observed days"), "showlegend": True}
        add_marks(figure, ticks)
    if deadline is not None:
        at = deadline + 0.5
        figure.update_layout(
            shapes=[
                {
                    "type": "line",
                    "x0": at,
                    "x1": at,
                    "y0": 0,
                    "y1": 1,
                    "yref": "paper",
                    "line": {"color": theme.INK, "width": 1.5, "dash": "dot"},
                }
            ],
            annotations=[
                {
                    "x": at,
                    "y": 1,
                    "yref": "paper",
                    "text": "Deadline",
                    "showarrow": False,
                    "xanchor": "left",
                    "yanchor": "top",
                    "font": {"shadow": theme.HALO},
                }
            ],
        )
    return figure


def _span(arrivals: Sequence[Mapping[int, float]], deadline: int | None) -> tuple[int, int]:
    """The first and last step that can be seen. Long routes have long tails, too thin for that."""
    seen = [] if deadline is None else [deadline]
    for own in arrivals:
        least = _UNSEEN * max(own.values())
        seen += [time for time, share in own.items() if share >= least]
    return min(seen), max(seen)
