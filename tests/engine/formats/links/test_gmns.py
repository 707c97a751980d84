from dataclasses import replace

import pytest

import engine
from engine import InputError, RoadModel, Strategy, TableOptions
from tests.engine.formats.files import CALM, arcs, asked, file, note, seconds, told, warnings, zipped

LINKS = """\
link_id,name,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity,allowed_uses,toll,geometry
1,High St,a,b,true,2,60,2,1800,ALL,50,"LINESTRING (10.03 56, 10.01 56.005, 10 56)"
2,,c,b,false,1,30,1,,,,
3,,a,c,TRUE,2.5,15,1,900,"auto, bus",,
4,,a,d,0,1,,,,WALK,,
5,,c,a,1,2,30,1,900,bus,,
"""
NODES = "node_id,name,x_coord,y_coord\na,Depot,10,56\nb,,10.03,56\nc,,10.03,56.009\nd,,10,56.009\n"
CONFIG = "dataset_name,short_length,long_length,speed,currency\nTown,foot,mile,mph,cents\n"


def load(links=LINKS, model=CALM, **others):
    return engine.load(file(links, "link.csv"), model, companions=map(file, others.values(), others))


def test_the_tables_beside_the_links_are_found(tmp_path):
    for name, text in {
        "link.csv": LINKS,
        "Node.csv": NODES,
        "config.csv": CONFIG,
        "movement.csv": "x",
    }.items():
        (tmp_path / name).write_text(text)
    network = engine.load(tmp_path / "link.csv", replace(CALM, trip_minutes=60))
    assert (network.name, arcs(network)) == ("Town", ["ab", "ac", "bc", "cb"])
    assert (network.cost_names, network.cost_units) == (("toll", "length"), ("cents", "mi"))
    assert [seconds(network, path) for path in ("ab", "bc", "ac")] == pytest.approx([120, 120, 600])
    assert (network.node_label("a"), network.arc_names[0]) == ("Depot", "High St")
    assert (network.geographic, network.arc_shapes[0]) == (True, ((10.01, 56.005),))
    assert note(network, "unused-files").values["files"] == ["movement.csv"]


def test_a_zip_is_read_like_its_folder():
    members = {"x/demand.csv": "o,d\n" + "1,2\n" * 999, "x/node.csv": NODES, "x/link.csv": LINKS}
    assert engine.load(zipped(members | {"x/config.csv": CONFIG}), CALM).cost_units == ("cents", "mi")


def one_link(length, **others):
    return load(
        f"link_id,from_node_id,to_node_id,directed,length,free_speed\n1,a,b,0,{length},60\n", **others
    )


@pytest.mark.parametrize(
    ("length", "others", "expected"),
    [
        (2, {}, 120),
        (2, {"node": NODES}, 120),
        (2000, {"node": NODES}, 120),
        (2000, {}, 120),
        (10560, {"config": CONFIG}, 120),
        (2000, {"config": "long_length,speed\nmeter,m/s\n"}, 2000 / 60),
    ],
)
def test_units_come_from_the_config_table_the_positions_or_the_numbers(length, others, expected):
    network = one_link(length, **others)
    assert (seconds(network, "ab"), warnings(network)) == (pytest.approx(expected), [])


def test_lengths_that_contradict_the_positions_are_a_question():
    assert asked(lambda: one_link(1.9, node=NODES, config="long_length\nmeter\n")) == (
        "length_unit",
        ["km", "m"],
    )


def test_speeds_may_name_their_unit_and_a_length_follows_the_shape():
    shape = "MULTILINESTRING ((10 56, 10 56.009), (10 56.009, 10.03 56.009, 10.03 56))"
    network = load(
        f'from_node_id,to_node_id,directed,free_speed,geometry\na,b,1,30 mph,"{shape}"\n', node=NODES
    )
    assert seconds(network, "ab") == pytest.approx(3875 / 13.41, rel=0.01)
    assert network.arc_shapes[0][-1] == (10.03, 56.009)


def test_a_time_column_or_cut_headers_keep_the_uses():
    links = "link_id,from_node_,to_node_id,length,free_speed,allowed_us,travel_time\n"
    network = load(links + "1,a,b,2,60,auto,3\n2,b,c,2,60,auto,\n3,a,c,1,60,bus,1\n")
    assert (arcs(network), seconds(network, "abc")) == (["ab", "bc"], pytest.approx(300))


def test_the_letters_of_uses_are_those_of_use_definition():
    links = "from_node_id,to_node_id,length,allowed_uses\na,b,1,ct\nb,c,1,t\n"
    assert arcs(load(links, uses="use,mode_id\ncar,c\ntransit,t\n")) == ["ab"]


def test_a_truck_takes_the_links_for_trucks_if_the_network_names_any():
    links = "from_node_id,to_node_id,length,allowed_uses\na,b,1,auto\nb,c,1,truck\nc,d,1,all\n"
    truck = replace(CALM, vehicle="truck")
    assert (arcs(load(links)), arcs(load(links, truck))) == (["ab", "cd"], ["bc", "cd"])
    assert arcs(load(links.replace("truck", "bus"), truck)) == ["ab", "cd"]


@pytest.mark.parametrize(("kind", "zones"), [("connector", "a,,,\nz,,,"), ("", "a,7,,\nz,z,,")])
def test_a_centroid_is_its_own_zone_or_has_connectors_only(kind, zones):
    links = "from_node_id,to_node_id,length,free_speed,facility_type\n"
    links += f"a,z,1,50,{kind}\nz,b,1,50,{kind}\na,b,9,50,\n"
    assert load(links, node=f"node_id,zone_id,x_coord,y_coord\n{zones}\n").terminals == {"z"}


