import itertools

import pytest

import engine
from explorer.text.directions import action, itinerary, outline
from explorer.text.turns import distance, turns


def drive(*legs, side_road=None):
    """A path from (0, 0) at 60°N. Each leg is a street, and the place in metres to which it leads."""
    builder = engine.NetworkBuilder()
    for node, (_, east, north) in enumerate([("", 0, 0), *legs]):
        builder.node(str(node), (east / 55_597, 60 + north / 111_195))
    for node, (street, *_) in enumerate(legs):
        builder.leg(str(node), str(node + 1), range(20), {1: 1}, name=street)
    if side_road:
        builder.node("99", (1, 61))
        builder.leg(side_road, "99", range(20), {1: 1})
    return builder.build(origin="0", destination=str(len(legs)), geographic=True), range(len(legs))


def told(path):
    return [f"{turn.words}, {distance(turn.metres)}" for turn in turns(*path)]


def test_each_change_of_street_has_its_side_and_its_distance():
    path = drive(("A", 0, 100), ("A", 0, 300), ("B", -1500, 300), ("C", -1600, 380), ("", -1600, 580))
    assert told(path) == [
        "Head north on A, 300 m",
        "Turn left onto B, 1.5 km",
        "Bear right onto C, 130 m",
        "Turn right onto an unnamed road, 200 m",
    ]
    assert itinerary(*path) == "A → B → C → near C"


def test_a_long_way_is_cut_to_its_longest_streets():
    norths = itertools.accumulate(900 if 5 <= at < 12 else 200 for at in range(17))
    path = drive(*((street, 0, north) for street, north in zip("ABCDEFGHIJKLMNOPQ", norths, strict=True)))
    assert outline(*path) == "Mainly by F, G, H, I, J, K and L"


@pytest.mark.parametrize(("side_road", "more"), [(None, []), ("1", ["Turn right to stay on A, 100 m"])])
def test_a_bend_is_told_only_where_one_could_miss_it(side_road, more):
    assert told(drive(("A", 0, 100), ("A", 100, 100), side_road=side_road))[1:] == more


@pytest.mark.parametrize(
    ("way_out", "words"),
    [
        ([("A", 0, 340)], ["Head north on A, 360 m"]),
        ([("", -20, 120), ("B", -220, 120)], ["Head north on A, 180 m", "Turn left onto B, 200 m"]),
    ],
)
def test_a_roundabout_is_one_junction(way_out, words):
    assert told(drive(("A", 0, 100), ("", 20, 120), ("", 0, 140), *way_out)) == words


def test_a_rule_in_a_town_names_a_heading_and_a_street():
    assert action(drive(("A", 0, 100), ("B", 100, 100))[0], 1) == "go east on B"
