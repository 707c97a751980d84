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
from explorer.figures.hypergraph import HIDDEN, HypergraphLayout, add_nodes, arrow, time_axis
from explorer.figures.maps.geometry import geometry, joined, shifted
from explorer.pages.example import data
from explorer.pages.example.data import Leg

_ABOVE = {"yshift": 33, "font": {"size": 18, "shadow": theme.HALO}}


def network_picture(labels: Mapping[int, str], lit: Mapping[int, float]) -> go.Figure:
    """Figure 1, with labels on arcs. `lit` maps arcs to their weight, from 0 to 1. Arcs can be clicked."""
    network = data.network()
    nodes = geometry(network).nodes
    figure = theme.new_figure(
        xaxis=HIDDEN | {"range": [-0.09, 1.09]},
        yaxis=HIDDEN | {"range": [-0.07, nodes[:, 1].max() + 0.07], "scaleanchor": "x"},
        margin={"l": 4, "r": 4, "t": 24, "b": 4},
    )
    notes, targets, owners = [], [], []
    for arc in range(network.arc_count):
        two_way = bool(network.arcs_between(*network.arc_ends(arc)[::-1]))
        start, end = shifted(nodes[[network.tails[arc], network.heads[arc]]], 0.018 * two_way)
        colour = theme.CHOSEN if arc in lit else theme.ROAD
        notes.append(arrow(start, end, colour, 2.5 + 4 * lit.get(arc, 0), 32))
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
    add_nodes(figure, nodes.tolist(), network.nodes, theme.INK, 56)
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
        xaxis=time_axis(last, 2.9),
        yaxis=HIDDEN | {"range": [-len(trips) + 0.4, 0.6]},
        margin={"l": 4, "r": 4, "t": 30, "b": 46},
    )
    notes, chosen = [], data.choices(strategy)
    for past, place in places.items():
        if leg := chosen.get(past[-1]):
            notes.append(_label(place, f"+{text.pair(leg.costs)}", **_ABOVE, xanchor="right", xshift=14))
            for arrival, chance in leg.arrivals.items():
                end = places[(*past, (leg.head, arrival))]
                notes.insert(0, arrow(place, end, theme.CHOSEN, 2.5, 22))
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
    add_nodes(figure, list(places.values()), [past[-1][0] for past in places], theme.CHOSEN, 38)
    return figure.update_layout(annotations=notes)


def hypergraph(strategy: Strategy) -> go.Figure:
    """Figure 6, with one strategy lit. A click on a hyperarc gives "leg" and its index in Table 1."""
    graph = HypergraphLayout(data.worked(data.CRITERIA[0]))
    figure = graph.figure({(state, leg.arc) for state, leg in data.choices(strategy).items()})
    targets, owners, tips = [], [], []
    for index, leg in enumerate(data.legs()):
        state = leg.tail, leg.time
        fork, ends = graph.forks[state, leg.arc], (graph.places[state], *graph.ends[state, leg.arc])
        spots = [fork, *(spot for end in ends for spot in np.linspace(fork, end, 9)[1:-2])]
        targets += spots
        owners += [index] * len(spots)
        tips += [_leg_tip(leg)] * len(spots)
    _add_targets(figure, targets, owners, "leg", tips)
    return figure


def _leg_tip(leg: Leg) -> str:
    arrivals = " or ".join(map(str, leg.arrivals))
    return f"Leave {leg.tail} at {leg.time}, reach {leg.head} at {arrivals}<br>Costs {text.pair(leg.costs)}"


def _label(place: Any, words: str, **style: Any) -> dict[str, Any]:
    return {"x": place[0], "y": place[1], "text": words, "showarrow": False} | style


def _add_lines(figure: go.Figure, lines: Iterable[Any], colour: str, width: float, **style: Any) -> None:
    line = {"color": colour, "width": width} | style
    figure.add_scatter(**joined(lines), mode="lines", line=line, hoverinfo="skip", showlegend=False)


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
