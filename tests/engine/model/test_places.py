"""Places in a small town. Positions are in hundreds of metres east and north of 50°N, 10°E."""

import pickle
from dataclasses import replace

import pytest
import shapely

import engine
from engine import InputError
from engine.model.scenery import Feature, Scenery

NODES = {
    "1": (0, 0),
    "2": (2, 0),
    "3": (4, 0),
    "4": (6, 0),
    "5": (2, 2),
    "6": (2, -2),
    "7": (8, 0),
    "8": (40, 0),
    "9": (40, 2),
    "10": (6, 2),
    "11": (6.2, 2.2),
    "12": (2, 3),
    "13": (40, 30),
    "14": (41, 30),
}
STREETS = [
    ("Mill Road", "1 2 3 4"),
    ("Königstraße", "6 2 5"),
    ("Church Lane", "4 10"),
    ("Church Lane", "8 9"),
    ("", "4 7"),
    ("Long Way / A 1", "7 8"),
    ("", "10 11"),
    ("Mill Close", "11 5"),
    ("Isle Street", "13 14"),
]


def degrees(east, north):
    return 10 + east / 714.75, 50 + north / 1111.95


def typed(east, north):
    return "{1:.6f},{0:.6f}".format(*degrees(east, north))


@pytest.fixture(scope="module")
def town():
    builder = engine.NetworkBuilder(["length"])
    for name, place in NODES.items():
        builder.node(name, degrees(*place))
    for name, nodes in STREETS:
        for ends in zip(nodes.split(), nodes.split()[1:], strict=False):
            for tail, head in (ends, ends[::-1]):
                builder.leg(tail, head, range(30), {1: 1}, [1], name=name)
    builder.leg("5", "12", range(30), {1: 1}, [1], name="No Return")
    named = [
        ("district", "Westend", 1, 0),
        ("district", "Eastend", 41, 3),
        ("site", "St. Anne's Hospital", 2, -3),
    ]
    named += [("site", "Westend", 8, 1), ("site", "Fuel", 0, 1), ("site", "Fuel", 40, -1)]
    features = tuple(Feature(kind, shapely.Point(degrees(*place)), name) for kind, name, *place in named)
    return builder.build(origin="1", destination="8", geographic=True, scenery=Scenery(features))


@pytest.mark.parametrize(
    ("text", "node"),
    [
        (" 12 ", "12"),
        ("Königstraße", "2"),
        ("konigstrasse", "2"),
        ("Königstr.", "2"),
        ("Mill Road & Königstraße", "2"),
        ("church lane and mill road", "4"),
        ("Mill Close / König", "5"),
        ("Church Lane & Mill Close", "10"),  # They meet at a small unnamed link.
        ("A 1 & Church Lane", "8"),
        ("Church Lane, Eastend", "9"),
        ("Fuel, Westend", "1"),
        ("Eastend", "9"),
        ("hospital", "6"),
        ("No Return", "5"),
        (typed(4.2, 0.5), "3"),
        (typed(30, 1), "8"),  # far from any node, but on a road
        (typed(2, 3), "5"),  # From the nearest node there is no way back.
        ("50.0°N 10.0°E", "1"),
        ("50,0; 10,0", "1"),
        ((50.0, 10.0), "1"),
    ],
)
def test_a_place_is_found_as_people_type_it(town, text, node):
    assert town.nodes[town.node_index(text)] == node


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Church Lane", 'fits 2 places. Give one of "Church Lane, Westend", "Church Lane, Eastend"'),
        ("Fuel", "fits 2 places"),
        ("Mill", 'fits 2 places. Give one of "Mill Road", "Mill Close"'),
        ("Mil Road", 'no place "Mil Road". Did you mean "Mill Road"'),
        ("Mill Road & Isle Street", "do not meet"),
        ("Mill Road & Nowhere", 'no street "Nowhere"'),
        ("Isle Street", "lies 2.8 km from the nearest road"),
        ("Königstraße, Eastend", "no place"),
        (typed(20, 9), r"lies 0.9 km from the nearest road [^.]*\.$"),
        ("10,50", "Give the latitude first"),
        ("999,999", "km from the nearest road"),
        ("Mill Road 12a", 'House numbers are not known. Give "Mill Road"'),
        ("12 Mill Road", 'House numbers are not known. Give "Mill Road"'),
        ("15", 'no place "15". Give a street'),
        ("", "empty"),
    ],
)
def test_nothing_is_guessed(town, text, reason):
    with pytest.raises(InputError, match=reason):
        town.node_index(text)


def renamed(town, old, new):
    return replace(town, arc_names=tuple(new if name == old else name for name in town.arc_names))


def test_a_namesake_that_cannot_be_reached_hides_no_street(town):
    assert renamed(town, "Isle Street", "Königstraße").node_index("Königstraße") == town.node_index("2")


def test_a_shortened_name_is_not_taken_for_a_longer_one(town):
    assert renamed(town, "Mill Close", "Old Mill Road").node_index("Mill Ro.") == town.node_index("Mill Road")


def test_without_districts_namesakes_are_told_apart_by_their_crossings(town):
    with pytest.raises(InputError, match="fits 2 places") as refusal:
        replace(town, scenery=Scenery()).node_index("Church Lane")
    crossings = refusal.value.details[0].values["candidates"]
    assert sorted(town.nodes[town.node_index(text)] for text in crossings) == ["4", "8"]
    assert not any("(" in text for text in crossings)


def test_a_numbered_node_reads_as_its_streets(town):
    labels = [town.node_label(name) for name in ("1", "2", "4")]
    assert labels == ["Mill Road", "Mill Road & Königstraße", "Mill Road & Church Lane"]
    assert replace(town, node_labels={"2": "Cross"}).node_label("2") == "Cross"
    assert (
        replace(town, arc_names=("Mill Road",) + ("",) * (town.arc_count - 1)).node_label("3")
        == "near Mill Road"
    )
    assert replace(town, arc_names=()).node_label("8") == "near Fuel"
    assert replace(town, arc_names=(), scenery=Scenery()).node_label("1") == "50.00000,10.00000"
    assert replace(town, geographic=False).node_label("2") == "2"


def test_every_node_and_every_candidate_can_be_typed(town):
    assert all(town.node_index(town.places.unique_name(node)) == node for node in range(len(town.nodes)))
    with pytest.raises(InputError) as refusal:
        town.node_index("Mill")
    assert len({town.node_index(text) for text in refusal.value.details[0].values["candidates"]}) == 2


def test_a_click_leaves_a_dead_end(town):
    assert [town.nodes[town.places.usable(town.node_index(name))] for name in ("12", "3")] == ["5", "3"]


def test_solve_takes_places_also_in_another_process(town):
    town.node_index(typed(30, 1))
    front = engine.solve(pickle.loads(pickle.dumps(town)), origin=typed(0, 0), destination="Hospital")
    assert front.points[0].path == ("1", "2", "6")


def test_a_network_without_a_map_is_searched_by_its_names(town):
    plain = replace(
        town, positions=None, geographic=False, node_labels={"1": "Depot 12", "3": "Stop", "4": "Stop"}
    )
    assert [plain.nodes[plain.node_index(text)] for text in ("DEPOT", "Mill Road & König")] == ["1", "2"]
    for text, reason in {
        "Depot 1": "no place",
        "Stop": r'"Stop \(3\)", "Stop \(4\)"',
        "50.1,10.2": "no latitude",
    }.items():
        with pytest.raises(InputError, match=reason):
            plain.node_index(text)
