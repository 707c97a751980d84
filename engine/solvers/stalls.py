"""Noticing that a search for fixed paths has stalled, ending it, and saying why.

Effort is counted in prefixes, not in seconds, so that a result can be repeated.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from engine.arrays import Floats
from engine.jit.simd import WIDTH
from engine.model.network import Network
from engine.notes import Note
from engine.solvers.archive import Archive
from engine.solvers.bounds import spread_weights, sweep
from engine.solvers.hypergraph import Hypergraph, first_legs
from engine.solvers.run import Run, StoppedError

# (prefixes, prefixes for each leg): the greater of the two counts, within one pass.
_SLOW, _STALLED = (1_000_000, 30), (20_000_000, 100)


def slow_after(graph: Hypergraph) -> int:
    """How much effort in one pass shows that the bounds are too loose."""
    return max(_SLOW[0], _SLOW[1] * len(graph.distribution))


@contextmanager
def watch(
    network: Network, graph: Hypergraph, archive: Archive, run: Run, goal: float, *, may_end: bool
) -> Iterator[None]:
    """Watch the search in the block, and end it if it stalls and `may_end`.

    A slow search that is cut short for any reason gets a note, which is a warning if ε misses the goal.
    """
    stall = _Stall(graph, run)
    try:
        with run.until(lambda: stall.has_come() and may_end):
            yield
            return
        if archive.epsilon() > goal:
            raise StoppedError("stalled")
    except StoppedError:
        if stall.slow:
            node = None if stall.circled is None else network.nodes[graph.network_node[stall.circled]]
            run.notes.append(_note(node, archive.epsilon() > goal))
        raise


class _Stall:
    def __init__(self, graph: Hypergraph, run: Run) -> None:
        self._graph, self._run = graph, run
        self.slow = False
        self.circled: int | None = None

    def has_come(self) -> bool:
        """Whether the search has stalled. The cause is sought early, so that a stop need not wait for it."""
        graph, effort = self._graph, self._run.effort_in_pass
        if not self.slow and effort > slow_after(graph):
            self.slow = True
            self.circled = _circled_node(graph, self._run)
        return effort > max(_STALLED[0], _STALLED[1] * len(graph.distribution))


def _circled_node(graph: Hypergraph, run: Run) -> int | None:
    """A node that the traveller behind the bounds comes back to, under some weighting."""
    bounds, _ = sweep(graph, spread_weights(graph, 1), run)
    table = bounds.table[:, 0].reshape(len(bounds.table), -1, WIDTH)
    nodes = (_first_repeat(graph, table[:, :, weighting]) for weighting in range(WIDTH))
    return next((node for node in nodes if node is not None), None)


def _first_repeat(graph: Hypergraph, bounds: Floats) -> int | None:
    """Follow the least bounds, with the shortest travel times, to the first node that comes twice."""
    starts, seen = first_legs(graph), set()
    previous, node, time = -1, graph.origin, graph.departure
    while node != graph.destination and node not in seen:
        seen.add(node)
        arcs = np.arange(graph.star[node], graph.star[node + 1])
        own = bounds[:, starts[arcs[0]] + (time - graph.first[node]) * len(arcs) :][:, : len(arcs)].sum(
            axis=0
        )
        legs = graph.distribution[graph.leg_offset[arcs] + time]
        allowed = np.flatnonzero((legs >= 0) & (graph.head[arcs] != previous) & (graph.head[arcs] != node))
        if not len(allowed):
            return None
        best = allowed[own[allowed].argmin()]
        previous, node = node, int(graph.head[arcs[best]])
        time += int(graph.steps[graph.start[legs[best]]])
    return None if node == graph.destination else node


def _note(circled: str | None, far_off: bool) -> Note:
    if circled is None:
        cause = "loose-bounds"
        message = (
            "The search stalled because very many routes come close to its bounds. "
            "Ask for a larger ε, or give it a longer time limit."
        )
    else:
        cause = "passing-time"
        message = (
            "The search stalled because it pays to pass time on this trip, as when a toll ends or a road "
            f'opens later. Driving in circles through "{circled}" would pay, and a route may not, so very '
            "many detours must be tried. Allowing waiting is the likely remedy, or else leaving later."
        )
    return Note(
        "stalled", message, "warning" if far_off else "note", values={"cause": cause, "node": circled}
    )
