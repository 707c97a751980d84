"""Which ways roads run, parallel roads, and the names of nodes."""

import pytest

from tests.engine.formats.files import arcs, note, warnings
from tests.engine.formats.tables.examples import minutes, read, roads, typed


@pytest.mark.parametrize(
    ("header", "both", "forward", "backward"),
    [
        ("oneway", "no", "yes", "-1"),
        ("One way?", "", "TRUE", "reverse"),
        ("oneway", "B", "F", "T"),
        ("direction", "0", "1", "-1"),
        ("direction", "B", "FT", "TF"),
        ("DIR_TRAVEL", "B", "F", "T"),
        ("directed", "false", "true", "-1"),
    ],
)
def test_a_column_gives_the_directions(header, both, forward, backward):
    network = typed(f"from,to,minutes,{header} / a,b,1,{both} / c,d,1,{forward} / e,f,1,{backward}")
    assert arcs(network) == ["ab", "ba", "cd", "fe"]


@pytest.mark.parametrize(("both", "forward"), [("Undirected", "Directed"), ("two-way", "one-way")])
def test_words_give_the_directions_under_any_header(both, forward):
    assert arcs(typed(f"source,target,minutes,Type / a,b,1,{both} / c,d,1,{forward}")) == ["ab", "ba", "cd"]


def test_a_compass_direction_is_none():
    assert arcs(typed("from,to,minutes,direction / a,b,5,N / c,d,6,S")) == ["ab", "cd"]


@pytest.mark.parametrize(
    "rows", ["oneway / a,b,5,FT / b,c,4,N", "km / a,b,5,3 / b,c,closed,3", "km / a,b,5,3 / b,c,inf,3"]
)
def test_a_closed_road_is_left_out(rows):
    network = typed(f"from,to,minutes,{rows}")
    assert (arcs(network), note(network, "closed").rows) == (["ab"], (3,))


@pytest.mark.parametrize(
    "rows",
    [
        "cost,reverse_cost / a,b,5,7 / b,c,4,-1 / c,d,-1,2",
        "AB_time,BA_time / a,b,5,7 / b,c,4, / c,d,-1,2",
        "FT_MINUTES,TF_MINUTES / a,b,5,7 / b,c,4,-1 / c,d,-1,2",
        "minutes,return (min) / a,b,5,7 / b,c,4, / c,d,-1,2",
        "km,speed_ab,speed_ba / a,b,7,84,60 / b,c,4,60, / c,d,2,-1,60",
        "cost_s,reverse_cost_s / a,b,300,420 / b,c,240,1000000 / c,d,-120,120",
    ],
)
def test_a_second_column_gives_the_way_back(rows):
    assert roads(typed(f"source,target,{rows}")) == {"ab": 5, "ba": 7, "bc": 4, "dc": 2}


def test_the_ways_of_osm2pgrouting_are_read_in_seconds_and_metres():
    network = typed(
        "gid,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,x1,y1,x2,y2,priority"
        " / 1,0.01,1000,1,2,0.01,-0.01,72,-72,1,10.1,56.1,10.11,56.1,1"
        " / 2,0.01,1000,2,3,0.01,0.01,72,90,0,10.11,56.1,10.12,56.1,1"
    )
    assert (roads(network), network.geographic) == ({"12": 1.2, "23": 1.2, "32": 1.5}, True)


def test_a_list_with_no_way_back_offers_two_way():
    rows = "from,to,minutes / a,b,1 / b,c,2 / c,d,3 / d,c,9"
    assert note(typed(rows.removesuffix(" / d,c,9")), "one-way").values["option"] == "two_way"
    assert roads(typed(rows, two_way=True)) == {"ab": 1, "ba": 1, "bc": 2, "cb": 2, "cd": 3, "dc": 9}


def test_parallel_roads_stay_apart():
    network = typed("from,to,minutes,name / a,b,5,M1 / a,b,8,A5 / b,a,4,M1")
    assert (network.arc_names[:2], minutes(network, arc=1), warnings(network)) == (("M1", "A5"), 8, [])


@pytest.mark.parametrize("rows", ["1,2.0,5 / 2,3.0,5", "1,2 ,5 / 2,3,5"])
def test_one_node_has_one_name(rows):
    assert typed(f"from,to,minutes / {rows}").nodes == ("1", "2", "3")


def test_a_code_page_can_be_named():
    assert read("from,to,minutes\nŁódź,b,5".encode("cp852"), encoding="cp852").nodes[0] == "Łódź"


@pytest.mark.parametrize(("headers", "geographic"), [("x,y", False), ("lon,lat", True)])
def test_positions_are_degrees_only_if_they_say_so(headers, geographic):
    network = typed(f"from,to,minutes / a,b,5 / [nodes] / node,{headers} / a,50.5,50.5 / b,53.5,54.5")
    assert network.geographic == geographic


def test_roads_with_only_positions_meet_where_their_ends_do():
    network = typed("x1,y1,x2,y2,minutes / 0,0,0,900,1 / 0,900,700,900,2")
    assert (len(network.nodes), network.heads[0]) == (3, network.tails[1])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("direction,km,speed_ab,speed_ba / a,b,0,1,60,30 / b,c,1,1,60,60", {"ab": 1, "ba": 2, "bc": 1}),
        ("direction,time_ab,time_ba / a,b,-1,,3 / b,c,1,1,", {"ba": 3, "bc": 1}),
        ("fclass,oneway,minutes / a,b,primary,F,1 / b,c,primary,T,2", {"ab": 1, "cb": 2}),
    ],
)
def test_signs_of_direction_are_heeded_together(rows, expected):
    assert roads(typed(f"from,to,{rows}")) == expected
