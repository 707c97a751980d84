"""Lengths, speeds and spreads, and the units that nothing states."""

import networkx as nx
import pandas as pd
import pytest

import engine
from engine.model.criteria import criterion_pair
from tests.engine.formats.files import asked, note, warnings
from tests.engine.formats.tables.examples import minutes, problems, roads, typed
from tests.engine.formats.tables.test_forms import moments


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("km,speed / a,b,10,60", {}, 10),
        ("miles,speed / a,b,10,30", {}, 20),
        ("distance,avg_speed_mph / a,b,10,30", {}, 20),
        ("miles,speed (km/h) / a,b,10,96.56064", {}, 10),
        ("length_m,speed (m/s) / a,b,600,10", {}, 1),
        ("length (km),mean (km/h) / a,b,10,40", {}, 15),
        ("length (yd),mph / a,b,1760,60", {}, 1),
        ("length (nm),speed (knots) / a,b,20,10", {}, 120),
        ("length,speed / a,b,2 mi,60 mph", {}, 2),
        ("length_m,maxspeed / a,b,1000,DE:urban", {}, 1.2),
        ("length_m,maxspeed / a,b,1000,signals", {"speed_kmh": 30}, 2),
        ("km / a,b,10", {"speed_kmh": 40}, 15),
        ("length / a,b,400", {"speed_kmh": 24, "length_unit": "m"}, 1),
        ("km,speed,minutes / a,b,10,60,14", {}, 14),
        ("km,speed,minutes / a,b,10,60, / b,c,1,60,2", {}, 10),
        ("time / a,b,1.5", {"time_unit_seconds": 3600}, 90),
    ],
)
def test_a_travel_time_follows_from_length_and_speed(rows, options, expected):
    assert minutes(typed(f"from,to,{rows}", **options)) == expected


def test_a_length_alone_asks_for_a_speed():
    assert asked(lambda: typed("from,to,km / a,b,3"))[0] == "speed_kmh"


@pytest.mark.parametrize(
    "rows",
    [
        "mean (min),sd / a,b,20,10%",
        "mean (min),sd (%) / a,b,20,10",
        "mean (min),cv / a,b,20,0.1",
        "mean (min),variance / a,b,20,4",
        "mean (min),sd (s) / a,b,20,120",
        "km,mean (km/h),sd (km/h) / a,b,20,60,6",
    ],
)
def test_a_spread_is_read_in_its_unit(rows):
    assert moments(typed(f"from,to,{rows}").travel_times(0, 0)) == pytest.approx((20, 2))


@pytest.mark.parametrize(
    ("rows", "mean"),
    [
        ("best (min),typical (min),worst (min) / a,b,10,12,20", 14),
        ("min,max / a,b,10,20", 15),
        ("time_min,time_avg,time_max / a,b,10,14,20", 14),
    ],
)
def test_a_range_is_a_triangle(rows, mean):
    outcomes = typed(f"from,to,{rows}").travel_times(0, 0)
    assert (moments(outcomes)[0], min(outcomes), max(outcomes)) == pytest.approx((mean, 10, 20))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("from,to,km,time / a,b,120,1.5", 90),
        ("from,to,km,time / a,b,12,900", 15),
        ("from,to,km,min,max / a,b,12,600,1200", 15),
        ("from,to,distance,duration / a,b,12500,900", 15),
        ("from,to,length,speed,time / a,b,12,60,720", 12),
        ("u,v,osmid,length,speed_kph,travel_time / 1,2,55,500,30,60", 1),
        ("from,to,km,duration / a,b,3,4:30", 4.5),
        ("Travel times in seconds / from,to,depart,mean / a,b,07:00,30", 0.5),
        ("from,to,time,unit / a,b,2,h", 120),
        ("from,to,time (Std.) / a,b,2", 120),
        ("from,to,length,speed / a,b,3000,60", 3),
    ],
)
def test_the_only_sensible_unit_is_taken(content, expected):
    network = typed(content, two_way=True)
    assert (minutes(network), warnings(network)) == (expected, [])


@pytest.mark.parametrize(
    ("content", "answer", "expected"),
    [
        ("sourceid,dstid,hod,mean_travel_time / 1,2,7,900", 1, 15),
        ("from,to,timestamp,duration / a,b,2024-06-03 07:50,4:30", 60, 4.5),
        ("from,to,mean,sd (s) / a,b,10,0", 60, 10),
        ("from,to,km,07:00,08:00 / a,b,4,60,40", 60, 60),
        ("from,to,length,speed / a,b,120,60", "km", 120),
    ],
)
def test_several_sensible_units_are_a_question(content, answer, expected):
    option, choices = asked(lambda: typed(content))
    network = typed(content, two_way=True, **{option: choices[0]})
    assert (choices[0], minutes(network), warnings(network)) == (answer, expected, [])


@pytest.mark.parametrize(
    "rows", ["time,distance / a,b,2,30", "minutes / a,b,400", "time,length / a,b,2,1500", "time,km / a,b,5,4"]
)
def test_what_is_plausible_or_stated_gets_no_warning(rows):
    assert not warnings(typed(f"from,to,{rows}", two_way=True))


