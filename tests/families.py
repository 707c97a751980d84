"""Families of seeded networks, each of which gives some pruning device work to do.

Small random networks rarely do. Prefixes tie on grids with few distinct travel times and costs, and the
bounds are loose where it pays to pass time.
"""

import dataclasses
import random
from fractions import Fraction
from unittest import mock

from engine.model import limits
from engine.model.periods import PeriodTable
from tests.brute_force import Case, random_case

_SIZES = ((4, 4), (4, 4), (3, 6), (4, 5), (4, 5), (5, 5), (4, 7), (5, 6))
_TIMINGS = (
    [{1: 1}],
    [{1: 1}, {2: 1}],
    [{1: 1}, {1: 1}, {2: 1}, {3: 1}],
    [{1: 1}, {1: 1}, {1: 3, 2: 1}],
    [{1: 3, 2: 1}, {2: 1}, {1: 1, 3: 1}],
)


def grid(rng, doubled=0.0):
    """Two-way streets that never change, and one last arc. The horizon leaves room for some detours."""
    width, height = rng.choice(_SIZES)
    streets = [((x, y), (x + 1, y)) for x in range(width - 1) for y in range(height)]
    streets += [((x, y), (x, y + 1)) for x in range(width) for y in range(height - 1)]
    streets += [street for street in streets if rng.random() < doubled]
    timings, top = rng.choice(_TIMINGS), rng.choice([1, 2, 4, 9, 30])
    arcs, usual = [], []
    for ends in streets:
        for tail, head in (ends, ends[::-1]):
            if tail < head or rng.random() < 0.9:
                arcs.append((str(tail), str(head)))
                usual.append((rng.choice(timings), (rng.randint(0, top), rng.randint(0, top))))
    nodes = [str((x, y)) for x in range(width) for y in range(height)]
    arcs.append((rng.choice(nodes[-1:] * 2 + nodes[len(nodes) // 2 :]), "end"))
    usual.append(({1: 1}, (0, 0)))
    pace = sum(max(timing) for timing in timings) / len(timings)
    horizon = round(pace * (width + height + (7 if len(nodes) <= 20 and not doubled else 3))) + 2
    legs = {(arc, time): leg for arc, leg in enumerate(usual) for time in range(horizon - max(leg[0]))}
    return Case([*nodes, "end"], arcs, legs, {}, {}, horizon, 0)


def _late(rng, case):
    """A time that only a detour can reach."""
    return rng.randint(case.horizon // 2, case.horizon - 3)


def _some_arcs(rng, case):
    """The last arc, and perhaps a share of the others."""
    share = rng.choice([0, 0.1, 0.3])
    return [arc for arc in range(len(case.arcs) - 1) if rng.random() < share] + [len(case.arcs) - 1]


def ties(rng):
    return grid(rng)


def parallel_arcs(rng):
    return early_penalties(rng, doubled=0.15)


def early_penalties(rng, doubled=0.0):
    case = grid(rng, doubled)
    due, rates = _late(rng, case), (rng.choice([0, 1, 5, 20]), rng.choice([1, 5, 20]))
    case.penalties = {time: tuple(rate * (due - time) for rate in rates) for time in range(due)}
    return case


def tolls_that_end(rng):
    case = grid(rng)
    for arc in _some_arcs(rng, case):
        toll = rng.choice([0, 0, 7, 40]), rng.choice([3, 40])
        for time in range(_late(rng, case)):
            outcomes, (x, y) = case.legs[arc, time]
            case.legs[arc, time] = outcomes, (x + toll[0], y + toll[1])
    return case


def gates_that_open_late(rng):
    case = grid(rng)
    for arc in _some_arcs(rng, case):
        for time in range(rng.randint(0, _late(rng, case))):
            del case.legs[arc, time]
    return case


def rush_hours(rng):
    """Travel times change, so that a path's length tells little, and leaving later can arrive sooner."""
    case = rng.choice([early_penalties, tolls_that_end])(rng)
    for arc in _some_arcs(rng, case):
        start = rng.randrange(case.horizon // 2)
        for time in range(start, min(start + 4, case.horizon - 4)):
            case.legs[arc, time] = rng.choice([{3: 1}, {1: 1, 4: 1}]), case.legs[arc, time][1]
    return case


def with_extreme_costs(rng, case, number):
    """Each of the two costs gets prohibitive entries, or a vast range, or an odd unit; or stays."""

    def distortion():
        huge, share = rng.choice([1e9, 1e18, 1e100]), rng.choice([0.03, 0.15, 0.6])
        (low, high), unit = rng.choice([(-18, 0), (-40, 40), (-290, 99)]), rng.choice([1e-280, 1e-90, 1e90])
        return rng.choice(
            [
                lambda cost: huge if rng.random() < share else cost,
                lambda cost: huge if rng.random() < share else cost,
                lambda cost: cost and 10 ** rng.uniform(low, high),
                lambda cost: cost * unit,
                lambda cost: cost,
            ]
        )

    changes, by_arc, known = (distortion(), distortion()), rng.random() < 0.5, {}

    def changed(costs, arc=None):
        new = tuple(number(change(float(cost))) for change, cost in zip(changes, costs, strict=True))
        return known.setdefault((arc, costs), new) if by_arc else new

    return dataclasses.replace(
        case,
        legs={key: (outcomes, changed(costs, key[0])) for key, (outcomes, costs) in case.legs.items()},
        waits={key: (steps, changed(costs)) for key, (steps, costs) in case.waits.items()},
        penalties={time: changed(costs) for time, costs in case.penalties.items()},
    )


def extreme_costs(rng):
    return with_extreme_costs(rng, rng.choice([ties, early_penalties, tolls_that_end])(rng), float)


GRIDS = {
    family.__name__: family
    for family in (
        ties,
        parallel_arcs,
        early_penalties,
        tolls_that_end,
        gates_that_open_late,
        rush_hours,
        extreme_costs,
    )
}


def grid_case(family, seed):
    return GRIDS[family](random.Random(f"{family} {seed}"))


def small_case(seed, *, extreme):
    """So small that every time-adaptive strategy with waits can be listed."""
    case = random_case(seed, arcs=13, horizon=9)
    return with_extreme_costs(random.Random(seed), case, Fraction) if extreme else case


def by_period(network):
    """The network stored like a city, so that the solver for cities serves it."""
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


def _constant_case(rng, arcs, horizon):
    """Arcs (tail, head, outcomes, x) that never change, and perhaps a few waits. The last head is the end."""
    nodes = list(dict.fromkeys(end for arc in arcs for end in arc[:2]))
    legs = {}
    for arc, (_, _, outcomes, x) in enumerate(arcs):
        leg = outcomes, (x, rng.randint(0, 3))
        legs |= {(arc, time): leg for time in range(horizon - max(outcomes))}
    waits = {(nodes[1], steps): (1, (rng.randint(0, 1), 0)) for steps in arcs[0][2] if rng.random() < 0.4}
    return Case(nodes, [arc[:2] for arc in arcs], legs, waits, {}, horizon, 0)


def hurry(seed):
    """Choices between time and toll after a rare jam. Hurrying only then keeps the worst time cheaply."""
    rng = random.Random(seed)
    count, saved = rng.randint(2, 3), rng.randint(1, 6)
    arcs = [("home", "n0", {1: rng.choice([3, 9]), 1 + saved * rng.randint(1, count + 1): 1}, 0)]
    for at in range(count):
        fast, toll = rng.randint(1, 2), rng.randint(0, 1)
        arcs += [
            (f"n{at}", f"n{at + 1}", {fast: 1}, toll + rng.randint(1, 4)),
            (f"n{at}", f"n{at + 1}", {fast + saved: 1}, toll),
        ]
    return _constant_case(rng, arcs, 60)


def gamble(seed):
    """A short cut that fails too often for a fixed route, but is worth trying after a late start."""
    rng = random.Random(seed)
    early, delay, steady = rng.randint(5, 30), rng.randint(8, 16), rng.randint(18, 25)
    fails = rng.choice([7, 12, 22, 30])
    arcs = [
        ("home", "fork", {early: rng.choice([2, 4]), early + delay: 1}, 1),
        ("fork", "work", {steady: 1}, 1),
        ("fork", "work", {steady - delay: 100 - fails, 60: fails}, rng.randint(1, 2)),
        ("fork", "work", {steady - rng.randint(1, 6): 1, steady: 1}, rng.randint(2, 5)),
    ]
    return _constant_case(rng, arcs, 120)


def day_and_night(seed):
    """Streets whose cost x moves in steps from one value to another. Some are free, so passing time pays."""
    case, rng = streets(seed), random.Random(f"day {seed}")
    begin, length, stairs = rng.randrange(40), rng.randint(30, 90), rng.choice([1, 4, 12])
    prices = [(0, 0) if rng.random() < 0.3 else (rng.randint(0, 40), rng.randint(0, 40)) for _ in case.arcs]
    for (arc, time), (outcomes, (_, toll)) in case.legs.items():
        share = min(max((time - begin) * stairs // length, 0), stairs) / stairs
        case.legs[arc, time] = outcomes, (prices[arc][0] * (1 - share) + prices[arc][1] * share, toll)
    return case
