import json

import pytest

from explorer.pages.example import data
from explorer.pages.example.steps import STEPS


@pytest.mark.parametrize("number", range(1, 12))
def test_a_link_opens_each_step_with_its_picture(open_page, number):
    page = open_page(f"/?step={number}")
    assert STEPS[str(number)].title in page.text
    assert page.traces("example")


def test_a_step_that_does_not_exist_gives_the_title(open_page):
    page = open_page("/?step=99")
    assert STEPS[""].title in page.text
    assert "steps 1 to 12" in page.app.toast[0].value


def test_phase_one_misses_the_unsupported_point(open_page):
    page = open_page("/?step=6&part=6")
    assert "it has missed **(8,\u00a07)**" in page.text
    grey = next(trace for trace in page.traces("example") if trace.get("name") == "Not found yet")
    assert (grey["x"], grey["y"]) == ([8], [7])


def test_a_choice_outlives_a_change_of_page(open_page):
    page = open_page("/?step=5").set("lesson-point", 2).go_to("network").go_to("example")
    assert "**a–c–b–d** is efficient" in page.text


def test_the_steps_keep_their_numbers():
    assert ", ".join(STEPS[str(number)].tab for number in range(1, 12)) == (
        "Network, A path, A strategy, Hypergraph, Trade-offs, Phase one, Phase two, All strategies, "
        "Worst cases, Waiting, Savings"
    )


@pytest.mark.parametrize(("part", "shown"), [("3", 3), ("99", 5), ("0", 1), ("x", 1), ("9" * 20, 5)])
def test_a_link_opens_the_nearest_part(open_page, part, shown):
    assert open_page(f"/?step=7&part={part}").component("lesson-bar")["place"] == {"step": "7", "part": shown}


def test_no_stop_of_the_slider_picks_the_unsupported_point(open_page):
    layer = json.loads(open_page("/?step=6").component("lesson-scene-layer-lambda")["json"])
    texts = [option["texts"] for option in layer["options"]]
    best = {own["lambda"]: [path for path in range(4) if own[f"best-{path}"]] for own in texts}
    assert (best["= 4"], best["= 2"], best["= 4/3"], best["= 0.1"]) == ([0], [0, 1], [1, 3], [3])
    assert all(2 not in paths for paths in best.values())


def test_the_detour_is_dominated_and_always_goes_one_way(open_page):
    page = open_page("/?step=5").set("lesson-point", 4)
    assert "**a–c–b–c–d** is dominated: a–b–c–d is better in both" in page.text
    lesson = page.app.session_state["explorer.pages.example.widgets.Lesson"]
    lesson.chosen["last"], lesson.place = 8, lesson.place._replace(step="8")
    assert "always goes a–c–b–c–d. That is no path, because it passes c twice" in page.run().text


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("step=9", "worst case is **(9, 10)**. Now it is dominated, by a–c–b–d and a–c–d"),
        ("step=10", "**(5, 8)** is the path a–b–d. At node b, leave at time 3 and go to d"),
        ("step=11", "**saving** of 12.5%"),
        ("step=11&part=2", "Send 5/6 of the trips by the path at (6, 8), and the rest by (9, 4)"),
        ("step=11&part=3", "the other 4.2%"),
        ("step=11&part=4", "ε = 12.5%"),
    ],
)
def test_the_last_steps_give_the_values_worked_by_hand(open_page, address, words):
    assert words in open_page(f"/?{address}").text.replace("\u00a0", " ")


def test_an_arc_that_is_taken_twice_has_a_chance_for_each_time(open_page):
    page = open_page("/?step=3")
    twice = next(at for at, each in enumerate(data.strategies()) if max(each.arc_use().values()) > 1)
    page.app.session_state["explorer.pages.example.widgets.Lesson"].chosen["strategy"] = twice
    notes = json.loads(page.run().component("example")["figure"])["layout"]["annotations"]
    assert "<b>50%</b> at time 1<br><b>100%</b> at time 3" in [note["text"] for note in notes]


def test_the_recursion_goes_node_by_node_for_the_expected_and_the_worst_case(open_page):
    page = open_page("/?step=4b&part=7")
    assert page.slots["sum-0"].replace("\u00a0", " ") == "1 + ½ × 5 + ½ × 2 = 4.5"
    assert page.set("lesson-worked", 1).slots["sum-0"].replace("\u00a0", " ") == "1 + max(5, 3) = 6"


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"6-c1": 5}, "Now dominated: a–c–b–d"),
        ({"0-early": 2}, "No arc leaves b at time 2"),
        ({"0-early": 2, "1-late": 9}, "No path is left"),
    ],
)
def test_a_changed_table_says_what_became_of_the_paths(open_page, changed, words):
    page = open_page("/?step=12")
    page.app.session_state["explorer.pages.example.widgets.Lesson"].changed = changed
    assert words in page.run().text
