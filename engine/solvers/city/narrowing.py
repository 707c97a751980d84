"""The narrowed question: only the routes whose expected time is within a limit.

Where a cost changes with the hour, a lower bound could pass time until the cheap hour. A path within the
limit cannot: it is very likely to pass each node within a window, and only the costs in there count.
"""

import math
from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Ints
from engine.model.criteria import MET, Criterion
from engine.model.network import Network
from engine.notes import Note
from engine.solvers.city.earliest import certainty_equivalents, earliest_times
from engine.solvers.city.roads import Roads

_GROWTH = 1.05
SMALL_LEGS = 50_000
"""Up to so many arcs × steps of the quickest route, a trip is searched whole."""


def note(network: Network, cost: str, slowdown: float, limit: float) -> Note:
    """What a front says of the narrowed question."""
    scale, unit = MET.unit_in(network)
    message = (
        f'"{cost}" changes with the hour, so the search keeps to the routes with at most {slowdown:g} '
        f"times the least expected travel time ({limit * scale:,.1f} {unit}). ε holds for these."
    )
    return Note("narrowed", message, values={"option": "slowdown", "slowdown": slowdown, "steps": limit})


class NarrowedRoads(Roads):
    """The roads, with least weights that hold only for paths whose expected time is at most `limit` steps.

    Attributes:
        earliest, latest: [node] → its window, which is empty if no such path passes there.
        risk: the chance that such a path is ever at a node outside its window is at most this.
    """

    def __init__(self, roads: Roads, limit: float, deviation: float, risk: float) -> None:
        vars(self).update(vars(roads))
        self._whole, self._all_day = roads, {}
        self._in_windows: dict[Criterion, tuple[Floats, Floats]] = {}
        self.limit, self.risk = limit, risk
        self.latest = latest_times(roads, limit, deviation, risk / 2)
        self.earliest = earliest_times(
            roads, deviation, risk / 2, max(self.latest.max(), roads.trip.departure)
        )

    @property
    def whole(self) -> Roads:
        """The roads with least weights that hold for every route."""
        return self._whole

    def least(self, criterion: Criterion, until: int | None = None) -> Floats:
        """[arc] → the least that it adds to a criterion on a path within the limit."""
        plain = super().least(criterion, until)
        if criterion.cost is None and criterion != MET:
            return plain
        return np.maximum(plain, self.in_windows(criterion)[0] * (1 - self.risk))

    def is_constant(self, criterion: Criterion, until: int | None = None) -> bool:
        """Whether every arc has one price for the criterion's cost, within its window."""
        least, most = self.in_windows(criterion)
        return bool((least >= most).all()) or super().is_constant(criterion, until)

    def in_windows(self, criterion: Criterion) -> tuple[Floats, Floats]:
        """[arc] → the least and the most that it adds to expected time or a cost, within its window."""
        if criterion not in self._in_windows:
            tails, heads = self.network.tails, self.network.heads
            last = np.where(self.earliest[heads] <= self.latest[heads], self.latest[tails], -1)
            self._in_windows[criterion] = self.between(criterion, self.earliest[tails], last)
        return self._in_windows[criterion]


def latest_times(roads: Roads, limit: float, deviation: float, risk: float) -> Ints:
    """[node] → a step that a path within the limit ever exceeds with a chance of at most `risk`, or -1.

    This is Chernoff's bound again. `deviation` is that of a typical route, and affects only how tight it is.
    """
    departure, last, exponent = roads.trip.departure, roads.network.horizon - 1, -math.log(risk)
    # Half the rate that suits a normal distribution: hold-ups are skewed, and count more as it rises.
    rate, allowed = math.sqrt(exponent / 2) / max(deviation, 0.25), limit / (1 - risk)
    upper, span = certainty_equivalents(roads.network.distributions, -rate), allowed
    while True:
        until = min(departure + math.ceil(span * _GROWTH), last)
        distances = roads.distances(roads.least(MET, until))
        arcs = np.flatnonzero(distances.before.distance[roads.network.tails] + distances.weights <= allowed)
        spare, spans = allowed - distances.after.distance, []
        for paces, slowest in _paces(roads, upper, until):
            # A path takes each arc once, so a fractional knapsack bounds how slow its part up to a node is.
            order = arcs[np.argsort(distances.weights[arcs] / slowest[arcs])]
            sizes, values = (np.append(0, np.cumsum(each[order])) for each in (distances.weights, slowest))
            sums, clock = np.interp(spare, sizes, values) + exponent / rate, np.append(0, np.cumsum(paces))
            spans.append(np.interp(sums, clock, np.arange(len(clock))) + (sums - clock[-1]).clip(0))
        best = min(spans, key=lambda own: own[roads.trip.destination])
        span = best[roads.trip.destination]
        if departure + span <= until or until == last:
            break
    return np.where(distances.before.distance <= spare, np.minimum(departure + best, last), -1).astype(
        np.int32
    )


def _paces(roads: Roads, upper: Floats, until: int) -> Iterator[tuple[Floats, Floats]]:
    """Clocks: [step from the departure] → its pace, which rises to 1; and [arc] → the most that it takes.

    The first is the true one. The second runs slow until a rush hour is over, as the slowest roads do.
    """
    legs, departure = roads.tables.legs, roads.trip.departure
    yield np.ones(until + 1 - departure), -roads.least_of(-upper, until)
    profiles = np.repeat(np.arange(len(legs.start) - 1), np.diff(legs.start))
    within = np.flatnonzero((legs.end > departure) & (legs.first <= until) & (legs.values >= 0))
    profiles, kinds, ends = (
        profiles[within],
        legs.values[within],
        legs.end[within].clip(0, until + 1) - departure,
    )
    least, most = np.full(len(legs.start) - 1, np.inf), np.zeros(len(legs.start) - 1)
    np.minimum.at(least, profiles, upper[kinds])
    paces = np.ones(until + 2 - departure)
    np.minimum.at(paces, ends - 1, least[profiles] / upper[kinds])
    paces = np.minimum.accumulate(paces[::-1])[::-1]
    paces[:-1] /= paces[-2]
    reach = (ends + roads.network.distributions.longest[kinds]).clip(0, len(paces) - 1)
    np.maximum.at(most, profiles, upper[kinds] * paces[reach])
    yield paces[:-1], most[legs.profile]
