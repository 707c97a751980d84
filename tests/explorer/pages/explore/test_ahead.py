import json

import pytest

from explorer.pages.explore import ahead
from explorer.session.solve_settings import Settings


@pytest.fixture
def asking(monkeypatch):
    """Each run goes on as if the browser had asked for the answers."""
    monkeypatch.setattr(ahead, "_SECONDS_EACH", 300)
    monkeypatch.setattr(ahead, "_SECONDS_IN_ALL", 300)
    monkeypatch.setattr(ahead._Ahead, "is_asked", property(lambda _: True, lambda *_: None))


@pytest.mark.parametrize("rule", ["knee", "budget&budget=8&limit=1", "none"])
def test_an_answer_sent_ahead_is_what_the_page_then_shows_without_solving(
    open_page, asking, monkeypatch, rule
):
    page = open_page(f"/explore?sample=running-example&choose={rule}")
    if rule == "knee":
        page.press("Pin")
    solved, solve = [], Settings.solve
    monkeypatch.setattr(
        Settings, "solve", lambda own, *more, **hooks: solved.append(own) or solve(own, *more, **hooks)
    )
    for key, criterion in (("criterion-1", "MET"), ("criterion-2", "MMC:c1"), ("criterion-2", "MET")):
        answers = page.component("ahead")["answers"]
        solved.clear()
        page.set(key, criterion)
        menus = [menu.format_func(menu.value) for menu in map(page.widget, ("criterion-1", "criterion-2"))]
        answer = next(own for own in answers if menus in own["texts"])
        assert answer["figure"] == page.component("front")["figure"]
        assert json.loads(answer["layer"])["options"][0]["texts"].items() <= page.slots.items()
        assert page.session.view.settings not in solved


def test_nothing_is_solved_ahead_until_the_browser_asks(open_page):
    assert open_page("/explore?sample=running-example").component("ahead")["answers"] is None


def test_an_answer_that_takes_long_is_left_out(open_page, asking, monkeypatch):
    monkeypatch.setattr(ahead, "_SECONDS_EACH", -1)
    assert open_page("/explore?sample=grid-10x10").component("ahead")["answers"] == []
