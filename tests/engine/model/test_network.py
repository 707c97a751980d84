import dataclasses
import math
import pickle

import pytest

import engine
from sample_networks.running_example import running_example


def changed(**changes):
    return dataclasses.replace(running_example(), **changes)


def with_entry(table, index, value):
    array = getattr(running_example(), table).copy()
    array[index] = value
    return {table: array}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"nodes": ("a", "b", "b", "d")}, '"b" is used 2 times'),
        ({"cost_names": ("c1", " ")}, "not blank"),
        ({"cost_units": ("km",)}, "`cost_units` must be empty or have 2"),
        ({"terminals": ["x"]}, 'terminal "x" is not a node'),
        ({"departure": 0.5}, "departure 0.5"),
        ({"name": 5}, "`name` must be text"),
        ({"positions": {"a": (0, 0)}}, "two numbers for each node"),
        ({"clock": 60}, "must be a Clock"),
        ({"positions": [(0, 0)]}, "`positions` must have the shape"),
        (with_entry("positions", (2, 0), math.nan), 'Node "c": its position'),
        (with_entry("heads", 0, 4), "a node that does not exist"),
        (with_entry("legs", (0, 0), 99), "a distribution that does not exist"),
        (with_entry("legs", (0, 6), 0), '"a" → "b" leaving at step 6: it may arrive at step 9'),
        (with_entry("costs", (1, 1, 0), math.inf), '"a" → "c" leaving at step 0: the cost "c2"'),
        (with_entry("wait_steps", (1, 7), 1), 'Wait at node "b" at step 7'),
        (with_entry("penalties", (0, 3, 2), -1), 'Penalty at node "d" at step 2'),
    ],
)
def test_a_changed_copy_is_checked_again(changes, words):
    with pytest.raises(engine.InputError, match=words):
        changed(**changes)


def test_a_networks_arrays_are_read_only_and_the_callers_stay_writable():
    given = running_example().costs.copy()
    for network in (changed(costs=given), pickle.loads(pickle.dumps(running_example(), protocol=4))):
        for array in (network.costs, network.legs, network.tails):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
    assert given.flags.writeable


def test_a_long_list_of_problems_is_cut_short_and_survives_pickling():
    error = pickle.loads(pickle.dumps(engine.InputError(f"problem {index}" for index in range(30))))
    assert len(error.problems) == 30
    assert str(error).splitlines()[-2:] == ["- problem 24", "- and 5 more"]


@pytest.mark.parametrize(
    ("names", "wanted", "index"),
    [
        (("Toll", "toll"), "toll", 1),
        (("risk", "Toll"), " toll", 1),
        (("risk", "Toll (EUR)"), "toll", 1),
        (("toll [kr]", "risk"), "Toll", 0),
        (("toll (EUR)", "Toll"), "toll", 1),
    ],
)
def test_a_cost_is_found_without_its_letter_case_or_unit(names, wanted, index):
    assert changed(cost_names=names).cost_index(wanted) == index


@pytest.mark.parametrize("names", [("Toll", "TOLL"), ("toll (EUR)", "toll (kr)")])
def test_an_ambiguous_cost_is_not_guessed(names):
    with pytest.raises(engine.InputError, match='no cost "toll"'):
        changed(cost_names=names).cost_index("toll")


@pytest.mark.parametrize(
    ("clock", "label", "step"),
    [
        (None, "3", 3),
        (engine.Clock(600, 8 * 3600), "08:20", 2),
        (engine.Clock(600, 8 * 3600), " 8:20", 2),
        (engine.Clock(600, 8 * 3600), "08:20:00", 2),
        (engine.Clock(30, 8 * 3600), "8:01", 2),
        (engine.Clock(3600, 22 * 3600), "01:00 +1d", 3),
    ],
)
def test_a_time_label_leads_back_to_its_step(clock, label, step):
    assert changed(clock=clock).time_step(label) == step


@pytest.mark.parametrize(("clock", "label"), [(None, "3:00"), (engine.Clock(600, 8 * 3600), "08:25")])
def test_a_time_between_steps_is_not_rounded(clock, label):
    with pytest.raises(engine.InputError, match="is no time step"):
        changed(clock=clock).time_step(label)


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ("arc_ends", [-1], "no arc -1"),
        ("travel_times", [6, 0], "numbered 0 to 5"),
        ("travel_times", [0, "08:00"], 'whole step, not "08:00"'),
        ("cost_unit", ["toll"], 'no cost "toll"'),
    ],
)
def test_a_wrong_look_up_is_named(method, arguments, words):
    with pytest.raises(engine.InputError, match=words):
        getattr(running_example(), method)(*arguments)


def test_a_number_stands_for_the_end_node_that_spells_it():
    assert dataclasses.replace(engine.generate(engine.GridSpec(2, 2)), origin=3).origin == "3"
