import pytest

import engine
from explorer.pages.compare.solving import questions
from explorer.session.sample_views import sample_view
from explorer.session.sharing.url import write_link

EXAMPLE = "/compare?sample=running-example"


def test_it_opens_at_the_greatest_saving(open_page):
    page = open_page(EXAMPLE)
    assert "The greatest saving is 12.5%, with expected c1 at most 6.5." in page.text
    assert "The paper's ε is 12.5%." in page.text
    assert "adapting cuts expected c2 by 12.5%, from 8 to 7." in page.slots["headline"]
    assert "At node b, until time 1 go to c, later go to d" in page.text


def test_the_town_saves_47_percent_in_25_minutes_by_mixing_alone(open_page):
    page = open_page("/compare?sample=town&compare_budget=25")
    assert "at most 25 min, adapting cuts expected exposure by 46.9%" in page.slots["headline"]
    assert page.slots["detail"].startswith(
        "All of it is mixing: two fixed routes, mixed, save at least as much."
    )
    assert "The paper's ε is 12.1%" in page.text


def test_strategies_beyond_the_fixed_routes_make_no_headline(open_page):
    page = open_page("/compare?sample=grid-10x10")
    budget = float(page.slots["headline"].split("at most ")[1].split(", ")[0].replace(",", ""))
    assert budget < 21_200
    assert "beyond the last fixed route, and outside the headline" in page.text
    assert "in c2 and gives up" in page.text


def test_the_link_holds_the_budget_and_the_points_until_the_question_changes(open_page):
    query = "compare_limit=1&compare_budget=8.0&free=9&free=4"
    page = open_page(f"{EXAMPLE}&{query}")
    assert page.slots["headline"].startswith("With expected c2 at most 8, adapting saves nothing")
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
