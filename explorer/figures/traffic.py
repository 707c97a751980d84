"""How travel times and costs change over the day: on the map, on one arc, and in the rush-hour model."""

import math
from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from engine import Network, RoadModel
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import NODES, add_arcs, add_arrows, base_map, colour_arcs
from explorer.figures.maps.edits import add_edits
from explorer.figures.maps.geometry import CITY_ARCS, geometry
from explorer.figures.marks import add_marks, ring
from explorer.session.cache import kept_with_owner
from explorer.session.pins import Pin
from explorer.text.units import Measure

MOST_COST_PANELS = 3
_FEW_ARCS = 50
_FEW_STEPS = 30
_MOST_STEPS = 600
_MOST_SAMPLES = 200_000
_PANEL_GAP = 0.6
_LABEL_ROOM = 0.03
_BLUE = theme.ROUTING["a-priori"]


def traffic_map(
    network: Network,
    ends: tuple[str, str],
    cost: str | None,
    time: int,
    arc: int,
    clickable: str,
    before: Network | None = None,
) -> go.Figure:
    """The map, with arcs coloured by a cost or by mean travel time on entering at `time`, and one lit.

    The arcs that differ from the network `before` an edit are marked.
    """
    figure = base_map(network, *ends, clickable={clickable}, arrows=False)
    add_arcs(figure, network, [arc], theme.translucent(_BLUE, 0.5), 16)
    now = _colours(network, cost, slice(None), slice(time, time + 1))[:, 0]
    title = _title(network, cost, "Mean travel time") + " per km" * _is_per_km(network)
    colour_arcs(figure, network, now, title, _limits(network, cost))
    if geometry(network).is_city:  # The arc may be too short to see.
        add_marks(figure, [ring(geometry(network).middles[arc].tolist(), _BLUE, 26)])
    if before:
        add_edits(figure, network, before)
    halo = ", ".join(f"{x}px {y}px 1px {theme.PAPER}" for x in (-2, 0, 2) for y in (-2, 0, 2))
    figure.update_traces(textfont={"color": theme.INK, "shadow": halo}, selector={"uid": NODES})
    left, right = figure.layout.xaxis.range
    figure.update_xaxes(range=[left - _LABEL_ROOM, right + _LABEL_ROOM])
    shape = geometry(network)
    pointed = list(range(network.arc_count)) if network.arc_count <= _FEW_ARCS else [arc]
    size = float(np.clip(70 * shape.spacing, 11, 17))
    add_arrows(figure, shape.middles[pointed], shape.angles[pointed], theme.INK, size)
    return figure


def add_pins(figure: go.Figure, network: Network, pins: Mapping[str, Pin]) -> None:
    """Draw routes over the coloured arcs. Each key is a pin's letter, or else "chosen"."""
    for role, pin in sorted(pins.items()):
        name = f"Pin {role}" if role in theme.PINS else "Chosen route"
        add_arcs(figure, network, pin.used_arcs, theme.PAPER, 7)
        add_arcs(figure, network, pin.used_arcs, theme.PINS.get(role, theme.INK), 3.5, name=name)


def _values(network: Network, cost: str | None, arcs: slice, times: slice) -> NDArray[np.float64]:
    """[arc, time] → the cost or the mean travel time as it is shown, and NaN where the arc is closed."""
    steps = network.data_steps(np.arange(network.horizon)[times])
    legs = network.legs[arcs, steps]
    if cost is None:
        values = network.distributions.mean[legs] * Measure.of(network, "MET").scale
    else:
        values = network.costs[network.cost_index(cost)][arcs, steps]
    return np.where(legs >= 0, values, np.nan)


def _colours(network: Network, cost: str | None, arcs: slice, times: slice) -> NDArray[np.float64]:
    """`_values` as the map is coloured by them."""
    values = _values(network, cost, arcs, times)
    return values / geometry(network).kilometres[arcs, None] if _is_per_km(network) else values


