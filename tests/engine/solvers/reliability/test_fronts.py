"""The fronts of LATE, PCT and CVAR, against a listing of all strategies."""

import itertools
import random

import numpy as np
import pytest

import engine
from engine.solvers.reliability import thresholds
from tests import brute_force, brute_force_reliability

MODES = [("a-priori", False), ("a-priori", True), ("adaptive", False), ("adaptive", True)]


def cases(first_seed, count, routing, waiting):
    """(network, pairs of criteria, the values of all strategies). Levels such as 75 meet exact ties."""
    for seed in range(first_seed, first_seed + count):
        case = brute_force_reliability.risky_case(seed, routing == "adaptive", waiting)
        rng = random.Random(seed)
        late, later = (f"LATE:{rng.randint(case.horizon // 5, case.horizon // 2)}" for _ in range(2))
        new = [late, *(f"{code}:{rng.choice([25, 50, 75, 80, 95])}" for code in ("PCT", "CVAR"))]
        pairs = [(one, other) for one in new for other in (*rng.sample(brute_force.CRITERIA, 3), later)]
        rows = brute_force_reliability.all_values(case, [*new, later], routing == "adaptive", waiting)
        yield case.network(), [pair[:: rng.choice([1, -1])] for pair in pairs], rows


def assert_real(front):
    for point in front.points:
        assert [point.strategy.value(criterion) for criterion in front.criteria] == pytest.approx(
            point.values
        )


def assert_exact(front, rows, pair):
    np.testing.assert_allclose(front.values, np.array(brute_force.front(rows, pair), float), atol=1e-12)
    assert front.exact


def assert_certified(front, rows, pair):
    truth = np.array(brute_force.front(rows, pair), float)[:, None] + 1e-8
    assert (front.values * (1 - front.epsilon) <= truth).all(axis=2).any(axis=1).all()
    assert (np.array(front.lower_bound) <= truth).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_exact_fronts(routing, waiting):
    sizes = []
    for network, pairs, rows in cases(0, 5, routing, waiting):
        for pair, epsilon in zip(pairs, itertools.cycle([0, 0, None])):
            front = engine.solve(network, pair, routing, waiting, epsilon=epsilon)
            assert_exact(front, rows, pair)
            assert_real(front)
            sizes.append(len(front.points))
    assert max(sizes) >= 4


def test_thresholds_may_share_their_bounds(monkeypatch):
    monkeypatch.setattr(thresholds, "_BLOCK_SHARE", 1.0)
    for network, pairs, rows in cases(100, 4, "a-priori", False):
        for pair in pairs:
            assert_exact(engine.solve(network, pair), rows, pair)


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_epsilon_is_proven(routing, waiting):
    rough = 0
    for network, pairs, rows in cases(200, 3, routing, waiting):
        for pair, epsilon in zip(pairs, itertools.cycle([0.1, 0.25, 0.5])):
            front = engine.solve(network, pair, routing, waiting, epsilon=epsilon)
            assert front.epsilon <= epsilon
            assert_certified(front, rows, pair)
            assert_real(front)
            rough += len(front.points) < len(brute_force.front(rows, pair))
    assert rough


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_a_search_that_is_cut_short_claims_no_more_than_it_knows(routing, waiting):
    proven = 0
    for network, pairs, rows in cases(300, 3, routing, waiting):
        for pair, checks in zip(pairs, itertools.cycle([15, 30, 45, 70, 100])):
            calls = itertools.count()
            front = engine.solve(
                network, pair, routing, waiting, epsilon=0, cancel=lambda c=calls, n=checks: next(c) > n
            )
            if front.stopped and front.epsilon is not None:
                assert_certified(front, rows, pair)
                proven += 1
    assert proven


@pytest.mark.parametrize("method", ["two-phase", "label-correcting"])
def test_the_other_methods_serve_late(method):
    for network, pairs, rows in cases(0, 3, "a-priori", False):
        for pair in pairs[:4]:
            if method == "two-phase" or not any(criterion.startswith("MM") for criterion in pair):
                assert_exact(engine.solve(network, pair, method=method), rows, pair)


