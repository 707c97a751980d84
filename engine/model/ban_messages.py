"""Naming the ban, and its place, that stands in the way of a route."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import NoRouteError
from engine.model.bans import BannedRoad, Bans
from engine.model.network import Network
from engine.model.trip import Trip

_ROADS_NAMED = 3


def blocking_ban(trip: Trip) -> NoRouteError | None:
    """The error for a trip that has no route because of bans; None if they are not the cause.

    It tells of the way that breaks the fewest of them.
    """
    if (layout := trip.layout) is None:
        return None
    network, bans = layout.network, layout.network.bans or Bans()
    ends = trip.origin, trip.destination
    start = 'No legal route from "{}" to "{}"'.format(
        *(network.node_label(network.nodes[end]) for end in ends)
    )
    stops = [node for node, name in enumerate(network.nodes) if name in network.terminals and node != ends[0]]
    usable = np.where(np.isfinite(network.extremes.quickest) & ~np.isin(network.tails, stops), 1, np.inf)
    timed = np.isin(layout.road, [arc for arc, tag in bans.reasons.items() if ":conditional" in tag])
    timed[list(layout.closed)] = True
    legal = _lightest(layout.tails, layout.heads, usable[layout.road] + network.arc_count * timed, *ends)
    if legal is not None:
        path, steps = layout.road[legal].tolist(), trip.network.extremes.worst_of(legal)
        shut = [at for at, arc in enumerate(legal) if timed[arc] and _closes_within(trip, arc, steps)]
        if not shut:
            return None
        if legal[shut[0]] in layout.closed:
            cause = broken_rule(network, path, shut[0])
        else:
            cause = _closed(
                network, [_as_road(network, path[at]) for at in shut if legal[at] not in layout.closed]
            )
        return NoRouteError(f"{start} at this hour: {cause} Leave at another time.")
    index = {name: node for node, name in enumerate(network.nodes)}
    left_out = [road for road in bans.roads if road.tail in index and road.head in index]
    local = np.isin(np.arange(network.arc_count), list(bans.local))
    found = _lightest(
        [*network.tails.tolist(), *(index[road.tail] for road in left_out)],
        [*network.heads.tolist(), *(index[road.head] for road in left_out)],
        np.append(usable + 100 * local, [100 * network.arc_count] * len(left_out)),
        *ends,
    )
    if found is None:
        return None
    if roads := [left_out[arc - network.arc_count] for arc in found if arc >= network.arc_count]:
        return NoRouteError(f"{start}: {_closed(network, roads)}")
    return NoRouteError(f"{start}: {broken_rule(network, found, len(layout.followed(trip.origin, found)))}")


def _closes_within(trip: Trip, arc: int, steps: int) -> bool:
    """Whether an arc is closed within so many steps of the departure, other than by the end of time."""
    laid, times = trip.network, trip.departure + np.arange(steps + 1)
    if laid.repeats is None:
        times = times[times < laid.horizon - laid.extremes.slowest[arc]]
    return bool((laid.legs[arc][laid.data_steps(times)] < 0).any())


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
    tails: Ints | list[int], heads: Ints | list[int], weights: Floats, origin: int, destination: int
) -> list[int] | None:
    """The arcs of the lightest path that has a finite weight, or None."""
    import networkx as nx  # Slow to import, and seldom needed.

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from((origin, destination))
    for arc in np.argsort(weights)[::-1].tolist():  # of parallel arcs, the lightest stays
        if weights[arc] < np.inf:
            graph.add_edge(int(tails[arc]), int(heads[arc]), weight=float(weights[arc]), arc=arc)
    try:
        nodes = nx.shortest_path(graph, origin, destination, weight="weight")
    except nx.NetworkXNoPath:
        return None
    return [graph.edges[pair]["arc"] for pair in nx.utils.pairwise(nodes)]
