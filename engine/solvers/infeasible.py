"""Saying why there is no feasible route."""

import itertools

import numpy as np

from engine.errors import NoRouteError
from engine.model.ban_messages import blocking_ban
from engine.model.limits import MAX_HORIZON_BY_PERIOD
from engine.model.network import Network
from engine.model.trip import Trip


def no_route(trip: Trip) -> NoRouteError:
    """The error for a trip that no strategy can make: unreachable, closed on the way, or out of time."""
    import networkx as nx  # Slow to import, and seldom needed.

    if ban := blocking_ban(trip):
        return ban
    network = trip.given
    if network.repeats:  # One more cycle shows when a closed arc opens again.
        network = network.reaching(min(network.horizon + len(network.repeats), MAX_HORIZON_BY_PERIOD - 1))
    origin, destination = network.nodes[trip.origin], network.nodes[trip.destination]
    roads: nx.DiGraph[str] = nx.DiGraph()
    roads.add_nodes_from(network.nodes)
    roads.add_edges_from(
        network.arc_ends(arc) for arc in np.flatnonzero(network.legs.max(axis=1) >= 0).tolist()
    )
    roads.remove_nodes_from(network.terminals - {origin, destination})
    if not nx.has_path(roads, origin, destination):
        return NoRouteError(
            f'No feasible route: "{destination}" is unreachable from "{origin}", because no chain of open '
            "arcs leads there at any time." + _why_unreachable(trip, nx.has_path(roads, destination, origin))
        )
    leaving = network.time_of_day(trip.departure)
    open_times = network.open_times(network.tails == trip.origin)
    if (
        trip.departure not in open_times
        and open_times[-1] > trip.departure
        and not trip.waiting
        and not network.reach_seconds
    ):
        return NoRouteError(
            f'No feasible route: no arc leaves "{origin}" at time {leaving}. The next leaving time is '
            f"{network.time_of_day(open_times[open_times > trip.departure][0])}."
        )
    if gap := _first_gap(network, trip.departure, nx.shortest_path(roads, origin, destination)):
        return NoRouteError(f"No feasible route: every route can meet an arc when it is closed. {gap}")
    if network.repeats:
        return NoRouteError(
            f"No feasible route: leaving at time {leaving}, every route can meet a closed arc."
        )
    return NoRouteError(
        f'No feasible route: arcs lead from "{origin}" to "{destination}", but the horizon is too short. '
        f"Leaving at time {leaving}, every route can run past the horizon's end at time "
        f"{network.time_of_day(network.horizon - 1)} or meet an arc with no leaving time. "
        "Leave earlier, or give the arcs more leaving times."
    )


def _why_unreachable(trip: Trip, has_way_back: bool) -> str:
    network = trip.given
    if not (network.geographic and any(network.arc_classes)):
        return " Arcs are one-way: in a table, a column two_way adds the way back." * has_way_back
    for end in (trip.origin, trip.destination):
        if (nearest := network.places.usable(end)) != end:
            return (
                f' "{network.nodes[end]}" is on an island of roads or a one-way stub, as at the edge of a '
                f'map. The nearest junction of the main network is "{network.nodes[nearest]}".'
            )
    return ""


def _first_gap(network: Network, departure: int, path: list[str]) -> str | None:
    """Where a traveller on the path can be stuck at an arc that opens later, if that is what stops them."""
    pool, times = network.distributions, {departure}
    for tail, head in itertools.pairwise(path):
        legs = network.legs[network.arcs_between(tail, head)].max(axis=0)
        open_times = np.flatnonzero(legs >= 0)
        if max(times) > open_times[-1]:
            return None
        if stuck := sorted(time for time in times if legs[time] < 0):
            now, later = (
                network.time_of_day(time) for time in (stuck[0], open_times[open_times > stuck[0]][0])
            )
            if network.reach_seconds:
                return (
                    f'For one, no trip from "{tail}" to "{head}" was observed within '
                    f"{network.reach_seconds / 60:g} min of {now}, so that arc is not offered until {later}. "
                    "Leave at another time, add trips, or read the table with a wider reach."
                )
            return (
                f'For one, the traveller can be at "{tail}" at time {now}, but the next leaving time for '
                f'"{head}" is {later}. Add leaving times, or allow waiting there.'
            )
        times = {time + steps for time in times for steps in pool[legs[time]]}
    return None


def no_path(trip: Trip) -> NoRouteError:
    """The error for a trip that only a time-adaptive strategy can make."""
    if ban := blocking_ban(trip):
        return ban
    network = trip.network
    return NoRouteError(
        f'No feasible route: no fixed path from "{network.nodes[trip.origin]}" is sure to reach '
        f'"{network.nodes[trip.destination]}"{"" if network.repeats else " within the horizon"}, but a '
        "time-adaptive strategy is. "
        "Use adaptive routing, or give the arcs more leaving times."
    )
