import networkx as nx
import pytest

import engine
from engine import RoadModel
from tests.engine.formats.files import CALM, arcs, asked, note, warnings


def graph(kind, tags, **facts):
    """A chain a, b, c, ... with these tags on its edges."""
    edges = [("abcde"[at], "abcde"[at + 1], {"length": 500, **own}) for at, own in enumerate(tags)]
    return kind(edges, **facts)


@pytest.mark.parametrize(
    ("tags", "facts", "expected"),
    [
        ([{"oneway": "no"}, {"oneway": "yes"}, {}], {}, "ab ba bc cd dc"),
        ([{"oneway": False}, {"oneway": True}], {}, "ab ba bc"),
        ([{"directed": "false"}, {"directed": "true"}], {}, "ab ba bc"),
        ([{"oneway": "-1"}, {"oneway": "yes"}], {}, "ba bc"),
        ([{"oneway": "-1"}, {"oneway": "yes"}], {"created_with": "OSMnx 2.0"}, "ab bc"),
        (
            [
                {"highway": "primary"},
                {"highway": "primary", "junction": "roundabout"},
                {"highway": "motorway"},
            ],
            {"created_with": "OSMnx 2.0"},
            "ab ba bc cd",
        ),
        ([{}, {}], {}, "ab bc"),
    ],
)
def test_a_directed_graph_may_list_two_way_roads_once(tags, facts, expected):
    assert arcs(engine.load(graph(nx.MultiDiGraph, tags, **facts), CALM)) == expected.split()


def test_one_direction_that_was_taken_out_of_a_two_way_street_stays_out():
    streets = graph(nx.Graph, [{"oneway": False}] * 3).to_directed()
    streets.remove_edge("b", "a")
    assert arcs(engine.load(streets, CALM)) == ["ab", "bc", "cb", "cd", "dc"]


def test_an_undirected_graph_keeps_its_one_way_streets():
    tags = [{"oneway": True, "from": "b", "to": "a"}, {"oneway": False, "from": "b", "to": "c"}]
    network = engine.load(graph(nx.MultiGraph, tags), CALM)
    assert (arcs(network), warnings(network)) == (["ba", "bc", "cb"], [])


def test_a_one_way_street_of_unknown_direction_is_a_question():
    street = graph(nx.Graph, [{"oneway": "yes"}])
    assert asked(lambda: engine.load(street)) == ("two_way", [True])
    assert arcs(engine.load(street, RoadModel(two_way=True))) == ["ab", "ba"]


def test_roads_with_no_way_back_lead_to_the_option_that_adds_it():
    chain = graph(nx.DiGraph, [{"toll": 1}, {"toll": 2}])
    offer = note(engine.load(chain, CALM), "one-way").values
    network = engine.load(chain, RoadModel(**{offer["option"]: offer["choices"][0]["value"]}))
    assert arcs(network) == ["ab", "ba", "bc", "cb"]
    assert engine.Strategy.from_path(network, list("cba")).value("MEC:toll") == pytest.approx(3)


def test_a_ring_of_one_way_streets_needs_no_way_back():
    ring = graph(nx.DiGraph, [{}, {}])
    ring.add_edge("c", "a", length=500)
    assert "one-way" not in [own.kind for own in engine.load(ring, CALM).notes]
