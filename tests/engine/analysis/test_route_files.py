import io
import json
from dataclasses import replace

import networkx as nx
import pyogrio
import pytest
import shapely

import engine


def features(front, **options):
    engine.save_routes(front, stream := io.BytesIO(), format="geojson", **options)
    document = json.loads(stream.getvalue())
    assert document["version"] == 1
    return document["features"]


def bridge(east):
    graph = nx.DiGraph([("a", "b", {"time": 30})])
    graph.add_nodes_from([("a", {"lon": 179.75, "lat": -16}), ("b", {"lon": east, "lat": -16.25})])
    return engine.load(graph, engine.RoadModel(peaks=()))


@pytest.fixture
def front():
    builder = engine.NetworkBuilder(["toll"])
    for tail, head, steps, toll in (("a", "b", 2, 5), ("a", "c", 2, 1), ("c", "b", 2, 1)):
        builder.leg(tail, head, range(5), {steps: 1}, [toll])
    network = builder.build(origin="a", destination="b")
    places = {"a": (8, 49), "b": (8.5, 49), "c": (8.25, 49.25)}
    shapes = (((8.25, 48.75),), (), ())
    return engine.solve(
        replace(
            network, positions=[places[node] for node in network.nodes], geographic=True, arc_shapes=shapes
        )
    )


def test_each_point_is_a_line_with_its_values(front):
    quick, cheap = features(front)
    assert quick["geometry"]["coordinates"] == [[8, 49], [8.25, 48.75], [8.5, 49]]
    assert cheap["properties"]["nodes"] == ["a", "c", "b"]
    assert [own["properties"]["Expected toll (MEC)"] for own in (quick, cheap)] == [5, 2]
    assert quick["properties"]["epsilon"] == 0


def test_a_geopackage_holds_the_same(front, tmp_path):
    noted = replace(front, _make_notes=lambda: [engine.Note("narrowed", "Only some routes.")])
    engine.save_routes(noted, tmp_path / "routes.gpkg")
    about, _, lines, columns = pyogrio.raw.read(tmp_path / "routes.gpkg")
    table = dict(zip(about["fields"], columns, strict=True))
    assert about["crs"] == "EPSG:4326"
    assert shapely.from_wkb(lines[1]).wkt == "LINESTRING (8 49, 8.25 49.25, 8.5 49)"
    assert table["Expected travel time (MET), steps"].tolist() == [2, 4]
    assert set(table["notes"]) == {"Only some routes."}


def test_chosen_routes_keep_their_names(front):
    (only,) = features(front, routes={"=Mine": front.points[1].strategy})
    assert only["properties"]["route"] == "=Mine"
    assert "epsilon" not in only["properties"]


@pytest.mark.parametrize("east", [-179.75, 180.25])
def test_a_line_over_the_antimeridian_is_cut_there(east):
    parts = [[[179.75, -16], [180, -16.125]], [[-180, -16.125], [-179.75, -16.25]]]
    (line,) = features(engine.solve(bridge(east), ("MET", "MMT"), origin="a", destination="b"))
    assert line["geometry"] == {"type": "MultiLineString", "coordinates": parts}


def test_positions_that_are_no_degrees_and_unknown_formats_are_refused(front, tmp_path):
    with pytest.raises(engine.InputError, match="in degrees"):
        features(replace(front, network=replace(front.network, geographic=False)))
    with pytest.raises(engine.InputError, match="geojson and gpkg"):
        engine.save_routes(front, tmp_path / "routes.kml")
