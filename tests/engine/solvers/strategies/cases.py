"""Small networks in which histories meet, and direct access to the parts of the search."""

import random
from fractions import Fraction

import numpy as np

from engine.model.criteria import criterion_pair
from engine.model.trip import Trip
from engine.solvers import hypergraph
from engine.solvers.archive import Archive
from engine.solvers.run import Run
from engine.solvers.strategies.policies import new_workspace
from engine.solvers.strategies.subproblem import Search
from tests import brute_force

WORST_CASE_PAIRS = [("MEC:x", "MMC:y"), ("MMC:x", "MEC:y"), ("MMC:x", "MMC:y"), ("MET", "MMC:y")]
COSTS = {
    "whole": lambda rng: rng.randint(0, 30),
    "real": lambda rng: Fraction(rng.uniform(0, 10)),
    "extreme": lambda rng: Fraction(rng.choice([0, 1e-18, 1e-9, 1, 1, 1e18]) * rng.randint(1, 9)),
    "prohibitive": lambda rng: 10**18 if rng.random() < 0.1 else rng.randint(0, 9),
}


def chain_case(seed, costs):
    """Three hops with two or three arcs each. Parallel arcs suit opposite costs, to make trade-offs."""
    rng = random.Random(seed)
    nodes, horizon = ["a", "b", "c", "d"], 9
    arcs = [("a", "b"), ("a", "b"), ("b", "c"), ("b", "c"), ("c", "d"), ("c", "d"), ("b", "d")]

    def pair():
        return COSTS[costs](rng), COSTS[costs](rng)

    legs = {
        (arc, time): (
            {1: rng.randint(1, 9), 2: rng.randint(1, 9)},
            tuple(sorted(pair(), reverse=arc % 2 == 1)),
        )
        for arc in range(len(arcs))
        for time in range(horizon - 2)
        if arc % 2 == 0 or rng.random() < 0.85
    }
    waits = {(node, time): (1, pair()) for node in "bc" for time in range(5) if rng.random() < 0.3}
    penalties = {time: pair() for time in range(horizon)} if rng.random() < 0.5 else {}
    return brute_force.Case(nodes, arcs, legs, waits, penalties, horizon, 0)


def new_search(network, pair, waiting=False):
    """The hypergraph of a network's trip, and an empty search on it."""
    run = Run()
    graph = hypergraph.build(Trip.of(network, waiting=waiting), criterion_pair(network, pair), run)
    return graph, Search(Archive(), run, new_workspace(graph), 0.0)


def is_below(lower, points):
    """Whether each of the points is weakly dominated by one of the lower ones."""
    points = np.array(points, float)[:, None]
    return (np.array(lower) * (1 - 1e-8) <= points).all(axis=2).any(axis=1).all()