def _is_per_km(network: Network) -> bool:
    """On a true street map, an arc's own amount would mostly tell how long it is."""
    return network.geographic and geometry(network).is_city


def _sample(network: Network) -> tuple[slice, slice]:
    """Evenly spread arcs and times: all of a small network's."""
    arc_stride = math.ceil(network.arc_count / CITY_ARCS)
    times = _MOST_SAMPLES * arc_stride // network.arc_count
    return slice(None, None, arc_stride), slice(None, None, math.ceil(network.horizon / times))


def liveliest_arc(network: Network) -> int:
    """The arc whose mean travel time changes most over the day; in a city, of a sample."""
    arcs, times = _sample(network)
    means = np.ma.masked_invalid(_values(network, None, arcs, times))
    return int(means.ptp(axis=1).filled(-1).argmax() * arcs.step)


@kept_with_owner
def _limits(network: Network, cost: str | None) -> tuple[float, float] | None:
    """One scale for the whole day, so that moving the time shows the rush hour."""
    values = _colours(network, cost, *_sample(network))
    known = values[np.isfinite(values)]
    if not len(known):
        return None
    # A few extreme values would leave one colour for all the others.
    return float(known.min()), float(np.quantile(known, 0.98 if network.arc_count > _FEW_ARCS else 1))


def _title(network: Network, cost: str | None, time_title: str) -> str:
    unit = Measure.of(network, "MET").unit if cost is None else network.cost_unit(cost)
    name = Measure.of(network, f"MEC:{cost}").subject if cost else time_title
    return name + (f", {unit}" if unit else "")


def arc_profile(
    network: Network, arc: int, time: int | None = None, first_cost: str | None = None
) -> go.Figure:
    """The paper's Figure 4: an arc's band of travel times and its costs, by leaving time.

    Each cost has a panel of its own. Where there are too many for all, `first_cost` is among them.
    """
    costs = sorted(network.cost_names, key=lambda name: name != first_cost)[:MOST_COST_PANELS]
    costs.sort(key=network.cost_names.index)
    shown = len(network.departures)
    legs, pool = network.legs[arc][network.data_steps(np.arange(shown))], network.distributions
    scale = Measure.of(network, "MET").scale
    axis = theme.time_axis(network, 0, shown - 1, "Leaving time")
    figure = theme.new_figure(
        xaxis=axis | {"range": [-0.5, shown - 0.5], "anchor": f"y{len(costs) + 1}" if costs else "y"},
        uirevision=f"arc {arc} {shown}",
        margin={"l": 44, "t": 26},
    )
    drawn = _drawn_steps(network, arc)
    is_open = legs[drawn] >= 0
    times = drawn[is_open]
    labels = [network.time_of_day(step) for step in times.tolist()]
    low, mean, high = (each[legs[times]] * scale for each in (pool.shortest, pool.mean, pool.longest))
    for period in np.split(np.arange(len(times)), np.flatnonzero(np.diff(np.flatnonzero(is_open)) > 1) + 1):
        edges = _edges(times[period], shown)
        figure.add_scatter(
            x=np.concatenate([edges, edges[::-1]]),
            y=np.concatenate([np.repeat(high[period], 2), np.repeat(low[period], 2)[::-1]]),
            mode="lines",
            line={"width": 0},
            fill="toself",
            fillcolor=theme.translucent(_BLUE, 0.28),
            name="Possible",
            hoverinfo="skip",
            showlegend=False,
        )
    hover = [
        f"{label}: {text.number(least)} to {text.number(most)}, mean {text.number(middle)}"
        for label, least, middle, most in zip(labels, low, mean, high, strict=True)
    ]
    _add_curve(figure, drawn, is_open, mean, hover, _BLUE, "y", "Mean")
    for place, cost in enumerate(costs, 2):
        values = network.costs[network.cost_index(cost), arc, times]
        hover = [f"{label}: {text.number(value)}" for label, value in zip(labels, values, strict=True)]
        _add_curve(figure, drawn, is_open, values, hover, theme.INK, f"y{place}", None)
    _add_panels(figure, [_title(network, cost, "Mean time and range") for cost in (None, *costs)])
    if time is not None:
        line = {"color": theme.MUTED, "width": 1, "dash": "dot"}
        for panel in ("y", *(f"y{place}" for place in range(2, len(costs) + 2))):
            figure.add_shape(type="line", x0=time, x1=time, y0=0, y1=1, yref=f"{panel} domain", line=line)
    return figure


