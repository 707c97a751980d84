import string
from dataclasses import replace

import pytest

import engine
from engine import Strategy
from explorer.session.sample_views import sample_view
from explorer.text.directions import action, itinerary, node_rules, rules_in_words
from sample_networks import SAMPLES

GRID = SAMPLES["grid-5x8"]


def test_rules_in_words():
    network = sample_view("running-example").network
    choices = {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}
    assert rules_in_words(Strategy.from_decisions(network, choices)) == {
        "b": "at node b, until time 1 go to c, later go to d"
    }


def chain(nodes, streets):
    builder = engine.NetworkBuilder([])
    for at, street in enumerate(streets):
        builder.leg(nodes[at], nodes[at + 1], at, {1: 1}, [], name=street)
    return builder.build(origin=nodes[0], destination=nodes[len(streets)]), range(len(streets))


@pytest.mark.parametrize(
    ("nodes", "streets", "words"),
    [
        ("1234", ["Quay", "Quay", ""], "1 → Quay → unnamed road → 4"),
        ("1234", ["", "Quay", ""], "1 → 2 → 3 → 4"),
        ("abcd", ["Quay", "Quay", "Dock"], "a → b → c → d"),
        (string.ascii_lowercase, ["Quay"] * 20, "a → Quay → u"),
    ],
)
def test_a_path_goes_by_its_streets_where_they_say_more_than_its_nodes(nodes, streets, words):
    assert itinerary(*chain(nodes, streets)) == words


def test_a_heading_allows_for_the_latitude():
    network = replace(chain("12", [""])[0], positions=[[10, 70], [10.1, 70.1]])
    assert action(network, 0) == "go north-east"
    assert action(replace(network, geographic=True), 0) == "go north"


def test_rules_come_in_travel_order_and_name_each_choice_once():
    strategies = [
        point.strategy for point in engine.solve(GRID.load(), GRID.criteria, "adaptive").points[::20]
    ]
    rules = [rule for strategy in strategies for rule in node_rules(strategy)]
    assert any(", but go " in rule.words for rule in rules)
    assert all(rule.words.count(way) <= 1 for rule in rules for way in ("north", "west", "south", "east"))
    for strategy in strategies:
        reached = [
            min(d.time for d in strategy.decisions() if d.node == r.node) for r in node_rules(strategy)
        ]
        assert reached == sorted(reached)


def test_a_choice_that_recurs_is_told_by_its_exceptions():
    builder, heads = engine.NetworkBuilder([]), dict(enumerate("dcdccdd", 1))
    builder.leg("a", "b", 0, dict.fromkeys(heads, 1), [])
    for time, head in heads.items():
        builder.leg("b", head, time, {1: 1}, [])
        builder.leg("c", "d", time + 1, {1: 1}, [])
    (strategy,) = engine.all_strategies(builder.build(origin="a", destination="d"))
    assert [rule.words for rule in node_rules(strategy)] == [
        "at node b, go to d, but go to c at time 2 and 4–5"
    ]


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ("w", "leave at time 2 and go to d"),
        ("wwd", "leave at time 3 and go to d"),
        ("wdd", "wait until time 2, then go to d"),
        ("wdc", "wait until time 2, then until time 2 go to d, later go to c"),
        ("cwd", "until time 1 go to c, later wait until time 3, then go to d"),
        ("dwddwd", "go to d, but wait from time 2 to 3 and from time 5 to 6"),
    ],
)
def test_a_wait_is_told_by_when_it_ends(choices, words):
    builder = engine.NetworkBuilder([])
    builder.leg("a", "b", 0, dict.fromkeys(range(1, len(choices) + 1), 1), [])
    for tail, head in ("bc", "bd", "cd"):
        builder.leg(tail, head, range(1, 9), {1: 1}, [])
    builder.wait("b", range(1, 8), steps=1)
    decided = {("b", time): None if own == "w" else own for time, own in enumerate(f"{choices}d", 1)}
    decided |= {("a", 0): "b"} | {("c", time): "d" for time in range(1, 9)}
    strategy = Strategy.from_decisions(builder.build(origin="a", destination="d"), decided)
    assert rules_in_words(strategy) == {"b": f"at node b, {words}"}
