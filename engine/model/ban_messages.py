"""Naming the ban, and its place, that stands in the way of a route."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from engine.errors import NoRouteError
from engine.model.bans import BannedRoad, Bans
from engine.model.layout import Layout
from engine.model.network import Network

_ROADS_NAMED = 3


def blocking_ban(layout: Layout, origin: int, destination: int) -> NoRouteError | None:
    """The error for a trip that has no route because of bans; None if they are not the cause.

    It tells of the way that breaks the fewest of them.
    """
    network, bans = layout.network, layout.network.bans or Bans()
    ends = (network.node_label(network.nodes[node]) for node in (origin, destination))
    start = 'No legal route from "{}" to "{}"'.format(*ends)
    timed = (network.legs.min(axis=1) < 0) & np.isin(np.arange(network.arc_count), list(bans.reasons))
    weights = 1 + network.arc_count * timed[layout.road]
    legal = _lightest(layout.tails.tolist(), layout.heads.tolist(), weights.tolist(), origin, destination)
    if legal is not None:
        roads = [_as_road(network, arc) for arc in layout.road[legal].tolist() if timed[arc]]
        return (
            NoRouteError(f"{start} at this hour: {_closed(network, roads)} Leave at another time.")
            if roads
            else None
        )
    index = {name: node for node, name in enumerate(network.nodes)}
    left_out = [road for road in bans.roads if road.tail in index and road.head in index]
    local = np.isin(np.arange(network.arc_count), list(bans.local))
    path = _lightest(
        [*network.tails.tolist(), *(index[road.tail] for road in left_out)],
        [*network.heads.tolist(), *(index[road.head] for road in left_out)],
        [*(1 + 100 * local).tolist(), *[100 * network.arc_count] * len(left_out)],
        origin,
        destination,
    )
    if path is None:
        return None
    if roads := [left_out[arc - network.arc_count] for arc in path if arc >= network.arc_count]:
        return NoRouteError(f"{start}: {_closed(network, roads)}")
    return NoRouteError(f"{start}: {broken_rule(network, path, len(layout.followed(origin, path)))}")


def broken_rule(network: Network, path: Sequence[int], legal: int) -> str:
    """Why a path may not go on after so many of its arcs."""
    bans, arc = network.bans or Bans(), path[legal]
    before, place = tuple(path[: legal + 1]), network.node_label(network.arc_ends(arc)[0])
    if broken := next((turn for turn in bans.turns if turn.arcs == before[-len(turn.arcs) :]), None):
        if broken.ban:
            return _closed(network, [_as_road(network, arc)._replace(ban=broken.ban)])
        names = [network.arc_names[each] if network.arc_names else "" for each in before[-2:]]
        turn = "the turn from {} into {}".format(*names) if all(names) else "the turn"
        return f'{turn} is banned at "{place}".'
    if legal and network.heads[arc] == network.tails[path[legal - 1]]:
        return f'there is no U-turn in mid-road, at "{place}".'
    local = next((each for each in reversed(before) if each in bans.local), arc)
    road = _as_road(network, local)
    return f"{_where(network, road)} is no way through{f' ({road.ban})' if road.ban else ''}."


def _as_road(network: Network, arc: int) -> BannedRoad:
    reason = network.bans.reasons.get(arc, "") if network.bans else ""
    return BannedRoad(*network.arc_ends(arc), network.arc_names[arc] if network.arc_names else "", reason)


def _closed(network: Network, roads: Sequence[BannedRoad]) -> str:
    first_pieces = list({(road.name, road.ban): road for road in reversed(roads)}.values())[::-1]
    named = [f"{_where(network, road)} is closed ({road.ban})" for road in first_pieces[:_ROADS_NAMED]]
    return "; ".join(named) + ("; and more." if len(first_pieces) > _ROADS_NAMED else ".")


def _where(network: Network, road: BannedRoad) -> str:
    place = f'"{network.node_label(road.tail)}"'
    if network.geographic and network.positions is not None:
        longitude, latitude = network.positions[network.node_index(road.tail)]
        place = f"{latitude:.5f},{longitude:.5f}"
    return f"{road.name or 'a road'} at {place}"


def _lightest(
    tails: Sequence[int], heads: Sequence[int], weights: Sequence[int], origin: int, destination: int
) -> list[int] | None:
    """The arcs of the lightest path, or None."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from((origin, destination))
    for arc in np.argsort(weights)[::-1].tolist():  # of parallel arcs, the lightest stays
        graph.add_edge(tails[arc], heads[arc], weight=weights[arc], arc=arc)
    try:
        nodes = nx.shortest_path(graph, origin, destination, weight="weight")
    except nx.NetworkXNoPath:
        return None
    return [graph.edges[pair]["arc"] for pair in nx.utils.pairwise(nodes)]
