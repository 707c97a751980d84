"""The record that the two-phase method keeps. Its fronts are checked against the brute force."""

import itertools

import numpy as np
import pytest

import engine
from sample_networks.running_example import running_example

COSTS = ("MEC:c1", "MEC:c2")


@pytest.fixture(scope="module", params=[COSTS, ("MMC:c1", "MMC:c2"), ("MET", "MMC:c2")], ids=",".join)
def front(request):
    return engine.solve(engine.generate(engine.GridSpec.preset(1)), request.param, method="two-phase")


def searches(front):
    """The steps of each triangle, from its opening to its close."""
    marks = [index for index, step in enumerate(front.steps) if step.kind in ("triangle", "closed")]
    return [front.steps[first : last + 1] for first, last in zip(marks[::2], marks[1::2], strict=True)]


def test_the_running_example_step_by_step():
    front = engine.solve(running_example(), COSTS, method="two-phase")
    assert [step.values for step in front.steps[:3]] == [(5, 10), (9, 4), (6, 8)]
    assert front.steps[2].weights == (1.5, 1)
    steps = searches(front)[1]
    assert steps[0].between == ((6, 8), (9, 4))
    assert [step.values for step in steps if step.new] == [(8, 7)]
    # The corner (9, 8) gives way to (8, 8) and (9, 7), under the weights (4/3, 1).
    assert (steps[0].upper_bound, steps[-1].upper_bound) == pytest.approx((20, 19))


def test_the_steps_hold_every_point_of_the_front(front):
    assert {point.values for point in front.points} <= {step.values for step in front.steps if step.new}
    default = engine.solve(front.network, front.criteria)
    np.testing.assert_allclose(front.values, default.values, rtol=1e-9)
    assert default.steps == ()


def test_each_step_holds_a_real_path_that_its_level_bounds(front):
    for step in [step for step in front.steps if step.values][::7]:
        path = engine.Strategy.from_path(front.network, step.arcs)
        assert tuple(map(path.value, front.criteria)) == pytest.approx(step.values)
        assert step.level <= np.dot(step.weights, step.values) * (1 + 1e-9)


def test_the_sweep_line_rises_and_the_upper_bound_falls(front):
    for steps in searches(front):
        assert [step.kind for step in steps] == ["triangle", *["path"] * (len(steps) - 2), "closed"]
        for before, after in itertools.pairwise(steps):
            assert after.upper_bound <= before.upper_bound * (1 + 1e-9)
        for before, after in itertools.pairwise(steps[1:-1]):
            assert after.level >= before.level * (1 - 1e-6)


def test_only_the_hybrid_mixes_the_phases(front):
    kinds = [step.kind for step in front.steps]
    mixed = "weighting" in kinds[kinds.index("triangle") :]
    assert mixed == any(criterion.worst_case for criterion in front.criteria)


def test_statistics_match_the_steps(front):
    stats = front.stats
    assert [triangle.ranked for triangle in stats.triangles] == [len(s) - 2 for s in searches(front)]
    assert sum(triangle.seconds for triangle in stats.triangles) + stats.phase_one_seconds <= stats.seconds
    if not any(criterion.worst_case for criterion in front.criteria):
        assert len(stats.triangles) == len(front.triangles)
        assert sum(triangle.points for triangle in stats.triangles) == len(front.points) - len(front.hull)
