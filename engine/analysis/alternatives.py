"""The few routes of a front that really differ, where many share all but a block or two."""

import numpy as np

from engine.errors import InputError
from engine.model.checks import quoted
from engine.results.front import Front

_APART = 0.25
_MOST = 6


def distinct_routes(front: Front) -> list[int]:
    """The indices of up to six points, of which any two spend a quarter of their way on different roads.

    They are sorted. The knee is taken first, then the front's two ends, and then each time the route that
    differs most from those so far. A way is measured in free-flow time.
    """
    if not isinstance(front, Front):
        raise InputError(f"A front from engine.solve() is needed, not {quoted(front)}.")
    if (knee := front.knee()) is None:
        return []
    uses = [dict.fromkeys(own.arcs, 1.0) if own.arcs else own.strategy.arc_use() for own in front.points]
    columns = {arc: at for at, arc in enumerate({arc for use in uses for arc in use})}
    ways = np.zeros((len(uses), len(columns)))
    for way, use in zip(ways, uses, strict=True):
        way[[columns[arc] for arc in use]] = list(use.values())
    ways *= front.network.extremes.quickest[list(columns)]
    lengths = ways.sum(axis=1)

    chosen, apart, point = list[int](), np.ones(len(ways)), front.points.index(knee)
    while len(chosen) < _MOST and apart[point] >= _APART:
        chosen.append(point)
        shared = np.minimum(ways, ways[point]).sum(axis=1) / np.maximum(lengths, lengths[point])
        apart = np.minimum(apart, 1 - shared)
        point = next((end for end in (0, len(ways) - 1) if apart[end] >= _APART), int(apart.argmax()))
    return sorted(chosen)
