import numpy as np
import pytest

from explorer.figures.maps.lines import Lines

LINES = Lines.between(
    np.array([[0, 0], [5, 5], [9, 0]]), np.array([[3, 1], [5, 5], [9, 4]]), {0: np.array([[0, 1]])}
)


def test_each_line_has_its_own_midpoint_and_direction():
    middles, angles = LINES.halfway()
    assert middles.tolist() == [[1, 1], [5, 5], [9, 2]]
    assert angles[[0, 2]].tolist() == [90, 0]


def test_lines_are_shifted_without_regard_to_their_neighbours_in_the_list():
    moved = LINES.shifted(0.5)
    assert moved[0].tolist() == [[0.5, 0], [0.5, 0.5], [3, 0.5]]
    assert moved[2].tolist() == [[9.5, 0], [9.5, 4]]


@pytest.mark.parametrize(("place", "line"), [((2, 1.2), 0), ((3.9, 2.8), 0), ((5.2, 5), 1), ((8, 1.3), 2)])
def test_the_nearest_line_is_found_along_its_length(place, line):
    assert LINES.nearest(place) == line


def test_a_trace_has_a_gap_after_each_line():
    np.testing.assert_array_equal(LINES.only([2, 0]).trace()["x"], [9, 9, np.nan, 0, 0, 3, np.nan])
    assert len(LINES.only([]).trace()["x"]) == 0
