"""When should I leave? Each departure's front is one column of points."""

import numpy as np
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme
from explorer.figures.criterion_space import shown
from explorer.session.departures import Aims, Sweep
from explorer.session.last_departure import LastDeparture
from explorer.text.units import measures, time_of_day

_MOST_SVG_MARKERS = 4000


def departure_chart(found: Sweep, aims: Aims, last: LastDeparture | None) -> go.Figure:
    """The first criterion against the departure, coloured by the second.

    A click gives "departure" and the time step. Points that
    miss the aims are pale. A ring marks the `last` departure, and the earlier ones that fail are shaded.
    """
    fronts, route = found.fronts, last.route if last else None
    network, (first, second) = fronts[0].network, measures(fronts[0])
    times = [front.departure for front in fronts]
    sizes = [len(front.points) for front in fronts]
    places, columns = np.vstack([shown(front, front.values) for front in fronts]), np.repeat(times, sizes)
    figure = theme.new_figure(
        xaxis=theme.time_axis(network, times[0], times[-1], "Departure"),
        yaxis={"title": {"text": text.plotly(first.title)}},
        uirevision=f"departures {times[0]} {fronts[0].criteria}",
    )
    figure.add_scatter(
        x=times,
        y=[front.points[0].values[0] * first.scale for front in fronts],
        mode="lines",
        line={"color": theme.MUTED, "width": 1.2},
        name=text.plotly(f"Least {first.name}"),
        hoverinfo="skip",
    )
    bar = {
        "title": {"text": text.plotly(second.title), "side": "right", "font": {"size": 14}},
        "thickness": 10,
        "outlinewidth": 0,
    }
    (figure.add_scatter if len(places) <= _MOST_SVG_MARKERS else figure.add_scattergl)(
        x=columns,
        y=places[:, 0],
        mode="markers",
        marker={
            "color": places[:, 1],
            "colorscale": theme.RAMP,
            "colorbar": bar | {"exponentformat": "none", "separatethousands": True},
            "size": 10 if max(sizes) < 25 else 7,
            "line": {"width": 0},
            "opacity": np.where(np.hstack([aims.met(found, front) for front in fronts]), 1, 0.25)
            if route
            else 1,
        },
        meta="departure",
        customdata=columns,
        text=np.repeat(np.array([time_of_day(network, time) for time in times], object), sizes),
        hovertemplate=f"Leave at <b>%{{text}}</b><br>{theme.hover_line(first, 'y')}<br>"
        f"{theme.hover_line(second, 'marker.color')}<extra></extra>",
        showlegend=False,
    )
    for start, end in last.gaps() if last else ():
        if start <= times[-1] and end >= times[0]:
            band = {"x0": max(start, times[0]) - 0.5, "x1": min(end, times[-1]) + 0.5, "y0": 0, "y1": 1}
            figure.add_shape(**band, yref="paper", fillcolor=theme.GRID, line={"width": 0}, layer="below")
    if route and times[0] <= route.departure <= times[-1] + max(np.diff(times), default=0):
        figure.add_scatter(
            x=[route.departure],
            y=[route.value(first.criterion) * first.scale],
            mode="markers",
            marker={"symbol": "circle-open", "size": 20, "color": theme.INK, "line": {"width": 2.5}},
            name="Last in time",
            cliponaxis=False,
            hoverinfo="skip",
        )
    return figure
