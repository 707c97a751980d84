import gzip
import io
import json

import pytest

import engine
from engine import InputError, RoadModel, Strategy
from tests.engine.formats.files import asked, note, seconds, told, zipped

# Zones 1 to 3 hang on zero-time connectors. Passing through zone 2 would be a free short cut.
NET = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 6
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 7
<ORIGINAL HEADER>~ Tail Head Capacity Length (km) Time B Power Speed Toll (cents) Type ;
<END OF METADATA>

~	init_node	term_node	capacity	length	free_flow_time	b	power	speed	toll	link_type	;
	1	4	9999	0	0	0	4	0	0	1	;
	4	2	9999	0	0	0	4	0	0	1	;
	2	6	9999	0	0	0	4	0	0	1	;
	4	5	1000	9.5	6.25	0.15	4	0	30	1	;
	5	6	1000	9.5	5	0.15	4	0	0	1	;
	4	6	500	12	20	0.15	4	0	0	1	;
	6	3	9999	0	0	0	4	0	0	1	;
"""
FLOW = "From To Volume Cost\n1 4 9 0\n4 2 0 0\n2 6 0 0\n4 5 2000 1\n5 6 1000 1\n4 6 0 1\n6 3 9 0\n"
PLACES = {node: [10.01 + node / 100, 56.1 + node % 2 / 100] for node in range(1, 7)}
NODES = "Node\tX\tY\t;\n" + "".join(f"{node}\t{x}\t{y}\t;\n" for node, (x, y) in PLACES.items())
GEOJSON = json.dumps(
    {"features": [{"properties": {"id": n}, "geometry": {"coordinates": xy}} for n, xy in PLACES.items()]}
)
CALM = RoadModel(peaks=(), spread=0)


def file(text, name="town_net.tntp", encoding="utf-8"):
    stream = io.BytesIO(text.encode(encoding))
    stream.name = name
    return stream


def minutes(network, *path):
    return network.clock.minutes(Strategy.from_path(network, path).value("MET"))


def test_links_become_arcs_with_length_as_the_last_cost():
    network = engine.load(file(NET), CALM)
    assert (network.name, network.nodes) == ("town", tuple("123456"))
    assert (network.cost_names, network.cost_units) == (("toll", "length"), ("cents", "km"))
    assert minutes(network, "4", "5", "6") == pytest.approx(11.25)
    assert Strategy.from_path(network, ["4", "5", "6"]).value("MEC:length") == pytest.approx(19)


def test_no_route_passes_through_a_zone():
    network = engine.load(file(NET), CALM)
    front = engine.solve(network, origin="1", destination="3")
    assert [point.path for point in front.points] == [tuple("14563"), tuple("1463")]


def test_connectors_take_one_step_and_the_bias_is_reported():
    network = engine.load(file(NET), RoadModel(peaks=(), step_seconds=15))
    assert minutes(network, *"14563") == pytest.approx(11.75)
    assert "modelled, not measured" in told(network)
    assert "Each zero-time connector (4 in all) takes 15 s" in told(network)


def test_flows_set_the_peak_by_the_bpr_function():
    network = engine.load(file(NET), companions=[file(FLOW, "upload")])
    assert network.time_label(network.departure).startswith("07:30")
    assert minutes(network, "4", "5") == pytest.approx(6.25 * (1 + 0.15 * 2**4))
    assert minutes(network, "4", "6") == pytest.approx(20)


@pytest.mark.parametrize(("name", "text"), [("town_node.tntp", NODES), ("TOWN_nodes.geojson", GEOJSON)])
def test_node_and_flow_files_are_found_beside_the_net_file(tmp_path, name, text):
    (tmp_path / "town_net.tntp.gz").write_bytes(gzip.compress(NET.encode()))
    (tmp_path / "town_flow.tntp").write_text(FLOW)
    (tmp_path / "other_flow.tntp").write_text("nonsense")
    (tmp_path / name).write_text(text)
    network = engine.load(tmp_path / "town_net.tntp.gz")
    assert network.positions.tolist() == list(PLACES.values())
    assert network.geographic
    assert "town_flow.tntp" in told(network)


def test_the_heading_tells_another_order_unit_and_the_lack_of_tolls():
    net = "<NUMBER OF LINKS> 1\n~ From To Time (h) Len Cap B Power Speed Lanes\n1.0 2.0 0.5 7 900 0 4 50 2"
    network = engine.load(file(net), CALM)
    assert network.cost_names == ("length",)
    assert minutes(network, "1", "2") == pytest.approx(30)


def test_a_trips_file_is_passed_over_and_a_node_without_a_position_is_placed():
    others = [file("Origin 1\n2 : 100.0;", "town_trips.tntp"), file(NODES[: NODES.rindex("\n6")], "upload")]
    network = engine.load(file(NET), companions=others)
    assert network.positions[:5].tolist() == list(PLACES.values())[:5]
    assert "no position are drawn beside their neighbours (1)" in told(network)


def test_plane_coordinates_are_not_taken_for_degrees():
    nodes = "Node X Y\n" + "".join(f"{node} {node / 4} 0.5\n" for node in PLACES)
    assert not engine.load(file(NET), companions=[file(nodes, "upload")]).geographic


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_and_line_ends_make_no_difference(encoding):
    network = engine.load(file(NET.replace("\n", "\r\n"), "upload", encoding), CALM)
    assert minutes(network, "4", "5", "6") == pytest.approx(11.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NET.replace("6.25", "-6.25"), 'line 12: free_flow_time must be .* 0 or more.*"-6.25"'),
        (NET.replace("6.25", "6,25"), "line 12: free_flow_time"),
        (NET.replace("\t12\t", "\tinf\t"), "line 14: length"),
        (NET.replace("\t5\t6\t", "\t5\tsix\t"), "line 13: term_node must be a node number"),
        (NET.replace("6.25", "1e300"), '"4" → "5" would take years'),
        (NET.replace("NODE> 4", "NODE> four"), "<FIRST THRU NODE> must be a whole number"),
        (NET[: NET.rindex("\t6\t3")], "declares 7 links but lists 6"),
        (NET[:-8], "line 15: .*cut short"),
        (NET.replace("free_flow_time", "speed"), "names no free-flow time"),
        (NODES, "no TNTP net file"),
    ],
)
def test_a_bad_net_file_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=message):
        engine.load(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FLOW.replace("5 6 1000 1\n", ""), "no volume for the link 5 → 6"),
        (NODES[: NODES.rindex("\n3")], "no position for node 3"),
        (GEOJSON[:-9], "not valid JSON"),
        ('{"features": [7]}', "feature 1 must be a point"),
        ("Dear reader", "neither"),
    ],
)
def test_a_bad_companion_is_refused(text, message):
    with pytest.raises(InputError, match=f"extra.*{message}"):
        engine.load(file(NET), companions=[file(text, "extra")])


def test_a_link_with_an_infinite_time_is_closed():
    network = engine.load(file(NET.replace("\t20\t", "\tinf\t")), companions=[file(FLOW, "upload")])
    assert (network.arcs_between("4", "6"), network.arc_count) == ([], 6)
    assert note(network, "closed").level == "note"


def test_times_in_hours_are_known_by_their_speeds_or_asked_about():
    hours = NET.replace("6.25", "0.125").replace("\t5\t0.15", "\t0.1\t0.15").replace("\t20\t", "\t0.3\t")
    network = engine.load(file(hours), CALM)
    assert minutes(network, "4", "5") == pytest.approx(7.5)
    unclear = hours.replace("Length (km)", "Length").replace("\t12\t", "\t25\t").replace("9.5", "2.5")
    assert asked(lambda: engine.load(file(unclear)))[0] == "time_unit_seconds"


def test_a_dated_node_file_is_found_and_the_net_files_own_date_wins(tmp_path):
    (tmp_path / "Town_network_2016_01.tntp").write_text(NET)
    (tmp_path / "Town_nodes_2016_01.tntp").write_text(NODES)
    (tmp_path / "Town_nodes_2019_07.tntp").write_text(NODES.replace("56.1", "57.1"))
    network = engine.load(tmp_path / "Town_network_2016_01.tntp")
    assert (network.name, network.positions.tolist()) == ("Town", list(PLACES.values()))


def test_a_zip_brings_its_node_and_flow_files():
    members = {"t/town_trips.tntp": "Origin 1\n" * 999, "t/town_node.tntp": NODES, "t/README.md": "Hello"}
    network = engine.load(zipped(members | {"t/town_net.tntp": NET, "t/town_flow.tntp": FLOW}))
    assert (network.geographic, note(network, "peak-delay").place) == (True, "town_flow.tntp")


def test_times_that_fall_as_lengths_rise_give_way_to_length_over_speed():
    links = "".join(f"{n} {n + 1} 900 {n} {60 / n} 0.15 4 60 0 1 ;\n" for n in range(1, 25))
    network = engine.load(file(f"<NUMBER OF LINKS> 24\n{links}", "a_net.tntp"), CALM)
    assert note(network, "false-times").level == "warning"
    assert seconds(network, ["3", "4"]) == pytest.approx(180)


def test_times_that_are_metres_over_kmh_are_offered_as_such():
    net = "<NUMBER OF LINKS> 2\n1 2 900 223 7.43\n2 1 900 150 5\n"
    assert asked(lambda: engine.load(file(net)))[1][0] == 3.6
