"""Scenery from small OpenStreetMap files. Coordinates are in thousandths of a degree from 10°E, 50°N."""

import dataclasses
import json

import osmium
import pytest
import shapely

import engine
from engine.formats.osm.objects import OsmFile
from engine.formats.osm.scenery import read_scenery

BOX = (10, 50, 10.01, 50.01)
COAST = "natural=coastline"


def scenery(*ways, relations=(), nodes=()):
    """Each way is its tags and its points. A point that is None is missing from the file."""
    ids = {point: 100 + at for at, point in enumerate({point for _, points in ways for point in points})}
    listed = [(at + 1, *node) for at, node in enumerate(nodes)]
    listed += [(node, "", point) for point, node in ids.items() if point]
    lines = [f"n{node} T{tags} x{10 + x / 1000} y{50 + y / 1000}" for node, tags, (x, y) in listed]
    for way, (tags, points) in enumerate(ways, 1):
        lines.append(f"w{way} T{tags} N{','.join(f'n{ids[point]}' for point in points)}")
    for relation, (tags, members) in enumerate(relations, 1):
        lines.append(f"r{relation} Ttype=multipolygon,{tags} M{','.join(f'w{way}@' for way in members)}")
    return read_scenery(OsmFile(osmium.io.FileBuffer("\n".join([*lines, ""]).encode(), "opl")), BOX)


def square(low, high):
    return [(low, low), (high, low), (high, high), (low, high), (low, low)]


def covered(found, kind, *points):
    shapes = [feature.shape for feature in found.of_kind(kind)]
    return [bool(shapely.contains_xy(shapes, 10 + x / 1000, 50 + y / 1000).any()) for x, y in points]


def test_the_sea_lies_right_of_the_coast_and_around_its_islands():
    found = scenery((COAST, [(5, -9), (5, 5)]), (COAST, [(5, 5), (5, 19)]), (COAST, square(7, 8)))
    assert covered(found, "sea", (2, 5), (6, 5), (7.5, 7.5), (9, 9)) == [False, True, False, True]


@pytest.mark.parametrize(
    "lines",
    [
        [[None, (5, 1), (5, 9), None]],
        [[(5, -9), (5, 4)], [(5, 5), (5, 19)]],
        [[(5, 0), (5, 3)], [(5, 4), (5, 6)], [(5, 7), (5, 10)]],
    ],
)
def test_a_coast_that_breaks_off_floods_no_land(lines):
    found = scenery(*((COAST, line) for line in lines))
    assert covered(found, "sea", (4, 2), (1, 9), (6, 2), (9, 9)) == [False, False, True, True]


def test_no_sea_is_invented_beyond_an_edge_that_cuts_through_land():
    found = scenery((COAST, [(3, 10), (3, 5), (6, 5), (6, 10)]))
    assert covered(found, "sea", (7, 10.5), (4, 8), (7, 9), (10.5, 5)) == [False, False, True, True]


def test_a_lake_keeps_its_island():
    ways = ("", square(1, 9)[:3]), ("", square(1, 9)[:1:-1]), ("", square(4, 6))
    found = scenery(*ways, relations=[("natural=water,name=Mere", [1, 2, 3])])
    assert covered(found, "water", (2, 2), (5, 5), (0.5, 5)) == [True, False, False]
    assert [feature.name for feature in found.features] == ["Mere"]


def test_the_banks_of_a_river_are_joined_where_members_are_missing():
    banks = ("", [(0, 4), (5, 5), (10, 4)]), ("", [(0, 5), (5, 6), (10, 5)])
    found = scenery(*banks, relations=[("natural=water", [1, 77, 2, 78]), ("landuse=forest", [79])])
    assert covered(found, "water", (5, 5.5), (1, 4.7), (5, 4.5)) == [True, True, False]


def test_only_what_shows_on_a_map_of_the_box_is_kept():
    found = scenery(
        ("leisure=park", [(1, 1), (3, 1), None, (3, 3), (1, 3), (1, 1)]),
        ("leisure=park", [(1, 1), None, None]),
        ("natural=wood", square(50, 60)),
        ("waterway=river,name=Wend", [(-90, 5), (90, 5)]),
        ("railway=rail,tunnel=yes", [(0, 0), (9, 9)]),
        ("amenity=hospital,name=Infirmary", square(6, 7)),
        nodes=[
            ("place=suburb,name=Eastend", (8, 2)),
            ("place=suburb", (1, 1)),
            ("place=town,name=Far", (70, 2)),
        ],
    )
    kept = {(feature.kind, feature.name) for feature in found.features}
    assert kept == {("park", ""), ("river", "Wend"), ("site", "Infirmary"), ("district", "Eastend")}
    assert next(found.of_kind("river")).shape.length < 0.02
    assert found.credit == "© OpenStreetMap contributors"


@pytest.fixture
def town():
    found = scenery(("natural=water", square(1, 3)), nodes=[("place=town,name=Åby", (8, 2))])
    return dataclasses.replace(engine.generate(engine.GridSpec(base=3, height=2)), scenery=found)


def test_scenery_outlasts_an_edit_and_a_saved_file(town, tmp_path):
    engine.save(engine.Draft.of(town).close(0).network(), tmp_path / "town.json")
    assert engine.load(tmp_path / "town.json").scenery == town.scenery


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shape": "POINT (1"}, "Well-Known Text"),
        ({"kind": "lava"}, "no kind"),
        ({"kind": "park"}, "a polygon"),
    ],
)
def test_bad_scenery_in_a_file_is_named(town, tmp_path, change, message):
    engine.save(town, path := tmp_path / "town.json")
    document = json.loads(path.read_text(encoding="utf-8"))
    document["scenery"]["features"][0] |= change
    path.write_text(json.dumps(document))
    with pytest.raises(engine.InputError, match=rf"scenery.features\[0\].*{message}"):
        engine.load(path)
