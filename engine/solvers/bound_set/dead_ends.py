"""Noticing that a prefix has cut itself off from the destination."""

from engine.arrays import Ints
from engine.jit.decorators import inline
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.prefixes import UNVISITED, Trail

WAY_OUT = -1


@inline
def enclosing_depth(graph: Hypergraph, trail: Trail, depth: int, scratch: Ints) -> tuple[int, int]:
    """The shallowest node of the trail that shuts its end in, or WAY_OUT; and how many nodes were seen.

    `scratch` has two rows as long as there are nodes. The first is all 0 between calls.
    """
    seen, queue = scratch[0], scratch[1]
    queue[0], size, done, shallowest = trail.nodes[depth], 1, 0, depth
    seen[queue[0]] = 1
    while done < size and not seen[graph.destination]:
        for arc in range(graph.star[queue[done]], graph.star[queue[done] + 1]):
            head = graph.head[arc]
            if trail.depth_of[head] != UNVISITED:
                shallowest = min(shallowest, trail.depth_of[head])
            elif not seen[head]:
                seen[head], queue[size] = 1, head
                size += 1
        done += 1
    if seen[graph.destination]:
        shallowest = WAY_OUT
    for index in range(size):
        seen[queue[index]] = 0
    return shallowest, size
