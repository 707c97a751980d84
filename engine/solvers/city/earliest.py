"""For every node, a time before which the traveller is very unlikely to be there, whatever the strategy.

The bound is Chernoff's. For a rate θ, a travel time X has the *certainty equivalent* -log E[exp(-θX)] / θ,
a little under its mean. If ℓ(v) is the least sum of these on the way to v, the traveller is ever at some v
before ℓ(v) - z / θ with a chance of at most 2 exp(-z).
"""

import math

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit import heap
from engine.jit.decorators import kernel
from engine.kernels.shortest_paths import Star
from engine.kernels.tables import Periods, period_at
from engine.model.distributions import Distributions
from engine.solvers.city.roads import Roads


def certainty_equivalents(pool: Distributions, rate: float) -> Floats:
    """[distribution] → -log E[exp(-rate × X)] / rate. With a negative rate, it is above the mean."""
    base = pool.shortest if rate > 0 else pool.longest
    excess = pool.steps - np.repeat(base, np.diff(pool.start))
    moments = np.add.reduceat(pool.probabilities * np.exp(-rate * excess), pool.start[:-1])
    return np.asarray(base - np.log(np.clip(moments, 1e-300, 1)) / rate)


def earliest_times(roads: Roads, deviation: float, risk: float, until: int) -> Ints:
    """[node] → a step. Up to `until`, the chance of ever being at a node before its step is at most `risk`.

    `deviation` is the standard deviation of a typical route's time. It affects only how tight the bound is.
    """
    trip, exponent = roads.trip, math.log(2 / risk)
    rate = math.sqrt(2 * exponent) / max(deviation, 0.25)
    legs = roads.legs_with(certainty_equivalents(roads.network.distributions, rate))
    sums = np.full(len(roads.network.nodes), np.inf)
    sums[trip.origin] = trip.departure
    behind, ahead = exponent / rate, math.log(until - trip.departure + 1) / rate
    queue = np.empty((len(roads.leaving.arc) + 1, heap.COLUMNS))
    _spread(roads.leaving, legs, trip.origin, behind, ahead, queue, sums)
    return np.asarray(np.floor(sums - behind).clip(trip.departure, roads.network.horizon), np.int32)


@kernel
def _spread(
    star: Star, legs: Periods, origin: int, behind: float, ahead: float, queue: Floats, sums: Floats
) -> None:
    """Dijkstra's method. An arc counts with its best period, plus the wait for one that is far ahead."""
    departure = sums[origin]
    size = heap.push(queue, 0, departure, 0.0, origin, 0)
    while size:
        time, node = queue[0, 0], int(queue[0, 2])
        size = heap.pop(queue, size)
        if time > sums[node]:
            continue
        for place in range(star.start[node], star.start[node + 1]):
            arc, head, weight = star.arc[place], star.other_end[place], np.inf
            begin = period_at(legs, arc, int(max(time - behind, departure)))
            for period in range(begin, legs.start[legs.profile[arc] + 1]):
                delay = max(legs.first[period] - time - ahead, 0.0)
                if delay >= weight:
                    break
                weight = min(weight, delay + legs.values[period])
            if time + weight < sums[head]:
                sums[head] = time + weight
                size = heap.push(queue, size, sums[head], 0.0, head, 0)
