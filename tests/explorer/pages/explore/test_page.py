import json
from dataclasses import replace

import engine
from explorer.export import tables
from explorer.export.report import report
from explorer.pages.explore import panels
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.sharing import view_codec
from explorer.ui import state, widgets

EXAMPLE = "/explore?sample=running-example"


def test_it_opens_on_the_knee(open_page):
    page = open_page(EXAMPLE)
    assert "Route 2 of 4: expected c1 = 6, expected c2 = 8." in page.text
    assert page.warnings == []


def test_a_budget_chooses_and_says_when_it_cannot(open_page):
    page = open_page(EXAMPLE).set("choose", "budget").set("budget", 7.5)
    assert "Route 3 of 4" in page.text
    assert "No route keeps this budget." in page.set("budget", 1.0).text


def test_a_pin_outlives_a_change_of_routing_and_of_page(open_page):
    page = open_page(EXAMPLE).press("Pin").set("routing", "adaptive").go_to("network").go_to("explore")
    assert list(page.session.view.pins) == ["A"]
    assert "Pin A" in [trace.get("name") for trace in page.traces("map")]


def names(page):
    return [trace.get("name") for trace in page.traces("front")]


def test_a_change_of_routing_or_waiting_leaves_a_ghost_and_the_choice_nearby(open_page):
    page = open_page("/explore?sample=grid-5x8")
    fixed = page.slots["headline"]
    assert "A priori" in names(page.set("routing", "adaptive"))
    assert page.session.view.choice.by == "point"
    assert "Time-adaptive" in names(page.set("routing", "a-priori"))
    assert page.slots["headline"] == fixed
    assert "Time-adaptive" not in names(page.set("criterion-1", "MET"))


def test_a_dense_front_says_where_a_route_goes_and_not_how_its_neighbours_differ(open_page):
    assert open_page("/explore?sample=grid-10x10").slots["detail"].startswith("It goes via ")


def test_choosing_changes_no_figure(open_page):
    page = open_page(EXAMPLE).set("choose", "budget")
    charts = [page.component(key) for key in ("front", "map", "arrivals")]
    page.set("budget", 7.5)
    assert [page.component(key) for key in ("front", "map", "arrivals")] == charts


def test_a_horizon_that_removes_routes_is_told_and_lengthened_at_one_click(open_page):
    page = open_page("/explore?sample=grid-5x8&departure=24")
    assert "The horizon removes routes" in page.warnings[0]
    assert "of 14" in page.text
    (label,) = (button.label for button in page.app.button if button.label.startswith("Lengthen the horizon"))
    page = page.press(label)
    assert (page.warnings, page.session.view.settings.departure) == ([], 24)
    assert "of 28" in page.text


def test_a_narrowed_question_is_told_everywhere_and_can_be_widened(open_page, monkeypatch):
    solve = engine.solve

    def narrowed(*arguments, slowdown=2.0, **options):
        note = engine.Note("narrowed", "Slow routes are left out.", values={"slowdown": slowdown})
        return replace(solve(*arguments, **options), _make_notes=lambda: [note])

    monkeypatch.setattr(engine, "solve", narrowed)
    page = open_page(f"{EXAMPLE}&slowdown=2")
    assert "every other of at most 2 times the least travel time is matched" in page.text
    assert "of at most 3 times" in page.press("Widen").text
    view = page.session.view
    assert view_codec.read(sample_view("running-example"), view_codec.write(view)).settings.slowdown == 3
    front = view.settings.solve(view.network)
    assert "Slow routes are left out." in report(Selection.of(view, front))
    assert b"Slow routes are left out." in tables.as_csv(tables.front_table(front), front)
    (small_print,) = json.loads(page.component("front")["figure"])["layout"]["annotations"]
    assert "at most 3 times the least expected travel time" in small_print["text"]
    assert front.to_frame().attrs == {"epsilon": 0, "slowdown": 3, "notes": ["Slow routes are left out."]}
    assert (front.to_dict()["slowdown"], front.to_dict()["notes"]) == (3, ["Slow routes are left out."])


def test_a_late_word_from_a_control_that_has_gone_does_not_release_the_advised_route(open_page, monkeypatch):
    bindings = {}
    monkeypatch.setattr(
        widgets, "bound", lambda key, *more: bindings.update({key: state.bound(key, *more)}) or bindings[key]
    )
    page = open_page("/explore?sample=town&panel=departures")
    page = page.press(page.widget("take").label)
    monkeypatch.setattr(panels, "undo_button", bindings["limit"]["on_change"])  # It needs a run to be in.
    assert page.run().session.view.choice.advised
