from dataclasses import replace

import numpy as np
import pytest

from engine import Draft, Strategy
from explorer.session import choice as choosing
from explorer.session.departures import Aims, sweep
from explorer.session.pins import Pin
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings, longer_limit
from explorer.session.view import Choice
from explorer.text import glossary
from explorer.text.directions import rules_in_words


def solved(key, **changes):
    view = sample_view(key)
    view = view.with_settings(replace(view.settings, **changes))
    return view, view.settings.solve(view.network)


@pytest.fixture(scope="module")
def front():
    return solved("grid-5x8")[1]


def test_the_knee_is_furthest_below_the_chord(front):
    (x0, y0), (x1, y1) = front.values[0], front.values[-1]
    depths = [y0 + (y1 - y0) * (x - x0) / (x1 - x0) - y for x, y in front.values]
    assert choosing.pick(front, Choice()) == np.argmax(depths)


def test_the_trade_off_walks_the_hull_from_end_to_end(front):
    picks = [choosing.best_for(front, share) for share in np.linspace(0, 1, 5001)]
    assert picks == sorted(picks)
    assert [front.points[index] for index in sorted(set(picks))] == list(front.hull)


@pytest.mark.parametrize("limited", [0, 1])
def test_a_budget_reaches_every_point(front, limited):
    for index, point in enumerate(front.points):
        assert choosing.pick(front, Choice("budget", limited=limited, budget=point.values[limited])) == index
    assert choosing.pick(front, Choice("budget", limited=limited, budget=0)) is None


def test_the_sentence_on_neighbours():
    _, front = solved("running-example")
    assert choosing.against_neighbours(front, 1) == (
        "Against route 1 it saves 2 (20%) in c2 and adds 1 (20%) in c1; "
        "against route 3 it saves 2 (25%) in c1 and adds 1 (14%) in c2."
    )


def test_the_chance_of_keeping_a_deadline():
    route = Strategy.from_path(sample_view("running-example").network, ["a", "b", "d"])
    assert [choosing.chance_by(route, time) for time in (2, 3, 5, 6, 7)] == [0, 0.5, 0.5, 0.75, 1]


def test_a_pinned_path_is_judged_anew_under_other_settings():
    view, front = solved("town")
    pinned = Selection.of(view, front).with_pin()
    assert [route.tag for route in Selection.of(pinned, front).routes] == ["A"]

    later = replace(view.settings, departure=0, criteria=("MMT", "MEC:distance")).solve(view.network)
    route = next(route for route in Selection.of(pinned, later).routes if route.tag)
    assert (route.strategy.arcs, route.strategy.departure) == (pinned.pins["A"].arcs, 0)

    elsewhere = replace(view.settings, destination="Docks").solve(view.network)
    assert Selection.of(pinned, elsewhere).stranded == ("A",)


def test_a_pinned_strategy_keeps_its_values():
    _, front = solved("grid-5x8", routing="adaptive", waiting="network", epsilon=0.1)
    for point in front.points:
        again = Pin.of(point.strategy).strategy(front)
        assert [again.value(criterion) for criterion in front.criteria] == pytest.approx(point.values)


def test_rules_in_words():
    network = sample_view("running-example").network
    choices = {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}
    assert rules_in_words(Strategy.from_decisions(network, choices)) == {
        "b": "at node b, until time 1 go to c, later go to d"
    }


def swept(view, span):
    return sweep(view.network, view.settings, span, lambda _: None, lambda: False)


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
        if choosing.chance_by(point.strategy, aims.deadline) >= 0.95 and point.values[1] <= (budget or np.inf)
    )
    assert aims.advice(found)[0] == (
        f"Leave by {network.time_label(last)} to {'keep the budget and ' if budget else ''}"
        "arrive by 09:00 with a chance of at least 95%."
    )
    assert replace(aims, budget=0).advice(found)[0].startswith("No route shown can keep the budget")


def test_a_departure_that_runs_out_of_time_is_not_said_to_have_no_route(monkeypatch):
    view, front = solved("running-example")
    monkeypatch.setattr(Settings, "solve", lambda *_, **__: replace(front, points=(), stopped="time limit"))
    assert swept(view, (0, 1)).description() == "0 of 2 departures; 2 ran out of time (see Advanced)."


def test_a_time_limit_is_named_and_a_longer_one_is_offered(front):
    late = replace(front, lower_bound=None, stopped="time limit", stats=replace(front.stats, seconds=10.04))
    assert glossary.meaning(late).startswith("The time limit ended the search after 10 s.")
    assert [longer_limit(seconds) for seconds in (10.04, 60.2, 300.1)] == [30, 300, 900]


def test_the_users_deadline_outlives_a_new_departure_and_an_edit():
    view = replace(sample_view("town"), choice=Choice(deadline=90))
    view = view.with_settings(replace(view.settings, departure=3))
    assert view.edited(Draft.of(view.network).close(0).network()).choice.deadline == 90


def test_a_likely_deadline_and_a_clicked_point_stay_while_the_question_does():
    view = replace(sample_view("running-example"), choice=Choice("point", values=(8, 7)), likely_deadline=6)
    view = view.with_settings(replace(view.settings, routing="adaptive"))
    selection = Selection.of(view, view.settings.solve(view.network))
    assert selection.deadline == 6
    assert selection.summary()[0] == "Strategy 4 of 5: expected c1 = 6.5, expected c2 = 7."
    assert view.with_settings(replace(view.settings, origin="b")).choice == Choice()


def test_the_headline_tells_a_worst_case_from_an_expectation():
    headline, _ = Selection.of(*solved("running-example", criteria=("MMT", "MEC:c2"))).summary()
    assert "worst-case travel time = " in headline
    assert "expected c2 = " in headline


def test_what_an_edit_costs():
    _, before = solved("running-example")  # (5, 10), (6, 8), (8, 7), (9, 4)

    def without(index, choice):
        after = replace(before, points=tuple(np.delete(before.points, index)))
        return choosing.against_before(after, before, choice)

    assert without([], Choice()) == "The edit leaves the front as it was."
    assert without(3, Choice()) == "The edit raises the least c2 by 3 (75%)."
    assert "worsens 1 of the 4 earlier points by up to 12%" in without(2, Choice())
    assert (
        without(2, Choice("budget", budget=7))
        == "Within the budget, the edit raises the least c1 by 1 (12%)."
    )
    assert without(3, Choice("budget", budget=5)) == "The edit puts the budget out of reach."
