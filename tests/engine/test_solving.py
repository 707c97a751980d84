"""`solve` and `best_paths`: their options, their hooks, and networks at the edge of the model."""

import dataclasses
import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import engine
from engine.solvers import run
from sample_networks.running_example import running_example

COSTS = ("MEC:c1", "MEC:c2")
PAIRS = [COSTS, ("MMC:c1", "MMC:c2"), ("MET", "MMC:c2")]
WAYS = [
    {},
    {"method": "two-phase"},
    {"method": "label-correcting"},
    {"routing": "adaptive"},
    {"waiting": engine.Waiting(1)},
]


@pytest.fixture(scope="module")
def grid():
    return engine.generate(engine.GridSpec.preset(3))


def network_of(*legs, **details):
    """From "a" to "z". A leg is (tail, head, times, travel times, costs); each has an arc of its own."""
    builder = engine.NetworkBuilder(["c1", "c2"])
    for index, leg in enumerate(legs):
        builder.leg(*leg, name=str(index))
    return builder.build(origin="a", destination="z", **details)


def routes(front):
    return [(point.values, point.strategy.decisions()) for point in front.points]


@pytest.mark.parametrize("pair", PAIRS)
def test_threads_change_neither_the_front_nor_its_routes(pair):
    network = engine.generate(engine.GridSpec(12, 12))
    one, *others = (engine.solve(network, pair, threads=threads).to_dict() for threads in (1, 2, 5))
    assert others == [one, one]
    assert one["exact"]


@pytest.mark.parametrize("way", [{"routing": "adaptive"}, {"waiting": True}])
def test_threads_do_not_change_strategies(grid, way):
    one, three = (engine.solve(grid, COSTS, epsilon=0.02, threads=threads, **way) for threads in (1, 3))
    assert routes(one) == routes(three)


def test_solves_can_run_side_by_side(grid):
    def solve(pair):
        return engine.solve(grid, pair).to_dict()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(solve, PAIRS * 2)) == [solve(pair) for pair in PAIRS] * 2


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("cost_range", [(3, 3), (1, 2)], ids=["all equal", "ties"])
def test_ties_do_not_multiply_the_work(cost_range, pair):
    """Corner to corner, this grid has 155 million shortest paths."""
    steady = {"peaks": 0, "perturbation": 0, "spread": 0, "off_peak_times": (2, 2), "costs": "uncorrelated"}
    network = engine.generate(engine.GridSpec(16, 16, horizon=80, cost_range=cost_range, **steady))
    front = engine.solve(network, pair, time_limit=60)
    assert front.exact
    assert front.stats.prefixes < 1_000_000
    expected = [criterion.replace("MM", "ME") for criterion in pair]
    np.testing.assert_allclose(
        front.values, engine.solve(network, expected, method="label-correcting").values
    )


@pytest.mark.parametrize("way", WAYS)
def test_parallel_arcs_and_self_loops(way):
    network = network_of(
        ("a", "a", range(3), {1: 1}, (1, 1)),
        ("a", "z", range(4), {1: 1}, (1, 5)),
        ("a", "z", range(4), {2: 1}, (5, 1)),
        ("z", "a", range(4), {1: 1}, (0, 0)),
    )
    front = engine.solve(network, COSTS, **way)
    assert [(point.values, point.arcs) for point in front.points] == [((1, 5), (1,)), ((5, 1), (2,))]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("scales", [(0, 0), (0, 1), (1e90, 1e90), (1e-90, 1e-90), (1e-40, 1e40)])
def test_the_front_does_not_depend_on_units(way, scales):
    plain, factors = running_example(), np.array(scales)[:, None, None]
    scaled = dataclasses.replace(plain, costs=plain.costs * factors, penalties=plain.penalties * factors)
    way = way | {"waiting": engine.Waiting(0)} if "waiting" in way else way
    front, expected = engine.solve(scaled, COSTS, **way), engine.solve(plain, COSTS, **way)
    assert front.exact
    if scales[0]:
        np.testing.assert_allclose(front.values, expected.values * scales)
        assert [point.kind for point in front.points] == [point.kind for point in expected.points]
    else:
        np.testing.assert_allclose(front.values, expected.values[-1:] * scales)


def test_a_network_without_costs_sets_mean_against_worst_time():
    builder = engine.NetworkBuilder()
    builder.leg(1, 2, 0, {1: 3, 5: 1}, name="gamble")
    builder.leg(1, 2, 0, {3: 1}, name="sure")
    front = engine.solve(builder.build(origin=1, destination=2), origin=1)
    assert [str(criterion) for criterion in front.criteria] == ["MET", "MMT"]
    assert [(point.values, point.path) for point in front.points] == [
        ((2, 5), ("1", "2")),
        ((3, 3), ("1", "2")),
    ]


@pytest.mark.parametrize("way", WAYS[:4])
def test_an_outcome_too_unlikely_for_a_float_still_counts(way):
    """Eight delays in a row have the probability 1e-800. The cheap last arc is closed by then."""
    names = ["a", *"bcdefghi"]
    chain = [(*ends, range(16), {1: 1, 2: 1e-100}, (1, 1)) for ends in itertools.pairwise(names)]
    network = network_of(*chain, ("i", "z", range(16), {1: 1}, (0, 0)), ("i", "z", range(17), {1: 1}, (5, 5)))
    (point,) = engine.solve(network, COSTS, **way).points
    assert point.values == pytest.approx((8, 8) if way.get("routing") else (13, 13))
    assert (point.strategy.value("MMT"), point.strategy.value("MMC:c1")) == (17, 13)
    assert engine.solve(network, ("MMT", "MMC:c1")).values.tolist() == [[17, 13]]


