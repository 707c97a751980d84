"""Exposure on every kind of network, anywhere on Earth. Places are in metres from a town's middle.

Where 400 people live on each km², a band of 2 × 300 m along a road of 1 km holds 240.
"""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import engine
from tests.engine.formats.osm.maps import named

MODEL = engine.RoadModel(step_seconds=30, peaks=(), departure="12:00")
LAND = shapely.box(-2000, -2000, 3000, 2000)
HERE = (10, 50)


def placed(shape, middle=HERE, crs="EPSG:4326"):
    flat = pyproj.CRS(f"+proj=aeqd +lon_0={middle[0]} +lat_0={middle[1]} +datum=WGS84")
    project = pyproj.Transformer.from_crs(flat, crs, always_xy=True).transform
    return shapely.transform(shape, lambda xy: np.column_stack(project(*xy.T.tolist())))


def spots(points, *where):
    return shapely.get_coordinates(placed(shapely.multipoints(points), *where))


def graph(points=((0, 0), (1000, 0)), middle=HERE, crs="EPSG:4326", **data):
    roads = nx.DiGraph(crs=crs)
    roads.add_nodes_from(
        (at, {"x": x, "y": y}) for at, (x, y) in enumerate(spots(points, middle, crs).tolist())
    )
    nx.add_path(roads, range(len(points)), highway="primary", **data)
    return roads


def areas(*features, middle=HERE, crs="EPSG:4326", name="districts.geojson"):
    listed = [
        {"type": "Feature", "geometry": placed(shape, middle, crs).__geo_interface__, "properties": own}
        for shape, own in features or [(LAND, {"people": 8000})]
    ]
    system = {"type": "name", "properties": {"name": crs}}
    return named(name, json.dumps({"type": "FeatureCollection", "crs": system, "features": listed}))


def points(places, name="people.csv", middle=HERE, **columns):
    lon, lat = spots(places, middle).T
    return named(name, pd.DataFrame({"lon": lon, "lat": lat, **columns}).to_csv(index=False))


def lattice(apart):
    return np.mgrid[-2000 + apart / 2 : 3000 : apart, -2000 + apart / 2 : 2000 : apart].reshape(2, -1).T


def total(network, hour="12:00"):
    """The exposure of all arcs together."""
    return network.costs[network.cost_index("exposure")][:, network.time_step(hour)].sum()


def exposure(layer, roads=None, hour="12:00"):
    return total(engine.load(roads or graph(), MODEL, companions=[layer]), hour)


def near(value, share=0.015):
    return pytest.approx(value, rel=share)


def test_scattered_people_count_as_geodesic_distances_say():
    rng, bends = np.random.default_rng(1), [(0, 0), (700, 400), (900, -300)]
    homes, counts = rng.uniform(-1000, 2000, (1500, 2)), rng.integers(0, 50, 1500)
    line = shapely.LineString(bends)
    along = shapely.line_interpolate_point(line, (np.arange(300) + 0.5) / 300, normalized=True)
    within = shapely.distance(along[:, None], shapely.points(homes)) <= 300
    expected = (within @ counts).mean() * line.length * 2 / (np.pi * 300)
    for middle in [(-70.6, -33.4), (15.6, 78.2)]:
        layer = points(homes, middle=middle, people=counts)
        assert exposure(layer, graph(bends, middle)) == near(expected)


@pytest.mark.parametrize(
    ("middle", "layer_crs", "roads_crs"),
    [
        ((-73.9, 40.7), "EPSG:2263", "EPSG:2263"),  # feet
        ((9, 50), "EPSG:31467", "EPSG:3035"),  # north first
        ((2.3, 48.8), "EPSG:4326", "EPSG:27572"),  # grads from Paris
        ((151.2, -33.9), "EPSG:28356", "EPSG:3857"),
        ((179.995, -16.8), "EPSG:3460", "EPSG:4326"),
        ((179.995, -16.8), "EPSG:4326", "EPSG:3460"),
        ((179.98, -16.8), "EPSG:3460", "EPSG:4326"),  # Only the layer crosses the antimeridian.
    ],
)
def test_roads_and_people_may_each_be_in_any_crs(middle, layer_crs, roads_crs):
    network = engine.load(
        graph(middle=middle, crs=roads_crs), MODEL, companions=[areas(middle=middle, crs=layer_crs)]
    )
    assert (total(network), network.costs[0].max()) == near((240, 1000))


