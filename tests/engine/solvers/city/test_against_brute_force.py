import itertools
import random
from unittest import mock

import numpy as np
import pytest

import engine
from benchmarks.streets import write_streets
from engine.model import limits
from engine.model.criteria import criterion_pair
from engine.model.trip import Trip
from engine.solvers.archive import Archive
from engine.solvers.city import bounds, curves, proposals, regions
from engine.solvers.city.earliest import earliest_times
from engine.solvers.city.proofs import Proof
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.effort import Effort
from engine.solvers.run import Run
from tests import brute_force
from tests.families import by_period, streets
from tests.properties import MODES, assert_real, assert_true

PAIRS = [
    ("MET", "MEC:x"),
    ("MEC:y", "MET"),
    ("MET", "MMC:x"),
    ("MMT", "MEC:x"),
    ("MMC:y", "MMT"),
    ("MET", "MMT"),
    ("MEC:x", "MEC:y"),
    ("MMC:x", "MEC:y"),
    ("MMC:x", "MMC:y"),
]


@pytest.fixture(autouse=True)
def keep_periods(monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)


def proven(network, pair, aim=0.01, *, poor=False):
    """The archive after the bounds alone. A poor one has one bad route, behind which nothing can hide."""
    roads, criteria = Roads(Trip.of(network)), criterion_pair(network, pair)
    archive, run = Archive(), Run()
    if not np.isfinite(roads.all_day(engine.Criterion(False)).least):
        return archive
    found = Proposals(roads, criteria, archive, run)
    found.find()
    if poor and archive.routes:
        values, route = archive.values[-1] * 1.3, archive.routes[-1]
        archive = Archive()
        archive.add(tuple(values), lambda: route)
        found.offer = lambda _paths: True
    if archive.routes:
        bounds.prove(Proof(roads, criteria, Scope.PATHS, found, archive, run, aim), Effort(aim))
    return archive


def assert_bounds(archive, truth, *details):
    if archive.routes:
        floor = archive.lower_bound()
        covered = (floor <= np.array(truth, float)[:, None] * (1 + 1e-8)).all(axis=2).any(axis=1)
        assert covered.all(), (details, floor, truth)


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_for_every_path_when_traffic_jumps_and_arcs_close(seed):
    case = streets(seed)
    network, rows = by_period(case.network()), brute_force.path_values(case)
    for pair, poor, aim in itertools.product(PAIRS, (False, True), (0.01, 0.2)):
        assert_bounds(proven(network, pair, aim, poor=poor), brute_force.front(rows, pair), pair, poor, aim)


@pytest.mark.parametrize("seed", range(8))
def test_the_bounds_hold_for_the_reliability_of_every_path(seed):
    dense = streets(seed).network()
    network, paths = by_period(dense), engine.best_paths(dense, 1000, "MET")
    typical = round(paths[0].value("MET")) + dense.departure
    for time in ("PCT:90", "CVAR:80", f"LATE:{typical}", f"LATE:{typical + 6}"):
        for pair, poor in itertools.product([(time, "MEC:x"), ("MMT", time)], (False, True)):
            truth = [[path.value(criterion) for criterion in pair] for path in paths]
            assert_bounds(proven(network, pair, poor=poor), truth, pair, poor)


def test_the_bounds_alone_prove_one_percent_on_most_grids():
    epsilons = [proven(by_period(streets(seed).network()), ("MET", "MEC:x")).epsilon() for seed in range(12)]
    assert sum(0 < epsilon <= 0.01 for epsilon in epsilons) >= 4
    assert 0 in epsilons


@pytest.mark.parametrize("seed", range(6))
def test_no_path_is_likely_to_be_anywhere_before_its_earliest_time(seed):
    dense, risk = streets(seed).network(), 0.2
    earliest = earliest_times(Roads(Trip.of(by_period(dense))), 2.0, risk, dense.horizon)
    assert earliest[-1] > dense.departure + 10
    for path in engine.best_paths(dense, 10, "MET"):
        early = [one for one in path.decisions() if one.time < earliest[dense.node_index(one.node)]]
        assert max((one.probability for one in early), default=0) <= risk
        assert path.chance_by(earliest[-1] - 1) <= risk


