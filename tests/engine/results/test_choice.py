"""Choosing a point of a front, and the chance of a deadline."""

import math

import pytest

import engine
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"].load()


@pytest.fixture(scope="module")
def front():
    return engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))


def test_the_ends_of_the_trade_off_are_the_ends_of_the_front(front):
    assert (front.best_for(0), front.best_for(1)) == (front.points[0], front.points[-1])


def test_no_trade_off_picks_the_unsupported_point_but_a_budget_does(front):
    assert (8, 7) not in {front.best_for(share / 100).values for share in range(101)}
    assert front.within_budget(0, 8).values == front.within_budget(1, 7).values == (8, 7)
    assert front.within_budget(0, math.inf) is front.points[-1]
    assert front.within_budget(0, 1) is None


def test_the_knee_lies_furthest_below_the_line_between_the_ends():
    builder = engine.NetworkBuilder(["x", "y"])
    for name, costs in enumerate([(0, 1000), (1, 300), (5, 100), (10, 0)]):
        builder.leg("a", str(name), 0, {1: 1}, costs)
        builder.leg(str(name), "b", 1, {1: 1}, [0, 0])
    assert engine.solve(builder.build(origin="a", destination="b"), "MEC:x,MEC:y").knee().values == (1, 300)


@pytest.mark.parametrize(
    ("points", "knee"),
    [
        ([(100, 400), (102, 340)], (102, 340)),
        ([(100, 400), (115, 392)], (100, 400)),
        ([(100, 400), (101, 399), (102, 340)], (102, 340)),
        ([(100, 400), (900, 0)], (100, 400)),
    ],
)
def test_of_two_ends_the_knee_gains_more_in_percent_than_it_gives_up(points, knee):
    builder = engine.NetworkBuilder(["x", "y"])
    for name, costs in enumerate(points):
        builder.leg("a", str(name), 0, {1: 1}, costs)
        builder.leg(str(name), "b", 1, {1: 1}, [0, 0])
    assert engine.solve(builder.build(origin="a", destination="b"), "MEC:x,MEC:y").knee().values == knee


def test_a_front_without_points_has_no_choice():
    empty = engine.solve(EXAMPLE, time_limit=0)
    assert (empty.knee(), empty.best_for(0.2), empty.within_budget(1, 9)) == (None, None, None)


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ("best_for", [50], "from 0 to 1"),
        ("within_budget", [2, 1], "0 or 1"),
        ("within_budget", [0, "9"], '"9"'),
    ],
)
def test_a_wrong_argument_is_named(front, method, arguments, words):
    with pytest.raises(engine.InputError, match=words):
        getattr(front, method)(*arguments)


def test_a_chance_is_one_only_if_arrival_is_certain():
    builder = engine.NetworkBuilder([])
    builder.leg("a", "b", 0, {2: 1, 3: 1, 9: 1e-30}, [])
    route = engine.Strategy.from_path(builder.build(origin="a", destination="b"), ["a", "b"])
    assert [route.chance_by(time) for time in (1, 2, 9)] == [0, 0.5, 1]
    assert 0.999 < route.chance_by(8) < 1