def two_roads(*roads):
    builder = engine.NetworkBuilder(["toll"])
    for name, (times, toll) in enumerate(roads):
        builder.leg("a", "b", 0, times, [toll], name=str(name))
    return builder.build(origin="a", destination="b")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("epsilon", [0, 0.01])
def test_chances_closer_than_the_tolerance_are_one_point(order, epsilon):
    chances = [0, 1e-15, 1e-11, 1e-6, 1 - 1e-11, 1]
    network = two_roads(*(({1: 1 - late, 9: late}, 100 - 10 * at) for at, late in enumerate(chances)))
    front = engine.solve(network, ("LATE:5", "MEC:toll")[::order], epsilon=epsilon)
    assert sorted(point.values[::order][1] for point in front.points) == [50, 70, 80]
    assert front.epsilon <= epsilon
    assert front.within_budget(0 if order == 1 else 1, 0).values[::order][1] == 80


@pytest.mark.parametrize("epsilon", [0, 0.01])
@pytest.mark.parametrize("limited", [0, 1])
def test_fronts_that_differ_within_the_tolerance_can_be_compared(epsilon, limited):
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", 0, {1: 1, 2: 1}, [0])
    builder.leg("b", "c", [1, 2], {1: 1}, [10], name="sure")
    builder.leg("b", "c", 1, {1: 1, 9: 1e-12}, [2], name="cheap")
    builder.leg("b", "c", 2, {9: 1}, [2], name="cheap")
    network, criteria = builder.build(origin="a", destination="c"), ("LATE:5", "MEC:toll")
    fronts = [
        engine.solve(network, criteria, routing, epsilon=epsilon) for routing in ("a-priori", "adaptive")
    ]
    summary = engine.compare(*fronts).summary(limited)
    assert np.isfinite([summary.typical, *summary.typical_range, summary.greatest]).all()
    assert summary.typical == pytest.approx([0.4, 0.5][limited], abs=0.01)


@pytest.mark.parametrize("level", [10, 30, 70, 95])
def test_a_chance_that_just_meets_the_level_counts(level):
    network = two_roads(({2: level / 100, 9: 1 - level / 100}, 5), ({6: 1}, 1))
    for routing in ("a-priori", "adaptive"):
        assert engine.solve(network, (f"PCT:{level}", "MEC:toll"), routing).values.tolist() == [
            [2, 5],
            [6, 1],
        ]


@pytest.mark.parametrize(
    ("criteria", "method", "message"),
    [
        (("PCT:95", "MET"), "two-phase", "two-phase method cannot serve PCT"),
        (("MET", "CVAR:95"), "label-correcting", "cannot serve CVAR"),
        (("PCT:95", "CVAR:90"), "auto", "PCT cannot be paired with CVAR"),
    ],
)
def test_what_cannot_be_served_is_refused(criteria, method, message):
    with pytest.raises(engine.InputError, match=message):
        engine.solve(two_roads(({1: 1}, 1)), criteria, method=method)


def test_paths_are_ranked_by_late_but_not_by_a_percentile():
    network = two_roads(({1: 1, 9: 1}, 1), ({4: 3, 6: 1}, 1))
    assert [path.arcs for path in engine.best_paths(network, 2, "LATE:5")] == [(1,), (0,)]
    with pytest.raises(engine.InputError, match="cannot be ranked by PCT"):
        engine.best_paths(network, 2, "PCT:95")


def test_a_deadline_that_no_route_can_keep_gets_a_warning():
    network = two_roads(({4: 1, 9: 1}, 1))
    kinds = [[note.kind for note in engine.solve(network, (f"LATE:{by}", "MET")).warnings] for by in (3, 4)]
    assert kinds == [["deadline-out-of-reach"], []]
