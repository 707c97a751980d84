from dataclasses import replace

import pytest

import engine
from explorer.session.sample_views import sample_view
from explorer.session.wait_costs import suggested_wait_costs, with_wait_costs
from explorer.text import quality


def test_a_wait_costs_half_of_a_step_of_travel_but_adds_no_length():
    builder = engine.NetworkBuilder(["toll", "length"])
    builder.leg("a", "b", 0, {4: 1}, [30, 5])
    builder.leg("a", "b", 1, {6: 1}, [10, 5])
    assert suggested_wait_costs(builder.build(origin="a", destination="b")) == (("length", 0), ("toll", 2))


@pytest.mark.parametrize("given", [{"waiting": "all"}, {"wait_costs": (("c1", 0.0),)}])
def test_free_waiting_that_was_asked_for_stays_free(given):
    view = sample_view("grid-5x8")
    settings = replace(view.settings, **given)
    assert with_wait_costs(settings, view.network) == settings


def test_free_waiting_idles_until_the_horizon_and_the_suggested_cost_does_not(open_page):
    page = open_page("/explore?sample=grid-5x8&waiting=all&epsilon=0.05")
    assert page.session.view.settings.waits == engine.Waiting({})
    assert "as long as the horizon allows" in page.warnings[0]
    view = sample_view("grid-5x8")
    paid = replace(with_wait_costs(view.settings, view.network), waiting="all", epsilon=0.05)
    assert quality.warnings(paid.solve(view.network)) == []


def test_comparing_waits_starts_from_the_suggested_cost_unless_a_link_asks(open_page):
    address = "/compare?sample=running-example"
    assert "With paid waits anywhere" in open_page(address).set("compare-mode", "waiting").text
    assert "With free waits anywhere" in open_page(f"{address}&compare=waiting").text
