"""Every solver against a listing of all strategies."""

import itertools
import random

import numpy as np
import pytest

import engine
from tests import brute_force
from tests.brute_force import PAIRS, random_case

MODES = [("a-priori", False), ("a-priori", True), ("adaptive", False), ("adaptive", True)]


def feasible_cases(seeds, routing="a-priori", waiting=False, **shape):
    """(network, the values of all strategies) for each seed. An infeasible case must be refused."""
    for seed in seeds:
        case = random_case(seed, **shape)
        rows = brute_force.all_values(case, routing == "adaptive", waiting)
        if rows:
            yield case.network(), rows
        else:
            with pytest.raises(engine.NoRouteError):
                engine.solve(case.network(), routing=routing, waiting=waiting)


def shape_for(routing, waiting):
    """As large as can be listed quickly."""
    if routing == "adaptive":
        return {"arcs": 13, "horizon": 9}
    return (
        {"nodes": 6, "arcs": 17, "horizon": 11}
        if waiting
        else {"nodes": 8, "arcs": 26, "horizon": 18, "gaps": 0.02}
    )


def assert_exact(front, rows, pair):
    expected = brute_force.front(rows, pair)
    np.testing.assert_allclose(front.values, np.array(expected, float), rtol=1e-9, atol=1e-12)
    assert front.exact
    assert [point.kind for point in front.points] == brute_force.kinds(expected)


def assert_real(front):
    for point in front.points:
        strategy = point.strategy
        assert [strategy.value(criterion) for criterion in front.criteria] == pytest.approx(point.values)
        assert strategy.path == point.path
        assert front.waiting or all(decision.arc is not None for decision in strategy.decisions())
        if front.routing == "a-priori":
            assert len(set(point.path)) == len(point.path)


def assert_certified(front, rows, pair):
    truth = np.array(brute_force.front(rows, pair), float)[:, None]
    assert (front.values * (1 - front.epsilon - 1e-8) <= truth).all(axis=2).any(axis=1).all()
    assert (np.array(front.lower_bound) * (1 - 1e-8) <= truth).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("method", ["auto", "two-phase"])
@pytest.mark.parametrize("steady", [False, True])
def test_a_priori_front_for_every_pair(method, steady):
    sizes = []
    for network, rows in feasible_cases(range(12), nodes=8, arcs=26, horizon=18, gaps=0.02, steady=steady):
        for pair in PAIRS:
            front = engine.solve(network, pair, method=method)
            assert_exact(front, rows, pair)
            sizes.append(len(front.points))
        assert_real(front)
    assert max(sizes) >= 4


@pytest.mark.parametrize("seed", range(4))
def test_dominance_between_prefixes_respects_loops(seed):
    """Dense steady cases have many twins, and penalties that make a loop worth wanting."""
    shape = {"nodes": 9, "arcs": 34, "horizon": 14, "longest": 2, "gaps": 0, "steady": True}
    for network, rows in feasible_cases(range(100 + seed * 12, 112 + seed * 12), **shape):
        for pair in [("MEC:x", "MEC:y"), ("MMC:x", "MMC:y"), ("MEC:x", "MMC:y")]:
            assert_exact(engine.solve(network, pair), rows, pair)


def test_label_correcting():
    shape = {"nodes": 8, "arcs": 28, "horizon": 16, "gaps": 0.02}
    for steady in (False, True):
        for network, rows in feasible_cases(range(30), steady=steady, **shape):
            for pair in [("MEC:x", "MEC:y"), ("MET", "MEC:y")]:
                front = engine.solve(network, pair, method="label-correcting")
                assert_exact(front, rows, pair)
                assert_real(front)


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_exact_front_in_every_mode(routing, waiting):
    pairs, sizes = itertools.cycle(PAIRS), []
    for network, rows in feasible_cases(range(40), routing, waiting, **shape_for(routing, waiting)):
        for pair in [("MEC:x", "MEC:y"), *itertools.islice(pairs, 7)]:
            front = engine.solve(network, pair, routing, waiting, epsilon=0)
            assert_exact(front, rows, pair)
            assert_real(front)
            sizes.append(len(front.points))
    assert max(sizes) >= 4


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_epsilon_asked_for_is_proven(routing, waiting):
    rng, inexact = random.Random(1), 0
    for network, rows in feasible_cases(range(40, 70), routing, waiting, **shape_for(routing, waiting)):
        for pair in [("MEC:x", "MEC:y"), *rng.sample(PAIRS, 3)]:
            epsilon = rng.choice([0.02, 0.1, 0.3])
            front = engine.solve(network, pair, routing, waiting, epsilon=epsilon)
            assert front.epsilon <= epsilon
            assert_certified(front, rows, pair)
            inexact += not front.exact
    assert inexact


