import math

import numpy as np
import pytest

import engine


def build(change=lambda builder: None, **details):
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", 0, {1: 1}, [1])
    change(builder)
    return builder.build(**{"origin": "a", "destination": "b"} | details)


def test_everything_lands_in_its_place():
    builder = engine.NetworkBuilder("toll")
    builder.node("b", (1, 0))
    builder.node("a", (0, 2))
    builder.leg("a", "b", np.arange(2), {3: 3, 1: 1, 9: 0}, [4], name="bridge")
    builder.leg("a", "b", 1, {2: 1}, [5], name="ferry")
    builder.wait("a", 0, [6], steps=2)
    builder.penalty("b", [3, 4], [7])
    network = builder.build(origin="a", destination="b", name="River")
    assert (network.nodes, network.arc_names, network.horizon) == (("b", "a"), ("bridge", "ferry"), 5)
    assert network.positions.tolist() == [[1, 0], [0, 2]]
    assert network.arcs_between("a", "b") == [0, 1]
    assert [network.travel_times(0, time) for time in (1, 2, 99)] == [{1: 0.25, 3: 0.75}, {}, {}]
    assert network.costs[0].tolist() == [[4, 4, 0, 0, 0], [0, 5, 0, 0, 0]]
    assert (network.wait_steps[1, 0], network.wait_costs[0, 1, 0]) == (2, 6)
    assert network.penalties[0, 0].tolist() == [0, 0, 0, 7, 7]


def test_equal_distributions_are_stored_once():
    assert len(build(lambda builder: builder.leg("b", "c", range(9), {1: 1}, [2])).distributions) == 1


def test_huge_weights_do_not_overflow():
    network = build(lambda builder: builder.leg("a", "b", 1, {1: 1e308, 2: 1e308}, [1]))
    assert network.travel_times(0, 1) == {1: 0.5, 2: 0.5}


@pytest.mark.parametrize(
    ("leg", "words"),
    [
        ((0, {1: 1}, [1]), "step 0 is given twice"),
        ((-1, {1: 1}, [1]), "a time must be in whole steps"),
        (("08:00", {1: 1}, [1]), 'not "08:00"'),
        ((1, {0: 1}, [1]), "a travel time must be in whole steps from 1"),
        ((1, {1.5: 1}, [1]), "not 1.5"),
        ((1, 3, [1]), "must map steps to weights"),
        ((1, {1: "half"}, [1]), "must map steps to weights"),
        ((1, {1: 0}, [1]), "step 1: no travel time has a positive probability"),
        ((1, {1: -1}, [1]), "step 1: a probability is negative"),
        ((1, {1: 1}, []), r"one number for each of \['toll'\]"),
        ((1, {1: 1}, {"toll": 1}), "one number for each"),
        ((1, {1: 1}, [-2]), 'step 1: the cost "toll" .* not -2'),
        ((1, {1: 1}, [math.nan]), "not nan"),
    ],
)
def test_a_bad_leg_is_named(leg, words):
    with pytest.raises(engine.InputError, match=f'^Arc "a" → "b".*{words}'):
        build(lambda builder: builder.leg("a", "b", *leg))


@pytest.mark.parametrize(
    ("details", "words"),
    [
        ({"horizon": 1}, "past the horizon"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": 10**9}, "the limit is"),
        ({"origin": "x"}, 'origin "x" is not a node'),
    ],
)
def test_bad_details_are_named(details, words):
    with pytest.raises(engine.InputError, match=words):
        build(**details)


def test_all_mistakes_are_reported_together():
    def spoil(builder):
        builder.node("a", (1,))
        builder.wait("a", 0, [1], steps=0)
        builder.penalty("b", 1, [1, 2])

    with pytest.raises(engine.InputError, match=r"^3 problems") as caught:
        build(spoil)
    places = [problem.split(":")[0] for problem in caught.value.problems]
    assert places == ['Node "a"', 'Wait at node "a"', 'Penalty at node "b"']
