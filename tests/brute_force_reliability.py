"""LATE, PCT and CVAR of every strategy of a small network, from their definitions, in exact arithmetic."""

import itertools
import random
from collections import defaultdict
from fractions import Fraction

from tests import brute_force


def risky_case(seed, adaptive, waiting, departures=1, gaps=0.01):
    """A chain of nodes with parallel arcs, where the slow ones are cheap. Small enough to list quickly."""
    rng = random.Random(seed)
    hops, outcomes = (2, 3 - waiting) if adaptive else (3, 2) if waiting else (4, 2)
    nodes, horizon = [f"n{index}" for index in range(hops + 1)], departures + 9 * hops + 3
    arcs = [pair for pair in itertools.pairwise(nodes) for _ in range(3)] + [(nodes[0], nodes[2])]
    legs = {}
    for arc, time in itertools.product(range(len(arcs)), range(horizon - 8)):
        slow = rng.randint(1, 3) + 2 * (arc % 3)
        times = {steps: rng.randint(1, 3) for steps in rng.sample(range(1, slow + 2), min(outcomes, slow))}
        if rng.random() >= gaps:
            legs[arc, time] = times, (8 - slow + rng.randint(0, 2), rng.randint(0, 9))
    offered = [(node, time) for node in nodes[:2] for time in range(horizon - 1) if rng.random() < 0.3]
    waits = {state: (1, (rng.randint(0, 1), 0)) for state in offered}
    return brute_force.Case(nodes, arcs, legs, waits, {}, horizon, rng.randint(0, 1))


def travel_times(case, strategy):
    """Travel time → probability."""
    masses, found = defaultdict(Fraction, {(case.departure, case.origin): Fraction(1)}), {}
    while masses:
        time, node = min(masses)
        mass = masses.pop((time, node))
        if node == case.destination:
            found[time - case.departure] = mass
            continue
        _, head, outcomes, _ = strategy[node, time]
        for steps, weight in outcomes.items():
            masses[time + steps, head] += mass * Fraction(weight, sum(outcomes.values()))
    return found


def value(case, times, criterion):
    code, number = criterion.split(":")
    if code == "LATE":
        return sum(mass for time, mass in times.items() if case.departure + time > int(number))
    share = Fraction(number) / 100
    if code == "PCT":
        return min(most for most in times if sum(times[time] for time in times if time <= most) >= share)
    left, total = 1 - share, 0
    for time in sorted(times, reverse=True):
        taken = min(left, times[time])
        left, total = left - taken, total + taken * time
    return total / (1 - share)


def all_values(case, criteria, adaptive, waiting):
    """For each strategy, the paper's criteria and these."""
    rows = []
    for strategy in brute_force.strategies(case, adaptive, waiting):
        times = travel_times(case, strategy)
        rows.append(brute_force.values(case, strategy) | {one: value(case, times, one) for one in criteria})
    return rows
