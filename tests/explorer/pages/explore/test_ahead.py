import json

import pytest

from explorer.pages.explore import ahead
from explorer.session.solve_settings import Settings
from explorer.ui.components.registry import Fetchable


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(ahead, "_SECONDS_EACH", 300)
    monkeypatch.setattr(ahead, "_SECONDS_IN_ALL", 300)


def offered(page):
    return Fetchable.alive[page.component("ahead")["address"].removeprefix("fetch/")]


@pytest.mark.parametrize("rule", ["knee", "budget&budget=8&limit=1", "none"])
def test_an_answer_sent_ahead_is_what_the_page_then_shows_without_solving(open_page, monkeypatch, rule):
    page = open_page(f"/explore?sample=running-example&choose={rule}")
    if rule == "knee":
        page.press("Pin")
    solved, solve = [], Settings.solve
    monkeypatch.setattr(
        Settings, "solve", lambda own, *more, **hooks: solved.append(own) or solve(own, *more, **hooks)
    )
    for key, criterion in (("criterion-1", "MET"), ("criterion-2", "MMC:c1"), ("criterion-2", "MET")):
        answers = json.loads(json.dumps(offered(page).make()))
        solved.clear()
        page.set(key, criterion)
        menus = [menu.format_func(menu.value) for menu in map(page.widget, ("criterion-1", "criterion-2"))]
        answer = next(own for own in answers if menus in own["texts"])
        assert answer["figure"] == page.component("front")["figure"]
        assert json.loads(answer["layer"])["options"][0]["texts"].items() <= page.slots.items()
        assert solved == []


def test_work_ahead_ends_once_the_question_has_changed(open_page):
    page = open_page("/explore?sample=running-example")
    earlier = offered(page)
    assert len(earlier.make()) == 10
    page.set("criterion-1", "MET")
    assert earlier.make() == []


@pytest.mark.parametrize("panel", ["table", "departures"])
def test_nothing_is_offered_where_the_front_is_not_drawn(open_page, panel):
    page = open_page("/explore?sample=running-example").set("panel", panel)
    assert page.component("ahead")["address"] is None


def test_an_answer_that_takes_long_is_left_out(open_page, monkeypatch):
    monkeypatch.setattr(ahead, "_SECONDS_EACH", 0)
    assert offered(open_page("/explore?sample=grid-10x10")).make() == []
