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


def test_minutes():
    assert Clock(90).minutes(3) == 4.5


@pytest.mark.parametrize("seconds", [(0,), (math.nan,), (math.inf,), ("60",), (60, -1)])
def test_a_bad_clock_is_refused(seconds):
    with pytest.raises(InputError, match=r"step length|midnight"):
        Clock(*seconds)
