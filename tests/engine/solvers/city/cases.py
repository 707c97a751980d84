"""Small networks that behave like cities, for the brute force."""

import dataclasses
import random
from unittest import mock

from engine.model import limits
from engine.model.periods import PeriodTable
from tests.brute_force import Case


def by_period(network):
    with mock.patch.object(limits, "DENSE_CELLS", 0):
        return dataclasses.replace(network, legs=PeriodTable.of(network.legs))


def streets(seed, width=3, height=4):
    """A two-way grid with near ties. Traffic jumps up and down, and arcs may close or cost more a while."""
    rng, horizon = random.Random(seed), 260
    names = [f"{x},{y}" for x in range(width) for y in range(height)]
    arcs = [
        (f"{x},{y}", f"{x + dx},{y + dy}")
        for x in range(width)
        for y in range(height)
        for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))
        if 0 <= x + dx < width and 0 <= y + dy < height
    ]
    changes = sorted(rng.sample(range(5, 70), rng.choice([0, 2, 8])))
    levels, trouble, legs = [rng.random() for _ in range(9)], rng.choice([0, 0, 0.2]), {}
    for arc in range(len(arcs)):
        free, delay, length = rng.randint(4, 9), rng.choice([0.2, 0.5, 1.5]), rng.randint(20, 30)
        spread, toll = rng.randint(0, 2), rng.choice([0, 0, 3])
        starts = [rng.randrange(60) if rng.random() < trouble else horizon for _ in range(2)]
        closed, dear = (range(start, start + 25) for start in starts)
        for time in range(horizon):
            mean = round(free * (1 + delay * levels[sum(change <= time for change in changes)]))
            outcomes = {mean + offset: 4 ** -abs(offset) for offset in range(-spread, spread + 1)}
            if time not in closed and time + max(outcomes) < horizon:
                legs[arc, time] = outcomes, (length, toll + 4 * (time in dear))
    return Case(names, arcs, legs, {}, {}, horizon, rng.randrange(10))
