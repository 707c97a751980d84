import bz2
import gzip
import io

import numpy as np
import osmium
import pandas as pd
import pytest

import engine
from engine.formats.osm import reader
from engine.model import limits
from engine.solvers.city import regions
from tests.engine.formats.osm.maps import degrees, named, osm, shortest

# From 1 to 4: straight along Mill Road, or round the block by 5 and 6. A dead end leads from 3 to 8.
NODES = {
    1: (0, 0),
    2: (200, 0),
    7: (300, 0),
    3: (400, 0),
    4: (600, 0),
    5: (200, 150),
    6: (400, 150),
    8: (400, -40),
}
STRAIGHT, ROUND = ("1", "2", "3", "4"), ("1", "2", "5", "3", "4")
STREET = "highway=residential"


def block(middle="", *relations, posts=None, nodes=NODES, more=None, **options):
    ways = {
        1: ([1, 2], f"{STREET} | name=West Road"),
        2: ([2, 7, 3], f"{STREET} | name=Mill Road | {middle}"),
        3: ([3, 4], STREET),
        4: ([2, 5], STREET),
        5: ([5, 6, 3], STREET),
        6: ([3, 8], STREET),
    }
    restrictions = [(members, f"type=restriction | {tags}") for members, tags in relations]
    return osm(nodes, ways | (more or {}), restrictions, posts, **options)


def load(file, **model):
    return engine.load(file, engine.RoadModel(step_seconds=5, **model))


def path(file, **model):
    return shortest(load(file, **model), 1, 4).path


def test_ways_are_cut_at_junctions_and_keep_their_shapes():
    network = load(block())
    assert set(network.nodes) == {"1", "2", "3", "4", "5", "8"}
    assert shortest(network, 1, 4).values[1] == pytest.approx(600, rel=1e-3)
    assert network.cost_unit("length") == "m"
    assert network.arc_shapes[network.arcs_between("3", "5")[0]] == (pytest.approx(degrees(400, 150)),)
    assert "OpenStreetMap" in network.scenery.credit


@pytest.mark.parametrize(
    ("tags", "model", "expected"),
    [
        ("hazmat=no", {"vehicle": "truck"}, STRAIGHT),
        ("hazmat=no", {"vehicle": "hazmat"}, ROUND),
        ("maxheight=3.5", {"vehicle": "truck"}, ROUND),
        ("maxheight=3.5", {"vehicle": "truck", "height_m": 3.4}, STRAIGHT),
        ("access=destination", {}, ROUND),
        ("oneway=-1", {}, ROUND),
        ("", {"avoid": ["mill road"]}, ROUND),
        ("vehicle:conditional=no @ (Mo-Fr 07:00-09:00)", {}, ROUND),
        ("vehicle:conditional=no @ (Mo-Fr 07:00-09:00)", {"departure": "09:30"}, STRAIGHT),
        ("vehicle:conditional=no @ (Mo-Fr 07:00-09:00)", {"day": "sunday"}, STRAIGHT),
    ],
)
def test_tags_decide_the_route(tags, model, expected):
    assert path(block(tags), **model) == expected


def test_a_bollard_in_a_road_or_at_its_end_stops_traffic():
    assert path(block(posts={7: "barrier=bollard"})) == ROUND
    network = load(block("hgv=no", posts={5: "barrier=bollard"}), vehicle="truck")
    assert shortest(network, 1, 5).path == ("1", "2", "5")
    with pytest.raises(engine.NoRouteError, match=r"closed \(barrier=bollard\)"):
        shortest(network, 1, 4)


@pytest.mark.parametrize(
    ("members", "tags", "expected"),
    [
        ({"from": "w1", "via": "n2", "to": "w2"}, "restriction=no_straight_on", ROUND),
        ({"from": "w1", "via": "n2", "to": "w4"}, "restriction=only_left_turn", ROUND),
        (
            {"from": "w1", "via": "w2", "to": "w3"},
            "restriction=no_straight_on",
            (*STRAIGHT[:3], "8", "3", "4"),
        ),
        ({"from": "w1", "via": "w5 w4", "to": "w3"}, "restriction=only_left_turn", ROUND),
        ({"from": "w2", "via": "n3", "to": "w2"}, "restriction=no_u_turn", STRAIGHT),
        ({"from": "w1", "via": "n2", "to": "w99"}, "restriction=only_left_turn", STRAIGHT),
        (
            {"from": "w1", "via": "n2", "to": "w2"},
            "restriction:conditional=no_straight_on @ (07:00-08:00)",
            ROUND,
        ),
        (
            {"from": "w1", "via": "n2", "to": "w2"},
            "restriction:conditional=no_straight_on @ (16:00-18:00)",
            STRAIGHT,
        ),
    ],
)
def test_turn_restrictions(members, tags, expected):
    assert path(block("", (members, tags))) == expected


