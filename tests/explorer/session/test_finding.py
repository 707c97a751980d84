from dataclasses import replace

import pytest

import engine
from engine import Clock, InputError
from explorer.session.finding import find_time

builder = engine.NetworkBuilder()
builder.leg("1", "2", range(3000), {1: 1})
TOWN = builder.build(origin="1", destination="2", clock=Clock(60, 6 * 3600))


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
    assert [fine.time_of_day(step) for step in (0, 30, 31)] == ["00:00", "00:01", "00:01:02"]
    assert find_time(replace(TOWN, clock=None), "700", range(800)) == 700
