"""The marks that draw a route on a map. A live chart needs them for every point, so they must be quick."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from engine import Network, Rule
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import NODE_LAYER
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.lines import Points
from explorer.figures.marks import Mark

_ARROW_GAP = 0.16
_ARROW_ROOM = 0.07
"""The length of a stretch on which an arrowhead is clear of both ends."""
_Stretch = tuple[Sequence[float], Sequence[float]]


def path_marks(network: Network, legs: Sequence[Points], colour: str, width: float) -> list[Mark]:
    """A path's line, given that of each arc, and its arrowheads."""
    line = {"mode": "lines", "lines": legs, "line": {"color": colour, "width": width}}
    if geometry(network).is_city:
        return [line, _arrows_along(np.concatenate(legs), colour, 2 * width + 7)]
    if geometry(network).spacing > _ARROW_ROOM:
        return [line, _arrows(map(_longest_stretch, legs), colour, 2 * width + 11)]
    return [line, _arrows(_straights(np.concatenate(legs)), colour, 2 * width + 7)]


def flow_marks(
    network: Network, lines: Mapping[int, Points], shares: Mapping[int, float], colour: str, widest: float
) -> list[Mark]:
    """Arcs as wide as their shares, the widest last, and then arrowheads. Shares go in tenths."""
    widest = min(widest, max(130 * geometry(network).spacing, 5))
    by_tenths = defaultdict(list)
    for arc, share in shares.items():
        by_tenths[round(10 * min(share, 1))].append(lines[arc])
    marks: list[Mark] = [
        {
            "mode": "lines",
            "lines": group,
            "line": {"color": colour, "width": round(1.5 + (widest - 1.5) * tenths / 10, 2)},
            "opacity": 1 if tenths else 0.7,
        }
        for tenths, group in sorted(by_tenths.items())
    ]
    stretches = (_longest_stretch(lines[arc]) for arc, share in shares.items() if share >= 0.2)
    return [*marks, _arrows(stretches, colour, widest + 13, geometry(network).scale(shares))]


def decision_marks(
    network: Network, rules: Iterable[Rule], colour: str, words: Mapping[str, str] | None = None
) -> list[Mark]:
    """A diamond where the time decides the turn, and a hexagon at a wait. `words` are the nodes' tooltips."""
    choices = defaultdict(set)
    for rule in rules:
        choices[rule.node].add(rule.arc)
    shape, marks = geometry(network), []
    size = 34 if shape.roomy else round(min(max(110 * shape.spacing, 7), 14))
    for name, waits in (("Decision", False), ("Wait", True)):
        nodes = [node for node, own in choices.items() if len(own) > 1 and (None in own) == waits]
        if not nodes:
            continue
        x, y = shape.nodes[[network.node_index(node) for node in nodes]].T.round(5).tolist()
        marker = {
            "symbol": "hexagon" if waits else "diamond",
            "size": size,
            "color": theme.translucent(colour, 0.45) if waits else theme.PAPER,
            "line": {"color": colour, "width": 2},
        }
        zorder = NODE_LAYER - 1 if shape.roomy else NODE_LAYER + 1
        marks.append({"mode": "markers", "name": name, "x": x, "y": y, "marker": marker, "zorder": zorder})
        if words:
            marks[-1]["hovertext"] = [text.plotly(words[node]).replace(", ", ",<br>") for node in nodes]
    return marks


def _arrows(stretches: Iterable[_Stretch], colour: str, size: float, scale: float = 1) -> Mark:
    """An arrowhead in the middle of each stretch, unless one on a longer stretch is too close."""
    places: list[tuple[float, float]] = []
    angles = []
    for (x, y), (to_x, to_y) in sorted(stretches, key=lambda ends: -math.dist(*ends)):
        middle = round((x + to_x) / 2, 5), round((y + to_y) / 2, 5)
        if all(math.dist(middle, other) > _ARROW_GAP * scale for other in places):
            places.append(middle)
            angles.append(round(math.degrees(math.atan2(to_x - x, to_y - y))))
    marker = {"symbol": "arrow-wide", "angle": angles, "size": round(0.8 * size, 1), "color": colour}
    return {"mode": "markers", "x": [x for x, _ in places], "y": [y for _, y in places], "marker": marker}


def _arrows_along(line: Points, colour: str, size: float) -> Mark:
    """An arrowhead on the longest piece of each fifth of a line that has very many."""
    lengths = np.hypot(*np.diff(line, axis=0).T)
    fifths = np.floor(5 * (lengths.cumsum() - lengths / 2) / max(lengths.sum(), 1e-12))
    pieces = [int(np.where(fifths == fifth, lengths, -1).argmax()) for fifth in np.unique(fifths)]
    stretches = [(line[piece].tolist(), line[piece + 1].tolist()) for piece in pieces if lengths[piece]]
    return _arrows(stretches, colour, size, float(np.ptp(line, axis=0).max()))


def _longest_stretch(line: Points) -> _Stretch:
    """The ends of a line's longest piece. Of pieces that are about as long, the one nearest the middle."""
    pieces: list[_Stretch] = list(itertools.pairwise(line.tolist()))
    if len(pieces) > 1:
        least = 0.7 * max(math.dist(*ends) for ends in pieces)
        pieces = [ends for ends in pieces if math.dist(*ends) >= least]
    return pieces[len(pieces) // 2]


def _straights(line: Points) -> list[_Stretch]:
    """The ends of a line's straight runs: those with room for an arrowhead, if there are several."""
    line = line[np.append(True, np.hypot(*np.diff(line, axis=0).T) > 1e-9)]
    turns = np.abs(np.diff(np.arctan2(*np.diff(line, axis=0).T)))
    bends = np.minimum(turns, 2 * math.pi - turns) > 0.02
    corners = line[np.concatenate([[True], bends, [True]])[: len(line)]]
    runs: list[_Stretch] = list(itertools.pairwise(corners.tolist()))
    roomy = [run for run in runs if math.dist(*run) > _ARROW_ROOM]
    return roomy if len(roomy) > 2 else runs
