import math

import pytest

import engine
from engine import Waiting

COSTS = ("MET", "MEC:toll")


@pytest.fixture(scope="module")
def toll_road():
    """The toll from b falls from 10 to 0 at step 3. The network's own wait at b lasts two steps."""
    builder = engine.NetworkBuilder(["toll", "fuel"])
    builder.leg("a", "b", range(3), {1: 1}, [0, 1])
    builder.leg("b", "c", range(3), {1: 1}, [10, 1])
    builder.leg("b", "c", 3, {1: 1}, [0, 1])
    builder.wait("b", 1, [7, 0], steps=2)
    return builder.build(origin="a", destination="c")


@pytest.mark.parametrize("routing", ["a-priori", "adaptive"])
@pytest.mark.parametrize(
    ("waiting", "more"),
    [
        (False, []),
        (True, [[4, 7]]),
        (Waiting(), [[4, 0]]),
        (Waiting(2), [[4, 4]]),
        (Waiting(5), []),
        (Waiting({"toll": 1}), [[4, 2]]),
        (Waiting({"fuel": 1}), [[4, 0]]),
        (Waiting(4, nodes=["c"]), []),
        (Waiting(4, nodes=[]), []),
        (Waiting(4, nodes="b"), [[4, 8]]),
    ],
)
def test_waiting_options(toll_road, routing, waiting, more):
    front = engine.solve(toll_road, COSTS, routing, waiting)
    assert front.values.tolist() == [[2, 10], *more]
    assert front.exact


@pytest.mark.parametrize("node", ["a", "b"])
def test_waits_are_taken_only_at_the_chosen_nodes(toll_road, node):
    point = engine.solve(toll_road, COSTS, waiting=Waiting(1, [node])).points[-1]
    assert [d.node for d in point.strategy.decisions() if d.arc is None] == [node, node]
    assert point.path == ("a", "b", "c")
    assert toll_road.wait_steps.sum() == 2


@pytest.mark.parametrize(
    ("waiting", "words"),
    [
        (Waiting(-1), "cost of waiting"),
        (Waiting(math.inf), "cost of waiting"),
        (Waiting({"toll": "1"}), '"toll" has "1"'),
        (Waiting({"risk": 1}), 'no cost "risk"'),
        (Waiting(nodes=["x"]), 'no node "x"'),
        (Waiting(nodes=5), 'no node "5"'),
    ],
)
def test_bad_waiting_is_named(toll_road, waiting, words):
    with pytest.raises(engine.InputError, match=words):
        engine.solve(toll_road, waiting=waiting)
