import math

import pytest

from engine import Clock, InputError


@pytest.mark.parametrize(
    ("clock", "time", "label"),
    [
        (Clock(300, 6 * 3600), 28, "08:20"),
        (Clock(300), 0.5, "00:02"),
        (Clock(15), 5, "00:01:15"),
        (Clock(3600, 23 * 3600), 2, "01:00 +1d"),
        (Clock(60), 1439.9, "00:00 +1d"),
    ],
)
def test_labels(clock, time, label):
    assert clock.label(time) == label


@pytest.mark.parametrize(
    ("texts", "minutes"),
    [
        (["8:20", " 08:20:00 ", "8.20", "8h20", "8:20 AM", "8.20 a.m.", "8:20 Uhr"], 500),
        (["7pm", "19 o'clock", "19h", "7 P.M.", "19:00 pm"], 1140),
        (["noon", "12pm"], 720),
        (["midnight", "12 am"], 0),
        (["25:30", "01:30 +1d", "1:30+1d"], 1530),
        (["0:00:07,5"], 0.125),
    ],
)
def test_clock_times_are_read_as_people_write_them(texts, minutes):
    assert [Clock.parse(text) for text in texts] == [60 * minutes] * len(texts)


@pytest.mark.parametrize("text", ["8", "8.5", "8:60", "13am", "8:00-9:00", "", "-8:00"])
def test_other_text_is_no_clock_time(text):
    assert Clock.parse(text) is None


def test_a_time_that_has_passed_is_of_the_next_day():
    clock = Clock(3600, 6 * 3600)
    assert [clock.step_at(hour * 3600) for hour in (6, 7.5, 5, 29)] == [0, 1.5, 23, 23]
    assert [clock.step_called(label) for label in ("7:00", "7:30", "5:00", "05:00 +1d")] == [
        1,
        None,
        None,
        23,
    ]
    assert clock.step_at(7 * 3600, after=2) == 25


def test_minutes():
    assert Clock(90).minutes(3) == 4.5


@pytest.mark.parametrize("seconds", [(0,), (math.nan,), (math.inf,), ("60",), (60, -1)])
def test_a_bad_clock_is_refused(seconds):
    with pytest.raises(InputError, match=r"step length|midnight"):
        Clock(*seconds)
