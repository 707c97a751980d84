import pytest

import engine
from engine import Strategy
from sample_networks.running_example import running_example

NETWORK = running_example()
AB, AC, BC, BD, CB, CD = range(6)


@pytest.fixture(scope="module")
def changes_its_mind():
    """At b it goes by c if it is early, and straight to d if it is late."""
    decisions = {("a", 0): "b", ("b", 1): "c", ("b", 3): BD, ("c", 2): "d", ("c", 5): "d"}
    return Strategy.from_decisions(NETWORK, decisions)


@pytest.mark.parametrize("path", [["a", "b", "d"], [AB, BD]])
def test_a_path_by_names_or_by_arcs(path):
    strategy = Strategy.from_path(NETWORK, path)
    assert (strategy.path, strategy.arcs) == (("a", "b", "d"), (AB, BD))
    assert strategy.arrivals() == {3: 0.5, 6: 0.25, 7: 0.25}
    assert strategy.values() == {"MET": 4.75, "MMT": 7, "MEC:c1": 5, "MMC:c1": 6, "MEC:c2": 10, "MMC:c2": 13}
    assert [tuple(rule) for rule in strategy.rules()] == [("a", 0, 0, AB, 1), ("b", 1, 3, BD, 1)]
    assert repr(strategy) == "<Strategy a → b → d>"


def test_a_strategy_that_is_no_path(changes_its_mind):
    assert (changes_its_mind.path, changes_its_mind.arcs) == (None, None)
    assert (changes_its_mind.value("MEC:c1"), changes_its_mind.value("MEC:c2")) == (6.5, 7)
    assert changes_its_mind.arc_use() == {AB: 1, BC: 0.5, BD: 0.5, CD: 0.5}


def test_decisions_hold_only_what_can_occur(changes_its_mind):
    assert [tuple(decision) for decision in changes_its_mind.decisions()] == [
        ("a", 0, AB, 1),
        ("b", 1, BC, 0.5),
        ("c", 2, CD, 0.5),
        ("b", 3, BD, 0.5),
    ]


def test_whereabouts(changes_its_mind):
    assert changes_its_mind.whereabouts(2) == ({"c": 0.5}, {AB: 0.5})
    assert changes_its_mind.whereabouts(6) == ({"d": 0.75}, {BD: 0.25})


def test_the_traveller_is_always_somewhere():
    grid = engine.generate(engine.GridSpec(3, 3, waiting=True, wait_cost_range=(0, 0)))
    front = engine.solve(grid, ("MEC:c1", "MEC:c2"), "adaptive", True, epsilon=0.05, departure=3)
    strategy = front.points[0].strategy
    assert any(decision.arc is None for decision in strategy.decisions())
    for time in range(grid.horizon + 2):
        at_nodes, on_arcs = strategy.whereabouts(time)
        assert sum(at_nodes.values()) + sum(on_arcs.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (["a"], "at least one arc"),
        (["a", "d"], 'no arc from "a" to "d"'),
        (["a", "b", "c", "b"], "no node may come twice"),
        ([AB, CD], "must follow each other"),
        ([0.5], "no arc 0.5"),
        (["a", 3], 'no arc "a"'),
        (["b", "d"], 'can be at node "b" at time 0'),
    ],
)
def test_a_bad_path_is_named(path, words):
    with pytest.raises(engine.StdnError, match=words):
        Strategy.from_path(NETWORK, path)


@pytest.mark.parametrize(
    ("decisions", "words"),
    [
        ({("a", 0): "b", ("b", 1): "d"}, 'can be at node "b" at time 3'),
        ({("a", 0): "c"}, 'can be at node "c" at time 2'),
        ({("a", 0): None}, 'can be at node "a" at time 0'),
        ({("a", 0): CD}, 'does not leave node "a"'),
        ({("a", 8): "b"}, "the time 8"),
        ({"a": "b"}, "a node and a time"),
    ],
)
def test_bad_decisions_are_named(decisions, words):
    with pytest.raises(engine.StdnError, match=words):
        Strategy.from_decisions(NETWORK, decisions)


def test_too_many_strategies_are_not_listed():
    with pytest.raises(engine.InputError, match="too many strategies"):
        engine.all_strategies(engine.generate(engine.GridSpec()))


def test_decisions_give_the_same_strategy_again(changes_its_mind):
    again = Strategy.from_decisions(NETWORK, changes_its_mind.decisions())
    assert (again.decisions(), again.values()) == (changes_its_mind.decisions(), changes_its_mind.values())
