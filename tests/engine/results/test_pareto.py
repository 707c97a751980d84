import numpy as np
import pytest

from engine.results import pareto
from tests import brute_force


def staircase(seed):
    """Small whole numbers, so that points on one line and on the axes are common."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 9)
    first, second = (np.sort(rng.choice(12, size, replace=False)) for _ in range(2))
    return np.column_stack([first, second[::-1]]).astype(float)


@pytest.mark.parametrize("scale", [1, 0.1, 1e30])
def test_kinds_agree_with_exact_arithmetic(scale):
    for points in map(staircase, range(150)):
        assert pareto.classify(points * scale) == brute_force.kinds(points.astype(int).tolist())


def test_a_millionth_is_a_difference():
    kinds = [pareto.classify(np.array([[1, 3], [2, 2 + gap], [3, 1]]))[1] for gap in (-1e-6, 1e-12, 1e-6)]
    assert kinds == ["extreme", "non-extreme", "unsupported"]


def test_shortfalls_agree_with_the_definition():
    for seed in range(150):
        points, targets = staircase(seed), staircase(seed + 1000)
        expected = [
            min(
                max(1 - t / p if p > t else 0 for p, t in zip(point, target, strict=True)) for point in points
            )
            for target in targets
        ]
        assert pareto.shortfalls(points, targets).tolist() == pytest.approx(expected)


def test_empty_corners_prove_the_points_themselves():
    for points in map(staircase, range(50)):
        np.testing.assert_array_equal(pareto.floor_of(pareto.corners(points)), points)
