from dataclasses import replace

import pytest

from explorer.session.pins import Pin
from explorer.session.selected_routes import Selection
from tests.explorer.views import solved


def test_a_pinned_path_is_judged_anew_under_other_settings():
    view, front = solved("town")
    pinned = Selection.of(view, front).with_pin()
    assert [route.pin for route in Selection.of(pinned, front).routes] == ["A"]

    later = replace(view.settings, departure=0, criteria=("MMT", "MEC:distance")).solve(view.network)
    route = next(route for route in Selection.of(pinned, later).routes if route.pin)
    assert (route.strategy.arcs, route.strategy.departure) == (pinned.pins["A"].arcs, 0)

    elsewhere = replace(view.settings, destination="Docks").solve(view.network)
    assert Selection.of(pinned, elsewhere).stranded == ("A",)


def test_a_pinned_strategy_keeps_its_values():
    _, front = solved("grid-5x8", routing="adaptive", waiting="network", epsilon=0.1)
    for point in front.points:
        again = Pin.of(point.strategy).strategy(front)
        assert [again.value(criterion) for criterion in front.criteria] == pytest.approx(point.values)
