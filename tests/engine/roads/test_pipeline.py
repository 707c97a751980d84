"""The rules that every reader shares."""

import io
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest

import engine
from engine import InputError, RoadModel, TableOptions
from tests.engine.formats.files import CALM, arcs, asked, file, note, seconds


def sources(rows):
    """The same directed roads in each format that can hold their columns."""
    table = pd.DataFrame(rows, dtype=object).fillna("")
    graph = nx.from_pandas_edgelist(table, "from", "to", True, nx.MultiDiGraph)
    table.to_excel(workbook := io.BytesIO(), index=False)
    nx.write_graphml(graph, graphml := io.BytesIO())
    return {
        "frame": table,
        "csv": file(table.to_csv(index=False), "roads.csv"),
        "workbook": file(workbook.getvalue(), "roads.xlsx"),
        "graph": graph,
        "graphml": file(graphml.getvalue(), "roads.graphml"),
    }


def gmns(rows):
    names = {"from": "from_node_id", "to": "to_node_id", "speed": "free_speed", "highway": "facility_type"}
    return file(pd.DataFrame(rows).rename(columns=names).to_csv(index=False), "link.csv")


def tntp(rows):
    lines = (
        f"{r['from']} {r['to']} 0 {r['length']} {r['length'] / r['speed'] * 60} 0 0 0 {r['toll']} 1"
        for r in rows
    )
    return file(f"<NUMBER OF LINKS> {len(rows)}\n" + "\n".join(lines), "roads_net.tntp")


def whole(network):
    """Each arc's costs and distribution at some times of the day."""
    times = [network.time_step(time) for time in ("03:00", "07:00", "08:00", "23:00")]
    found = {"step": network.clock.step_seconds, "costs": network.cost_names, "endless": network.repeats}
    for arc in range(network.arc_count):
        for time in times:
            outcomes = {steps: round(chance, 9) for steps, chance in network.travel_times(arc, time).items()}
            found[network.arc_ends(arc), time] = (outcomes, network.costs[:, arc, time].tolist())
    return found


ROADS = [
    dict(zip(("from", "to", "speed", "toll", "length"), row, strict=True))
    for row in [
        (1, 2, 50, 0, 1.5),
        (2, 1, 50, 0, 1.5),
        (2, 3, 80, 4, 6),
        (3, 1, 30, 0, 0.4),
        (1, 3, 40, 1, 9),
    ]
]


@pytest.mark.parametrize("model", [RoadModel(), RoadModel(two_way=True, length_unit="km", spread=0.5)])
def test_every_reader_gives_the_same_network(model):
    given = sources(ROADS) | {"gmns": gmns(ROADS), "tntp": tntp(ROADS)}
    networks = {name: whole(engine.load(source, model)) for name, source in given.items()}
    assert [name for name, network in networks.items() if network != networks["graph"]] == []
    assert len(networks["graph"]) == 3 + 4 * (6 if model.two_way else 5)


def test_every_reader_gives_a_class_its_own_delay_and_speed():
    rows = [
        {"from": 1, "to": 2, "highway": "motorway", "length": 5000},
        {"from": 2, "to": 1, "highway": "residential", "length": 500},
    ]
    for source in (*sources(rows).values(), gmns([row | {"dir_flag": 1} for row in rows])):
        network = engine.load(source, RoadModel())
        assert (seconds(network, "12"), seconds(network, "21")) == pytest.approx((180 * 1.8, 60 * 1.15))
        assert (network.modelled, sorted(network.arc_classes)) == (True, ["motorway", "residential"])


def test_every_reader_asks_what_a_length_of_fifty_is():
    rows = [{"from": 1, "to": 2, "length": 50, "speed": 50}]
    for source in (*sources(rows).values(), gmns(rows)):
        assert asked(lambda source=source: engine.load(source))[0] == "length_unit"


def streets(*tags):
    """A chain a, b, c, ... of OpenStreetMap's ways, with these tags."""
    usual = {"osmid": 7, "highway": "primary", "oneway": "yes", "length": 1000}
    return [{"from": "abcdef"[at], "to": "abcdef"[at + 1], **usual, **own} for at, own in enumerate(tags)]


