"""The whole search for strategies: its ε, its limits and its notes."""

import itertools
import random

import numpy as np
import pytest

import engine
from engine.solvers import run
from engine.solvers.strategies import budgeted, search, subproblem
from tests import brute_force
from tests.engine.solvers.strategies.cases import COSTS, WORST_CASE_PAIRS, chain_case, is_below

MODES = [("adaptive", False), ("adaptive", True), ("a-priori", True)]
MIXED = ("MEC:c1", "MMC:c2")


@pytest.fixture(params=["staircases", "tables"])
def either_bound(request, monkeypatch):
    """Small networks have short staircases, so the tables must be forced. Every sweep comes in pieces."""
    monkeypatch.setattr(run, "_WORK_PER_PIECE", 60)
    if request.param == "tables":
        monkeypatch.setattr(budgeted, "_FEW_STEPS", 0)
        monkeypatch.setattr(search, "_STEPS_PER_STATE", 0)


@pytest.fixture(scope="module")
def grid():
    return engine.generate(engine.GridSpec.preset(1, costs="negative"))


def after(checks):
    calls = itertools.count()
    return lambda: next(calls) >= checks


def assert_true(front, truth):
    for point in front.points:
        assert [point.strategy.value(one) for one in front.criteria] == pytest.approx(
            point.values, abs=0, rel=1e-9
        )
    if front.epsilon is not None:
        assert is_below(front.lower_bound, truth)
        assert is_below(front.values * (1 - front.epsilon), truth)


@pytest.mark.usefixtures("either_bound")
@pytest.mark.parametrize("costs", COSTS)
def test_the_front_is_exact_and_epsilon_holds_whenever_it_is_cancelled(costs):
    pairs, cut_short = (
        itertools.cycle([*WORST_CASE_PAIRS, ("MEC:x", "MEC:y"), ("MMC:x", "MMT"), ("MMT", "MEC:y")]),
        0,
    )
    rng = random.Random(0)
    for seed, (routing, waiting) in itertools.product(range(7), MODES):
        case, pair = chain_case(seed, costs), next(pairs)
        network = case.network()
        truth = brute_force.front(brute_force.all_values(case, routing == "adaptive", waiting), pair)
        calls = itertools.count()
        engine.solve(network, pair, routing, waiting, epsilon=0, cancel=lambda c=calls: next(c) < 0)
        last = next(calls)
        for checks in [*rng.sample(range(last), 5), *range(last - 12, last + 1, 3)]:
            front = engine.solve(network, pair, routing, waiting, epsilon=0, cancel=after(checks))
            assert_true(front, truth)
            cut_short += bool(front.epsilon)
        assert front.exact
        assert not front.notes
    assert cut_short > 10


@pytest.mark.parametrize(("pair", "epsilon"), [(MIXED, 0.075), (("MMC:c1", "MMC:c2"), 0.06)])
def test_a_small_epsilon_is_proven_on_the_papers_grid(grid, pair, epsilon):
    front = engine.solve(grid, pair, "adaptive", epsilon=epsilon, cancel=after(20_000))
    assert front.stopped is None
    assert front.epsilon <= epsilon
    assert [note.kind for note in front.notes] == ["lower-edge"]


def test_worst_case_time_needs_no_note_on_the_lower_edge(grid):
    front = engine.solve(grid, ("MMT", "MEC:c2"), "adaptive")
    assert front.exact
    assert not front.notes


def test_threads_do_not_change_the_result():
    network = engine.generate(engine.GridSpec.preset(2))
    one, two = (engine.solve(network, MIXED, "adaptive", epsilon=0.09, threads=count) for count in (1, 2))
    np.testing.assert_array_equal(one.values, two.values)
    assert one.lower_bound == two.lower_bound


def test_a_stalled_search_ends_by_itself_unless_it_was_given_a_limit(grid, monkeypatch):
    monkeypatch.setattr(search, "_WORK_BEFORE_A_STALL", 4_000_000)
    front = engine.solve(grid, MIXED, "adaptive")
    assert front.stopped == "stalled"
    stalled, lower_edge = front.notes
    assert (stalled.kind, lower_edge.kind) == ("stalled", "lower-edge")
    assert stalled.values["epsilon"] == front.epsilon
    assert "worst-case cost" in stalled.message

    def further(so_far):
        seen.append(so_far.stats.sweeps > 2 * front.stats.sweeps)

    seen = [False]
    limited = engine.solve(grid, MIXED, "adaptive", time_limit=100, progress=further, cancel=lambda: seen[-1])
    assert limited.stopped == "cancelled"


def test_the_strategies_that_are_kept_count_towards_the_memory_limit(grid, monkeypatch):
    monkeypatch.setattr(subproblem, "_MOST_BYTES", 300_000)
    front = engine.solve(grid, ("MEC:c1", "MEC:c2"), "adaptive", epsilon=0)
    assert front.stopped == "memory limit"
    assert 0 < front.epsilon < 1
