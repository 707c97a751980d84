"""Arriving on time, from the menus to the report."""

import io
from dataclasses import replace

import pytest

import engine
from explorer import plots
from explorer.export.report import report
from explorer.session.pins import Pin
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.sharing import view_codec
from explorer.session.view import NetworkSource, View
from tests.explorer.views import jammed_view


def test_late_follows_the_arrive_by_time_into_the_link(open_page):
    page = open_page("/explore?sample=town")
    likely = page.session.view.likely_deadline
    assert page.set("criterion-1", "LATE:0").session.view.settings.criteria[0] == f"LATE:{likely}"
    assert page.set("deadline", likely + 3).session.view.settings.criteria[0] == f"LATE:{likely + 3}"
    assert "chance of arriving late = " in page.text
    link = view_codec.write(page.session.view)
    assert view_codec.read(sample_view("town"), link).settings == page.session.view.settings
    assert page.set("criterion-1", "MET").widget("deadline").value == likely + 3


def test_a_link_may_give_a_time_of_day_any_level_and_the_chance(open_page):
    view = open_page("/explore?sample=town&first=LATE:07:40&second=PCT:99&chance=0.8").session.view
    assert (view.settings.criteria, view.choice.deadline) == (("LATE:100", "PCT:99"), 100)
    assert (view.choice.chance, view.notices) == (0.8, ())


def test_pct_and_cvar_are_never_paired(open_page):
    page = open_page("/explore?sample=town").set("criterion-1", "PCT:95").set("criterion-2", "CVAR:95")
    assert page.session.view.settings.criteria == ("MEC:exposure", "CVAR:95")


@pytest.mark.parametrize("criterion", ["LATE:0", "PCT:95", "CVAR:95"])
def test_compare_takes_the_criteria(open_page, criterion):
    page = open_page("/compare?sample=town").set("criterion-1", criterion)
    assert page.session.view.settings.criteria[0][:3] == criterion[:3]
    assert not page.app.error
    assert ("deadline" in [box.key for box in page.app.selectbox]) == (criterion == "LATE:0")


def test_the_advised_route_is_what_is_drawn_pinned_and_taken_even_with_five_pins(open_page):
    page = open_page("/explore?sample=town&panel=departures&deadline=100")
    assert "Leave by 07:12 to arrive by 07:40 with a chance of at least 95%." in page.text
    advised = engine.latest_departure(page.session.view.network, 100, 0.95)
    assert (page.slots["chance"], page.press("Pin").session.view.pins["A"].arcs) == ("97%", advised.arcs)

    page.session.view = replace(page.session.view, pins=dict.fromkeys("ABCDE", Pin(arcs=(0,))))
    sure = engine.latest_departure(page.session.view.network, 100, 1)
    view = page.set("how-sure", 1.0).set("take", True).session.view
    assert (view.settings.departure, view.panel, page.slots["chance"]) == (sure.departure, "front", "100%")
    assert view.choice.held == Pin(arcs=sure.arcs)
    assert "It leaves last, of those found to arrive by 07:40 for certain." in written(view)
    assert page.set("choose-again", "knee").session.view.choice.held is None


def test_a_held_route_off_the_front_is_drawn_told_and_reported(open_page):
    view = two_costs()
    view = view.holding(engine.Strategy.from_path(view.network, [1]), advised=True)
    page = open_page("/explore", view)
    assert page.slots["headline"] == "Advised route: expected toll = 2, expected risk = 2."
    assert page.slots["chance"] == "99%"
    assert "Leave at time 0 and take the route below." in written(view)


def test_the_suggested_deadline_can_be_picked_and_any_time_asked_for(open_page):
    page = open_page("/explore?sample=town")
    likely = page.session.view.likely_deadline
    assert page.set("deadline-suggested", likely).set("departure", 0).session.view.choice.deadline == likely
    page = open_page("/explore?sample=town&panel=departures").set("deadline-suggested", 60)
    assert "to arrive by 07:00" in page.text


def two_costs(notes=()):
    builder = engine.NetworkBuilder(["toll", "risk"])
    for name, times, costs in (("cheap", {3: 3, 9: 5}, [1, 1]), ("sure", {4: 99, 9: 1}, [2, 2])):
        builder.leg("a", "b", 0, times, costs, name=name)
    network = builder.build(origin="a", destination="b", notes=notes)
    view = View.of(network, NetworkSource("upload", "a.csv"), ("MEC:toll", "MEC:risk"))
    return replace(view, choice=replace(view.choice, deadline=5))


def written(view):
    return report(Selection.of(view, view.settings.solve(view.network)))


def test_a_far_surer_route_off_the_front_is_told_and_offered(open_page):
    words = "A route off this front arrives by time 5 with a chance of 99%. The surest on it has 37.5%."
    page = open_page("/explore", two_costs())
    assert words in page.text
    assert words in written(two_costs())
    assert words not in page.press("Show the chance of arriving late").text
    assert page.session.view.settings.criteria == ("LATE:5", "MEC:risk")
    assert "off this front" not in open_page("/explore", two_costs()).set("deadline", 9).text


def test_modelled_roads_say_that_arcs_are_independent(open_page):
    view, words = two_costs((engine.Note("independent-arcs", "Independent."),)), "look surer than they are"
    assert words in open_page("/explore", view).text
    assert words in written(view)
    assert words not in open_page("/explore", two_costs()).text


def test_the_observed_days_are_beside_the_chance_and_in_the_report(open_page):
    view = jammed_view()
    view = replace(view, choice=replace(view.choice, deadline=30))
    page = open_page("/explore", view)
    assert (page.slots["chance"], page.slots["days"]) == ("99%", "90 of 100 days")
    for words in (
        "on time on 90 of your 100 days",
        "The model is surer than your days",
        "is left out: 1 was",
    ):
        assert words in page.text
        assert words in written(view)
    assert "on time on 90 of your 100 days" in page.set("panel", "departures").text


def test_a_notebook_gets_a_tick_for_each_day():
    ticks = plots.arrivals(engine.Strategy.from_path(jammed_view().network, "abc")).data[-1]
    assert sorted(ticks.x) == [20] * 90 + [40] * 10


def test_a_deadline_just_after_midnight_is_kept_by_leaving_on_the_evening_before(open_page):
    roads = io.BytesIO(b"from,to,minutes,toll\nDepot,Plant,25,1\n")
    roads.name = "roads.csv"
    view = replace(View.of(engine.load(roads), NetworkSource("upload")), panel="departures")
    page = open_page("/explore", view).set("deadline-typed", "00:10")
    assert "Leave by 23:45 to arrive by 00:10 +1d" in page.text
    page.widget("take").click()
    taken = page.run().session.view
    assert taken.network.time_label(taken.choice.deadline) == "00:10 +1d"
    assert (
        "Leave by 00:15 to arrive by 00:40 with"
        in page.set("panel", "departures").set("deadline-typed", "00:40").text
    )
