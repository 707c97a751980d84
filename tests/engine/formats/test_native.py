import copy
import dataclasses
import io
import json
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import engine
from engine.formats.native.packing import packed
from engine.model import limits
from engine.model.periods import PeriodTable
from tests.engine.formats.random_networks import contents, networks

VERSION_1 = Path(__file__).parent / "files" / "network-version-1.json"


def read(document):
    return engine.load(io.BytesIO(json.dumps(document).encode()))


def saved(network):
    stream = io.BytesIO()
    assert engine.save(network, stream) == ()
    return stream


def test_a_file_of_version_1_still_reads():
    network = engine.load(VERSION_1)
    assert (network.name, network.nodes) == ("Århus harbour", ("depot", "007", "Århus"))
    assert (network.origin, network.destination, network.horizon) == ("depot", "Århus", 12)
    assert network.time_label(network.departure) == "07:05"
    assert (network.cost_names, network.cost_units) == (("toll", "risk"), ("€", ""))
    assert [network.travel_times(0, time) for time in (1, 2, 3)] == [{1: 0.25, 2: 0.75}, {3: 1}, {}]
    assert [network.travel_times(1, time) for time in (4, 5)] == [{2: 0.5, 3: 0.5}, {1: 1}]
    assert network.costs[:, 0, :3].tolist() == [[2, 2, 2], [1, 2, 3]]
    assert network.wait_steps[1, :5].tolist() == [0, 0, 1, 2, 0]
    assert (network.wait_costs[1, 1, 3], network.penalties[0, 2, 6]) == (0.5, 9)
    assert (network.terminals, network.geographic) == ({"depot"}, True)
    assert network.positions[1].tolist() == [10.15, 56.2]
    assert (network.arc_names, network.arc_shapes) == (("Ring Road", ""), (((10.11, 56.18),), ()))
    assert network.landmarks == (engine.Landmark("Bay", "water", ((10.22, 56.1), (10.22, 56.2))),)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(networks())
def test_every_field_reads_back_the_same(network):
    assert contents(engine.load(saved(network))) == contents(network)


def test_a_person_need_write_only_the_arcs():
    legs = [{"at": 0, "through": 3, "travel_time": {"1": 0.33, "2": 0.33, "4": 0.33}}]
    arcs = [{"from": 1, "to": 2, "legs": legs}]
    network = read({"format": "stdn-network", "version": 1, "origin": 1, "destination": 2, "arcs": arcs})
    assert (network.nodes, network.horizon) == (("1", "2"), 8)
    assert network.travel_times(0, 3) == pytest.approx({1: 1 / 3, 2: 1 / 3, 4: 1 / 3})


def test_long_periods_and_changing_values_are_both_compact():
    steady = engine.generate(engine.GridSpec(3, 3, 5000, peaks=0, perturbation=0))
    changing = engine.generate(engine.GridSpec(3, 3, 500))
    assert len(saved(steady).getvalue()) < 150 * steady.arc_count
    assert len(saved(changing).getvalue()) < 13 * changing.legs.size


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("version", [1, 3])
@pytest.mark.parametrize("junk", [None, True, -1, 1.5, 10**400, float("nan"), "x", "\ud800", [], [[]], {}])
def test_junk_in_any_place_gives_a_network_or_an_input_error(junk, version):
    document, refused = json.loads(VERSION_1.with_name(f"network-version-{version}.json").read_bytes()), 0
    for *parents, last in list(places(document))[1:]:
        damaged = part = copy.deepcopy(document)
        for key in parents:
            part = part[key]
        part[last] = junk
        try:
            read(damaged)
        except engine.InputError:
            refused += 1
    assert refused > 40


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": 1,\n}', "comma"),
        ("{ // mine\n}", "no comments"),
        ('{"a":' + "[" * 200_000, "nested too deeply"),
    ],
    ids=["trailing comma", "comment", "nesting"],
)
def test_bad_json_is_explained(text, message):
    with pytest.raises(engine.InputError, match=message):
        engine.load(io.BytesIO(text.encode()))