def test_a_link_without_a_length_is_a_straight_line():
    network = load("link_id,from_node_id,to_node_id,directed,free_speed\n1,a,d,0,60\n", node=NODES)
    assert seconds(network, "ad") == pytest.approx(60, rel=0.01)


def test_sidewalks_are_walked_only_on_request():
    assert seconds(load(model=replace(CALM, footways=True)), "da") == pytest.approx(720)


def test_a_group_of_uses_stands_for_its_members():
    links = LINKS.replace(",bus,", ",street,")
    assert "ca" in arcs(load(links, groups='use_group,uses\nstreet,"motors, bike"\nmotors,"sov, bus"\n'))
    assert "ca" not in arcs(load(links, groups='use_group,uses\nstreet,"bus, tram"\n'))


def test_dir_flag_orders_only_the_shape_unless_it_is_all_that_tells_of_direction():
    links = "link_id,from_node_id,to_node_id,dir_flag,length,free_speed\n1,a,b,-1,1,50\n2,b,c,0,1,50\n"
    assert arcs(load(links)) == ["ab", "bc", "cb"]


def test_no_route_passes_through_a_centroid():
    network = load(node="node_id,x_coord,y_coord,node_type\na,0,0,\nb,1,0,centroid\nc,1,1,\n")
    assert [point.path for point in engine.solve(network, origin="a", destination="c").points] == [("a", "c")]


def test_table_options_read_the_links_as_any_table():
    links = "link_id,from_node_id,to_node_id,length,vdf_fftt\n1,a,b,2,7\n"
    columns = {"from_node_id": "from", "to_node_id": "to", "vdf_fftt": "travel_time"}
    network = engine.load(file(links), TableOptions(columns=columns))
    assert "GMNS" not in told(network)


@pytest.mark.parametrize("headers", ["free_speed,depart", "length,speed_limit", "length,travel_time"])
def test_a_link_table_with_columns_of_its_own_is_any_table(headers):
    assert engine.options_for(file(f"link_id,from_node_id,to_node_id,{headers}\n1,a,b,2,7\n")) is TableOptions


TOD = """link_tod_id,link_id,time_day,timeday_id,free_speed,lanes,allowed_uses,toll
1,1,01111100_0700_0900,,30,,,200
2,2,,night,,0,,
3,5,10000001_0000_2359,,,,ALL,
"""
NIGHT = "timeday_id,sunday,monday,tuesday,wednesday,thursday,friday,saturday,holiday,start_time,end_time\n"
NIGHT += "night,0,1,0,0,0,0,0,0,22:00,06:00\n"


def at(time, day="tuesday"):
    return load(model=RoadModel(peaks=(), spread=0, departure=time, day=day), tod=TOD, sets=NIGHT)


@pytest.mark.parametrize(
    ("time", "day", "expected"),
    [("08:00", "tuesday", (240, 200)), ("09:00", "tuesday", (120, 50)), ("08:00", "sunday", (120, 50))],
)
def test_a_period_changes_the_speed_and_the_toll(time, day, expected):
    network = at(time, day)
    toll = Strategy.from_path(network, ["a", "b"]).value("MEC:toll")
    assert (seconds(network, "ab"), toll) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("time", "day", "is_open"),
    [
        ("23:00", "monday", False),
        ("05:00", "tuesday", False),
        ("05:00", "monday", True),
        ("23:00", "tuesday", True),
    ],
)
def test_a_closure_runs_past_midnight_in_both_directions(time, day, is_open):
    network = at(time, day)
    both = [*network.arcs_between("b", "c"), *network.arcs_between("c", "b")]
    assert [bool(network.travel_times(arc, network.departure)) for arc in both] == [is_open] * 2


def test_a_period_may_open_a_link():
    assert ["ca" in arcs(at("12:00", day)) for day in ("holiday", "saturday")] == [True, False]


@pytest.mark.parametrize(
    ("links", "others", "message"),
    [
        (LINKS.replace("2.5", "-2.5"), {}, 'link.csv, row 4: length "-2.5" is less than 0'),
        (LINKS.replace("false", "maybe"), {}, "row 3: directed must be true or false"),
        (LINKS.replace(",c,b,", ",,b,"), {}, "row 3: from_node_id is blank"),
        (LINKS.replace("2.5", ""), {}, '"a" → "c" has no travel time'),
        (LINKS, {"config": CONFIG.replace("mile", "league")}, '"league" is unknown'),
        (LINKS, {"tod": TOD}, 'tod, row 3: the timeday_id "night"'),
        (LINKS, {"tod": TOD.replace("0700_", "7am_")}, "tod, row 2: time_day must be written as"),
        (LINKS, {"tod": TOD.replace("3,5,", "3,9,")}, "tod, row 4: no link has this link_id"),
    ],
)
def test_a_bad_table_is_refused_with_the_place(links, others, message):
    with pytest.raises(InputError, match=message):
        load(links, **others)


@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_a_comma_in_a_number_is_its_decimal_mark(delimiter):
    links = "from_node_id to_node_id length free_speed\na b 1,250 60\n".replace(" ", delimiter)
    assert seconds(load(links), "ab") == pytest.approx(75)
