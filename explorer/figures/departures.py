"""When should I leave? What the hour does to each criterion. A departure's front is one column of points."""

import numpy as np
import plotly.graph_objects as go

from engine import DepartureAdvice, DepartureSweep
from explorer import text
from explorer.figures import theme
from explorer.figures.criterion_space import shown
from explorer.session.departures import Aims
from explorer.text.quality import small_print
from explorer.text.units import measures, moment

_MOST_SVG_MARKERS = 2000
_DOMAINS = ([0.56, 1], [0, 0.44])


def departure_chart(found: DepartureSweep, aims: Aims, advice: DepartureAdvice | None) -> go.Figure:
    """Each criterion against the departure, one above the other, with a line through its least values.

    A click gives "departure" and the point's place among those of all the fronts. Points that miss the aims
    are grey. A ring marks the advised route, and the earlier departures that fail are shaded.
    """
    fronts, route = found.fronts, advice.route if advice else None
    network, units = fronts[0].network, measures(fronts[0])
    times, sizes = [front.departure for front in fronts], [len(front.points) for front in fronts]
    values, columns = np.vstack([front.values for front in fronts]), np.repeat(times, sizes)
    places = shown(fronts[0], values)
    in_time = np.hstack([aims.met(front) for front in fronts])
    labels = np.repeat(np.array([f"Leave at {moment(network, time)}" for time in times], object), sizes)
    colour, size = theme.ROUTING[fronts[0].routing], 8 if max(sizes) < 25 else 5
    figure = theme.new_figure(
        xaxis=theme.time_axis(network, times[0], times[-1], "Departure") | {"anchor": "y2"},
        yaxis={"domain": _DOMAINS[0], "nticks": 5},
        yaxis2={"domain": _DOMAINS[1], "nticks": 5},
        margin={"t": 52},
        uirevision=f"departures {times[0]} {fronts[0].criteria}",
    )
    lines = (
        [f"{unit.label}: {unit.show(value)}" for value in own]
        for unit, own in zip(units, values.T, strict=True)
    )
    tips = np.array(["<br>".join(map(text.plotly, own)) for own in zip(labels, *lines, strict=True)], object)
    for axis, unit in enumerate(units):
        panel = {"yaxis": ("y", "y2")[axis], "showlegend": not axis}
        title = {"x": 0, "y": _DOMAINS[axis][1], "xref": "paper", "yref": "paper", "yanchor": "bottom"}
        figure.add_annotation(text=text.plotly(unit.title), showarrow=False, xanchor="left", **title)
        least = [front.values[:, axis].min() * unit.scale for front in fronts]
        line = {"color": theme.INK, "width": 1.4}
        figure.add_scatter(x=times, y=least, mode="lines", line=line, name="Least", hoverinfo="skip", **panel)
        for name, members, fill in (("Others", ~in_time, theme.ROAD), ("In time", in_time, colour)):
            (figure.add_scatter if len(places) <= _MOST_SVG_MARKERS else figure.add_scattergl)(
                x=columns[members],
                y=places[members, axis],
                mode="markers",
                marker={"color": fill, "size": size, "line": {"width": 0}},
                name=name,
                meta="departure",
                customdata=np.flatnonzero(members),
                hovertext=tips[members],
                hoverinfo="text",
                **panel,
            )
        if route and times[0] <= route.departure <= times[-1] + max(np.diff(times), default=0):
            ring = {"symbol": "circle-open", "size": 18, "color": theme.CHOSEN, "line": {"width": 3}}
            place = {"x": [route.departure], "y": [route.value(unit.criterion) * unit.scale]}
            figure.add_scatter(
                **place,
                mode="markers",
                marker=ring,
                name="Advised",
                cliponaxis=False,
                hoverinfo="skip",
                **panel,
            )
    for start, end in advice.gaps() if advice else ():
        if start <= times[-1] and end >= times[0]:
            band = {"x0": max(start, times[0]) - 0.5, "x1": min(end, times[-1]) + 0.5, "y0": 0, "y1": 1}
            figure.add_shape(**band, yref="paper", fillcolor=theme.GRID, line={"width": 0}, layer="below")
    # Only a town's fronts can be narrowed, and the others' notes take time to make.
    theme.with_small_print(figure, small_print(*(fronts if network.by_period else ())))
    return theme.shrinking(figure, 480)
