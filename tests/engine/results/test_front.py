import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import engine
from sample_networks.running_example import running_example

COSTS = ("MEC:c1", "MEC:c2")


def test_plain_data_keeps_the_form_of_version_1():
    saved = json.loads((Path(__file__).parent / "files/front-version-1.json").read_text())
    front = engine.solve(running_example(), COSTS, departure=np.int64(0))
    assert json.loads(json.dumps(front.to_dict())) == saved


def test_a_front_can_be_pickled_with_its_strategies():
    front = pickle.loads(pickle.dumps(engine.solve(running_example(), COSTS, "adaptive")))
    assert [point.strategy.value("MEC:c1") for point in front.points] == [4.5, 5, 6, 6.5, 9]
    assert repr(front) == "<Front MEC:c1 against MEC:c2, adaptive: 5 points, exact>"
    assert repr(front.points[0]) == "<Point (4.5, 11), extreme: time-adaptive>"


def test_an_empty_front_dominates_nothing():
    empty, full = engine.solve(running_example(), time_limit=0), engine.solve(running_example())
    assert (empty.values.shape, empty.hull, empty.triangles) == ((0, 2), (), ())
    assert (empty.epsilon_to(full), full.epsilon_to(empty)) == (1, 0)


def test_an_approximate_front_is_within_its_epsilon_of_the_exact_one():
    grid = engine.generate(engine.GridSpec.preset(1))
    rough, exact = engine.solve(grid, COSTS, epsilon=0.1), engine.solve(grid, COSTS)
    assert 0 < rough.epsilon_to(exact) <= rough.epsilon <= 0.1
    assert exact.epsilon_to(rough) == 0


def test_fronts_of_other_criteria_cannot_be_compared():
    front, turned = (engine.solve(running_example(), pair) for pair in (COSTS, COSTS[::-1]))
    with pytest.raises(engine.InputError, match="same two criteria"):
        front.epsilon_to(turned)
