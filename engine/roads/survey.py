"""Sample routes across a road network: two far-apart nodes, and the time that crossing it can take."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Longs
from engine.kernels.shortest_paths import Star, Tree, shortest_paths
from engine.model.bans import Bans
from engine.model.turn_graph import TurnGraph
from engine.roads.classes import class_name
from engine.roads.roads import DirectedRoads
from engine.roads.tags import each

_FAR_SOURCES = 12
_SOURCES_AT_SHORT_ARCS = 16
_TRIES_FOR_CORE = 16
_MAIN_ROADS = ("primary", "secondary")
_MANY_ENDS, _INNER_SHARE = 100, 0.75
"""A town's trip keeps to this share of its junctions, as an extract's farthest lie out on one long road."""


@dataclass(frozen=True)
class Survey:
    """The longest trip that was found, and the most that any surveyed route needs.

    Attributes:
        arcs: the fastest route from `origin` to `destination`.
        trees: the fastest and the shortest routes from far-flung nodes, and from where arcs are short.
        longest_seconds: the mean time of the longest of those routes, at its slowest hour.
    """

    origin: int
    destination: int
    arcs: tuple[int, ...]
    trees: list[Tree]
    longest_seconds: float


def survey(roads: DirectedRoads, slowest: Floats, bans: Bans | None) -> Survey:
    """Grow route trees from nodes that lie ever farther from each other. `slowest` is in seconds, by arc."""
    star = Star.of(len(roads.arcs.nodes), roads.arcs.tails, roads.arcs.heads)
    terminals = np.array([name in roads.arcs.terminals for name in roads.arcs.nodes])
    source, gaps, fastest = _remote_node(roads, star, terminals), np.full(len(roads.arcs.nodes), np.inf), []
    for _ in range(_FAR_SOURCES):
        fastest.append(shortest_paths(star, roads.seconds, source, terminals))
        gaps = np.minimum(gaps, fastest[-1].distance)
        source = int(np.where(np.isfinite(gaps), gaps, -1).argmax())
    longest = max(fastest, key=lambda tree: (tree.distance[tree.order[-1]], len(tree.order) > 1))
    legal = _across_open_roads(roads, star, bans) if bans else None
    longest, destination = legal or (longest, int(longest.order[-1]))
    trees = fastest + [shortest_paths(star, roads.seconds, node, terminals) for node in _at_short_arcs(roads)]
    lengths = roads.attributes.get(roads.arcs.length.name if roads.arcs.length else "length")
    if lengths is not None:
        trees += [shortest_paths(star, lengths, tree.order[0], terminals) for tree in trees]
    seconds = max(float(tree.totals(slowest).max()) for tree in trees)
    return Survey(int(longest.order[0]), destination, longest.path(destination), trees, seconds)


def _across_open_roads(roads: DirectedRoads, star: Star, bans: Bans) -> tuple[Tree, int] | None:
    """A long and legal trip between named streets, at any hour: the tree from its start, and its end."""
    arcs, is_open = roads.arcs, ~np.isin(np.arange(len(roads.seconds)), [*bans.local, *bans.reasons])
    core = np.flatnonzero(TurnGraph.of(bans, arcs.tails, arcs.heads, len(arcs.nodes)).main_part(is_open))
    named = np.intersect1d(core, arcs.tails[is_open & (arcs.tag("name") != "")])
    if len(ends := named if len(named) > 1 else core) < 2:
        return None
    if roads.geometry.positions is not None and len(ends) > _MANY_ENDS:
        places = roads.geometry.positions[ends]
        gaps = np.hypot(*(places - np.median(places, axis=0)).T)
        ends = ends[gaps <= np.quantile(gaps, _INNER_SHARE)]
        is_main = np.isin(each(class_name, arcs.tag("highway"), object), _MAIN_ROADS)
        on_main_roads = np.intersect1d(ends, arcs.tails[is_open & is_main])
        ends = on_main_roads if len(on_main_roads) > _MANY_ENDS else ends
    end = int(ends[0])
    for _ in range(2):
        tree = shortest_paths(star, np.where(is_open, roads.seconds, np.inf), end)
        end = int(ends[tree.distance[ends].argmax()])
    return (tree, end) if end != tree.order[0] else None


def _remote_node(roads: DirectedRoads, star: Star, terminals: Flags) -> int:
    """The node that is farthest from reaching the main part of the network."""
    entering = Star.of(len(roads.arcs.nodes), roads.arcs.heads, roads.arcs.tails)
    untried, best = np.diff(star.start) > 0, (0, 0, 0)
    for attempt in range(_TRIES_FOR_CORE):
        left = np.flatnonzero(untried)
        if len(left) < max(best[0], 1):
            break
        node = left[len(left) * attempt // _TRIES_FOR_CORE]
        after, before = (
            np.isfinite(shortest_paths(own, roads.seconds, node).distance) for own in (star, entering)
        )
        core = after & before
        passable = core & ~terminals if (core & ~terminals).any() else core
        best = max(best, (int(core.sum()), int((after | before).sum()), -int(passable.argmax())))
        untried &= ~core
    return int(shortest_paths(entering, roads.seconds, -best[2], terminals).order[-1])


def _at_short_arcs(roads: DirectedRoads) -> Longs:
    """Tails of arcs that rounding slows most: connectors, and the quickest tenth of the roads."""
    proper = roads.seconds > 0
    quick = proper & (roads.seconds <= np.quantile(roads.seconds[proper], 0.1))
    groups = np.flatnonzero(quick), np.flatnonzero(~proper)
    samples = [arcs[:: len(arcs) // _SOURCES_AT_SHORT_ARCS + 1] for arcs in groups]
    return np.unique(roads.arcs.tails[np.concatenate(samples)]).astype(np.int64)
