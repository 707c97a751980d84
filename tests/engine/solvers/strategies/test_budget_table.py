"""The budget table against all strategies, and against the traveller whom it describes."""

import functools
import math
import random

import numpy as np
import pytest

from engine.solvers.strategies.budget_table import table_floor
from tests import brute_force
from tests.engine.solvers.strategies.cases import COSTS, WORST_CASE_PAIRS, chain_case, is_below, new_search


@pytest.mark.parametrize("costs", COSTS)
def test_no_strategy_lies_below_the_floor_whatever_the_unit(costs):
    rng, informative = random.Random(0), 0
    for seed in range(12):
        case = chain_case(seed, costs)
        network, rows = case.network(), brute_force.all_values(case, True, True)
        for pair in WORST_CASE_PAIRS:
            truth = brute_force.front(rows, pair)
            graph, search = new_search(network, pair, waiting=True)
            budget = int(graph.worst.argmax())
            for point in truth:
                unit = 2.0 ** (math.frexp(point[budget])[1] - rng.randint(0, 9))
                floor = table_floor(graph, search, budget, unit, rng.choice([1, 7, 100, 600]))
                assert is_below(floor, truth)
                informative += len(floor) > 2
    assert informative > 20


def least_with_memory(case, worst):
    """(node, time, budget on y) → the least x of a traveller who knows how much of the budget is left."""

    @functools.cache
    def least(node, time, left):
        if node == case.destination:
            x, y = case.penalties.get(time, (0, 0))
            return x if y <= left else math.inf
        best = math.inf
        for (arc, leaving), (weights, (x, y)) in case.legs.items():
            if leaving == time and case.arcs[arc][0] == node:
                later = [least(case.arcs[arc][1], time + steps, left - y) for steps in weights]
                mean = np.average(later, weights=list(weights.values()))
                best = min(best, x + (max(later) if worst else mean))
        return best

    return least


@pytest.mark.parametrize("first", ["MEC:x", "MMC:x"])
def test_with_whole_costs_it_is_the_front_of_a_traveller_who_tracks_spending(first):
    for seed in range(8):
        case = chain_case(seed, "whole")
        least = least_with_memory(case, worst=first == "MMC:x")
        floor = table_floor(*new_search(case.network(), (first, "MMC:y")), 1, 1.0, 70)
        for budget in range(71):
            found = floor[floor[:, 1] <= budget, 0].min(initial=math.inf)
            assert found == pytest.approx(least("a", 0, budget))