def test_longitudes_may_run_to_360():
    roads, middle = graph(middle=(-157.8, 21.3)), (-157.8, 21.3)
    for _, node in roads.nodes(data=True):
        node["x"] += 360
    assert exposure(areas(middle=middle), roads) == near(240)


def test_a_multipolygon_fills_its_parts_and_not_their_holes():
    parts = shapely.MultiPolygon(
        [LAND - shapely.box(-400, 0, 1400, 400), shapely.box(9000, 0, 10_000, 720)]
    )  # 20 km² in all
    assert exposure(areas((parts, {"people": 8000}))) == near(120, 0.04)


def test_a_winding_road_counts_by_its_length_and_not_by_the_line_between_its_ends():
    assert exposure(areas(), graph(length=1500)) == near(360)
    for column in ({"length": 1250}, {"km": 1.25}, {"distance_mi": 1.25 / 1.609}):
        assert total(engine.load(road_table(**column), companions=[areas()])) == near(300)


def test_land_outside_a_layer_counts_the_same_however_the_roads_are_cut():
    busy, calm = shapely.box(-2000, -2000, 1000, 2000), shapely.box(1000, -2000, 3000, 2000)
    found = []
    for cuts in ([], np.arange(2000, 2400, 0.25)):
        roads = graph([(0, 0), *((x, 0) for x in cuts), (6000, 0)])
        found.append(exposure(areas((busy, {"people": 48_000}), (calm, {"people": 800})), roads))
    assert found[1] == near(found[0])


@pytest.mark.parametrize(
    ("own", "day", "night"),
    [
        ({"day": -9999, "night": 3.4e38}, 240, 240),
        ({"day": None, "night": 0}, 240, 0),
        ({"day": -1, "night": 2304}, 0, 2400),
    ],
)
def test_a_count_that_is_missing_is_unknown_at_its_own_hours(own, day, night):
    """The first road lies deep in a small district, and the second among 400 people to the km²."""
    small = shapely.box(-400, -320, 500, 320)
    layer = areas((LAND - small, {"day": 7770, "night": 7770}), (small, own))
    network = engine.load(graph([(0, 0), (100, 0), (100, 1500), (2900, 1500)]), MODEL, companions=[layer])
    found = [10 * network.costs[-1, 0, network.time_step(hour)] for hour in ("12:00", "03:00")]
    assert found[0] == pytest.approx(day, abs=10)
    assert found[1] == pytest.approx(night, rel=0.03, abs=10)


def test_homes_and_offices_may_each_leave_the_other_count_blank():
    places = lattice(50)
    both = np.concatenate([places, places + np.random.default_rng(0).uniform(-20, 20, places.shape)])
    is_home = np.arange(len(both)) < len(places)
    layer = points(both, day=np.where(is_home, np.nan, 3), night=np.where(is_home, 1, np.nan))
    network = engine.load(graph(), MODEL, companions=[layer])
    assert (total(network), total(network, "03:00")) == near((720, 240), 0.03)


@pytest.mark.parametrize("apart", [100, 250])
def test_blank_cells_of_a_grid_of_points_are_not_empty(apart):
    places = lattice(apart)
    is_blank = (abs(places - (500, 0)) < 250).all(axis=1)
    layer = points(places, people=np.where(is_blank, np.nan, apart**2 / 2500))
    assert exposure(layer) == near(240, 0.05)


def test_a_layer_with_nobody_near_the_roads_that_it_covers_is_refused():
    wood, village = shapely.box(-2000, -2000, 1000, 2000), shapely.box(4000, 3000, 4500, 3500)
    with pytest.raises(engine.InputError, match="no people near"):
        exposure(
            areas((wood, {"people": 0}), (village, {"people": 500})),
            graph([(0, 0), (6000, 0), (6000, 6000)]),
        )


def test_a_number_beside_a_density_is_not_taken_for_the_count():
    with pytest.raises(engine.InputError) as refusal:
        exposure(areas((LAND, {"ward": 17, "pop_density": 400})))
    assert refusal.value.questions
    with pytest.raises(engine.InputError, match="no column with a count"):
        exposure(areas((LAND, {"POP_SQMI": 1036})))


