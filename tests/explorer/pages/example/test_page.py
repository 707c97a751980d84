import pytest

from explorer.pages.example.steps import STEPS


@pytest.mark.parametrize("number", range(1, len(STEPS) + 1))
def test_a_link_opens_each_step_with_its_picture(open_page, number):
    page = open_page(f"/?step={number}")
    assert STEPS[number - 1].title in page.text
    assert page.traces("example")


def test_a_step_that_does_not_exist_gives_the_first(open_page):
    page = open_page("/?step=99")
    assert STEPS[0].title in page.text
    assert "steps 1 to 8" in page.app.toast[0].value


def test_phase_one_misses_the_unsupported_point(open_page):
    page = open_page("/?step=6")
    for _ in range(4):
        page.press("Try the next weighting")
    assert "it has missed **(8,\u00a07)**" in page.text
    grey = next(trace for trace in page.traces("example") if trace.get("name") == "Not found yet")
    assert (grey["x"], grey["y"]) == ([8], [7])


def test_a_choice_outlives_a_change_of_page(open_page):
    page = open_page("/?step=5").set("lesson-point", 2).go_to("network").go_to("example")
    assert "**a–c–b–d** is efficient" in page.text
