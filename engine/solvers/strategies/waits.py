"""Subproblems for a priori routing with waits: all the paths that begin with some arcs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit.decorators import kernel
from engine.jit.simd import WIDTH, lesser, load, repeat, store
from engine.results.evaluation import WAIT
from engine.results.pareto import FAR
from engine.solvers.bounds import BLOCKED, BoundSweep, after_leg, state_pack, weighted
from engine.solvers.hypergraph import Hypergraph, along
from engine.solvers.run import Run
from engine.solvers.strategies.subproblem import Search, Subproblem


def extensions(
    graph: Hypergraph, sheets: list[BoundSweep], prefix: tuple[int, ...], run: Run
) -> list[tuple[int, Floats]]:
    """Each arc that can follow the prefix, with every weighting's bound on the paths that go that way."""
    nodes = np.append(np.int32(graph.origin), graph.head[list(prefix)])
    visited, taken = set(nodes.tolist()), np.array(prefix, np.int32)
    own = range(graph.star[nodes[-1]], graph.star[nodes[-1] + 1])
    arcs = np.array([arc for arc in own if graph.head[arc] not in visited], np.int32)
    levels = np.empty((len(sheets), len(arcs) * WIDTH))
    scratch = np.empty((2, graph.penalty.shape[1] * WIDTH))
    for sheet, row in zip(sheets, levels, strict=True):
        run.check()
        _sweep_prefix(graph, sheet, nodes, taken, arcs, scratch, row)
    parts = len({sheet.worst for sheet in sheets})
    by_arc = levels.reshape(parts, len(sheets) // parts, len(arcs), WIDTH).sum(axis=0).swapaxes(0, 1)
    return [(arc, row.ravel()) for arc, row in zip(arcs.tolist(), by_arc, strict=True) if row.max() < FAR]


@dataclass(kw_only=True)
class PrefixProblem(Subproblem):
    """`on_path` makes the subproblem of a whole path, from its hypergraph and planes."""

    weights: Floats
    sheets: list[BoundSweep]
    on_path: Callable[..., Subproblem]
    prefix: tuple[int, ...] = ()

    def improve(self, search: Search) -> list[Subproblem]:
        """Split by the next arc."""
        parts: list[Subproblem] = []
        for arc, levels in extensions(self.graph, self.sheets, self.prefix, search.run):
            prefix, planes = (*self.prefix, arc), np.column_stack([self.weights, levels])
            if self.graph.head[arc] == self.graph.destination:
                parts.append(self.on_path(graph=along(self.graph, prefix), planes=planes))
            else:
                parts.append(replace(self, prefix=prefix, planes=planes))
        search.run.stats.prefixes += len(parts)
        search.work += len(parts) * len(self.sheets) * len(self.prefix) * self.graph.penalty.shape[1]
        return parts


@kernel
def _sweep_prefix(
    graph: Hypergraph,
    sheet: BoundSweep,
    nodes: Ints,
    taken: Ints,
    arcs: Ints,
    scratch: Floats,
    levels: Floats,
) -> None:
    """Carry each next arc's bounds back along the prefix to the origin, waiting where that is best."""
    end = nodes[len(taken)]
    for index in range(len(arcs)):
        for time in range(graph.first[end], graph.last[end] + 1):
            bound = load(sheet.table, state_pack(graph, end, time) + arcs[index] - graph.star[end])
            store(scratch[len(taken) % 2], time, bound)
        for depth in range(len(taken) - 1, -1, -1):
            node, here, ahead = nodes[depth], scratch[depth % 2], scratch[1 - depth % 2]
            wait = graph.star[node + 1] - 1
            for time in range(graph.last[node], graph.first[node] - 1, -1):
                leg, bound = graph.leg_offset[taken[depth]] + time, repeat(BLOCKED)
                if graph.distribution[leg] >= 0:
                    bound = after_leg(graph, graph.distribution[leg], sheet.worst, ahead, time, 1)
                    bound = bound + weighted(sheet, graph.cost, leg)
                leg = graph.leg_offset[wait] + time
                if graph.network_arc[wait] == WAIT and graph.distribution[leg] >= 0:
                    later = load(here, time + graph.steps[graph.start[graph.distribution[leg]]])
                    bound = lesser(bound, later + weighted(sheet, graph.cost, leg))
                store(here, time, bound)
        store(levels, index, load(scratch[0], graph.departure))