def test_the_counts_of_several_years_are_not_added_up():
    with pytest.raises(engine.InputError, match='each "year"'):
        exposure(areas(*((LAND, {"year": year, "people": 8000}) for year in (2020, 2021))))
    assert exposure(areas(*((LAND, {"sex": sex, "people": 4000}) for sex in "fm"))) == near(240)


@pytest.mark.parametrize(
    "layer",
    [
        lambda: areas((LAND.segmentize(100), {"people": 8000})),
        lambda: areas((LAND, {"source": "from the census", "TOT": 8000}), name="wards.json"),
        lambda: points(lattice(100), street="Link Road", residents=4),
    ],
)
def test_a_layer_is_known_by_its_columns_or_its_areas(layer):
    assert exposure(layer()) == near(240, 0.03)


def test_a_file_that_is_no_layer_is_not_passed_over():
    with pytest.raises(engine.InputError, match="takes no further files but a layer"):
        exposure(points(lattice(100), TOT=4))
    chosen = engine.RoadModel(people_column="TOT", departure="12:00", step_seconds=30)
    assert total(engine.load(graph(), chosen, companions=[points(lattice(100), TOT=4)])) == near(240, 0.03)
    with pytest.raises(engine.InputError, match="needs a layer"):
        engine.load(graph(), engine.RoadModel(costs=["exposure"]))


def road_table(**more):
    (x0, y0), (x1, y1) = spots([(0, 0), (1000, 0)])
    ends = {"from_lon": x0, "from_lat": y0, "to_lon": x1, "to_lat": y1}
    return pd.DataFrame([{"from": "a", "to": "b", "minutes": 2, **ends, **more}])


def zipped(*files):
    with zipfile.ZipFile(packed := named("all.zip", b""), "w") as archive:
        for file in files:
            archive.writestr(file.name, file.getvalue())
    return packed


def test_tables_and_road_files_take_a_layer_beside_them_or_in_their_zip():
    nodes = points([(0, 0), (1000, 0)], "node.csv", node_id=[1, 2]).getvalue()
    gmns = [
        named("link.csv", "link_id,from_node_id,to_node_id,directed,length,free_speed\n1,1,2,1,1.5,50"),
        named("node.csv", nodes.replace(b"lon,lat", b"x_coord,y_coord")),
        named("config.csv", "long_length,speed,crs\nkm,kph,4326"),
    ]
    graphml = named("roads.graphml", "\n".join(nx.generate_graphml(graph(length=1500))))
    table = named("roads.csv", road_table(**{"Length (km)": 1.5}).to_csv(index=False))
    for files in (gmns, [graphml], [table]):
        assert total(engine.load(files[0], companions=[*files[1:], areas()])) == near(360)
        assert total(engine.load(zipped(*files, areas(name="population.geojson")))) == near(360)
    assert total(engine.load(road_table(), companions=[zipped(areas())])) == near(240)


def test_the_preview_of_a_table_has_its_exposure_or_the_layers_question():
    assert total(engine.preview_table(road_table(), companions=[areas()]).network) == near(240)
    asked = engine.preview_table(road_table(), companions=[areas((LAND, {"jobs": 1, "homes": 2}))])
    assert (asked.network, asked.details[0].values["option"]) == (None, "people_column")


def test_a_table_of_nodes_may_list_their_population():
    towns = points([(0, 0), (1000, 0)], "towns.csv", node=["a", "b"], population=[900, 50]).getvalue()
    roads = road_table()[["from", "to", "minutes"]]
    for header in (b"node", b"name"):
        network = engine.load(roads, companions=[named("towns.csv", towns.replace(b"node", header))])
        assert (network.geographic, network.cost_names) == (True, ())


def test_exposure_outlasts_saving_and_editing_even_on_a_long_thin_network():
    strip = shapely.box(-2000, -2000, 52_000, 2000).segmentize(1000)
    layer = areas((strip, {"day": 3 * 86_400, "night": 86_400}))
    roads = graph([(0, 0), (1000, 0), (250_000, -4000)])
    engine.save(engine.load(roads, MODEL, companions=[layer]), saved := io.BytesIO())
    network = engine.Draft.of(engine.load(saved)).scale_time(0, 2).close(1, range(10)).network()
    trips = pd.DataFrame({"from": "0", "to": "1", "departure": ["03:00", "07:30", "12:00"]})
    found = engine.solve_many(network, trips, workers=1)
    assert found["second"].tolist() == near([240, 480, 720])
    assert network.people.radius_m == 300
