"""When routes arrive."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme
from explorer.figures.routes import Route

_UNSEEN = 1e-4


def arrival_chart(routes: Sequence[Route], deadline: int | None = None) -> go.Figure:
    """The arrival distributions of one route or more, overlaid, with a line after the deadline."""
    network = routes[0].strategy.network
    arrivals = [route.strategy.arrivals() for route in routes]
    # Long routes have long tails, too thin to see. The axis covers what can be seen.
    seen = [time for own in arrivals for time, share in own.items() if share >= _UNSEEN * max(own.values())]
    seen += [] if deadline is None else [deadline]
    first, last = min(seen) - 1, max(seen) + 1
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
            figure.add_bar(**common, marker={"color": route.colour, "line": {"width": 0}})
        else:
            line = {"color": route.colour, "width": 2, "shape": "hvh"}
            figure.add_scatter(
                **common,
                mode="lines",
                line=line,
                fill="tozeroy",
                fillcolor=theme.translucent(route.colour, 0.15),
            )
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
                    "xanchor": "right",
                    "yanchor": "top",
                }
            ],
        )
    return figure
