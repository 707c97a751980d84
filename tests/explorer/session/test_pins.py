from dataclasses import replace

import pytest

from explorer.session.pins import Pin
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.sharing import view_codec
from tests.explorer.views import solved


def test_a_pinned_path_is_judged_anew_under_other_settings():
    view, front = solved("town")
    pinned = replace(view, pins=Selection.of(view, front).pins_with_chosen())
    assert [route.pin for route in Selection.of(pinned, front).routes] == ["A"]

    later = replace(view.settings, departure=0, criteria=("MMT", "MEC:distance")).solve(view.network)
    route = next(route for route in Selection.of(pinned, later).routes if route.pin)
    assert (route.strategy.arcs, route.strategy.departure) == (pinned.pins["A"].arcs, 0)

    elsewhere = replace(view.settings, destination="Docks").solve(view.network)
    assert Selection.of(pinned, elsewhere).stranded == ("A",)


def test_a_pinned_strategy_keeps_its_values():
    view, front = solved("grid-5x8", routing="adaptive", waiting="network", epsilon=0.1)
    for point in front.points:
        again = Pin.of(point.strategy, view.settings).strategy(view.network, front)
        assert [again.value(criterion) for criterion in front.criteria] == pytest.approx(point.values)


def test_a_pin_keeps_the_price_of_its_waits_when_waiting_is_turned_off():
    sample = "grid-5x8"  # It has waits of its own, at other prices.
    view, front = solved(sample, waiting="all", wait_costs=(("c1", 0.5),), epsilon=0.2)
    point = next(own for own in front.points if any(rule.arc is None for rule in own.strategy.rules()))
    view = replace(view, pins={"A": Pin.of(point.strategy, view.settings)})
    view = view.with_settings(replace(view.settings, waiting="off", wait_costs=()))
    view = view_codec.read(sample_view(sample), view_codec.write(view))
    (pinned,) = Selection.of(view, view.settings.solve(view.network)).pinned
    assert pinned.strategy.values() == pytest.approx(point.strategy.values())