def test_a_time_of_zero_at_some_hours_is_refused():
    assert "row 2: a road with a length takes no time" in problems("from,to,km,07:00,08:00\na,b,9,12,0")[0]


def test_a_speed_of_zero_closes_a_road_and_a_limit_of_zero_is_none():
    rows = "from,to,km,speed / a,b,5,60 / b,c,5, / a,c,6,0"
    assert roads(typed(rows, speed_kmh=30)) == {"ab": 5, "bc": 10}
    assert roads(typed(rows.replace("speed", "maxspeed"), speed_kmh=30)) == {"ab": 5, "bc": 10, "ac": 12}


STREETS = "u,v,highway,length,maxspeed / a,b,primary,1000,60 / b,c,residential,1000, / a,c,footway,500,"


def test_footways_are_left_out_or_walked():
    assert roads(typed(STREETS)) == {"ab": 1, "bc": 2}
    assert note(typed(STREETS), "footways").choices[0][0]
    assert roads(typed(STREETS, footways=True)) == {"ab": 1, "bc": 2, "ac": 6}


def test_a_footway_that_was_timed_as_a_road_is_walked():
    rows = "u,v,highway,length,travel_time (s) / a,b,primary,1000,60 / a,c,footway,500,45"
    assert roads(typed(rows, footways=True)) == {"ab": 1, "ac": 6}


def test_a_list_of_roads_takes_the_rush_hour_model():
    network = typed("from,to,km,speed / a,b,10,60", road_model=engine.RoadModel(spread=0, departure="06:00"))
    assert minutes(network, "06:00") == 10 < minutes(network, "08:00")


@pytest.mark.parametrize(
    "others",
    [
        "capacity",
        "lanes,AADT",
        "n_obs",
        "sample size,vehicles",
        "tt_95th",
        "district",
        "Kapazität",
        "v/c,LOS",
    ],
)
def test_the_default_criterion_adds_up(others):
    network = typed(f"from,to,minutes,toll,{others} / a,b,5,3{',2' * len(others.split(','))}")
    assert str(criterion_pair(network, None)[1]) == "MEC:toll"
    assert network.cost_names == ("toll", *others.split(","))


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [("lanes", "", False), ("survey", "", True), ("toll", "", True), ("net rise", "-4", True)],
)
def test_a_column_that_is_not_used_refuses_nothing(header, cell, warned):
    network = typed(f"from,to,minutes,km,{header} / a,b,5,3,{cell} / b,a,5,4,12")
    assert (network.cost_names, bool(warnings(network))) == (("km",), warned)


def test_the_names_of_highways_are_no_classes_of_road():
    assert minutes(typed("from,to,highway,length,speed / a,b,I-95,4,60")) == 4


@pytest.mark.parametrize("mean", [10.5, 12, 19.9, 25, 30.1, 38])
def test_a_range_keeps_its_mean_and_both_ends(mean):
    network = typed(f"from,to,min (min),mean,max / a,b,10,{mean},40", two_way=True)
    outcomes = network.travel_times(0, 0)
    assert (moments(outcomes)[0], min(outcomes), max(outcomes)) == pytest.approx((mean, 10, 40))
    assert not warnings(network)


PLACES = {"a": (10, 56), "b": (10, 56.1), "c": (10, 56.2)}


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"length": [7.5, 7.5], "speed": [30, 60]}, {}),
        ({"length": [38_000, 38_000], "speed": [30, 60]}, {}),
        ({"length_km": [12, None], "speed": [30, 60]}, {}),
        ({"length_km": [12, 12], "maxspeed": [80, 60], "maxspeed:hgv": [40, None]}, {"vehicle": "truck"}),
        ({"length_km": [12, 12], "maxspeed": [80, 60], "maxspeed:backward": [40, None]}, {}),
        (
            {"length_km": [12, 12], "maxspeed": [80, 60]}
            | {"maxspeed:forward": [50, None], "maxspeed:backward": [40, None]},
            {},
        ),
    ],
)
def test_a_table_agrees_with_the_same_roads_as_a_graph(columns, options):
    frame = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "oneway": "no", **columns})
    graph = nx.from_pandas_edgelist(frame, "from", "to", True, nx.DiGraph)
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in PLACES.items())
    graph.graph["crs"] = "EPSG:4326"
    nodes = pd.DataFrame([(node, *at) for node, at in PLACES.items()], columns=["node", "lon", "lat"])
    table = engine.load({"legs": frame, "nodes": nodes}, engine.TableOptions(**options))
    expected = roads(engine.load(graph, engine.RoadModel(peaks=(), spread=0, **options)))
    assert roads(table) == pytest.approx(expected, abs=0.01)


def test_a_limit_is_in_the_unit_of_its_header():
    assert minutes(typed("from,to,miles,maxspeed (mph) / a,b,10,30")) == 20


@pytest.mark.parametrize("limits", ["Max Height,3.2,5", "max_height_m,3.2,", "Max height (ft),11,15"])
def test_a_truck_obeys_a_limit_however_its_header_is_spelt(limits):
    rows = "from,to,minutes,{} / a,b,9,{} / b,c,2,{}".format(*limits.split(","))
    assert roads(typed(rows, vehicle="truck")) == {"bc": 2}
