from dataclasses import replace

import numpy as np
import pytest

from explorer.pages.explore.departure_text import advice, description
from explorer.session.departures import Aims
from explorer.session.sample_views import sample_view
from explorer.session.solve_settings import Settings
from tests.explorer.views import solved, swept


@pytest.fixture(scope="module")
def found():
    view = sample_view("town")
    return swept(view, (0, view.network.horizon - 1))


def test_a_sweep_holds_each_departures_own_front_and_ends_where_routes_do(found):
    view = sample_view("town")
    assert len(found.fronts) == found.planned > 10
    for front in found.fronts[::6]:
        alone = replace(view.settings, departure=front.departure).solve(view.network)
        assert front.values.tolist() == alone.values.tolist()


@pytest.mark.parametrize("budget", [None, 800])
def test_the_advice_names_the_last_departure_that_meets_the_aims(found, budget):
    network = found.fronts[0].network
    aims = Aims(network.time_step("09:00"), 1, budget)
    last = max(
        front.departure
        for front in found.fronts
        for point in front.points
        if point.strategy.chance_by(aims.deadline) >= 0.95 and point.values[1] <= (budget or np.inf)
    )
    assert advice(found, aims)[0] == (
        f"Leave by {network.time_label(last)} to {'keep the budget and ' if budget else ''}"
        "arrive by 09:00 with a chance of at least 95%."
    )
    assert advice(found, replace(aims, budget=0))[0].startswith("No route shown can keep the budget")


def test_a_departure_that_runs_out_of_time_is_not_said_to_have_no_route(monkeypatch):
    view, front = solved("running-example")
    monkeypatch.setattr(Settings, "solve", lambda *_, **__: replace(front, points=(), stopped="time limit"))
    assert description(swept(view, (0, 1))) == "0 of 2 departures; 2 ran out of time (see Advanced)."