@pytest.mark.parametrize("seed", range(8))
def test_an_exact_front_and_the_best_paths_are_those_of_the_brute_force(seed):
    case = streets(seed)
    network = by_period(case.network())
    rows = [{name: round(value, 10) for name, value in row.items()} for row in brute_force.path_values(case)]
    for pair in PAIRS:
        front = engine.solve(network, pair, epsilon=0, threads=1)
        assert front.exact
        np.testing.assert_allclose(front.values, brute_force.front(rows, pair), rtol=1e-9)
        assert_real(front)
    front = engine.solve(network, PAIRS[0], method="two-phase")
    np.testing.assert_allclose(front.values, brute_force.front(rows, PAIRS[0]), rtol=1e-9)
    assert {point.arcs for point in front.points} <= {step.arcs for step in front.steps}
    best = [path.value("MET") for path in engine.best_paths(network, 5, "MET")]
    np.testing.assert_allclose(best, sorted(row["MET"] for row in rows)[:5], rtol=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_every_kind_of_request_gets_a_true_front(seed):
    case, rng = brute_force.random_case(seed), random.Random(seed)
    network = by_period(case.network())
    for routing, waiting in MODES:
        rows = brute_force.all_values(case, routing == "adaptive", waiting)
        for pair in rng.sample(PAIRS, 3):
            if not rows:
                with pytest.raises(engine.NoRouteError):
                    engine.solve(network, pair, routing, waiting)
                continue
            front = engine.solve(network, pair, routing, waiting, epsilon=rng.choice([None, 0]), threads=1)
            assert front.network.by_period
            assert front.epsilon <= 0.01
            assert_true(front, np.array(brute_force.front(rows, pair), float))
            assert_real(front)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("easy_legs", [regions.EASY_LEGS, 1000])
def test_adapting_in_a_corridor_claims_no_more_than_holds_on_the_whole_network(seed, easy_legs):
    dense = streets(seed).network()
    for pair in [("MET", "MEC:x"), ("MMT", "MEC:x")]:
        whole = engine.solve(dense, pair, "adaptive", epsilon=0.005, threads=1)
        with mock.patch.object(regions, "EASY_LEGS", easy_legs):
            front = engine.solve(by_period(dense), pair, "adaptive", threads=1)
        assert front.epsilon_to(whole) <= front.epsilon + 1e-9
        assert (front.stopped == "stalled") == (front.epsilon > 0.01)
        assert_real(front)


def cheap_but_slow():
    """The free road is too slow for the first corridor. It is only free at times when nobody gets there."""
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("s", "d", range(400), {4: 1, 5: 1}, [10])
    for hop, (tail, head) in enumerate(itertools.pairwise("sabcefd")):
        builder.leg(tail, head, range(300), {3: 1, 4: 1}, [2 + hop])
        builder.leg(tail, head, range(300, 400), {3: 1, 4: 1}, [0])
    return by_period(builder.build(origin="s", destination="d"))


def test_shortcuts_open_later_until_the_front_is_exact():
    front = engine.solve(cheap_but_slow(), ("MET", "MEC:toll"), "adaptive", epsilon=0)
    assert front.values.tolist() == [[4.5, 10]]
    assert front.exact


def test_a_front_that_needs_too_long_a_corridor_says_that_it_is_not_exact(monkeypatch):
    monkeypatch.setattr(regions, "MOST_LEGS", 150)
    front = engine.solve(cheap_but_slow(), ("MET", "MEC:toll"), "adaptive", epsilon=0)
    assert front.values.tolist() == [[4.5, 10]]
    assert front.stopped == "memory limit"
    assert not front.exact


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_when_the_search_counts_as_crowded(seed, monkeypatch):
    monkeypatch.setattr(proposals, "_CROWDED_LABELS", -1)
    case = streets(seed)
    network, rows = by_period(case.network()), brute_force.path_values(case)
    for pair, poor in itertools.product(PAIRS, (False, True)):
        archive, truth = proven(network, pair, 0.05, poor=poor), brute_force.front(rows, pair)
        assert_bounds(archive, truth, pair, poor)
        assert archive.routes or not truth


def test_near_ties_in_a_town_are_proven_without_a_search_of_all_arcs(tmp_path, monkeypatch):
    network = engine.load(write_streets(tmp_path, 6000))
    whole = engine.solve(network, ("MET", "MEC:length"), epsilon=0.01)
    monkeypatch.setattr(proposals, "_CROWDED_LABELS", -1)
    crowded = engine.solve(network, ("MET", "MEC:length"), epsilon=0.01)
    assert len(whole.points) > 50
    assert crowded.epsilon_to(whole) <= crowded.epsilon <= 0.01


@pytest.mark.parametrize("seed", range(6))
def test_the_last_departure_is_that_of_the_dense_network(seed):
    with mock.patch.object(limits, "DENSE_CELLS", 10**9):
        dense, rng = streets(seed).network(), random.Random(seed)
    shortest = engine.best_paths(dense, 1, "MEC:x")[0].value("MEC:x")
    budgets = [None, ("MEC:x", shortest + 4), ("MMC:x", shortest), ("MET", 60)]
    answers = set()
    for budget, chance in itertools.product(budgets, (0.5, 0.95, 1)):
        aims = rng.randrange(60, 90), chance, rng.choice(["a-priori", "a-priori", "adaptive"])
        options = {"budget": budget, "departures": range(0, 60, rng.choice([1, 3])), "threads": 1}
        truth, found = (engine.latest_departure(own, *aims, **options) for own in (dense, by_period(dense)))
        assert (found and found.departure) == (truth and truth.departure), (aims, options)
        answers.add(found and found.departure)
    assert len(answers) > 2


def test_the_last_departure_in_a_town_keeps_the_deadline_and_is_nearly_the_last(tmp_path):
    network = engine.load(write_streets(tmp_path, 3000))
    deadline = network.time_step("08:50")
    route = engine.latest_departure(network, deadline, 0.95)
    assert route.chance_by(deadline) >= 0.95
    assert route.leeway <= (deadline - route.departure) // 100
    later = route.departure + (deadline - route.departure) // 100 + 1
    front = engine.solve(network, (f"LATE:{deadline}", "MET"), departure=later, epsilon=0.1)
    assert front.values[0, 0] * (1 - front.epsilon) > 0.05


@pytest.mark.parametrize("seed", range(6))
def test_the_best_paths_need_no_corridor(seed, monkeypatch):
    monkeypatch.setattr(regions, "MOST_LEGS", 0)
    case = streets(seed)
    network, rows = by_period(case.network()), brute_force.path_values(case)
    for pair, weights in ((("MET", "MEC:x"), (1, 0)), (("MEC:y", "MET"), (2, 1)), (("MMT", "MMC:x"), (1, 1))):
        paths = engine.best_paths(network, 6, pair, weights)
        found = [np.dot(weights, [path.value(criterion) for criterion in pair]) for path in paths]
        truth = sorted(np.dot(weights, [row[criterion] for criterion in pair]) for row in rows)
        np.testing.assert_allclose(found, truth[:6], rtol=1e-9)


@pytest.mark.parametrize("first", ["LATE", "PCT:95", "MET"])
def test_what_is_found_and_proven_is_returned_when_memory_runs_out(first, tmp_path, monkeypatch):
    network = engine.load(write_streets(tmp_path, 1000))
    usual = engine.solve(network, ("MET", "MEC:length")).points[0].strategy
    pair = (
        (f"LATE:{network.departure + int(usual.value('PCT:80'))}" if first == "LATE" else first),
        "MEC:length",
    )
    whole = engine.solve(network, pair, epsilon=0.02)
    assert whole.epsilon <= 0.02
    monkeypatch.setattr(regions, "MOST_LEGS", 0)
    monkeypatch.setattr(curves, "MOST_BYTES", 8 * whole.network.horizon + 20_000)
    front = engine.solve(network, pair, epsilon=0.005)
    assert front.stopped == "stalled"
    assert front.epsilon_to(whole) <= min(front.epsilon or 1, 0.1)


def test_a_tiny_chance_of_being_late_is_proven_as_a_share_of_itself(tmp_path):
    network = engine.load(write_streets(tmp_path, 1000))
    usual = engine.solve(network, ("MET", "MEC:length")).points[0].strategy
    front = engine.solve(
        network, (f"LATE:{network.departure + int(usual.value('PCT:99.999'))}", "MEC:length")
    )
    assert 0 < front.values[0, 0] <= 1e-5
    assert front.epsilon <= 0.04


@pytest.mark.parametrize(
    ("first", "routing"), [("MET", "a-priori"), ("PCT:95", "a-priori"), ("MET", "adaptive")]
)
def test_where_nothing_varies_an_exact_front_needs_no_corridor(first, routing, monkeypatch):
    rng, builder = random.Random(1), engine.NetworkBuilder(["toll"])
    for x, y, (east, north) in itertools.product(range(6), range(6), ((1, 0), (0, 1))):
        ends = f"{x},{y}", f"{x + east},{y + north}"
        builder.leg(*ends, range(200), {rng.randint(1, 9): 1}, [rng.randint(1, 9)])
    dense = builder.build(origin="0,0", destination="5,5")
    monkeypatch.setattr(regions, "MOST_LEGS", 0)
    monkeypatch.setattr(regions, "EASY_LEGS", 0)
    monkeypatch.setattr(proposals, "_CROWDED_LABELS", -1)
    front = engine.solve(by_period(dense), (first, "MEC:toll"), routing, epsilon=0)
    assert front.exact
    assert front.values.tolist() == engine.solve(dense, ("MET", "MEC:toll")).values.tolist()
