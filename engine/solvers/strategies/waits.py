"""Subproblems for a priori routing with waits: all the paths that begin with some arcs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiled import kernel
from engine.flow import WAIT
from engine.pareto import FAR
from engine.solvers.bounds import BLOCKED, Bounds, accumulate, fill, state_row
from engine.solvers.hypergraph import Hypergraph, along, outcomes
from engine.solvers.strategies.subproblem import Search, Subproblem


def extensions(graph: Hypergraph, bounds: Bounds, prefix: tuple[int, ...]) -> list[tuple[int, Floats]]:
    """Each arc that can follow the prefix, with every weighting's bound on the paths that go that way."""
    nodes = np.append(np.int32(graph.origin), graph.head[list(prefix)])
    visited, arcs = set(nodes.tolist()), np.array(prefix, np.int32)
    own = range(graph.star[nodes[-1]], graph.star[nodes[-1] + 1])
    parts, groups, _ = bounds.table.shape
    levels = np.zeros((len(own), groups, bounds.block))
    rows = np.empty((2, graph.penalty.shape[1], len(own) * bounds.block))
    for part, group in np.ndindex(parts, groups):
        weights = bounds.weights[group * bounds.block :][: bounds.block] * (np.eye(2)[part] if parts == 2 else 1)
        weights = np.ascontiguousarray(np.tile(weights, (len(own), 1)).T)
        _sweep_prefix(graph, nodes, arcs, weights, bool(graph.worst[part]), bounds.table[part, group], rows)
        levels[:, group] += rows[0, graph.departure].reshape(len(own), -1)
    return [
        (arc, row.ravel())
        for arc, row in zip(own, levels, strict=True)
        if graph.head[arc] not in visited and row.max() < FAR
    ]


@dataclass(kw_only=True)
class PrefixProblem(Subproblem):
    """`on_path` makes the subproblem of a whole path, from its hypergraph and planes."""

    bounds: Bounds
    on_path: Callable[..., Subproblem]
    prefix: tuple[int, ...] = ()

    def improve(self, search: Search) -> list[Subproblem]:
        """Split by the next arc."""
        parts: list[Subproblem] = []
        for arc, levels in extensions(self.graph, self.bounds, self.prefix):
            prefix, planes = (*self.prefix, arc), np.column_stack([self.bounds.weights, levels])
            if self.graph.head[arc] == self.graph.destination:
                parts.append(self.on_path(graph=along(self.graph, prefix), planes=planes))
            else:
                parts.append(replace(self, prefix=prefix, planes=planes))
        search.run.stats.prefixes += len(parts)
        return parts


@kernel
def _sweep_prefix(
    graph: Hypergraph, nodes: Ints, arcs: Ints, weights: Floats, worst: bool, table: Floats, rows: Floats
) -> None:
    """Carry the last node's bounds back to the origin, waiting where that is best.

    `rows[depth % 2, time]` holds one value for each next arc and weighting.
    """
    first_weight, second_weight, end = weights[0], weights[1], nodes[len(arcs)]
    block = weights.shape[1] // (graph.star[end + 1] - graph.star[end])
    for time in range(graph.first[end], graph.last[end] + 1):
        row, bounds = rows[len(arcs) % 2, time], state_row(graph, table, block, end, time)
        for index in range(len(row)):
            row[index] = bounds[index]
    for depth in range(len(arcs) - 1, -1, -1):
        node, here, ahead = nodes[depth], rows[depth % 2], rows[1 - depth % 2]
        wait = graph.star[node + 1] - 1
        for time in range(graph.last[node], graph.first[node] - 1, -1):
            row, leg = here[time], graph.leg_offset[arcs[depth]] + time
            fill(row, BLOCKED if graph.distribution[leg] < 0 else -BLOCKED if worst else 0.0)
            if graph.distribution[leg] >= 0:
                for outcome in outcomes(graph.start, graph.distribution[leg]):
                    accumulate(row, ahead[time + graph.steps[outcome]], graph.probability[outcome], worst)
                first, second = graph.cost[0, leg], graph.cost[1, leg]
                for index in range(len(row)):
                    row[index] += first_weight[index] * first + second_weight[index] * second
            leg = graph.leg_offset[wait] + time
            if graph.network_arc[wait] == WAIT and graph.distribution[leg] >= 0:
                later = here[time + graph.steps[graph.start[graph.distribution[leg]]]]
                first, second = graph.cost[0, leg], graph.cost[1, leg]
                for index in range(len(row)):
                    row[index] = min(row[index], later[index] + first_weight[index] * first + second_weight[index] * second)
