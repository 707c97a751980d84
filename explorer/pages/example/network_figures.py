"""The running example as a network, as the outcomes of one route, and expanded over time."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine import Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.geometry import geometry, joined, shifted
from explorer.figures.maps.lines import Points
from explorer.pages.example import data
from explorer.pages.example.data import Leg, State

Place = tuple[float, float]
_HIDDEN = {"visible": False, "fixedrange": True}
_ABOVE = {"yshift": 33, "font": {"size": 18, "shadow": theme.HALO}}


def network_picture(labels: Mapping[int, str], lit: Mapping[int, float]) -> go.Figure:
    """Figure 1, with labels on arcs. `lit` maps arcs to their weight, from 0 to 1. Arcs can be clicked."""
    network = data.network()
    nodes = geometry(network).nodes
    figure = theme.new_figure(
        xaxis=_HIDDEN | {"range": [-0.09, 1.09]},
        yaxis=_HIDDEN | {"range": [-0.07, nodes[:, 1].max() + 0.07], "scaleanchor": "x"},
        margin={"l": 4, "r": 4, "t": 24, "b": 4},
    )
    notes, targets, owners = [], [], []
    for arc in range(network.arc_count):
        two_way = bool(network.arcs_between(*network.arc_ends(arc)[::-1]))
        start, end = shifted(nodes[[network.tails[arc], network.heads[arc]]], 0.018 * two_way)
        colour = theme.CHOSEN if arc in lit else theme.ROAD
        notes.append(_arrow(start, end, colour, 2.5 + 4 * lit.get(arc, 0), 32))
        middle, outward = (start + end) / 2, (start + end) / 2 - nodes.mean(axis=0)
        side = {"xanchor": "left" if outward[0] > 0 else "right", "xshift": math.copysign(8, outward[0])}
        if not two_way:
            side |= {"yanchor": "bottom" if outward[1] > 0 else "top", "xshift": 0}
        if arc in labels:
            font = {"color": theme.CHOSEN if arc in lit else theme.MUTED}
            notes.append(_label(middle, labels[arc], font=font, align=side["xanchor"], **side))
        targets += [start + share * (end - start) for share in np.linspace(0.14, 0.86, 13)]
        owners += [arc] * 13
    for word, node in (("From", network.origin), ("To", network.destination)):
        notes.append(_label(nodes[network.node_index(node)], f"<b>{word}</b>", yshift=-46))
    _add_targets(figure, targets, owners, "arc")
    _add_nodes(figure, nodes.tolist(), network.nodes, theme.INK, 56)
    return figure.update_layout(annotations=notes)


def outcome_tree(strategy: Strategy) -> go.Figure:
    """Every way in which a trip can go, from left to right in time, with the costs that it gathers."""
    trips = data.outcomes(strategy)
    rows = defaultdict(list)
    for row, trip in enumerate(trips):
        for depth in range(len(trip.states)):
            rows[trip.states[: depth + 1]].append(-row)
    places = {past: (past[-1][1], statistics.fmean(own)) for past, own in rows.items()}
    last = data.network().horizon - 1
    figure = theme.new_figure(
        xaxis=_time_axis(last, 2.9),
        yaxis=_HIDDEN | {"range": [-len(trips) + 0.4, 0.6]},
        margin={"l": 4, "r": 4, "t": 30, "b": 46},
    )
    notes, chosen = [], data.choices(strategy)
    for past, place in places.items():
        if leg := chosen.get(past[-1]):
            notes.append(_label(place, f"+{text.pair(leg.costs)}", **_ABOVE, xanchor="right", xshift=14))
            for arrival, chance in leg.arrivals.items():
                end = places[(*past, (leg.head, arrival))]
                notes.insert(0, _arrow(place, end, theme.CHOSEN, 2.5, 22))
                if chance < 1:  # Its label stands inside the fork.
                    side = {"xanchor": "left", "yanchor": "top" if end[1] > place[1] else "bottom"}
                    middle, font = np.mean([place, end], axis=0), {"color": theme.CHOSEN, "size": 17}
                    notes.append(_label(middle, data.chance(chance), font=font, **side))
        elif fine := data.penalties().get(past[-1][1]):
            notes.append(_label(place, f"+{text.pair(fine)} penalty", **_ABOVE, xanchor="left", xshift=-14))
    columns = (last + 1.1, last + 2.3)
    for x, title in zip(columns, ("Chance", "Total"), strict=True):
        notes.append(_label((x, 0.5), title, font={"color": theme.MUTED, "size": 18}))
    for row, trip in enumerate(trips):
        notes.append(_label((columns[0], -row), data.chance(trip.probability)))
        notes.append(_label((columns[1], -row), f"<b>{text.pair(trip.total)}</b>"))
    leaders = [np.array([places[trip.states], (last + 0.5, -row)]) for row, trip in enumerate(trips)]
    _add_lines(figure, leaders, theme.ROAD, 1, dash="dot")
    _add_nodes(figure, list(places.values()), [past[-1][0] for past in places], theme.CHOSEN, 38)
    return figure.update_layout(annotations=notes)


def hypergraph(strategy: Strategy) -> go.Figure:
    """Figure 6, with one strategy lit. A click on a hyperarc gives "leg" and its index in Table 1."""
    network, table, chosen = data.network(), data.legs(), data.choices(strategy)
    reached = {*chosen, *((leg.head, time) for leg in chosen.values() for time in leg.arrivals)}
    states = {(leg.tail, leg.time) for leg in table} | {(leg.head, t) for leg in table for t in leg.arrivals}

    heights = geometry(network).nodes[:, 1]
    rows = 2 * heights / heights.max() - 1  # as on the map

    def place(state: State) -> Place:
        return state[1], rows[network.node_index(state[0])]

    figure = theme.new_figure(
        xaxis=_time_axis(network.horizon - 1, 0.5),
        yaxis=_HIDDEN | {"range": [-1.2, 1.2]},
        margin={"l": 4, "r": 4, "t": 24, "b": 46},
    )
    notes, targets, owners, tips = [], [], [], []
    for index, leg in sorted(enumerate(table), key=lambda entry: entry[1] in chosen.values()):
        colour, width = (theme.CHOSEN, 3.5) if leg in chosen.values() else (theme.ROAD, 2)
        start = np.array(place((leg.tail, leg.time)))
        ends = np.array([place((leg.head, time)) for time in leg.arrivals])
        fork = _fork(start, ends)
        stem = {"size": [0, 11 * (len(ends) > 1)], "color": colour, "opacity": 1, "line": {"width": 0}}
        figure.add_scatter(
            x=[start[0], fork[0]],
            y=[start[1], fork[1]],
            mode="lines+markers",
            marker=stem,
            line={"color": colour, "width": width},
            hoverinfo="skip",
            showlegend=False,
        )
        notes += [_arrow(fork, end, colour, width, 24, start_gap=0) for end in ends]
        spots = [fork, *(spot for end in (start, *ends) for spot in np.linspace(fork, end, 9)[1:-2])]
        targets += spots
        owners += [index] * len(spots)
        tips += [_leg_tip(leg)] * len(spots)
    _add_targets(figure, targets, owners, "leg", tips)
    for group, colour in ((sorted(states - reached), theme.MUTED), (sorted(reached), theme.CHOSEN)):
        names = [f"{node}<sub>{time}</sub>" for node, time in group]
        _add_nodes(figure, [place(state) for state in group], names, colour, 44)
    return figure.update_layout(annotations=notes)


def _fork(start: Points, ends: Points) -> Points:
    """Where a hyperarc forks: early, unless it must first slip between the nodes of another row."""
    if abs(ends[0, 1] - start[1]) > 1.5:
        return np.asarray(start + 0.78 * (ends[0] - start))
    return np.asarray(start + 0.33 * (ends.mean(axis=0) - start))


def _leg_tip(leg: Leg) -> str:
    arrivals = " or ".join(map(str, leg.arrivals))
    return f"Leave {leg.tail} at {leg.time}, reach {leg.head} at {arrivals}<br>Costs {text.pair(leg.costs)}"


def _time_axis(last: int, room: float) -> dict[str, Any]:
    ticks = {"tickvals": list(range(last + 1)), "fixedrange": True, "showline": False, "ticks": ""}
    return ticks | {"title": {"text": "Time"}, "range": [-0.9, last + room]}


def _arrow(
    start: Any, end: Any, colour: str, width: float, gap: float, start_gap: float | None = None
) -> dict[str, Any]:
    """An arrow that keeps `gap` pixels clear of its ends."""
    ends = {"ax": start[0], "ay": start[1], "x": end[0], "y": end[1], "axref": "x", "ayref": "y"}
    gaps = {"standoff": gap, "startstandoff": gap if start_gap is None else start_gap}
    head = {"arrowhead": 2, "arrowsize": min(1.3, 0.35 + 2 / width)}
    return ends | gaps | head | {"arrowcolor": colour, "arrowwidth": width, "text": ""}


def _label(place: Any, words: str, **style: Any) -> dict[str, Any]:
    return {"x": place[0], "y": place[1], "text": words, "showarrow": False} | style


def _add_lines(figure: go.Figure, lines: Iterable[Any], colour: str, width: float, **style: Any) -> None:
    line = {"color": colour, "width": width} | style
    figure.add_scatter(**joined(lines), mode="lines", line=line, hoverinfo="skip", showlegend=False)


def _add_nodes(
    figure: go.Figure, places: Sequence[Any], names: Sequence[str], colour: str, size: int
) -> None:
    figure.add_scatter(
        x=[x for x, _ in places],
        y=[y for _, y in places],
        mode="markers+text",
        marker={"size": size, "color": theme.PAPER, "line": {"color": colour, "width": 2}},
        text=list(names),
        textfont={"size": 0.54 * size, "color": theme.MUTED if colour == theme.MUTED else theme.INK},
        hoverinfo="skip",
        showlegend=False,
    )


def _add_targets(
    figure: go.Figure, places: Sequence[Any], ids: Sequence[int], kind: str, tips: Sequence[str] = ()
) -> None:
    """Lines cannot be clicked, so unseen markers lie along them."""
    figure.add_scatter(
        x=[x for x, _ in places],
        y=[y for _, y in places],
        mode="markers",
        marker={"opacity": 0, "size": 16},
        meta=kind,
        customdata=list(ids),
        hovertext=list(tips),
        hoverinfo="text" if tips else "none",
        showlegend=False,
    )
