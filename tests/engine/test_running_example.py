"""The example of the paper's section 2, whose answers are printed there."""

import pytest

import engine
from sample_networks.running_example import running_example

COSTS = ("MEC:c1", "MEC:c2")
METHODS = ["auto", "two-phase", "label-correcting"]


def listed(front):
    return [(point.values, point.kind, point.path and "".join(point.path)) for point in front.points]


@pytest.mark.parametrize("method", METHODS)
def test_a_priori_front(method):
    front = engine.solve(running_example(), COSTS, method=method)
    assert listed(front) == [
        ((5, 10), "extreme", "abd"),
        ((6, 8), "extreme", "abcd"),
        ((8, 7), "unsupported", "acbd"),
        ((9, 4), "extreme", "acd"),
    ]
    assert front.exact
    assert front.triangles == (((5, 10), (6, 10), (6, 8)), ((6, 8), (9, 8), (9, 4)))


@pytest.mark.parametrize("method", METHODS)
def test_table_1_alone(method):
    front = engine.solve(running_example(penalties=False), COSTS, method=method)
    assert front.values.tolist() == [[4, 8], [5, 7], [7, 2]]


def test_table_1_alone_has_a_fourth_path_that_is_dominated():
    paths = engine.best_paths(running_example(penalties=False), 10, "MEC:c1")
    assert [tuple(map(path.value, COSTS)) for path in paths] == [(4, 8), (5, 7), (7, 2), (8, 7)]


@pytest.mark.parametrize("epsilon", [0, None])
def test_time_adaptive_front(epsilon):
    front = engine.solve(running_example(), COSTS, "adaptive", epsilon=epsilon)
    assert listed(front) == [
        ((4.5, 11), "extreme", None),
        ((5, 10), "non-extreme", "abd"),
        ((6, 8), "non-extreme", "abcd"),
        ((6.5, 7), "extreme", None),
        ((9, 4), "extreme", "acd"),
    ]
    assert front.exact


def test_time_adaptive_front_of_table_1_alone():
    network = running_example(penalties=False)
    every = {tuple(map(strategy.value, COSTS)) for strategy in engine.all_strategies(network)}
    efficient = [a for a in every if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in every)]
    front = engine.solve(network, COSTS, "adaptive", epsilon=0)
    assert [point.values for point in front.points] == sorted(efficient)


def test_nine_strategies_of_which_four_are_paths():
    strategies = engine.all_strategies(running_example())
    assert len(strategies) == 9
    assert sorted("".join(s.path) for s in strategies if s.path) == ["abcd", "abd", "acbd", "acd"]
    # A choice that depends on the way taken so far would give this point.
    assert (5.5, 9.5) not in {tuple(map(strategy.value, COSTS)) for strategy in strategies}


def test_the_price_of_fixing_the_route():
    fixed, adaptive = (engine.solve(running_example(), COSTS, way) for way in ("a-priori", "adaptive"))
    assert adaptive.epsilon_to(fixed) == 0
    assert fixed.shortfalls(adaptive).tolist() == pytest.approx([1 - 4.5 / 5, 0, 0, 1 - 7 / 8, 0])
    assert fixed.epsilon_to(adaptive) == pytest.approx(0.125)
