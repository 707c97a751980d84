"""One person lives on each 50 m square. A band of 2 × 300 m along a road of 1 km then holds 240."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

import engine
from tests.engine.formats.osm.maps import degrees, named, osm

SPOTS = np.array([degrees(x, y) for x in range(-575, 1600, 50) for y in range(-575, 600, 50)])
DISTRICT = shapely.box(*degrees(-600, -600), *degrees(1600, 600))
TO_UTM = pyproj.Transformer.from_crs(4326, 32632, always_xy=True)


def road(pieces=1):
    nodes = {at + 1: (1000 * at / pieces, 0) for at in range(pieces + 1)}
    return osm(nodes, {at: ([at, at + 1], "highway=primary") for at in range(1, pieces + 1)})


def exposure(*layer, pieces=1, hour="12:00", **model):
    network = engine.load(
        road(pieces), engine.RoadModel(departure=hour, step_seconds=5, **model), companions=layer
    )
    return engine.solve(network, origin="1", destination=str(pieces + 1)).values[0, 1]


def table(header="lon,lat,people", cells="1", spots=SPOTS, mark=","):
    rows = [header, *(f"{x:.7f},{y:.7f},{cells}" for x, y in spots)]
    return named("people.csv", "\n".join(rows).replace(",", mark).replace(".", "," if mark == ";" else "."))


def district(shape=DISTRICT, **properties):
    feature = {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}
    return named("district.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]}))


def gis_file(path, crs="EPSG:32632", layer=None):
    shape = shapely.transform(DISTRICT, lambda xy: np.stack(TO_UTM.transform(*xy.T), axis=1))
    columns = [np.array([7]), np.array([len(SPOTS)])]
    pyogrio.raw.write(
        path,
        np.array([shape.wkb], object),
        columns,
        ["id", "Einwohner"],
        layer=layer,
        geometry_type="Polygon",
        crs=crs,
    )
    return path


def choices(call, option):
    with pytest.raises(engine.InputError) as refusal:
        call()
    (asked,) = refusal.value.questions
    assert asked.values["option"] == option
    return [choice["value"] for choice in asked.values["choices"]]


@pytest.mark.parametrize(("radius", "pieces"), [(300, 1), (300, 37), (500, 4)])
def test_exposure_is_the_band_however_the_road_is_cut(radius, pieces):
    assert exposure(table(), pieces=pieces, radius_m=radius) == pytest.approx(0.8 * radius, rel=0.02)


def test_one_crowd_counts_by_the_chord_that_passes_within_its_reach():
    crowd = [*SPOTS, degrees(500, 180)]
    rows = "\n".join(
        ["lon,lat,people", *(f"{x},{y},{1000 * (at == len(SPOTS))}" for at, (x, y) in enumerate(crowd))]
    )
    assert exposure(named("people.csv", rows)) == pytest.approx(1000 * 480 * 2 / (np.pi * 300), rel=0.04)


@pytest.mark.parametrize(("hour", "people"), [("02:00", 240), ("07:30", 480), ("12:00", 720), ("18:15", 360)])
def test_day_and_night_are_blended(hour, people):
    assert exposure(table("lon,lat,day,night", "3,1"), hour=hour, peaks=()) == pytest.approx(people, rel=0.02)


def test_every_kind_of_layer_gives_the_same(tmp_path):
    shapefile = gis_file(tmp_path / "district.shp")
    parts = [named(path.name, path.read_bytes()) for path in tmp_path.glob("district.*")]
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in parts:
            archive.writestr(part.name, part.getvalue())
    layers = [
        [table("Longitude,Latitude,id,Population", "17,1", mark=";")],
        [district(population=len(SPOTS), name="Centre", area_km2=2.6)],
        [named("wkt.csv", f'geometry,residents\n"{DISTRICT.wkt}",{len(SPOTS)}')],
        [gis_file(tmp_path / "district.gpkg")],
        [shapefile],
        parts,
        [tmp_path / "all.zip"],
    ]
    assert [exposure(*layer) for layer in layers] == pytest.approx([240] * len(layers), rel=0.02)


def test_a_raster_gives_the_same(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    west, north = TO_UTM.transform(*degrees(-2000, 2000))
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(100, 0, west, 0, -100, north)}
    with rasterio.open(tmp_path / "grid.tif", "w", "GTiff", 50, 50, 1, dtype="float32", **place) as file:
        file.write(np.full((1, 50, 50), 4, "float32"))
    upload = named("grid.tif", (tmp_path / "grid.tif").read_bytes())
    assert [exposure(tmp_path / "grid.tif"), exposure(upload)] == pytest.approx([240, 240], rel=0.02)


def test_several_counts_several_layers_and_no_crs_are_questions(tmp_path):
    def two_counts():
        return table("lon,lat,jobs,residents", "2,1")

    assert choices(lambda: exposure(two_counts()), "people_column") == ["residents", "jobs"]
    assert exposure(two_counts(), people_column="jobs,residents") == pytest.approx(480, rel=0.02)

    def in_metres():
        return table("x,y,people", spots=np.stack(TO_UTM.transform(*SPOTS.T), axis=1))

    assert {"EPSG:25832", "EPSG:32632"} & set(choices(lambda: exposure(in_metres()), "people_crs"))
    assert exposure(in_metres(), people_crs="EPSG:32632") == pytest.approx(240, rel=0.02)
    for name in ("old", "new"):
        both = gis_file(tmp_path / "both.gpkg", layer=name)
    assert choices(lambda: exposure(both), "people_layer") == ["old", "new"]
    assert exposure(both, people_layer="new") == pytest.approx(240, rel=0.02)


@pytest.mark.filterwarnings("ignore:GPKG")
@pytest.mark.parametrize(
    ("layer", "words"),
    [
        (lambda: table(spots=SPOTS[:, ::-1]), "no people near any road.*order of its coordinates"),
        (lambda: table(cells="many"), 'row 2: "many" under people is not a number'),
        (lambda: table("east,north,people"), 'needs the columns "lon" and "lat"'),
        (lambda: table("lon,lat,people,people", "1,2"), 'two columns "people"'),
        (lambda: district(DISTRICT.exterior, people=5), "holds lines"),
        (lambda: district(people=[1, 2]), "holds lists"),
        (lambda: district(density=400), "no column with a count of people"),
        (
            lambda: named("people.csv", "lon,lat,people\n10,50,3\n,,4"),
            "1 of its rows have people, but no place",
        ),
        (lambda: named("a.geojson", district(people=1).getvalue()[:-9]), "cut short"),
        (lambda: named("a.gpkg", b"SQLite format 3\0" + bytes(99)), "damaged"),
        (lambda: named("a.shp", b"\0\0\x27\x0a" + bytes(99)), r"needs its \.dbf"),
    ],
)
def test_a_bad_layer_gets_a_clear_error(layer, words):
    with pytest.raises(engine.InputError, match=words):
        exposure(layer())


@pytest.mark.parametrize("east", [100, 500, 1100])
def test_land_outside_a_layer_is_not_empty(east):
    part = shapely.box(*degrees(-600, -600), *degrees(east, 600))
    assert exposure(district(part, people=(east + 600) * 1200 / 2500)) == pytest.approx(240, rel=0.04)


def test_a_narrow_gap_in_a_layer_is_empty():
    assert exposure(table(spots=SPOTS[abs(SPOTS[:, 1] - 50) > 150 / 111_229])) < 120


def test_any_network_with_true_positions_takes_a_layer():
    graph = nx.DiGraph([("a", "b", {"length": 1000, "highway": "primary"})])
    graph.add_nodes_from(
        (name, dict(zip(("lon", "lat"), degrees(x, 0), strict=True))) for name, x in (("a", 0), ("b", 1000))
    )
    engine.save(engine.load(graph, engine.RoadModel(step_seconds=30)), saved := io.BytesIO())
    for source in (graph, saved):
        network = engine.load(
            source, engine.RoadModel(radius_m=500, costs=["exposure"]), companions=[table()]
        )
        assert engine.solve(network, origin="a", destination="b").values[0, 1] == pytest.approx(400, rel=0.02)
    with pytest.raises(engine.InputError, match="true positions"):
        engine.load(nx.DiGraph([("a", "b", {"time": 5})]), companions=[table()])


@pytest.mark.parametrize("turn", [0, 0.2])
def test_the_centres_of_a_coarse_grid_stand_for_its_cells(turn):
    """The road runs between two rows of centres, 500 m from each."""
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    centres = np.array([(x, y) for x in range(-2500, 3000, 1000) for y in range(-2500, 3000, 1000)])
    spots = [degrees(*at) for at in centres @ rotation]
    assert exposure(table(cells="400", spots=spots)) == pytest.approx(240, rel=0.02)


def test_a_small_district_with_a_blank_count_is_not_empty():
    hole = shapely.box(*degrees(100, -350), *degrees(900, 350))
    layer = json.load(district(DISTRICT - hole, people=len(SPOTS) - 16 * 14))
    layer["features"] += json.load(district(hole, people=None))["features"]
    assert exposure(named("districts.geojson", json.dumps(layer))) == pytest.approx(240, rel=0.04)


def test_a_raster_that_is_clipped_to_a_boundary_is_not_empty_outside(tmp_path):
    rasterio = pytest.importorskip("rasterio")
    west, north = TO_UTM.transform(*degrees(-2000, 2000))
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(100, 0, west, 0, -100, north), "nodata": -99}
    with rasterio.open(tmp_path / "grid.tif", "w", "GTiff", 50, 50, 1, dtype="float32", **place) as file:
        file.write(np.where(np.arange(50) < 24, 4, -99) * np.ones((1, 50, 1), "float32"))
    assert exposure(tmp_path / "grid.tif") == pytest.approx(240, rel=0.04)


@pytest.mark.parametrize(
    "layer",
    [
        lambda: table("POINT_X,POINT_Y,POINT_Z,postcode,TOT_P,,", "12,69117,1,,"),
        lambda: table("lon,lat,X,Y,residents", "571666,5539109,1"),
        lambda: named("people.csv", table().getvalue() + b"\n10.0001,50.0001,NULL\n10560,52800,1056"),
        lambda: district(shapely.force_3d(shapely.multipoints(SPOTS), 9), people=len(SPOTS)),
    ],
)
def test_layers_as_gis_programs_export_them(layer):
    assert exposure(layer()) == pytest.approx(240, rel=0.02)
