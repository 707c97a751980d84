"""The descent on its own, with no branching to make up for what it misses."""

import numpy as np
import pytest

import engine
from engine.results.pareto import shortfalls
from engine.solvers import hypergraph
from engine.solvers.strategies.budgeted import BudgetProblem, new_budgeting
from engine.solvers.strategies.descent import descend
from tests import brute_force
from tests.engine.solvers.strategies.cases import WORST_CASE_PAIRS, chain_case, is_below, new_search


@pytest.mark.parametrize("pair", WORST_CASE_PAIRS)
def test_it_finds_nearly_all_points_between_the_two_ends(pair):
    missed = []
    for seed in range(20):
        case = chain_case(seed, "real")
        truth = np.array(brute_force.front(brute_force.all_values(case, True), pair), float)
        graph, search = new_search(case.network(), pair)
        problem = BudgetProblem(graph=graph, shared=new_budgeting(graph, certain=False))
        problem._find_ends(search)
        for _ in range(12):
            descend(graph, search, problem.shared.teams, 1 - problem.room(search.archive.corners))
        assert is_below(truth, search.archive.values)
        missed.extend(shortfalls(search.archive.values, truth[1:-1]))
    assert len(missed) >= 10
    assert np.mean(np.array(missed) > 0.01) < 0.1


def test_a_start_from_another_path_that_strands_the_traveller_is_not_offered():
    """The cheap arc to b can arrive at 2, when only the dear arc leaves b."""
    builder = engine.NetworkBuilder(["x", "y"])
    builder.leg("a", "b", 0, {1: 1, 2: 1}, [0, 1], name="in")
    builder.leg("a", "b", 1, {2: 1}, [9, 1], name="in")
    builder.wait("a", 0, [0, 0])
    builder.leg("b", "c", [1, 3], {1: 1}, [1, 1], name="cheap")
    builder.leg("b", "c", [1, 2, 3], {1: 1}, [2, 5], name="dear")
    graph, search = new_search(builder.build(origin="a", destination="c"), ("MEC:x", "MMC:y"), waiting=True)
    shared = new_budgeting(graph, certain=False)
    cheap, dear = (hypergraph.along(graph, [0, arc]) for arc in (2, 3))
    for path in (cheap, dear):
        BudgetProblem(graph=path, shared=shared).improve(search)
    for _ in range(5):
        descend(cheap, search, shared.teams, np.full(3, 0.9))
    assert search.archive.values.tolist() == [[2, 6], [10, 2]]
