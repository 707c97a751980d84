from dataclasses import replace

import numpy as np
import pytest

from engine import Strategy
from explorer import choosing
from explorer.departures import sweep
from explorer.directions import rules_in_words
from explorer.pins import Pin
from explorer.samples import sample_view
from explorer.selection import Selection
from explorer.view import Choice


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


def test_a_sweep_holds_each_departures_own_front_and_ends_where_routes_do():
    view = sample_view("town")
    found = sweep(view.network, view.settings, (0, view.network.horizon - 1), lambda _: None, lambda: False)
    assert len(found.fronts) == found.planned > 10
    for front in found.fronts[::6]:
        alone = replace(view.settings, departure=front.departure).solve(view.network)
        assert front.values.tolist() == alone.values.tolist()
