"""The time-expanded hypergraph of a small trip (Figure 6), and the arrows and nodes that it is made of."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from explorer import text
from explorer.figures import theme
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.lines import Points
from explorer.figures.marks import Mark
from explorer.session.worked import State, Worked

HIDDEN = {"visible": False, "fixedrange": True}
Hyperarc = tuple[State, int | None]
"""A state, and the arc that leaves it or None for its wait."""
_CLEAR = 0.3
"""How far a hyperarc should keep from other nodes, in steps and rows."""


class HypergraphLayout:
    """Where a trip's states and hyperarcs lie: time runs to the right, and each node keeps to a row.

    Attributes:
        places: state → (time, row).
        forks, ends: hyperarc → where it forks, and the places that it leads to.
        size: of a node, in pixels. It is at most `largest`.
    """

    def __init__(self, worked: Worked, largest: float = 44) -> None:
        self.network = worked.network
        rows = _rows(worked)
        self.places = {state: (float(state[1]), float(rows[state[0]])) for state in worked.states}
        self.forks: dict[Hyperarc, Points] = {}
        self.ends: dict[Hyperarc, Points] = {}
        for state, own in worked.states.items():
            for move in own.moves:
                ends = np.array([self.places[move.head, time] for time in move.arrivals])
                self.forks[state, move.arc] = self._fork(np.array(self.places[state]), ends)
                self.ends[state, move.arc] = ends
        across, down = np.ptp(list(self.places.values()), axis=0) + 1
        self.size = float(np.clip(min(380 / across, 230 / down), 24, largest))

    def figure(self, lit: Collection[Hyperarc] = ()) -> go.Figure:
        """All of it in grey, but for the `lit` hyperarcs and their nodes."""
        (first, low), (last, high) = (edge(list(self.places.values()), axis=0) for edge in (np.min, np.max))
        figure = theme.new_figure(
            xaxis=time_axis(int(last), 0.5, int(first)),
            yaxis=HIDDEN | {"range": [low - 0.55, high + 0.55]},
            margin={"l": 4, "r": 4, "t": 14, "b": 46},
        )
        notes = []
        for hyperarc in sorted(self.forks, key=lambda each: each in lit):
            colour, width = (theme.CHOSEN, 3.5) if hyperarc in lit else (theme.ROAD, 2)
            start, fork, ends = self.places[hyperarc[0]], self.forks[hyperarc], self.ends[hyperarc]
            knot = {"size": [0, self.size / 4 * (len(ends) > 1)], "color": colour, "opacity": 1}
            figure.add_scatter(
                x=[start[0], fork[0]],
                y=[start[1], fork[1]],
                mode="lines+markers",
                marker=knot | {"line": {"width": 0}},
                line={"color": colour, "width": width},
                hoverinfo="skip",
                showlegend=False,
            )
            notes += [arrow(fork, end, colour, width, self.size / 2 + 2, start_gap=0) for end in ends]
        reached = {self.places[state] for state, _ in lit}
        reached.update((x, y) for hyperarc in lit for x, y in self.ends[hyperarc].tolist())
        for is_lit, colour in ((False, theme.MUTED), (True, theme.CHOSEN)):
            own = {state: place for state, place in self.places.items() if (place in reached) == is_lit}
            names = [f"{text.plotly(self.network.node_label(node))}<sub>{time}</sub>" for node, time in own]
            add_nodes(figure, list(own.values()), names, colour, self.size)
        return figure.update_layout(annotations=notes)

    def line(self, hyperarc: Hyperarc, colour: str, width: float) -> Mark:
        """A hyperarc, to be drawn over the figure."""
        start, fork = self.places[hyperarc[0]], self.forks[hyperarc]
        lines = [np.array([start, fork]), *(np.array([fork, end]) for end in self.ends[hyperarc])]
        return {"mode": "lines", "lines": lines, "line": {"color": colour, "width": width}}

    def side(self, state: State) -> int:
        """Where a state's value stands, away from most of its hyperarcs: 1 for above, and -1 for below."""
        rows = [row for _, row in self.places.values()]
        return 1 if 2 * self.places[state][1] >= min(rows) + max(rows) else -1

    def value(self, state: State, words: str, colour: str) -> Mark:
        """A state's value, on the `side` of its node."""
        x, y = self.places[state]
        return {
            "mode": "markers+text",
            "x": [x],
            "y": [y],
            "marker": {"size": self.size + 10, "opacity": 0},
            "text": [f"<b>{words}</b>"],
            "textposition": "top center" if self.side(state) > 0 else "bottom center",
            "textfont": {"size": round(0.5 * self.size + 1), "color": colour, "shadow": theme.HALO},
            "zorder": 2,
        }

    def _fork(self, start: Points, ends: Points) -> Points:
        """Where a hyperarc forks: early, unless it would then pass through a node or another fork."""
        others = [place for place in self.places.values() if list(place) not in [list(start), *ends.tolist()]]
        obstacles, forks = (np.reshape(own, (-1, 2)) for own in (others, list(self.forks.values())))

        def clearance(fork: Points) -> float:
            way = np.concatenate([np.linspace(fork, end, 24) for end in (start, *ends)])
            to_nodes = np.linalg.norm(way[:, None] - obstacles, axis=2).min(initial=_CLEAR)
            return float(min(to_nodes, 3 * np.linalg.norm(forks - fork, axis=1).min(initial=_CLEAR)))

        straight = [start + 0.33 * (ends.mean(axis=0) - start), start + 0.78 * (ends[0] - start)]
        middle = (start + ends[0]) / 2
        bent = (middle + shift for shift in np.array([(0, 0.45), (0, -0.45), (0.45, 0), (-0.45, 0)]))
        return np.asarray(max([*straight, *bent], key=lambda fork: round(clearance(fork), 2)))