@pytest.mark.parametrize(
    ("tags", "options", "expected"),
    [
        ([{}, {"highway": ""}, {"highway": "busway"}, {"highway": "raceway"}, {"access": "no"}], {}, "ab"),
        ([{}, {"access": "['yes', 'no']"}, {"highway": "['primary', 'steps']"}], {}, "ab"),
        ([{"hazmat": "no"}, {"hgv": "no"}, {"maxheight": 3.5}, {}], {}, "ab bc cd de"),
        ([{"hazmat": "no"}, {"hgv": "no"}, {"maxheight": 3.5}, {}], {"vehicle": "truck"}, "ab de"),
        (
            [{"hazmat": "no"}, {"hgv": "no"}, {"maxheight": 3.5}, {}],
            {"vehicle": "hazmat", "height_m": 3},
            "cd de",
        ),
        (
            [{"name": "Mill Road"}, {"ref": "A 5;E 35"}, {"name": "Quay"}],
            {"avoid": ["mill road", "A5"]},
            "cd",
        ),
        ([{"oneway": ""}, {"oneway": "", "highway": "motorway"}, {"oneway": "-1"}], {}, "ab ba bc dc"),
        ([{"oneway": "", "junction": "roundabout"}, {"oneway": "no", "highway": "motorway"}], {}, "ab bc cb"),
        ([{"oneway": "no", "hgv:forward": "no"}], {"vehicle": "truck"}, "ba"),
    ],
)
def test_graphs_and_tables_follow_the_same_tags(tags, options, expected):
    given = sources(streets(*tags))
    assert arcs(engine.load(given["frame"], TableOptions(**options))) == expected.split()
    for name in ("csv", "graph", "graphml"):
        assert arcs(engine.load(given[name], replace(CALM, **options))) == expected.split()


def test_a_count_of_trucks_is_no_access_tag():
    assert arcs(
        engine.load(nx.DiGraph([("a", "b", {"time": 2, "hgv": 350})]), RoadModel(vehicle="truck"))
    ) == ["ab"]


@pytest.mark.parametrize("name", ["csv", "graph"])
def test_a_timed_ban_closes_its_arc_every_day(name):
    source = sources(streets({"hgv:conditional": "no @ (22:00-06:00)"}))[name]
    network = engine.load(source, replace(CALM, vehicle="truck"))
    times = [network.time_step(time) for time in ("05:59", "06:00", "21:59", "22:00", "03:00 +2d")]
    assert [bool(network.travel_times(0, time)) for time in times] == [False, True, True, False, False]
    assert note(network, "day").values["option"] == "day"


def test_a_private_road_in_a_plain_table_is_no_way_through():
    rows = streets({}, {"access": "private"}, {}, {})
    rows.append({**rows[0], "from": "b", "to": "d", "length": 9000})
    front = engine.solve(engine.load(sources(rows)["frame"]), origin="a", destination="e")
    assert [point.path for point in front.points] == [tuple("abde")]


def test_a_truck_keeps_to_eighty():
    graph = sources(streets({"maxspeed": 120}))["graph"]
    assert seconds(engine.load(graph, replace(CALM, vehicle="truck")), "ab") == pytest.approx(45)


def test_an_unknown_road_to_avoid_is_refused_with_near_names():
    with pytest.raises(InputError, match=r'no road "Mil Road" to avoid\. Did you mean "Mill Road"'):
        engine.load(sources(streets({"name": "Mill Road"}))["graph"], RoadModel(avoid="Mil Road"))


def test_a_table_of_many_tiny_links_is_not_slowed():
    table = pd.DataFrame({"from": range(30), "to": range(1, 31), "length_m": [92, 4, 4] * 10, "speed": 36})
    assert seconds(engine.load(table), map(str, range(31))) == pytest.approx(100, rel=0.021)


def test_a_speed_of_ours_beside_bare_lengths_asks_for_kilometres_or_miles():
    roads = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "length": [11.5, 3.5]})
    with pytest.raises(engine.InputError) as refusal:
        engine.load(roads, engine.TableOptions(speed_kmh=60))
    assert [choice.label for choice in refusal.value.questions[0].choices[:2]] == ["kilometres", "miles"]
    network = engine.load(roads, engine.TableOptions(speed_kmh=60, length_unit="mi"))
    front = engine.solve(network, origin="a", destination="c")
    assert network.clock.minutes(front.values[0, 0]) == pytest.approx(15 * 1.609344)
