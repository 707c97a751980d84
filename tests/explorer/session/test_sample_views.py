"""Grids that a link or a page asks for."""

import pytest

from explorer.session import sample_views
from explorer.session.sharing.url import read_link


def open_link(grid):
    return read_link({"grid": [grid]}, lambda: sample_views.sample_view("running-example"))


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ("340x340,horizon:30", "up to 6,400 nodes, not 115,600"),
        ("6x6,cycle:999,peak_ramp:200,off_peak_times:1~100,peak_increase:10,spread:1", "outcomes"),
    ],
)
def test_a_grid_that_would_take_long_is_refused_before_it_is_begun(grid, words, monkeypatch):
    monkeypatch.delattr(sample_views, "generate")
    [notice] = open_link(grid).notices
    assert words in notice
    assert "stdn generate" in notice


def test_very_many_peaks_are_no_obstacle():
    view = open_link("2x2,horizon:100000,cycle:100000,peaks:100000,first_peak:0,peak_ramp:0,peak_hold:1")
    assert (view.notices, view.network.horizon) == ((), 100_000)
