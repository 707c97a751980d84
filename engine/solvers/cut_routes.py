"""Telling when a stated horizon, or the reach of observed trips, removes better routes.

The check is a search for a witness, not a proof that there is none. Its candidates are the shortest paths
under several weightings of the two criteria. One that runs out of time is evaluated as if each of its arcs
went on as at its last leaving time.
"""

import numpy as np

from engine.arrays import Floats
from engine.errors import NoRouteError
from engine.kernels.shortest_paths import Star, shortest_paths
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.model.trip import Trip
from engine.notes import Note
from engine.results.pareto import TOLERANCE
from engine.results.strategy import Strategy

_SAMPLED_TIMES = 12
_SHARES = (1e-6, 0.1, 0.3, 0.5, 0.7, 0.9, 1 - 1e-6)

Path = tuple[int, ...]


def horizon_notes(trip: Trip, criteria: tuple[Criterion, Criterion], front: Floats) -> list[Note]:
    """A warning if some path that runs out of time would add a point to the front."""
    network = trip.network
    if (network.repeats and not network.reach_seconds) or not len(front):
        return []
    for path in _candidates(trip, criteria):
        if not _runs_out(trip, path):
            continue
        try:
            route = Strategy.from_path(_continued(trip, path), range(len(path)), departure=trip.departure)
        except NoRouteError:
            continue
        values = np.array([route.value(criterion) for criterion in criteria])
        if not (front <= values * (1 + TOLERANCE)).all(axis=1).any():
            return [_note(trip, path, max(route.arrivals()))]
    return []


def _note(trip: Trip, path: Path, arrival: int) -> Note:
    network, values = trip.network, {"needed": arrival + 1, "arcs": trip.roads(path).tolist()}
    if network.repeats and network.reach_seconds:
        message = (
            "A route that no point of this front beats is left out. In its worst case it comes to a road "
            f"over {network.reach_seconds / 60:g} min after the last trip observed there. "
            "Leave earlier, or read the table with a wider reach."
        )
        return Note("reach-removes-routes", message, "warning", values=values | {"option": "reach_minutes"})
    message = (
        f"The horizon removes routes. Time ends at {network.time_of_day(network.horizon - 1)}, and a route "
        f"that no point of this front beats would need until {network.time_of_day(arrival)}. "
        "Leave earlier, or give the network a longer horizon."
    )
    return Note("horizon-removes-routes", message, "warning", values=values | {"horizon": network.horizon})


def _candidates(trip: Trip, criteria: tuple[Criterion, Criterion]) -> dict[Path, None]:
    network = trip.network
    times = np.linspace(trip.departure, network.horizon - 1, _SAMPLED_TIMES).astype(np.int64)
    legs = network.legs[:, times]
    is_open = legs >= 0
    usable = np.count_nonzero(is_open, axis=1) > 0
    weights = []
    for criterion in criteria:
        if criterion.cost is None:
            amounts = network.distributions.mean[legs]
        else:
            amounts = network.costs[:, :, times][network.cost_index(criterion.cost)]
        usual = (amounts * is_open).sum(axis=1) / is_open.sum(axis=1).clip(1)
        weights.append(usual / (usual.mean() or 1))
    star = Star.of(len(network.nodes), network.tails, network.heads, usable)
    dead_ends = np.zeros(len(network.nodes), bool)
    dead_ends[[network.node_index(name) for name in network.terminals]] = True
    mixes = (share * weights[0] + (1 - share) * weights[1] for share in _SHARES)
    return dict.fromkeys(
        shortest_paths(star, mix, trip.origin, dead_ends).path(trip.destination) for mix in mixes
    )


def _runs_out(trip: Trip, path: Path) -> bool:
    """Whether the path's slowest trip comes to an arc that has ended with the horizon, or out of reach."""
    network, time = trip.network, trip.departure
    longest = network.distributions.longest
    for arc in path:
        if (leg := network.legs[arc, time]) < 0:
            if network.repeats:
                return bool(network.legs[arc, trip.departure] >= 0)
            offered = np.flatnonzero(network.legs[arc] >= 0)
            return bool(network.horizon - 2 - longest.max() <= offered[-1] < time)
        time += int(longest[leg])
    return False


def _continued(trip: Trip, path: Path) -> Network:
    """The path as an endless network, in which each arc keeps its last leg."""
    network, arcs = trip.network, list(path)
    nodes = [trip.origin, *network.heads[arcs].tolist()]
    legs, costs = np.asarray(network.legs[arcs]), np.asarray(network.costs[:, arcs])
    steps, is_open = np.arange(network.horizon), legs >= 0
    times = np.maximum.accumulate(np.where(is_open, steps, 0), axis=1)  # the last leaving time so far
    if not network.repeats:  # A closure in between is not the horizon's doing.
        times = np.where(steps > times[:, -1:], times, steps)
    return Network(
        nodes=tuple(map(str, range(len(nodes)))),
        tails=np.arange(len(arcs), dtype=np.int32),
        heads=np.arange(1, len(nodes), dtype=np.int32),
        distributions=network.distributions,
        legs=np.take_along_axis(legs, times, 1),
        cost_names=network.cost_names,
        costs=np.take_along_axis(costs, times[None], 2),
        wait_steps=PeriodTable.filled((len(nodes), network.horizon)),
        wait_costs=PeriodTable.filled((len(costs), len(nodes), network.horizon)),
        penalties=network.penalties[:, nodes],
        origin="0",
        destination=str(len(arcs)),
        repeats=range(network.horizon - 1, network.horizon),
    )
