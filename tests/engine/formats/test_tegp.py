import dataclasses
import gzip
import io
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from sample_networks.running_example import running_example
from tests.engine.formats.random_networks import contents, networks

TEXT = (Path(__file__).parent / "files" / "three-nodes.xml").read_text()


def read(text):
    return engine.load(io.BytesIO(text.encode()))


def write(network):
    stream = io.BytesIO()
    notes = engine.save(network, stream, format="tegp")
    return stream.getvalue().decode(), " ".join(notes)


def test_every_element_is_read():
    network = read(TEXT)
    assert (network.nodes, network.origin, network.destination) == (("1", "2", "3"), "3", "1")
    assert [network.arc_ends(arc) for arc in range(2)] == [("2", "1"), ("3", "2")]
    assert network.travel_times(1, 0) == {1: 0.25, 3: 0.75}
    assert [network.travel_times(0, time) for time in range(6)] == [{}, {1: 1}, {}, {2: 1}, {}, {}]
    assert network.costs[:, 0, 3].tolist() == [1.5, 0]
    assert (network.wait_steps[1, 1], *network.wait_costs[:, 1, 1]) == (2, 5, 6)
    assert network.penalties[:, 0, 4].tolist() == [2, 0]
    assert network.positions.tolist() == [[0, 2], [0, 1], [0, 0]]


def test_there_are_no_positions_without_a_grid():
    assert read(re.sub("<gridInfo.*", "", TEXT)).positions is None


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.replace('"', "'"),
        lambda text: re.sub(r'(c1="\S+") (c2="\d+")', r"\2 \1", text),
        lambda text: re.sub(r">\s+<", "><", text),
        lambda text: re.sub(r"(<travelTime[^/]*)/>", r"\1></travelTime>", text),
        lambda text: text.replace(' t="3"', ' t=" 3.0 "').replace("</arc>", "</arc >"),
        lambda text: "\n\n" + text,
        lambda text: text.replace("</leavingTime>", "</leavingTime><!-- </arc> -->"),
        lambda text: text.replace("<tegpInfo>", '<statistics><pdfSize min="x"/></statistics><tegpInfo>'),
    ],
)
def test_the_spelling_of_the_xml_does_not_matter(respell):
    assert contents(read(respell(TEXT))) == contents(read(TEXT))


def test_an_arc_in_a_comment_is_not_read():
    arc = re.search("<arc.*?</arc>", TEXT, re.DOTALL)[0]
    hidden = TEXT.replace('<arc head="2" tail="3">', f'<arc head="2" tail="3"><!-- {arc} -->')
    assert contents(read(hidden)) == contents(read(TEXT))


def test_all_problems_are_reported_with_their_lines_in_a_file_of_many_chunks():
    lines = write(engine.generate(engine.GridSpec.preset(1)))[0].split("\n")
    legs = [number for number, line in enumerate(lines) if "<leavingTime" in line]
    broken = legs[5], legs[len(legs) // 2], legs[-1]
    for number in broken:
        lines[number] = lines[number].replace('c1="', 'c1="-')
    with pytest.raises(engine.InputError) as caught:
        read("\r\n".join(lines))
    assert [int(re.search(r"line (\d+)", text)[1]) - 1 for text in caught.value.problems] == list(broken)


def test_entity_definitions_are_refused_however_far_down():
    text = f'<!--{" " * 100_000}--><!DOCTYPE stdn [<!ENTITY a "b">]><stdn/>'
    stream = io.BytesIO(text.encode())
    stream.name = "late.xml"
    with pytest.raises(engine.InputError, match="entity definitions"):
        engine.load(stream)


def test_a_size_past_the_limit_is_refused_from_the_header_alone():
    with pytest.raises(engine.InputError, match=r"line 1: .*too large"):
        read('<stdn nodes="10000" arcs="40000" timeHorizon="90000">')


def test_an_archive_of_nothing_but_spaces_is_not_read_to_its_end():
    packed = gzip.compress(TEXT[: TEXT.index("<arc")].encode()) + gzip.compress(b" " * 2**24) * 400
    with pytest.raises(engine.InputError, match="no node, arc or leg"):
        engine.load(io.BytesIO(packed))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text('<>/"=&-.e019 \n', max_size=3))
def test_damage_gives_a_network_or_an_input_error(start, length, insert):
    try:
        assert read(TEXT[:start] + insert + TEXT[start + length :]).arc_count == 2
    except engine.InputError as error:
        assert error.problems  # noqa: PT017


def test_a_grid_reads_back_the_same():
    grid = engine.generate(engine.GridSpec(3, 4, waiting=True, penalty=50, costs="time-cost"))
    text, notes = write(grid)
    assert contents(read(text)) == contents(dataclasses.replace(grid, clock=None, description=""))
    assert notes == "TEGP XML has no place for the clock, the description."


@settings(max_examples=40, deadline=None, derandomize=True)
@given(networks(most_costs=2))
def test_whatever_was_read_once_reads_back_the_same(network):
    network = dataclasses.replace(network, departure=0, terminals=frozenset())
    first = dataclasses.replace(read(write(network)[0]), notes=())
    assert first.costs.sum() == pytest.approx(network.costs.sum())
    assert (first.legs >= 0).sum() == (network.legs >= 0).sum()
    text, notes = write(first)
    assert (contents(read(text)), notes) == (contents(first), "")


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({}, 'the destination "d" is 1 and the origin "a" is 4'),
        ({"origin": "b", "departure": 1}, "Time 0 is the departure"),
        ({"destination": "c"}, "penalties at other nodes"),
        ({"terminals": frozenset("c")}, "may not pass through"),
        ({"cost_names": ("toll", "risk")}, 'c1 is "toll" and c2 is "risk"'),
    ],
)
def test_renumbering_keeps_the_value_of_every_strategy_and_is_told(changes, note):
    def values(network):
        criteria = engine.Criterion.all_for(network)
        strategies = engine.all_strategies(network)
        return sorted([strategy.value(criterion) for criterion in criteria] for strategy in strategies)

    network = dataclasses.replace(running_example(), **changes)
    text, notes = write(network)
    assert values(read(text)) == values(network)
    assert note in notes


def test_a_third_cost_is_refused():
    builder = engine.NetworkBuilder(["toll", "risk", "noise"])
    builder.leg("a", "b", 0, {1: 1}, [1, 2, 3])
    with pytest.raises(engine.InputError, match="two costs, and the network has 3: toll, risk, noise"):
        write(builder.build(origin="a", destination="b"))