@pytest.mark.parametrize(
    ("routing", "waiting", "method"),
    [*((*mode, "auto") for mode in MODES), ("a-priori", False, "two-phase"), ("a-priori", True, "two-phase")],
)
def test_epsilon_holds_when_cut_short(routing, waiting, method):
    rng, proven = random.Random(2), 0
    for network, rows in feasible_cases(range(70, 90), routing, waiting, **shape_for(routing, waiting)):
        pair = rng.choice([("MEC:x", "MEC:y"), rng.choice(PAIRS)])
        for patience in [*range(14), 17, 22, 30, 50]:
            calls = itertools.count()
            front = engine.solve(
                network, pair, routing, waiting, method, 0, cancel=lambda c=calls, n=patience: next(c) >= n
            )
            assert_real(front)
            if front.epsilon is not None:
                assert_certified(front, rows, pair)
                proven += front.stopped == "cancelled" and not front.exact
            if front.stopped is None:
                break
    assert proven


def test_two_phase_with_waiting_bounds_its_epsilon_and_finds_every_extreme_point():
    rng = random.Random(3)
    for network, rows in feasible_cases(range(40), waiting=True, waits=0.6):
        for pair in [("MEC:x", "MEC:y"), rng.choice(PAIRS)]:
            front = engine.solve(network, pair, waiting=True, method="two-phase")
            assert_certified(front, rows, pair)
            assert_real(front)
            if not any(criterion.worst_case for criterion in front.criteria):
                points = brute_force.front(rows, pair)
                hull = [
                    p for p, kind in zip(points, brute_force.kinds(points), strict=True) if kind == "extreme"
                ]
                np.testing.assert_allclose([p.values for p in front.hull], np.array(hull, float), atol=1e-9)


def test_best_paths_come_in_order():
    rng = random.Random(4)
    for network, rows in feasible_cases(range(25), nodes=7, arcs=20, horizon=15, gaps=0.02):
        pair, weights = rng.choice(PAIRS), (rng.randint(0, 3), rng.randint(1, 3))
        paths = engine.best_paths(network, 12, pair, weights)
        found = [weights[0] * path.value(pair[0]) + weights[1] * path.value(pair[1]) for path in paths]
        assert found == pytest.approx(
            sorted(weights[0] * r[pair[0]] + weights[1] * r[pair[1]] for r in rows)[:12]
        )
        assert len({path.arcs for path in paths}) == len(paths)
        every = engine.best_paths(network, 10_000, pair[0])
        assert [path.value(pair[0]) for path in every] == pytest.approx(sorted(row[pair[0]] for row in rows))


def test_best_paths_with_waiting_take_their_best_waits():
    for seed in range(25):
        case, best = random_case(seed, waits=0.6), {}
        criterion = brute_force.CRITERIA[seed % 6]
        for strategy in brute_force.strategies(case, adaptive=False, waiting=True):
            path = frozenset(move[0] for move in strategy.values()) - {None}
            best[path] = min(best.get(path, 1e9), brute_force.values(case, strategy)[criterion])
        if best:
            paths = engine.best_paths(case.network(), 100, criterion, waiting=True)
            assert [path.value(criterion) for path in paths] == pytest.approx(sorted(best.values()))


@pytest.mark.parametrize("waiting", [False, True])
def test_all_strategies_lists_the_same(waiting):
    for network, rows in feasible_cases(range(8), "adaptive", waiting, nodes=4, arcs=8, horizon=7):
        listed = [strategy.values() for strategy in engine.all_strategies(network, waiting=waiting)]
        assert sorted([round(row[c], 7) for c in brute_force.CRITERIA] for row in listed) == sorted(
            [round(float(row[c]), 7) for c in brute_force.CRITERIA] for row in rows
        )


def test_distributions_wider_than_a_pack_and_with_holes():
    rng = random.Random(5)
    for seed in range(4):
        case = random_case(seed, nodes=4, arcs=7, horizon=45, gaps=0)
        case.legs = {
            (arc, time): ({steps: rng.randint(1, 3) for steps in rng.sample(range(1, 15), 13)}, costs)
            for (arc, time), (_, costs) in case.legs.items()
            if time < 30
        }
        case.departure = 0
        rows = brute_force.all_values(case, False, False)
        for pair in [("MET", "MEC:y"), ("MMC:x", "MMC:y"), ("MEC:x", "MMT")]:
            assert_exact(engine.solve(case.network(), pair), rows, pair)
