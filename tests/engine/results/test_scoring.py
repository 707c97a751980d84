"""Setting routes of one's own against a front."""

import itertools

import networkx as nx
import pytest

import engine
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"].load()


@pytest.fixture(scope="module")
def front():
    return engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))  # (5, 10), (6, 8), (8, 7), (9, 4)


def test_the_hypervolume_counts_the_dominated_unit_squares(front):
    for right, top in itertools.product(range(3, 12), repeat=2):
        squares = itertools.product(range(right), range(top))
        assert front.hypervolume((right, top)) == sum((front.values <= own).all(1).any() for own in squares)
    assert front.with_routes([]).hypervolume((10, 11)) == 0


def test_values_strategies_and_points_are_scored_alike(front):
    adaptive = engine.solve(EXAMPLE, front.criteria, "adaptive")
    for routes in (adaptive.values, adaptive.points, (point.strategy for point in adaptive.points)):
        assert front.epsilon_to(routes) == pytest.approx(front.epsilon_to(adaptive))
    assert front.shortfalls([(20, 20), (4.5, 11)]).tolist() == pytest.approx([0, 0.1])


def test_own_routes_make_a_front_that_claims_nothing(front):
    mine = front.with_routes([(9, 4), (9, 9), front.points[0].strategy, (5, 10)])
    assert (mine.values.tolist(), mine.epsilon, mine.exact) == ([[5, 10], [9, 4]], None, False)
    assert mine.points[0].path == front.points[0].path
    assert mine.epsilon_to(front) == pytest.approx(0.2)
    with pytest.raises(engine.InputError, match="has no route"):
        _ = mine.points[1].strategy


def test_what_is_no_route_of_this_trip_is_refused(front):
    elsewhere = engine.Strategy.from_path(EXAMPLE, ["a", "b"])
    for routes, words in (
        ((4, 5), "pair"),
        ([(1, float("nan"))], "finite"),
        ([elsewhere], "cannot be set"),
        (3, "list"),
    ):
        with pytest.raises(engine.InputError, match=words):
            front.epsilon_to(routes)


def test_the_graph_holds_the_means_of_the_arcs_that_are_open_then():
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", [0, 1], {1: 3, 5: 1}, [7])
    builder.leg("a", "b", 1, {1: 1}, [9], name="Late")
    network = builder.build(origin="a", destination="b")
    assert list(engine.to_networkx(network).edges(keys=True, data=True)) == [
        ("a", "b", 0, {"MET": 2, "MEC:toll": 7})
    ]
    assert nx.shortest_path_length(engine.to_networkx(network, 1), "a", "b", "MET") == 1
