"""Choosing the trip of a network that states none."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from engine.model.periods import OverTime, PeriodTable
from engine.model.records import ArcName


def default_trip(
    arcs: Sequence[ArcName], legs: OverTime, origin: str, destination: str
) -> tuple[str, str, int]:
    """The origin, the destination and the departure, with a choice made for an end that is "".

    The trip starts as early as any can, if possible at a node that no arc enters. It ends as many
    arcs away as it can, if possible at a node that no arc leaves.
    """
    table = PeriodTable.of(legs)
    first_open = np.minimum.reduceat(
        np.where(table.values >= 0, table.times, table.horizon), table.start[:-1]
    )
    graph: nx.DiGraph[str] = nx.DiGraph()
    opens: dict[str, int] = {}
    for (tail, head, _), first in zip(arcs, first_open[table.profile].tolist(), strict=True):
        if first < table.horizon:
            graph.add_edge(tail, head)
            opens[tail] = min(opens.get(tail, first), first)
    earliest: str = min(
        opens, key=lambda node: (set(graph[node]) == {node}, opens[node], bool(graph.pred[node]))
    )
    origin = origin or earliest
    graph.add_node(origin)
    hops = nx.single_source_shortest_path_length(graph, origin)
    farthest = max(hops, key=lambda node: (not graph.out_degree(node), hops[node]))
    return origin, destination or farthest, opens.get(origin, 0)
