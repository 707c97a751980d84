from dataclasses import replace

import pytest

from engine import Clock, Draft, latest_departure
from explorer.session.choice import Choice
from explorer.session.editor import Editor, with_changes
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.view import View


def test_the_users_deadline_outlives_a_new_departure_and_an_edit():
    view = replace(sample_view("town"), choice=Choice(deadline=90))
    view = view.with_settings(replace(view.settings, departure=3))
    assert view.edited(Draft.of(view.network).close(0).network()).choice.deadline == 90


def test_a_likely_deadline_and_a_clicked_point_stay_while_the_question_does():
    view = replace(sample_view("running-example"), choice=Choice("point", values=(8, 7)), likely_deadline=6)
    view = view.with_settings(replace(view.settings, routing="adaptive"))
    selection = Selection.of(view, view.settings.solve(view.network))
    assert selection.deadline == 6
    assert selection.summary()[0] == "Strategy 4 of 5: expected c1 = 6.5, expected c2 = 7."
    assert view.with_settings(replace(view.settings, origin="b")).choice == Choice()


@pytest.mark.parametrize(
    ("criteria", "budget"), [(("PCT:95", "MEC:exposure"), 600), (("MET", "MMC:exposure"), None)]
)
def test_a_budget_stays_while_its_own_criterion_does(criteria, budget):
    view = replace(sample_view("town"), choice=Choice("budget", limited=1, budget=600))
    assert view.with_settings(replace(view.settings, criteria=criteria)).choice.budget == budget


def test_advice_outlasts_another_accuracy_and_an_edit_says_that_it_ends_it():
    view = sample_view("town")
    view = view.holding(latest_departure(view.network, "07:40", 0.95), advised=True)
    assert view.with_settings(replace(view.settings, epsilon=0.05, time_limit=5)).choice == view.choice
    edited = view.edited(Draft.of(view.network).close(18).network())
    assert edited.choice.held is None
    assert edited.notices[0].endswith('may not be the one that "When should I leave?" advised.')
    assert edited.holding(latest_departure(edited.network, "07:40", 0.95), advised=True).notices == ()


@pytest.mark.parametrize("advised", [True, False])
@pytest.mark.parametrize(
    "change",
    [{"routing": "adaptive"}, {"waiting": "all"}, {"wait_costs": (("exposure", 1.0),)}, {"slowdown": 3}],
)
def test_no_setting_lets_go_of_a_held_route_without_a_notice(change, advised):
    view = sample_view("town")
    view = view.holding(latest_departure(view.network, "07:40", 0.95), advised=advised)
    changed = view.with_settings(replace(view.settings, **change))
    is_released = bool(change.keys() & {"routing", "waiting"})
    assert (changed.choice.held is None, len(changed.notices)) == (is_released, is_released)


def test_an_edit_keeps_the_panel_and_what_is_compared():
    view = replace(sample_view("running-example"), panel="table", compared="waiting")
    edited = view.edited(Draft.of(view.network).close(0).network())
    assert (edited.panel, edited.compared) == ("table", "waiting")
    assert edited.settings_fit_before
    assert not view.settings_fit_before


def asked():
    view = sample_view("town")
    view = view.with_settings(replace(view.settings, destination="Docks", departure=80))
    pins = Selection.of(view, view.settings.solve(view.network)).pins_with_chosen()
    return replace(view, pins=pins, choice=Choice("budget", limited=0, budget=30, deadline=120))


@pytest.mark.parametrize(("kind", "old"), [("nodes", "Docks"), ("costs", "exposure")])
def test_a_renaming_keeps_the_question_and_the_pins(kind, old):
    editor = Editor.of(asked()).opened(kind)
    view = editor.typed(editor.table.rows.replace(old, "new")).view
    assert str(view.settings.question) == str(asked().settings.question).replace(old, "new")
    assert (view.pins, view.choice, view.notices) == (asked().pins, asked().choice, ())


def test_what_an_edit_takes_away_is_told_and_comes_back_with_undo():
    editor = Editor.of(asked()).opened("nodes")
    rows = editor.table.rows
    editor = editor.typed(rows[rows["node"] != "Docks"])
    assert editor.view.notices == (
        "The trip now ends at Freight Terminal, not at Docks.",
        "Pin A could not be kept on this network.",
    )
    assert editor.undone().view == asked()


def test_another_reading_keeps_times_by_the_clock():
    view = asked()
    clock = Clock(30, view.network.clock.start_seconds + 3600)
    again = view.reread(View.of(replace(view.network, clock=clock), view.source, view.settings.criteria))
    assert (again.settings.departure, again.choice.deadline, again.choice.budget) == (40, 120, 60)
    assert (again.settings.destination, again.pins, again.notices) == ("Docks", view.pins, ())


def test_typing_a_new_network_keeps_what_the_user_has_asked():
    def with_row(editor, tail, head):
        added = {"added_rows": [editor.table.rows.iloc[0].to_dict() | {"from": tail, "to": head}]}
        return editor.typed(with_changes(editor.table.rows, added, 100 + len(editor.history)))

    editor = Editor.of(sample_view("town")).cleared()
    editor = with_row(editor.typed(editor.table.rows.assign(**{"from": "a", "to": "b"})), "b", "c")
    assert (editor.view.settings.destination, editor.view.notices) == ("c", ())
    view = editor.view.with_settings(replace(editor.view.settings, destination="b"))
    assert with_row(replace(editor, view=view), "c", "d").view.settings.destination == "b"
