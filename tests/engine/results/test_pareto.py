import numpy as np
import pytest

import engine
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


def test_an_epsilon_near_one_claims_no_more_than_the_share_that_is_proven():
    shares = np.geomspace(1e-20, 1e-3, 200)
    epsilons = pareto.shortfalls(np.ones((1, 2)), np.column_stack([shares, shares]))
    assert (1 - epsilons <= shares).all()
    np.testing.assert_allclose(epsilons, 1 - shares, atol=1e-15)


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


def test_dominance_ignores_rounding_noise():
    assert engine.dominates((1, 2), (1, 3))
    assert engine.dominates((1 + 1e-12, 2), (1, 3))
    assert not engine.dominates((1, 2), (1 + 1e-12, 2))
    assert not engine.dominates((1, 4), (2, 3))


@pytest.mark.parametrize("seed", range(20))
def test_the_lower_hull_holds_the_points_that_alone_are_best_for_some_weights(seed):
    points = [tuple(row) for row in np.random.default_rng(seed).integers(0, 9, (12, 2)).tolist()]
    # No two such points tie under these weights, and one lies between any two slopes that they can have.
    slopes = np.pi * np.geomspace(0.01, 10, 2000)
    best = np.array(points) @ [slopes, np.ones_like(slopes)]
    assert engine.lower_hull(points) == sorted({points[at] for at in best.argmin(axis=0)})


@pytest.mark.parametrize("scale", [1e-280, 1, 1e80])
def test_points_near_an_axis_are_told_apart(scale):
    points = np.array([[index + 1, 10.0 ** (-6 * index)] for index in range(5)]) * scale
    for staircase in (points, points[::-1, ::-1]):
        assert pareto.shortfalls(staircase, staircase).tolist() == [0] * 5
        assert pareto.shortfalls(staircase, staircase * 0.9).tolist() == pytest.approx([0.1] * 5)
        assert pareto.classify(staircase) == ["extreme"] * 5


def test_kinds_beside_a_prohibitive_value_agree_with_exact_arithmetic():
    for points in map(staircase, range(150)):
        whole = [[0, 10**18], *(points.astype(int) + 1).tolist(), [10**18, 0]]
        assert pareto.classify(np.array(whole, float)) == brute_force.kinds(whole)


def test_a_weighted_sum_that_underflows_proves_nothing():
    weights, corner = np.array([[1e-100, 1e-100]]), np.array([[1e-290, 1e-290]])
    assert pareto.share_proven_by_half_planes(weights, np.zeros(1), corner).tolist() == [0]
