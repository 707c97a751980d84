from dataclasses import replace

import networkx as nx
import pytest

import engine
from tests.engine.formats.files import CALM, arcs, asked, note, seconds, warnings


def road(ends=(), crs=None, **data):
    graph = nx.Graph([("a", "b", data)], **({"crs": crs} if crs else {}))
    for node, (x, y) in zip("ab", ends, strict=False):
        graph.add_node(node, x=x, y=y)
    return graph


KILOMETRE = [(8.0, 50.0), (8.0, 50.009)]


@pytest.mark.parametrize(
    ("limit", "kmh"),
    [
        ("DE:urban", 50),
        ("DE:rural", 100),
        ("ru:urban", 60),
        ("DE:zone:30", 30),
        ("FR:zone30", 30),
        ("GB:nsl_single", 96.56064),
        ("GB:zone20", 32.18688),
        ("['PL:rural', '70']", 80),
        ("walk", 6),
    ],
)
def test_implicit_speed_limits_are_read(limit, kmh):
    assert seconds(engine.load(road(length=1000, maxspeed=limit), CALM), "ab") == pytest.approx(3600 / kmh)


def test_a_limit_that_is_not_understood_is_named():
    network = engine.load(road(length=1000, maxspeed="XX:rural", highway="residential"), CALM)
    assert note(network, "unread-speeds").values["limits"] == ["XX:rural"]
    assert seconds(network, "ab") == pytest.approx(120)


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (road(**{"Length (mi)": 1, "speed_mph": 60}), 60),
        (road(**{"Travel Time (min)": 3}), 180),
        (road(KILOMETRE, weight=1100, speed=36), 110),
        (road(KILOMETRE, weight=1.1), 66),
        (road(KILOMETRE, length=1.1, speed=36), 110),
        (road([(0, 0), (600, 800)], "EPSG:25832", weight=1000), 90),
        (road(length=1000, weight=1000), 90),
        (road([(0, 0), (3, 4)], weight=5), 300),
        (road([(0, 0), (300, 400)], time=12), 720),
        (road(length_km=30, time=0.5), 1800),
        (road(KILOMETRE, weight=72), 72),
        (road(length_m=1500, travel_time=2), 120),
        (road(length=2.5, speed=50), 180),
        (road([(99e4, 2e5), (995280, 2e5)], "EPSG:2263", length=5280, speed=30), 120),
        (road([(1113195, 8399738), (1123195, 8399738)], "EPSG:3857", speed_kph=60), 300.75),
    ],
)
def test_units_are_taken_from_names_and_from_positions(graph, expected):
    network = engine.load(graph, CALM)
    assert (seconds(network, "ab"), warnings(network)) == (pytest.approx(expected, rel=0.005), [])


@pytest.mark.parametrize(
    ("graph", "option", "likeliest", "expected"),
    [
        (road(length=50, speed=50), "length_unit", "m", 3.6),
        (road(weight=800), "length_unit", "m", 72),
        (road([(0, 0), (600, 800)], weight=1000), "length_unit", "m", 90),
        (road(time=900), "time_unit_seconds", 1, 900),
    ],
)
def test_several_readings_are_a_question(graph, option, likeliest, expected):
    assert asked(lambda: engine.load(graph))[1][0] == likeliest
    answered = engine.load(graph, replace(CALM, **{option: likeliest}))
    assert (seconds(answered, "ab"), warnings(answered)) == (pytest.approx(expected), [])


def test_bare_coordinates_lie_in_a_plane_unless_they_look_like_streets_or_the_user_says_so():
    drawing = road([(50.5, 50.5), (53.5, 54.5)])
    plane, degrees = engine.load(drawing, CALM), engine.load(drawing, replace(CALM, coordinates="degrees"))
    assert (plane.geographic, plane.costs.max()) == (False, 5)
    assert (degrees.geographic, degrees.costs.max()) == (True, pytest.approx(489_500, rel=0.002))
    assert note(plane, "coordinates").choices[0][0] == "degrees"
    assert engine.load(road(KILOMETRE), CALM).geographic
    assert not engine.load(road(KILOMETRE, "EPSG:25832"), CALM).geographic
    assert not engine.load(road([(5e5, 6e6), (5e5, 6.001e6)], "EPSG:4326"), CALM).geographic


def park():
    graph = nx.DiGraph()
    graph.add_edge("a", "b", length=1000, highway="residential", travel_time=120)
    graph.add_edge("a", "s", length=100, highway="footway", travel_time=10)  # as OSMnx fills it in
    graph.add_edge("s", "b", length=100, highway="['residential', 'steps']")
    graph.add_edge("b", "a", length=1000, highway="residential")
    graph.add_edge("b", "n", length=100, highway="construction")
    return graph


def test_footways_are_left_out_or_kept_at_their_own_pace():
    driven, walked = (
        engine.load(park(), CALM),
        engine.load(park(), replace(CALM, footways=True, speed_kmh=50)),
    )
    assert (arcs(driven), driven.nodes) == (["ab", "ba"], ("a", "b"))
    assert note(driven, "footways").values["option"] == "footways"
    assert [seconds(walked, path) for path in ("as", "sb", "ab")] == pytest.approx([72, 180, 120])


def test_a_graph_of_footways_alone_is_walked():
    assert seconds(engine.load(road(length=1000, highway="path"), CALM), "ab") == pytest.approx(720)