def _rows(worked: Worked) -> dict[str, int]:
    """Node → row, by how far to the left of the way it lies on the map. Nodes may share a row in turn."""
    network, times = worked.network, dict[str, list[int]]()
    for node, time in worked.states:
        times.setdefault(node, []).append(time)
    places = {node: geometry(network).nodes[network.node_index(node)] for node in times}
    x, y = places[worked.ends[0][0]] - places[worked.start[0]]
    left = {node: round(float(x * place[1] - y * place[0]), 3) for node, place in places.items()}
    rows, row = {}, -1
    for _, level in itertools.groupby(sorted(times, key=lambda n: (left[n], min(times[n]))), left.get):
        taken_until = np.inf
        for node in level:
            row += bool(min(times[node]) <= taken_until)
            rows[node], taken_until = row, max(times[node])
    return rows


def time_axis(last: int, room: float, first: int = 0) -> dict[str, Any]:
    """An axis with a tick for each step, and `room` after the last."""
    ticks = {"tickvals": list(range(first, last + 1)), "fixedrange": True, "showline": False, "ticks": ""}
    return ticks | {"title": {"text": "Time"}, "range": [first - 0.9, last + room]}


def arrow(
    start: Any, end: Any, colour: str, width: float, gap: float, start_gap: float | None = None
) -> dict[str, Any]:
    """An annotation: an arrow that keeps `gap` pixels clear of its ends."""
    ends = {"ax": start[0], "ay": start[1], "x": end[0], "y": end[1], "axref": "x", "ayref": "y"}
    gaps = {"standoff": gap, "startstandoff": gap if start_gap is None else start_gap}
    head = {"arrowhead": 2, "arrowsize": min(1.3, 0.35 + 2 / width)}
    return ends | gaps | head | {"arrowcolor": colour, "arrowwidth": width, "text": ""}


def add_nodes(
    figure: go.Figure, places: Sequence[Any], names: Sequence[str], colour: str, size: float
) -> None:
    """Circles with names in them, which stay above any live marks."""
    longest = max((len(name.partition("<")[0]) for name in names), default=1)
    figure.add_scatter(
        x=[x for x, _ in places],
        y=[y for _, y in places],
        mode="markers+text",
        marker={"size": size, "color": theme.PAPER, "line": {"color": colour, "width": 2}},
        text=list(names),
        textfont={"size": max(0.54 * size / longest**0.5, 11), "color": theme.INK, "shadow": theme.HALO},
        hoverinfo="skip",
        showlegend=False,
        zorder=1,
    )
