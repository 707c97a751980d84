"""Cases in which dropping a prefix for its cheaper twin would lose a route."""

import numpy as np
import pytest

import engine
from engine.model.trip import Trip
from engine.solvers import hypergraph
from engine.solvers.archive import Archive
from engine.solvers.bound_set import passes, prefix_dominance
from engine.solvers.run import Run
from tests import brute_force, families, properties


def streets(*arcs):
    """A builder with arcs (tail, head, costs) that are always open and take one step."""
    builder = engine.NetworkBuilder(["a", "b"])
    for tail, head, costs in arcs:
        builder.leg(tail, head, range(6), {1: 1}, costs)
    return builder


@pytest.mark.parametrize("credit", [0, 1000])
@pytest.mark.parametrize("code", ["MEC", "MMC"])
def test_a_route_may_go_on_to_the_node_that_its_cheaper_twin_came_from(code, credit, monkeypatch):
    monkeypatch.setattr(prefix_dominance, "_U_TURNS_AT_FIRST", credit)
    # s-u-x beats s-v-x, but only the dearer one can go on to u, whose last arc opens late.
    builder = streets(
        ("s", "d", [30, 20]),
        ("s", "u", [1, 1]),
        ("u", "x", [1, 1]),
        ("x", "u", [1, 1]),
        ("s", "v", [1, 200]),
        ("v", "x", [1, 1]),
        ("x", "d", [55, 15]),
        ("x", "y", [50, 0]),
        ("y", "d", [50, 0]),
    )
    builder.leg("u", "d", 3, {1: 1}, [1, 90])
    front = engine.solve(builder.build(origin="s", destination="d"), (f"{code}:a", f"{code}:b"))
    assert front.values.tolist() == [[4, 292], [30, 20], [57, 17], [102, 2]]
    assert front.exact


@pytest.fixture
def one_pass(monkeypatch):
    """A later pass, with other corners, could find again what an earlier one has dropped."""
    monkeypatch.setattr(passes, "_INFLATIONS", ())


@pytest.mark.usefixtures("one_pass")
@pytest.mark.parametrize(("early", "late"), [([0, 40], [40, 0]), ([40, 0], [0, 40])])
def test_prefixes_with_the_same_times_but_other_chances_are_no_twins(early, late):
    builder = streets(("s", "u", [1, 1]), ("s", "v", [2, 2]))
    builder.leg("u", "x", 1, {1: 1, 2: 3}, [0, 0])
    builder.leg("v", "x", 1, {1: 3, 2: 1}, [0, 0])
    builder.leg("x", "d", 2, {1: 1}, early)
    builder.leg("x", "d", 3, {1: 1}, late)
    front = engine.solve(builder.build(origin="s", destination="d"), ("MEC:a", "MEC:b"))
    assert {point.path for point in front.points} == {tuple("suxd"), tuple("svxd")}


@pytest.mark.usefixtures("one_pass")
def test_a_prefix_takes_over_the_blockers_of_the_twin_that_dropped_its_child():
    # s-u-x-y is dropped for s-u-y, which u has blocked. So u has blocked s-u-x too, and s-v-x must go on.
    builder = streets(
        ("s", "u", [100, 1]),
        ("u", "x", [2, 100]),
        ("x", "y", [1, 1]),
        ("s", "v", [104, 105]),
        ("v", "x", [1, 1]),
        ("y", "u", [1, 1]),
        ("y", "d", [12, 1]),
    )
    builder.leg("u", "y", 1, {2: 1}, [1, 1])
    builder.leg("u", "d", 4, {1: 1}, [1, 1])
    front = engine.solve(builder.build(origin="s", destination="d"), ("MEC:a", "MEC:b"))
    assert [point.path for point in front.points] == [tuple("svxyud"), tuple("suyd")]


@pytest.mark.parametrize("order", [1, -1])
def test_a_dead_end_names_the_node_that_shuts_it_in(order):
    # From x the only way on is through u, so s-u-x is a dead end. Its dearer twin s-v-x is not.
    arcs = [
        ("s", "d", [30, 20]),
        ("s", "u", [1, 1]),
        ("u", "x", [1, 1]),
        ("s", "v", [2, 2]),
        ("v", "x", [2, 2]),
        ("x", "y", [1, 1]),
        ("y", "u", [1, 1]),
    ]
    builder = streets(*arcs[::order])
    builder.leg("u", "d", 4, {1: 1}, [1, 40])
    with properties.setting("thorough"):
        front = engine.solve(builder.build(origin="s", destination="d"), ("MEC:a", "MEC:b"))
    assert front.values.tolist() == [[7, 46], [30, 20]]


def test_a_prefix_whose_window_has_closed_still_names_the_node_that_it_came_from():
    # s-u-x waits on the stack with one open corner, which s-u-d then removes. Its twin s-v-x can go on to u.
    builder = streets(
        ("s", "u", [1, 1]),
        ("u", "x", [1, 1]),
        ("x", "d", [200, 200]),
        ("s", "v", [2, 2]),
        ("v", "x", [2, 2]),
        ("x", "u", [1, 1]),
    )
    builder.leg("u", "d", 1, {1: 1}, [80, 80])
    builder.leg("u", "d", 3, {1: 1}, [40, 500])
    trip, archive, run = Trip.of(builder.build(origin="s", destination="d")), Archive(), Run()
    for values in [(100, 1000), (1000, 100)]:
        archive.add(values, tuple)
    graph = hypergraph.build(trip, (engine.Criterion(False, "a"), engine.Criterion(False, "b")), run)
    passes.solve(graph, archive, run, 0.3)
    assert archive.values.tolist() == [[45, 505], [81, 81]]


@pytest.mark.parametrize(("seed", "pair"), [(31, ("MMC:x", "MMC:y")), (126, ("MET", "MEC:y"))])
def test_a_prefix_that_two_lanes_share_drops_no_twin(seed, pair):
    # On these grids, the lane that takes a branch finds a blocker of which the giver never hears.
    case = families.grid_case("early_penalties", seed)
    with properties.setting("one pass"):
        front = engine.solve(case.network(), pair, epsilon=0, threads=1)
    np.testing.assert_allclose(front.values, brute_force.front(brute_force.path_values(case), pair))