def test_an_only_restriction_holds_where_the_edge_of_the_part_cuts_its_road_off():
    file = block("", ({"from": "w1", "via": "n2", "to": "w4"}, "restriction=only_left_turn"))
    with pytest.raises(engine.NoRouteError, match="into Mill Road is banned"):
        path(file, box=(*degrees(-10, -50), *degrees(700, 50)))


def with_way_back(network, tail, head, is_copy):
    draft, (arc,) = engine.Draft.of(network), network.arcs_between(tail, head)
    arcs = draft.table("arcs")
    back = arcs.loc[[arc]].assign(**{"from": head, "to": tail})
    draft = draft.with_table("arcs", pd.concat([arcs, back], ignore_index=not is_copy))
    if not is_copy:
        draft = draft.with_table("legs", draft.table("legs", arc), network.arc_count)
    return draft.network()


@pytest.mark.parametrize("is_copy", [False, True])
def test_a_road_that_is_made_two_way_keeps_its_bans(is_copy):
    network = with_way_back(load(block("oneway=yes | access=destination")), "2", "3", is_copy)
    assert (shortest(network, 1, 4).path, shortest(network, 4, 1).path) == (ROUND, ROUND[::-1])
    one_way = {4: ([2, 5], f"{STREET} | oneway=yes")}
    network = load(block("hgv=no", posts={5: "barrier=bollard"}, more=one_way), vehicle="truck")
    for ends in ((1, 4), (4, 1)):
        with pytest.raises(engine.NoRouteError, match="bollard"):
            shortest(with_way_back(network, "2", "5", is_copy), *ends)


def test_a_ban_is_still_named_after_its_node_is_renamed():
    draft = engine.Draft.of(load(block(more={3: ([3, 4], f"{STREET} | hgv=no")}), vehicle="truck"))
    network = draft.with_table("nodes", draft.table("nodes").replace({"node": {"4": "depot"}})).network()
    with pytest.raises(engine.NoRouteError, match="hgv=no"):
        shortest(network, 1, "depot")


def test_a_ban_that_leaves_no_route_is_named_with_its_place():
    closed = {3: ([3, 4], f"{STREET} | name=East Road | hazmat=no")}
    network = load(block(more=closed), vehicle="hazmat")
    with pytest.raises(engine.NoRouteError, match=r"East Road at 50.00000,10.00558 is closed \(hazmat=no\)"):
        shortest(network, 1, 4)
    assert [feature.shape.length > 0 for feature in network.scenery.of_kind("closed")] == [True]
    timed = {3: ([3, 4], f"{STREET} | name=East Road | access:conditional=no @ (07:00-09:00)")}
    with pytest.raises(engine.NoRouteError, match=r"at this hour: East Road .*07:00-09:00"):
        shortest(load(block(more=timed)), 1, 4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_ban_by_the_hour_is_named_in_a_town_that_is_too_large_to_search_whole(monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)
    monkeypatch.setattr(regions, "MOST_LEGS", 10)
    timed = {3: ([3, 4], f"{STREET} | name=East Road | access:conditional=no @ (07:00-18:00)")}
    with pytest.raises(engine.NoRouteError, match=r"at this hour: East Road .*07:00-18:00"):
        shortest(load(block(more=timed)), 1, 4)


def test_an_end_on_an_island_of_roads_is_named():
    island = block(nodes=NODES | {9: (700, 0), 10: (800, 0)}, more={7: ([9, 10], STREET)})
    with pytest.raises(engine.NoRouteError, match=r'"10" is on an island .* main network is "4"'):
        shortest(load(island), 1, 10)


def test_a_ban_is_blamed_only_if_it_is_the_cause():
    timed = {1: ([1, 2], f"{STREET} | access:conditional=no @ (12:00-13:00)")}
    network = load(block("access=private", more=timed))
    with pytest.raises(engine.NoRouteError, match="horizon is too short"):
        shortest(network.until(network.departure + 9), 1, 4)
    draft = engine.Draft.of(network)
    with pytest.raises(engine.NoRouteError, match="unreachable"):
        shortest(draft.close(*network.arcs_between("3", "4")).network(), 1, 4)
    with pytest.raises(engine.NoRouteError, match=r"Mill Road .* is no way through"):
        shortest(draft.close(*network.arcs_between("2", "5")).network(), 1, 4)
    turns = {"from": "w1", "via": "n2", "to": "w2 w4"}, "restriction:conditional=no_exit @ (07:00-08:00)"
    with pytest.raises(engine.NoRouteError, match="at this hour: the turn from West Road into Mill Road"):
        path(block("", turns))


def test_clipped_ways_islands_drawn_nodes_and_any_order_are_read():
    nodes = NODES | {20: (0, 900), 21: (90, 900), -1: (700, 0)}
    more = {7: ([4, 98, 1], STREET), 8: ([20, 21], STREET), 9: ([97, 96], STREET), -5: ([4, 4, -1], STREET)}
    network = load(block(nodes=nodes, more=more, ways_first=True))
    assert shortest(network, 1, -1).path == (*STRAIGHT, "-1")
    assert not network.arcs_between("4", "1")
    assert "20" not in (network.origin, network.destination)


def test_the_default_trip_crosses_the_town_and_not_the_road_that_trails_out_of_it():
    nodes = {100 + 12 * x + y: (100 * x, 100 * y) for x in range(12) for y in range(12)}
    rows = [[100 + 12 * x + y for x in range(12)] for y in range(12)]
    lines = [*rows, *map(list, zip(*rows, strict=True)), [100, 1]]
    ways = {at: (line, f"highway=residential | name=Road {at}") for at, line in enumerate(lines, 1)}
    ways[99] = [100, 101], "highway=residential | access=destination"
    network = load(osm(nodes | {1: (-9000, 0)}, ways))
    assert 1200 <= engine.solve(network, ("MET", "MEC:length")).values[-1, 1] <= 2200


def pbf(tmp_path, file):
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(file.getvalue(), "osm")):
            writer.add(item)
    return tmp_path / "town.osm.pbf"


