from dataclasses import replace

from engine import Draft
from explorer.session.choice import Choice
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection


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


def test_an_edit_keeps_the_panel_and_what_is_compared():
    view = replace(sample_view("running-example"), panel="table", compared="waiting")
    edited = view.edited(Draft.of(view.network).close(0).network())
    assert (edited.panel, edited.compared) == ("table", "waiting")
    assert edited.settings_fit_before
    assert not view.settings_fit_before
