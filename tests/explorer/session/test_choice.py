import numpy as np
import pytest

from explorer.session.choice import Choice
from tests.explorer.views import solved


@pytest.fixture(scope="module")
def front():
    return solved("grid-5x8")[1]


def test_the_knee_is_furthest_below_the_chord(front):
    (x0, y0), (x1, y1) = front.values[0], front.values[-1]
    depths = [y0 + (y1 - y0) * (x - x0) / (x1 - x0) - y for x, y in front.values]
    assert Choice().pick(front) == np.argmax(depths)


def test_the_trade_off_walks_the_hull_from_end_to_end(front):
    picks = [Choice("weight", share).pick(front) for share in np.linspace(0, 1, 2001)]
    assert picks == sorted(picks)
    assert [front.points[index] for index in sorted(set(picks))] == list(front.hull)


@pytest.mark.parametrize("limited", [0, 1])
def test_a_budget_reaches_every_point(front, limited):
    for index, point in enumerate(front.points):
        assert Choice("budget", limited=limited, budget=point.values[limited]).pick(front) == index
    assert Choice("budget", limited=limited, budget=0).pick(front) is None


def test_the_first_budget_is_round_and_the_knee_keeps_it(front):
    choice = Choice("budget")
    budget, step = choice.budget_on(front), choice.budget_step(front)
    assert budget % step == 0
    assert budget - step < front.knee().values[1] <= budget


def test_the_first_deadline_is_the_earliest_that_the_knee_keeps_nine_times_in_ten(front):
    deadline, route = Choice().deadline_on(front), front.knee().strategy
    assert route.chance_by(deadline - 1) < 0.9 <= route.chance_by(deadline)