def test_every_packing_gives_the_same_town(tmp_path):
    text = block("hgv=no").getvalue()
    files = [
        pbf(tmp_path, block("hgv=no")),
        named("town.osm.gz", gzip.compress(text)),
        named("town.osm.bz2", bz2.compress(text)),
    ]
    assert [path(file, vehicle="truck") for file in files] == [ROUND] * 3
    assert load(files[0]).name == "town"


def test_cut_foreign_and_roadless_files_are_refused(tmp_path):
    whole = pbf(tmp_path, block()).read_bytes()
    for file in (
        named("a.osm.pbf", whole[:-20]),
        named("a.osm", block().getvalue()[:-30]),
        named("a.pbf", b"\x1a\x05tiles" * 9),
    ):
        with pytest.raises(engine.InputError, match="damaged or cut short"):
            engine.load(file)
    with pytest.raises(engine.InputError, match="holds no roads"):
        engine.load(osm(NODES, {1: ([1, 2], "railway=rail")}))


REGION = NODES | {30: (9000, 0), 31: (9200, 0), 32: (9100, 30), 33: (300, 30)}
FAR = {9: ([4, 30, 31], STREET), 10: ([31, 32], STREET)}
PLACES = {32: "place=village | name=Eastend", 33: "place=town | name=Milton | name:de=Mühlstadt"}


@pytest.mark.parametrize(
    ("part", "nodes"),
    [
        ({"around": "eastend", "within_km": 1}, {"30", "31", "32"}),
        ({"around": "Mühlstadt", "within_km": 1}, {"1", "2", "3", "4", "5", "8"}),
        ({"around": "{1},{0}".format(*degrees(9000, 0)), "within_km": 1}, {"30", "31", "32"}),
        ({"box": (*degrees(-10, -10), *degrees(450, 10))}, {"1", "2", "3"}),
    ],
)
def test_a_part_of_a_region_is_kept(part, nodes):
    assert set(load(block(nodes=REGION, more=FAR, posts=PLACES), **part).nodes) == nodes


def test_a_file_that_is_too_large_asks_for_a_part(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_WHOLE_PBF_BYTES", 10)
    file = pbf(tmp_path, block(nodes=REGION, more=FAR, posts=PLACES))
    for model in ({}, {"around": "Nowhere"}):
        with pytest.raises(engine.InputError) as refusal:
            load(file, **model)
        (asked,) = refusal.value.questions
        assert asked.values["option"] == "around"
        assert [choice["value"] for choice in asked.values["choices"]] == ["Milton", "Eastend"]
    assert load(file, around="Milton").name == "Milton"


def house(first, x, y, side=20):
    corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side)]
    return dict(enumerate(corners, first)), [first, first + 1, first + 2, first + 3, first]


