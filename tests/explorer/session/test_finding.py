from dataclasses import replace

import pytest

import engine
from engine import Clock, InputError
from explorer.session.finding import find_node, find_time, shown_node, shown_time

STREETS = (("1", "2", "Mill Road"), ("2", "3", "Mill Road"), ("2", "41", "High Street"), ("3", "5", "Mill"))
LABELS = {"1": "Central Station", "3": "Bus stop", "41": "Bus stop", "5": "2"}


def town():
    builder = engine.NetworkBuilder()
    for tail, head, name in STREETS:
        builder.leg(tail, head, range(3000), {1: 1}, name=name)
    return replace(builder.build(origin="1", destination="3"), node_labels=LABELS, clock=Clock(60, 6 * 3600))


TOWN = town()


@pytest.mark.parametrize(
    ("typed", "node"),
    [
        (" 41 ", "41"),
        ("2", "2"),
        ("central STATION", "1"),
        ("station", "1"),
        ("mill road & high", "2"),
        ("Mill and Mill Road", "3"),
    ],
)
def test_a_node_is_found_by_its_name_its_label_or_its_streets(typed, node):
    assert find_node(TOWN, typed) == node


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("Bus stop", r"fits 2 nodes.* 3 \(Bus stop\), 41 \(Bus stop\)"),
        ("4", 'no node "4"'),
        ("Mill & High Street", "no node"),
        ("", "Type the name"),
    ],
)
def test_nothing_is_guessed(typed, reason):
    with pytest.raises(InputError, match=reason):
        find_node(TOWN, typed)


def test_what_a_field_shows_is_read_back_as_the_same_node():
    assert [shown_node(TOWN, name) for name in TOWN.nodes] == ["Central Station", "2", "3", "41", "5"]
    assert tuple(find_node(TOWN, shown_node(TOWN, name)) for name in TOWN.nodes) == TOWN.nodes


@pytest.mark.parametrize(
    ("typed", "first", "label"),
    [
        ("8", 0, "08:00"),
        ("8.15", 0, "08:15"),
        ("08:15:40", 0, "08:16"),
        ("06:00", 0, "06:00"),
        ("0:10", 0, "00:10 +1d"),
        ("7:00", 61, "07:00 +1d"),
        ("07:00 +1d", 0, "07:00 +1d"),
    ],
)
def test_a_time_of_day_is_the_first_such_on_offer(typed, first, label):
    assert TOWN.time_label(find_time(TOWN, typed, range(first, 2000))) == label


@pytest.mark.parametrize(
    "typed", ["", "soon", "25:00", "7:60", "5:00", "7:00 +9d", "7:00 +99999999999999999999d"]
)
def test_a_time_that_is_not_on_offer_is_refused(typed):
    with pytest.raises(InputError, match="is no time from 06:00 to 16:00"):
        find_time(TOWN, typed, range(601))


def test_seconds_show_only_where_there_are_some_and_steps_are_typed_without_a_clock():
    fine = replace(TOWN, clock=Clock(2))
    assert [shown_time(fine, step) for step in (0, 30, 31)] == ["00:00", "00:01", "00:01:02"]
    assert find_time(replace(TOWN, clock=None), "700", range(800)) == 700