@pytest.mark.parametrize("way", WAYS)
def test_routes_do_not_pass_through_terminals(way):
    legs = [("a", "b", 0, {1: 1}, (1, 1)), ("b", "z", 1, {1: 1}, (1, 1)), ("a", "z", 0, {1: 1}, (9, 9))]
    network = network_of(*legs, terminals=["a", "b", "z"])
    assert engine.solve(network, COSTS, **way).values.tolist() == [[9, 9]]
    assert engine.solve(network, COSTS, destination="b", **way).values.tolist() == [[1, 1]]


@pytest.mark.parametrize("way", WAYS[:4])
def test_another_trip_counts_time_from_its_departure(way):
    network = running_example()
    front = engine.solve(network, ("MET", "MEC:c1"), origin="b", departure=3, **way)
    assert (front.origin, front.destination, front.departure) == ("b", "d", 3)
    assert front.values.tolist() == [[2.75, 2]]
    assert engine.solve(network, ("MET", "MEC:c1"), destination="c", **way).values.tolist() == [
        [2, 3],
        [3.25, 2],
    ]


@pytest.mark.parametrize(
    ("legs", "options", "words"),
    [
        ([("z", "a", 0, {1: 1})], {}, '"z" is unreachable from "a"'),
        (
            [("a", "b", range(4), {2: 1}), ("b", "z", range(4), {2: 1})],
            {"departure": 2},
            "horizon is too short",
        ),
        ([("a", "z", 3, {1: 1})], {}, "The next leaving time is 3"),
        ([("a", "b", 0, {1: 1, 2: 1}), ("b", "z", [1, 4], {1: 1})], {}, 'can be at "b" at time 2, but'),
        (
            [("a", "b", 0, {1: 1, 2: 1}), ("b", "z", 1, {1: 1}), ("b", "z", 2, {1: 1})],
            {},
            "Use adaptive routing",
        ),
    ],
)
@pytest.mark.parametrize("way", WAYS[:3])
def test_no_route_says_why(legs, options, words, way):
    with pytest.raises(engine.NoRouteError, match=f"^No feasible route.*{words}"):
        engine.solve(network_of(*((*leg, (1, 1)) for leg in legs)), **options, **way)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"network": "roads.xml"}, "engine.load"),
        ({"criteria": ("MET", "MEC:toll")}, 'no cost "toll". The costs are "c1", "c2"'),
        ({"criteria": "MET"}, "two criteria"),
        ({"origin": "x"}, 'no node "x"'),
        ({"origin": "d"}, 'both "d"'),
        ({"departure": 8}, "from 0 to 7, not 8"),
        ({"departure": 0.5}, "whole step"),
        ({"departure": "0"}, 'not "0"'),
        ({"routing": "fixed"}, "a-priori"),
        ({"method": "best"}, "two-phase"),
        ({"method": "two-phase", "routing": "adaptive"}, "a priori routes only"),
        ({"waiting": "off"}, "False, True or a Waiting"),
        ({"epsilon": math.nan}, "Epsilon"),
        ({"epsilon": 1}, "Epsilon"),
        ({"time_limit": -1}, "time limit"),
        ({"threads": 0}, "threads"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(engine.InputError, match=words):
        engine.solve(**{"network": running_example()} | options)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("stop", "reason"), [({"time_limit": 0}, "time limit"), ({"cancel": lambda: True}, "cancelled")]
)
def test_a_stop_at_once_proves_nothing(grid, way, stop, reason):
    result = engine.solve(grid, COSTS, **way, **stop).to_dict()
    assert (result["stopped"], result["exact"], result["epsilon"]) == (reason, False, None)


def test_progress_shows_a_growing_front_until_it_is_cancelled(grid, monkeypatch):
    monkeypatch.setattr(run, "_SECONDS_BETWEEN_REPORTS", 0.0)
    seen = []

    def close_enough():
        return bool(seen) and (seen[-1].epsilon or 1) < 0.02

    front = engine.solve(grid, COSTS, "adaptive", epsilon=0, progress=seen.append, cancel=close_enough)
    assert {snapshot.stopped for snapshot in seen} == {"running"}
    assert (front.stopped, front.exact) == ("cancelled", False)
    assert 0 < front.epsilon < 0.02
    assert len(seen[0].points) < len(front.points)
    assert all(front.epsilon_to(snapshot) == 0 for snapshot in seen)


def test_best_paths_by_one_criterion_or_a_weighting():
    def ranked(*arguments):
        return ["".join(path.path) for path in engine.best_paths(running_example(), *arguments)]

    assert ranked(2, "MEC:c1") == ["abd", "abcd"]
    assert ranked(99, "MEC:c2") == ["acd", "acbd", "abcd", "abd"]
    assert ranked(3, COSTS, (7, 5)) == ["abcd", "acd", "abd"]


@pytest.mark.parametrize(
    "arguments", [(0, "MET"), (2, "MET", (1, 1)), (2, COSTS), (2, COSTS, (0, 0)), (2, COSTS, (1, math.nan))]
)
def test_best_paths_refuses_bad_counts_and_weights(arguments):
    with pytest.raises(engine.InputError, match=r"(?i)weights|number of paths"):
        engine.best_paths(running_example(), *arguments)


def test_an_adaptive_worst_case_is_never_said_to_be_within_a_hundred_percent():
    network, proven = engine.generate(engine.GridSpec(4, 4)), []
    for patience in range(0, 40, 2):
        calls = itertools.count()
        front = engine.solve(
            network, ("MEC:c1", "MMC:c2"), "adaptive", cancel=lambda c=calls, n=patience: next(c) >= n
        )
        proven += [] if front.epsilon is None else [front.epsilon]
    assert 0 < max(proven) < 1
