"""Costs that change with the hour: the narrowed question, and the bounds that rest on it."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import engine
from benchmarks.streets import with_exposure, write_streets
from engine.model import limits
from engine.model.trip import Trip
from engine.results.pareto import FAR
from engine.solvers.city import band, loops, narrowing, pairs
from engine.solvers.city.narrowing import latest_times
from engine.solvers.city.roads import Roads
from tests import brute_force, city_properties, families
from tests.properties import assert_real, assert_true

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
PAIR = "MET", "MEC:exposure"


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return with_exposure(write_streets(tmp_path_factory.mktemp("town"), 2000))


@pytest.mark.parametrize("seed", range(3, 9))
def test_the_bounds_hold_for_every_path_within_the_limit(seed):
    city_properties.check_day_and_night(seed, random.Random(seed))


def assert_not_ruled_out(network, point, aim, above=1e-6):
    """A band whose target lies just above a path must not bound that path away, by any means."""
    point, slopes = np.array(point, float), np.array([0, 1, 30])
    targets, pair = point[None] * (1 + above), ("MET", "MEC:x")
    proof, archive = city_properties.proof_for(network, pair, targets, aim, False, False, targets[0, 0])
    own = band.Band(proof, targets, loops.Memory(proof.roads))
    own.sift(band.weightings(slopes))
    own.potentials(own.states(), band.weightings(slopes), 1)
    states = own.states()
    assert states.destination >= 0
    pairs.search(own, states, targets, slopes, 0, is_last=False)
    assert city_properties.is_bounded(archive, [point])
    return own.roads


@pytest.mark.parametrize("seed", range(3, 6))
def test_no_path_is_ruled_out_by_a_target_just_above_it(seed):
    case = families.day_and_night(seed)
    case.penalties.update({time: (30 + time % 2, 0) for time in range(case.horizon)})
    network = families.by_period(case.network())
    for point in brute_force.front(brute_force.path_values(case), ("MET", "MEC:x")):
        assert_not_ruled_out(network, point, 0.001)


@pytest.mark.parametrize("price", [1e-200, 1e90])
def test_the_least_time_is_proven_in_any_unit_of_cost(price):
    builder = engine.NetworkBuilder(["x"])
    builder.leg("s", "d", range(9), {10: 1}, [price])
    network = families.by_period(builder.build(origin="s", destination="d"))
    proof, archive = city_properties.proof_for(
        network, ("MET", "MEC:x"), [(10, price)], 0.01, False, False, 20
    )
    band.Band(proof, np.array([[10, FAR]]), loops.Memory(proof.roads)).sift(np.eye(2))
    assert archive.lower_bound()[0, 0] == pytest.approx(10, rel=0.001)


def test_a_bound_gives_back_its_tolerances(monkeypatch):
    """Each second arc is a little better than the first, by too little to lower a curve."""
    monkeypatch.setattr(band, "RISK", 1e-6)
    builder = engine.NetworkBuilder(["x"])
    for at, price in itertools.product(range(4), (100, 99)):
        builder.leg(at, at + 1, range(60), {5: 1}, [price], name=str(price))
    network = families.by_period(builder.build(origin="0", destination="4"))
    assert_not_ruled_out(network, (20, 396), 0.4, above=0.05)


def test_a_bound_gives_back_the_chance_of_leaving_a_window(monkeypatch):
    """One trip in a thousand is held up until the last arc is free."""
    monkeypatch.setattr(band, "RISK", 10)
    monkeypatch.setattr(band, "TOLERANCE", 0)
    builder = engine.NetworkBuilder(["x"])
    builder.leg("s", "a", 0, {10: 999, 1010: 1}, [0])
    builder.leg("a", "d", range(1010), {1: 1}, [1000])
    builder.leg("a", "d", 1010, {1: 1}, [0])
    network = families.by_period(builder.build(origin="s", destination="d"))
    roads = assert_not_ruled_out(network, (12, 999), 0.01)
    assert roads.latest.max() < 1010
    assert roads.least(engine.Criterion(False, "x")).sum() <= 999


@pytest.mark.parametrize("seed", range(4))
def test_no_path_within_the_limit_is_likely_to_be_anywhere_after_its_latest_time(seed):
    dense, risk = families.streets(seed).network(), 0.1
    paths = engine.best_paths(dense, 12, "MET")
    latest = latest_times(Roads(Trip.of(families.by_period(dense))), paths[-1].value("MET"), 2.0, risk)
    assert latest.max() < dense.horizon - 1
    for path in paths:
        for node in path.path[:-1]:
            after = latest[dense.node_index(node)]
            assert (
                sum(one.probability for one in path.decisions() if one.node == node and one.time > after)
                <= risk
            )
        assert path.chance_by(int(latest[-1])) >= 1 - risk


def test_the_windows_hold_and_are_shorter_while_a_rush_hour_ends():
    builder, risk = engine.NetworkBuilder(["cost"]), 0.05
    for at, (start, steps) in itertools.product(range(60), enumerate(range(9, 1, -1))):
        times = range(20 * start, 20 * start + 20 if steps > 2 else 900)
        builder.leg(f"n{at}", f"n{at + 1}", times, {steps: 3, steps + 1: 1}, [1])
    network = builder.build(origin="n0", destination="n60")
    (path,) = engine.best_paths(network, 1, "MET")
    latest = latest_times(Roads(Trip.of(families.by_period(network))), path.value("MET"), 3.0, risk)[-1]
    assert path.chance_by(int(latest)) >= 1 - risk
    assert latest < 60 * 9 * 0.7  # At the pace of the rush hour, the arcs would take over 60 × 9 steps.


@pytest.mark.parametrize(
    ("outcomes", "mean", "deviation"), [({100: 1}, 100, 0.0), ({10: 9, 100: 1}, 19, 200.0)]
)
def test_a_window_holds_a_hold_up_that_outlasts_the_rush_hour(outcomes, mean, deviation):
    builder = engine.NetworkBuilder(["cost"])
    builder.leg("s", "d", 0, outcomes, [1])
    builder.leg("s", "d", range(1, 300), {10: 1}, [1])
    roads = Roads(Trip.of(families.by_period(builder.build(origin="s", destination="d"))))
    assert latest_times(roads, mean, deviation, 0.01)[-1] >= 100


def roads_of(arcs):
    builder = engine.NetworkBuilder(["cost"])
    for tail, head in arcs:
        builder.leg(tail, head, range(20), {1: 1}, [0])
    return Roads(Trip.of(builder.build(origin="s", destination="d")))


def test_dead_ends_and_forbidden_loops_are_left_out():
    two_way = ["sa", "ab", "bc", "ca", "cd", "bx", "xy", "yz", "zx"]  # a triangle, and one on a stalk
    backwards = ["cu", "uv", "va"]  # leads from c to before a, from where only c leads on
    roads = roads_of([*two_way, *(ends[::-1] for ends in two_way), *backwards])
    network, kept, memory = roads.network, loops.on_some_path(roads, roads.usable), loops.Memory(roads)
    ends = zip(network.tails[kept], network.heads[kept], strict=True)
    assert {network.nodes[tail] + network.nodes[head] for tail, head in ends} == {
        "sa",
        "ab",
        "bc",
        "ac",
        "cd",
    }

    triangle = [network.node_index(name) for name in "abc"]
    memory.forbid(triangle[at:] + triangle[:at] for at in range(3))
    states = memory.states(np.isin(network.tails, triangle) & np.isin(network.heads, triangle) | kept)

    def walks(state):
        name = network.nodes[states.nodes[state]]
        before = states.tails[states.heads == state]
        return [walk + name for tail in before for walk in walks(tail)] if state else [name]

    assert sorted(walks(states.destination)) == ["sabcd", "sacd"]


def test_states_stay_few_where_all_nodes_are_neighbours_and_every_path_is_still_a_walk(monkeypatch):
    monkeypatch.setattr(loops, "MOST_MOVES", 60)
    roads = roads_of(itertools.permutations("sabcefgd", 2))
    memory = loops.Memory(roads)
    memory.forbid_turning_back(roads.usable)
    states = memory.states(roads.usable)
    assert len(states.arcs) <= 60 + 2 * roads.network.arc_count
    names = [roads.network.nodes[node] for node in states.nodes]
    moves = {(tail, names[head]): head for tail, head in zip(states.tails, states.heads, strict=True)}
    for order in itertools.permutations("abcefg"):
        state = 0
        for name in order:
            state = moves[state, name]
            assert moves[state, "d"] == states.destination


@pytest.mark.parametrize("seed", range(40))
def test_no_arc_of_a_loopless_path_is_left_out(seed):
    rng = random.Random(seed)
    arcs = {"sa", "hd", *("".join(rng.sample("sabcefghd", 2)) for _ in range(rng.randint(10, 24)))}
    roads = roads_of(sorted(arcs))
    network, kept = roads.network, loops.on_some_path(roads, roads.usable)
    ends = zip(network.tails[kept], network.heads[kept], strict=True)
    paths = nx.all_simple_edge_paths(nx.DiGraph(map(tuple, arcs)), "s", "d")
    needed = {arc for path in paths for arc in path}
    assert needed <= {(network.nodes[tail], network.nodes[head]) for tail, head in ends}


def test_a_path_that_passes_time_on_empty_streets_is_found_and_proven():
    """Only a snake through most of a free grid reaches the last road once its cost has fallen."""
    builder, side = engine.NetworkBuilder(["people"]), 7
    for x, y, (east, north) in itertools.product(range(side), range(side), ((1, 0), (0, 1))):
        if max(x + east, y + north) < side:
            for tail, head in itertools.permutations((f"{x},{y}", f"{x + east},{y + north}")):
                builder.leg(tail, head, range(3000), {20: 1}, [0])
    for start in range(0, 3000, 20):
        builder.leg("6,6", "end", range(start, start + 20), {500: 1}, [max(1000 - start / 2, 100)])
    network = families.by_period(builder.build(origin="0,0", destination="end"))
    front = engine.solve(network, ("MET", "MEC:people"), threads=1)
    truth = np.array([[500 + 20 * arcs, 1000 - 10 * arcs] for arcs in range(12, 49, 2)])
    assert front.epsilon <= 0.03
    assert front.values[0].tolist() == truth[0].tolist()
    assert (front.values * (1 - front.epsilon) <= truth[:, None] + 1e-9).all(2).any(1).all()


@pytest.mark.parametrize("hour", ["07:10", "16:50"])
def test_a_town_is_proven_within_twice_the_least_time_and_says_so(town, hour):
    front = engine.solve(town, PAIR, departure=town.time_step(hour))
    assert front.epsilon <= 0.03
    assert len(front.points) > 5
    (note,) = (note for note in front.notes if note.kind == "narrowed")
    assert note.values["steps"] == pytest.approx(2 * front.values[0, 0], rel=0.01)
    assert all("at most 2 times" in text for text in (note.message, repr(front), front._repr_html_()))
    assert front.to_dict()["slowdown"] == 2
    for point in engine.solve(town, PAIR, departure=town.time_step("03:00")).points:
        route = engine.Strategy.from_path(town, point.arcs, departure=front.departure)
        witness = np.array([route.value(criterion) for criterion in PAIR])
        assert (
            witness[0] > note.values["steps"] or (front.values * (1 - front.epsilon) <= witness).all(1).any()
        )


def test_the_question_can_be_narrowed_further_or_not_at_all(town):
    narrow, wide = (engine.solve(town, PAIR, slowdown=slowdown, epsilon=0.5) for slowdown in (1.05, math.inf))
    assert narrow.values[-1, 0] <= 1.05 * narrow.values[0, 0] < wide.values[-1, 0]
    assert "narrowed" not in [note.kind for note in wide.notes]
    assert "narrowed" not in [note.kind for note in engine.solve(town, ("MET", "MEC:length")).notes]


@pytest.mark.parametrize("slowdown", [0.9, math.nan, "2", None])
def test_a_slowdown_under_one_is_refused(town, slowdown):
    with pytest.raises(engine.InputError, match="slowdown must be a number, 1 or more"):
        engine.solve(town, PAIR, slowdown=slowdown)


@pytest.mark.parametrize(
    ("options", "truth"),
    [({"routing": "adaptive"}, [[7, 2]]), ({"waiting": engine.Waiting()}, [[7, 5.5], [8, 2]])],
)
def test_adapting_and_waiting_get_real_strategies_and_a_true_epsilon(options, truth, monkeypatch):
    monkeypatch.setattr(narrowing, "SMALL_LEGS", 0)
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)
    builder = engine.NetworkBuilder(["people"])
    builder.leg("home", "fork", range(90), {1: 1, 5: 1}, [0])
    for name, early, late in (("homes", 10, 2), ("offices", 2, 9)):
        builder.leg("fork", "work", range(3), {4: 1}, [early], name=name)
        builder.leg("fork", "work", range(3, 100), {4: 1}, [late], name=name)
    network = families.by_period(builder.build(origin="home", destination="work"))
    front = engine.solve(network, ("MET", "MEC:people"), threads=1, **options)
    assert "narrowed" in [note.kind for note in front.notes]
    assert front.values.tolist() == truth
    assert front.epsilon <= 0.01
    assert_true(front, np.array(truth))
    assert_real(front)
