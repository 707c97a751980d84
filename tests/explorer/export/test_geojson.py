import json
from dataclasses import replace

import networkx as nx
import pytest

import engine
from explorer.export.geojson import routes_geojson
from explorer.session.selected_routes import NamedRoute


def geometry(network):
    route = NamedRoute(engine.Strategy.from_path(network, ["a", "b"]), "Route", "chosen")
    return json.loads(routes_geojson([route]))["features"][0]["geometry"]


def bridge(east):
    graph = nx.DiGraph([("a", "b", {"time": 30})])
    graph.add_nodes_from([("a", {"lon": 179.75, "lat": -16}), ("b", {"lon": east, "lat": -16.25})])
    return engine.load(graph, engine.RoadModel(peaks=()))


@pytest.mark.parametrize("east", [-179.75, 180.25])
def test_a_line_over_the_antimeridian_is_cut_there(east):
    parts = [[[179.75, -16], [180, -16.125]], [[-180, -16.125], [-179.75, -16.25]]]
    assert geometry(bridge(east)) == {"type": "MultiLineString", "coordinates": parts}


def test_positions_that_are_no_degrees_are_refused():
    with pytest.raises(engine.InputError, match="in degrees"):
        geometry(replace(bridge(180), positions=[(5e5, 6e6), (5e5, 7e6)]))