def _drawn_steps(network: Network, arc: int) -> NDArray[np.int64]:
    """Every step; or of very many, both ends of each of the arc's periods, and enough others to point at."""
    starts, shown = network.period_starts(arc), len(network.departures)
    starts = starts[starts < shown]
    return np.unique(np.r_[starts, starts[1:] - 1, 0 : shown : math.ceil(shown / _MOST_STEPS), shown - 1])


def _edges(times: NDArray[np.int64], horizon: int) -> NDArray[np.float64]:
    """Two places for each step: its sides where steps are few enough to see, and else its middle twice."""
    half = 0.5 if horizon <= _FEW_STEPS or len(times) == 1 else 0.0
    return np.column_stack([times - half, times + half]).ravel()


def _add_curve(
    figure: go.Figure,
    drawn: NDArray[np.int64],
    is_open: NDArray[np.bool_],
    values: NDArray[np.float64],
    hover: list[str],
    colour: str,
    axis: str,
    name: str | None,
) -> None:
    y, labels = np.full(len(drawn), np.nan), np.full(len(drawn), "", object)
    y[is_open], labels[is_open] = values, hover
    sparse = len(values) <= _FEW_STEPS
    figure.add_scatter(
        x=drawn,
        y=y,
        yaxis=axis,
        mode="lines+markers" if sparse else "lines",
        line={"color": colour, "width": 2 if name else 1.4},
        name=name,
        showlegend=False,
        hovertext=labels,
        hoverinfo="text",
    )


def _add_panels(figure: go.Figure, titles: list[str]) -> None:
    """Stack the y axes, with the first half as tall again as the others. A title stands over its panel."""
    heights = np.array([1.5] + [1.0] * (len(titles) - 1))
    tops = 1 - np.append(0, np.cumsum(heights + _PANEL_GAP)) / (
        heights.sum() + _PANEL_GAP * (len(titles) - 1)
    )
    for place, title in enumerate(titles):
        height = (tops[place] - tops[place + 1]) * heights[place] / (heights[place] + _PANEL_GAP)
        domain = [max(tops[place] - height, 0), tops[place]]
        figure.layout[f"yaxis{place + 1}"] = {"domain": domain, "rangemode": "tozero", "nticks": 4}
        figure.add_annotation(
            text=text.plotly(title),
            x=0,
            y=tops[place],
            xref="paper",
            yref="paper",
            xanchor="left",
            yanchor="bottom",
            showarrow=False,
            font={"size": 14},
        )


def rush_hour_chart(model: RoadModel) -> go.Figure:
    """How much of its delay a road suffers, over the day."""
    hours = np.linspace(0, 24, 289)
    ticks = list(range(0, 25, 6))
    figure = theme.new_figure(
        xaxis={"tickvals": ticks, "ticktext": [f"{hour:02}:00" for hour in ticks], "range": [0, 24]},
        yaxis={
            "title": {"text": "Delay"},
            "ticksuffix": "×",
            "dtick": 1,
            "range": [0, max(model.congestion, 2) * 1.05],
        },
        margin={"l": 44, "t": 24, "b": 24},
    )
    return figure.add_scatter(
        x=hours,
        y=model.congestion * model.intensity(hours * 3600),
        mode="lines",
        line={"color": _BLUE},
        fill="tozeroy",
        fillcolor=theme.translucent(_BLUE, 0.28),
        hoverinfo="skip",
    )