def test_a_file_of_version_2_still_reads_and_keeps_its_dated_trips_when_saved_again():
    kept = engine.load(VERSION_1.with_name("network-version-2.json"))
    for network in (kept, engine.load(io.BytesIO(saved(kept).getvalue()))):
        assert network.node_labels == {"Port": "North quay"}
        assert network.added_steps.tolist() == [0.25, 0]
        assert [note.kind for note in network.notes] == ["trips-grouped", "unobserved-times"]
        assert list(network.travel_times(1, 147)) == [7, 8, 9, 10, 11, 12]
        assert network.travel_times(1, 148) == {}
        days = engine.replay(engine.Strategy.from_path(network, ["Depot", "Århus", "Port"]))
        assert [str(day)[:10] for day in days.index] == ["2025-03-03", "2025-03-04", "2025-03-05"]
        assert days.tolist() == [18, 20, 22]


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"days": [20150]}, r"records\[0\]: .* one number for each trip"),
        ({"entered": [-1] * 6}, r"records\[0\].entered\[0\]: expected a finite number"),
        ({"seconds": [0] * 6}, "records: Record 1: it must last"),
        ({"from": "Århus", "to": "Port"}, "each of their arcs once"),
    ],
)
def test_wrong_dated_trips_are_refused_with_their_place(change, problem):
    document = json.loads(VERSION_1.with_name("network-version-2.json").read_text("utf-8"))
    document["records"][0] |= change
    with pytest.raises(engine.InputError, match=problem):
        read(document)


def test_profiles_of_version_2_still_read():
    network = engine.load(VERSION_1.with_name("network-version-2-profiles.json"))
    assert [network.travel_times(0, time) for time in (5, 6, 9)] == [{1: 0.5, 2: 0.5}, {}, {4: 1}]
    assert [network.travel_times(1, time) for time in (3, 4)] == [{1: 0.25, 3: 0.75}, {2: 1}]
    assert network.costs[0, :, 3:7].tolist() == [[2, 2, 2, 0], [1, 7, 7, 7]]
    assert (network.wait_steps[1, 4], network.wait_costs[0, 1, 4], network.penalties[0, 2, 7]) == (2, 3, 5)


def test_a_file_of_version_3_still_reads():
    network = engine.load(VERSION_1.with_name("network-version-3.json"))
    assert (network.repeats, network.reach_seconds, network.arc_classes) == (
        range(24),
        10800,
        ("primary", ""),
    )
    assert [network.travel_times(0, time) for time in (0, 1, 2, 12, 24)] == [
        {1: 1},
        {2: 1},
        {1: 1},
        {},
        {1: 1},
    ]
    assert (network.costs[0, 1, 0], network.bans.local, network.people.day.tolist()) == (4, {1}, [[5]])
    assert (network.modelled, network.scenery.features[0].name) == (True, "Quay")
    days = engine.replay(engine.Strategy.from_path(network, ["a", "b"], departure=1))
    assert days.tolist() == [120]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(networks())
def test_a_network_by_period_reads_back_the_same(network):
    with mock.patch.object(limits, "DENSE_CELLS", 0):
        stream = saved(dataclasses.replace(network, legs=PeriodTable.of(network.legs)))
    assert b'"tables"' in stream.getvalue()
    assert contents(engine.load(stream)) == contents(network)


@pytest.mark.parametrize(
    ("key", "numbers", "problem"),
    [("profile", [0, 9], "must have a profile"), ("profile", [0], "damaged"), ("values", None, "not among")],
)
def test_wrong_packed_tables_are_refused(key, numbers, problem):
    document = json.loads(VERSION_1.with_name("network-version-3.json").read_bytes())
    legs = document["tables"]["legs"]
    legs[key] = packed(np.array(numbers or [99] * legs["periods"]), "<i4")
    with pytest.raises(engine.InputError, match=f"tables.legs.*{problem}"):
        read(document)


@pytest.mark.parametrize("steps", [-7, 2**31 - 1])
def test_a_packed_wait_of_no_possible_length_is_refused(steps):
    document = json.loads(VERSION_1.with_name("network-version-3.json").read_bytes())
    waits = document["tables"]["wait_steps"]
    waits["values"] = packed(np.full(waits["periods"], steps), "<i4")
    with pytest.raises(engine.InputError, match=r"tables\.wait_steps"):
        read(document)


def test_a_short_cycle_with_a_very_long_leg_is_refused_before_it_is_unrolled():
    legs = [{"at": 0, "travel_time": 1}, {"at": 1, "travel_time": 400_000}]
    document = {"format": "stdn-network", "version": 3, "origin": "a", "destination": "b"}
    document |= {"repeats": {"at": 0, "through": 1}, "arcs": [{"from": "a", "to": "b", "legs": legs}] * 2000}
    with pytest.raises(engine.InputError, match="periods; the limit"):
        read(document)
