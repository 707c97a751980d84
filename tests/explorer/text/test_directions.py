import string
from dataclasses import replace

import pytest

import engine
from engine import Strategy
from explorer.session.sample_views import sample_view
from explorer.text.directions import action, itinerary, rules_in_words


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
