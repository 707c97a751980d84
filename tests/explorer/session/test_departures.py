from dataclasses import replace

import pytest

import engine
from explorer.pages.explore.departure_text import advice, description
from explorer.session.departures import Aims, advise
from explorer.session.sample_views import sample_view
from explorer.session.view import NetworkSource, View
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


def advised(view, aims, stop=lambda: False):
    found = advise(view.network, view.settings, aims, lambda _: None, stop)
    return advice(view.network, view.settings, aims, found)


def bridge():
    """Shut from 08:10 to 08:29, and at 08:35."""
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", [*range(10), *range(30, 35), *range(36, 60)], {4: 9, 8: 1}, [5])
    network = builder.build(origin="a", destination="b", horizon=200, clock=engine.Clock(60, 8 * 3600))
    return View.of(network, NetworkSource("upload"))


@pytest.mark.parametrize(
    ("budget", "headline"),
    [
        (None, "Leave by 07:12 to arrive by 07:40 with a chance of at least 95%."),
        (800, "Leave by 07:06 to keep the budget and arrive by 07:40 with a chance of at least 95%."),
        (0, "No departure lets you keep the budget and arrive by 07:40 with a chance of at least 95%."),
    ],
)
def test_the_advice_is_right_to_the_step_and_keeps_the_budget(budget, headline):
    view = sample_view("town")
    assert advised(view, Aims(view.network.time_step("07:40"), 0.95, 1, budget))[0] == headline


def test_the_advice_looks_past_a_closure_and_names_it():
    headline, sentence = advised(bridge(), Aims(52, 1.0))
    assert headline == "Leave at 08:44 to arrive by 08:52 for certain."
    assert sentence.endswith("No later departure does it. Nor does leaving at 08:35 or from 08:10 to 08:29.")


def test_the_advice_says_which_earlier_departures_were_checked(monkeypatch):
    monkeypatch.setattr("engine.analysis.departures._MOST_EARLIER", 10)
    assert advised(bridge(), Aims(52, 1.0))[1].endswith(
        "08:10 to 08:25. Earlier ones were checked every 5 min."
    )
    monkeypatch.setattr("engine.analysis.departures._SECONDS_FOR_EARLIER", 0)
    headline, sentence = advised(bridge(), Aims(12, 1.0))
    assert (headline[:14], sentence[-35:]) == ("Leave at 08:04", "Earlier ones have not been checked.")


def test_a_search_that_is_stopped_does_not_say_that_no_departure_will_do():
    headline, sentence = advised(bridge(), Aims(52, 0.9), stop=lambda: True)
    assert headline.startswith("No departure was found")
    assert "before it could rule out departures up to 08:51" in sentence


def test_a_sweep_goes_on_after_a_closure():
    assert swept(bridge(), (0, 70)).fronts[-1].departure == 55


def test_a_departure_that_runs_out_of_time_is_not_said_to_have_no_route(monkeypatch):
    view, front = solved("town")
    monkeypatch.setattr(
        "engine.analysis.departures.solve", lambda *_, **__: replace(front, points=(), stopped="time limit")
    )
    assert description(swept(view, (0, 1))) == "0 of 2 departures; 2 ran out of time (see Advanced)."


def test_the_sweep_says_what_the_hour_does_to_a_cost(found):
    quickest = [front.points[0].values[1] for front in found.fronts]
    assert f"The quickest route's exposure goes from {min(quickest):,.0f} people at " in description(found)
    assert f" to {max(quickest):,.0f} people at " in description(found)


def test_on_modelled_roads_the_advice_is_a_whole_minute_that_will_do():
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", range(600), {25: 9, 32: 1}, [5])  # 250 or 320 s
    network = builder.build(origin="a", destination="b", clock=engine.Clock(10, 8 * 3600), modelled=True)
    headline, sentence = advised(View.of(network, NetworkSource("upload")), Aims(180, 0.95))
    assert headline.startswith("Leave by 08:24 to arrive by 08:30")  # 08:24:40 is the last step
    assert sentence.endswith("= 4.3 min, expected toll = 5. No later minute does it.")