def test_buildings_give_people_by_day_and_by_night_and_a_saved_town_opens_whole():
    (flats, flats_ring), (office, office_ring) = house(40, 290, -30), house(50, 290, 160)
    more = {
        20: (flats_ring, "building=apartments | building:levels=5"),
        21: (office_ring, "building=office | building:levels=5"),
    }
    ban = {"from": "w6", "via": "n3", "to": "w3"}, "restriction=no_right_turn"
    nodes, school = NODES | flats | office | {60: (100, 30)}, {60: "amenity=school | name=Mill School"}
    network = load(block("", ban, nodes=nodes, more=more, posts=school), radius_m=50)
    engine.save(network, saved := io.BytesIO())
    again = engine.load(saved)
    for town in (network, again):
        trip = {"origin": "1", "destination": "4"}
        by_day, by_night = (
            engine.solve(town, departure=town.time_step(hour), **trip) for hour in ("12:00", "02:00")
        )
        assert str(by_day.criteria[1]) == "MEC:exposure"
        assert (by_day.points[-1].path, by_night.points[-1].path) == (STRAIGHT, ROUND)
        assert town.people.estimated
        assert [site.name for site, _ in town.people.sites_near([degrees(0, 0), degrees(600, 0)])] == [
            "Mill School"
        ]
    assert vars(again.bans) == vars(network.bans)
    assert again.scenery == network.scenery
    assert again.people.at(43_200) == pytest.approx(network.people.at(43_200), nan_ok=True)


@pytest.mark.parametrize(
    ("tags", "day", "night"),
    [
        ("building=apartments | building:levels=5 | amenity=kindergarten", 16, 40),
        ("building=yes | building:levels=5 | amenity=kindergarten", 140, 0),
        ("building=office | height=16", 60, 2),
    ],
)
def test_a_building_holds_people_by_its_floor_area_and_use(tags, day, night):
    """It has five floors of 400 m². The map's cells are 400 to the km²."""
    corners, ring = house(40, 290, 60)
    people = load(block(nodes=NODES | corners, more={20: (ring, tags)})).people
    assert np.nansum([people.day, people.night], axis=(1, 2)) / 400 == pytest.approx([day, night], rel=0.01)


def test_a_road_that_leaves_the_extract_does_not_look_empty():
    houses = [house(100 + 4 * at, 30 * at, 10) for at in range(20)]
    nodes = {at: (6 * at, 0) for at in range(1, 100)} | {999: (3000, 0)}
    ways = {at: ([at, at + 1], STREET) for at in range(1, 99)} | {99: ([99, 999], STREET)}
    for way, (corners, ring) in enumerate(houses, 100):
        nodes, ways[way] = nodes | corners, (ring, "building=apartments")
    town = load(osm(nodes, ways), radius_m=50)
    within, beyond = (
        engine.solve(town, origin=origin, destination=end).values[0, 1]
        for origin, end in (("1", "99"), ("99", "999"))
    )
    assert beyond > 3 * within


@pytest.mark.parametrize(("highway", "share"), [("residential", 1), ("unclassified", 0)])
def test_a_residential_street_without_mapped_buildings_counts_like_the_others(highway, share):
    """Two streets of 6 km lie 1 km apart, and only the southern one has its houses."""
    nodes = {1: (0, 0), 2: (6000, 0), 3: (6000, 1000), 4: (0, 1000)}
    ways = {1: ([1, 2], STREET), 2: ([2, 3], "highway=primary"), 3: ([3, 4], f"highway={highway}")}
    for at, corner in enumerate([(-1000, -1000), (7000, 2000)]):  # These widen the extract.
        corners, ring = house(10 + 4 * at, *corner)
        nodes |= corners | {5 + at: corner}
        ways |= {10 + at: (ring, "building=shed"), 5 + at: ([1 + 2 * at, 5 + at], "highway=primary")}
    for at in range(120):
        corners, ring = house(100 + 4 * at, 50 * at + 15, 10)
        nodes, ways[100 + at] = nodes | corners, (ring, "building=apartments")
    town = load(osm(nodes, ways))
    for hour in ("03:00", "12:00"):
        mapped, bare = (
            town.costs[town.cost_index("exposure"), town.arcs_between(*ends)[0], town.time_step(hour)]
            for ends in ("12", "34")
        )
        assert mapped > 1000
        assert bare == pytest.approx(share * mapped, rel=0.1)
    assert [note.values["share"] for note in town.notes if note.kind == "exposure-unmapped"] == [
        pytest.approx(0.5, abs=0.01)
    ] * share


def test_a_file_without_buildings_says_why_it_has_no_exposure():
    network = load(block())
    assert network.cost_names == ("length",)
    assert "too few buildings" in next(
        note.message for note in network.notes if note.kind == "exposure-missing"
    )
