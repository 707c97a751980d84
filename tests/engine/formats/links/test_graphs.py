import io
import itertools
import random

import networkx as nx
import pytest

import engine
from engine import InputError, RoadModel, Strategy
from tests.engine.formats.files import told

CALM = RoadModel(peaks=(), spread=0)


def streets():
    """A graph as OSMnx saves it: every value is text."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x in ((11, "10.20"), (12, "10.21"), (13, "10.22")):
        graph.add_node(node, x=x, y="56.15")
    bent = "LINESTRING (10.20 56.15, 10.205 56.152, 10.21 56.15)"
    graph.add_edge(11, 12, osmid="7", length="900.0", maxspeed="['40', '60']", name="Åvej", geometry=bent)
    graph.add_edge(11, 12, osmid="[8, 9]", length="620", highway="residential", name="['A St', 'B St']")
    graph.add_edge(
        12, 13, osmid="5", length="804.672", maxspeed="30 mph", risk="2.5", credit="-0.1", lanes="2"
    )
    graph.add_edge(13, 13, osmid="6", length="50", oneway="True")
    for *_, data in graph.edges(data=True):
        data.setdefault("highway", "tertiary")
    return graph


def graphml(graph):
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    return stream.getvalue()


def seconds(network, arcs):
    return Strategy.from_path(network, arcs).value("MET") * network.clock.step_seconds


def test_osmnx_graphml_is_understood():
    network = engine.load(io.BytesIO(graphml(streets())), CALM)
    assert (network.nodes, network.origin, network.destination) == (("11", "12", "13"), "11", "13")
    assert network.arc_names == ("Åvej", "A St / B St", "")
    assert network.arc_shapes == (((10.205, 56.152),), (), ())
    assert network.geographic
    assert [seconds(network, [arc]) for arc in range(3)] == pytest.approx([64.8, 74.4, 60])
    assert (network.cost_names, network.cost_units) == (("risk", "length"), ("", "m"))
    for note in ("1 of 3 arcs have no speed", "risk is missing on 2 arcs", "credit is no cost"):
        assert note in told(network)


def test_parallel_arcs_are_two_routes():
    front = engine.solve(engine.load(streets(), CALM))
    assert [point.arcs for point in front.points] == [(0, 2), (1, 2)]


def test_costs_and_the_missing_speed_can_be_chosen():
    network = engine.load(streets(), RoadModel(peaks=(), costs=["length", "lanes"], speed_kmh=62))
    assert network.cost_names == ("length", "lanes")
    assert seconds(network, [1]) == pytest.approx(36)
    with pytest.raises(InputError, match='"osmid" is no arc attribute'):
        engine.load(streets(), RoadModel(costs=["osmid"]))


def test_an_undirected_edge_goes_both_ways_with_its_shape():
    graph = nx.Graph()
    graph.add_nodes_from([("a", {"pos": (0, 0)}), ("b", {"pos": (30, 40)})])
    graph.add_edge("a", "b", weight=3, geometry="LINESTRING (30 40, 20 20, 10 5, 0 0)")
    network = engine.load(graph, CALM)
    assert network.arc_shapes == (((10, 5), (20, 20)), ((20, 20), (10, 5)))
    assert seconds(network, ["b", "a"]) == pytest.approx(180)
    assert Strategy.from_path(network, ["b", "a"]).value("MEC:length") == pytest.approx(51.57, abs=0.01)


def test_lengths_follow_from_longitude_and_latitude():
    graph = nx.DiGraph([("south", "north")])
    nx.set_node_attributes(graph, {"south": {"lon": 3, "lat": 1}, "north": {"lon": 3, "lat": 2}})
    assert engine.load(graph, CALM).costs[0, 0, 0] == pytest.approx(110_575, abs=1)


def random_town(seed):
    rng, graph = random.Random(seed), nx.MultiDiGraph()
    for tail, head in nx.grid_2d_graph(4, 5).to_directed().edges:
        for _ in range(rng.choice([1, 1, 2])):
            length = rng.uniform(40, 400)
            graph.add_edge(str(tail), str(head), length=length, travel_time=length / rng.uniform(5, 20))
    return graph


@pytest.mark.parametrize("seed", range(3))
def test_without_peaks_and_variance_the_ends_of_the_front_agree_with_networkx(seed):
    graph = random_town(seed)
    network = engine.load(graph, CALM)
    for ends in random.Random(seed).sample(list(itertools.permutations(graph, 2)), 8):
        front = engine.solve(network, origin=ends[0], destination=ends[1])
        assert list(front.points[0].path) == nx.shortest_path(graph, *ends, "travel_time")
        assert front.values[0, 0] * network.clock.step_seconds == pytest.approx(
            nx.shortest_path_length(graph, *ends, "travel_time")
        )
        assert front.values[-1, 1] == pytest.approx(nx.shortest_path_length(graph, *ends, "length"))


def test_a_ban_in_one_direction_follows_the_edges_that_osmnx_has_reversed():
    way = {"osmid": 1, "highway": "primary", "length": 500, "oneway": False, "hgv:backward": "no"}
    graph = nx.DiGraph([("a", "b", way | {"reversed": False}), ("b", "a", way | {"reversed": True})])
    network = engine.load(graph, RoadModel(vehicle="truck"))
    assert [network.arc_ends(arc) for arc in range(network.arc_count)] == [("a", "b")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-60], "line .*malformed or cut short"),
        (lambda text: text.replace(b">620<", b">-620<"), '"11" → "12": length must be'),
        (lambda text: text.replace(b">620<", b">6,2<"), "length must be .*'6,2'"),
        (lambda text: text.replace(b'<data key="d1"', b'<data key="zz"'), "not valid GraphML"),
        (lambda text: text.replace(b"<graphml", b'<!DOCTYPE g [<!ENTITY a "b">]><graphml'), "entity"),
    ],
)
def test_bad_graphml_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        engine.load(io.BytesIO(change(graphml(streets()))))


@pytest.mark.parametrize(
    ("graph", "message"),
    [(nx.empty_graph(3), "no arc"), (nx.Graph([(1, 2, {"toll": 3})]), "has no travel time")],
)
def test_a_graph_that_says_too_little_is_refused(graph, message):
    with pytest.raises(InputError, match=message):
        engine.load(graph)


@pytest.mark.parametrize(
    ("data", "seconds"),
    [
        ({}, 60),
        ({"travel_time_min": 4, "length_m": 300}, 240),
        ({"distance_km": 2, "speed": 60}, 120),
        ({"length": "[np.float64(600.0), 400]", "maxspeed": "36", "travel_time": "None"}, 100),
    ],
)
def test_other_ways_to_state_a_time(data, seconds):
    network = engine.load(nx.DiGraph([("a", "b", data)]), RoadModel(peaks=(), spread=0))
    time = engine.Strategy.from_path(network, ["a", "b"]).value("MET")
    assert time * network.clock.step_seconds == pytest.approx(seconds)


def test_a_projection_that_names_its_degrees_is_not_geographic():
    graph = nx.DiGraph([(1, 2)], crs='PROJCRS["UTM 32N",BASEGEOGCRS["WGS 84",ID["EPSG",4326]]]')
    graph.add_nodes_from([(1, {"x": 500_000, "y": 6e6}), (2, {"x": 500_300, "y": 6e6 + 400})])
    network = engine.load(graph)
    assert (network.geographic, network.costs.max()) == (False, 500)
