import re

import pytest

import engine
from explorer.pages.compare.solving import questions
from explorer.session.sample_views import sample_view
from explorer.session.sharing.url import write_link

EXAMPLE = "/compare?sample=running-example"


def test_it_opens_on_the_fixed_route_that_gains_most_with_the_rest_a_click_away(open_page):
    page = open_page("/compare?sample=town")
    assert re.search(
        r"Adapting beats at least \d of the 8 fixed routes, and cuts the expected exposure", page.text
    )
    assert page.slots["headline"].startswith("Against route 7, adapting cuts the expected exposure by 2")
    assert page.slots["restricted-number"] == "route 7 of 8"
    assert "That saving leaves out route 2, on which another fixed route saves as much" in page.text
    assert "The paper's ε" not in page.text
    assert "The paper's ε is 12.1%" in page.set("compare-details", True).text
    assert "Mixing" in page.component("comparison")["figures"][0]["figure"]


def test_the_town_saves_47_percent_in_25_minutes_by_mixing_alone(open_page):
    page = open_page("/compare?sample=town&compare_budget=25&details=1")
    assert "at most 25 min, adapting cuts the expected exposure by 46.9%" in page.slots["headline"]
    assert page.slots["detail"].startswith("Mixing two fixed routes would give all of this saving.")


def test_the_link_holds_the_budget_and_the_points_until_the_question_changes(open_page):
    query = "compare_limit=1&compare_budget=8.0&free=9&free=4"
    page = open_page(f"{EXAMPLE}&{query}")
    assert page.slots["headline"] == "Against route 2, strategy 5 adds 3 (50%) in c1 and saves 4 (50%) in c2."
    assert tuple(page.slots[f"{side}-values"].split() for side in ("restricted", "free")) == (
        ["c1:", "6", "c2:", "8"],
        ["c1:", "9", "c2:", "4"],
    )
    link = write_link(page.session.view, None)
    assert (link["compare_limit"], link["compare_budget"], link["free"]) == (["1"], ["8.0"], ["9", "4"])
    link = write_link(page.set("criterion-1", "MET").session.view, None)
    assert {"compare_budget", "free"}.isdisjoint(link)


def test_a_budget_that_no_point_keeps_shows_no_route(open_page):
    page = open_page(f"{EXAMPLE}&compare_budget=1")
    assert page.slots["free-values"] == page.slots["restricted-values"] == "None keeps this budget."


@pytest.mark.parametrize(("sample", "waits"), [("grid-5x8", True), ("running-example", engine.Waiting({}))])
def test_waiting_is_compared_even_while_it_is_switched_off(sample, waits):
    view = sample_view(sample)
    assert [each.waits for each in questions("waiting", view.settings, view.network)] == [False, waits]
