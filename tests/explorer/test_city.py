"""The pages on a network whose dense tables are past the size limit, so that any use of them fails."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from benchmarks.streets import write_streets
from explorer import plots
from explorer.export import tables
from explorer.export.report import report
from explorer.figures.maps.geometry import geometry
from explorer.figures.traffic import arc_profile
from explorer.session.departures import leaving_times, spread_times, usual_span
from explorer.session.selected_routes import Selection
from explorer.session.sharing.view_file import read_view, write_view
from explorer.session.view import NetworkSource, View

TRIP = "origin=100&destination=310"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_streets(tmp_path_factory.mktemp("city"), 6000)


@pytest.fixture(scope="module")
def city(file):
    network = replace(
        engine.load(file, engine.RoadModel(step_seconds=1)),
        node_labels={"100": "Town <Hall>", "310": "Harbour"},
    )
    assert geometry(network).is_city
    with pytest.raises(engine.InputError, match="stored by period"):
        np.asarray(network.legs)
    return View.of(network, NetworkSource("upload", file.name))


def trip_of(city):
    return city.with_settings(replace(city.settings, origin="100", destination="310"))


def test_a_two_way_road_is_drawn_once(city):
    assert 2 * len(geometry(city.network).roads) == city.network.arc_count


def test_the_map_opens_on_the_routes_and_sends_its_streets_apart(open_page, city):
    data = open_page(f"/explore?{TRIP}", city).component("map")
    layout = json.loads(data["figure"])["layout"]
    low, high = np.transpose([layout["xaxis"]["range"], layout["yaxis"]["range"]])
    front = trip_of(city).settings.solve(city.network)
    places = geometry(city.network).middles[[arc for point in front.points for arc in point.arcs]]
    assert ((low < places) & (places < high)).all()
    assert (high - low).max() < 0.7
    assert len(data["figure"]) < 10_000 < len(data["streets"])


def test_a_notebook_gets_the_streets_as_plain_lines(city):
    assert np.isnan(plots.network(city.network).data[0].x).sum() == len(geometry(city.network).roads)


def test_ends_and_times_are_typed_and_a_wrong_one_changes_nothing(open_page, city):
    page = open_page(f"/explore?{TRIP}", city)
    assert max(len(box.options) for box in page.app.selectbox) < 20
    assert page.widget("origin-typed").value == "Town <Hall>"
    page.set("origin-typed", "harb").set("destination-typed", "312").set("departure-typed", "23:59:30")
    view = page.set("deadline-typed", "0:05").session.view
    assert (view.settings.origin, view.settings.destination) == ("310", "312")
    labels = map(city.network.time_label, (view.settings.departure, view.choice.deadline))
    assert list(labels) == ["23:59:30", "00:05:00 +1d"]
    assert page.set("destination-typed", "Nowhere").session.view.settings == view.settings
    assert "There is no node" in page.app.toast[0].value
    assert page.widget("destination-typed").value == "312"


def test_every_table_of_the_editor_opens_and_an_edit_reaches_the_report(open_page, city):
    page = open_page(f"/network?{TRIP}", city).set("network-mode", "Edit")
    for tab in ("legs", "arcs", "nodes", "costs", "waits", "penalties", "arc"):
        page.set("editor-tab", tab)
        assert all(len(box.options) < 20 for box in page.app.selectbox)
    view = page.press("Close the road").session.view
    assert "Closed" in [trace.get("name") for trace in page.traces("network-map")]
    html = report(Selection.of(view, view.settings.solve(view.network)))
    tail, head = view.network.arc_ends(page.session.focus.arc)
    assert f"{tail} → {head}" in html
    assert "<title>From Town &lt;Hall&gt; to Harbour" in html


def test_an_arcs_chart_has_few_points_and_misses_no_short_closure(city):
    network = engine.Draft.of(city.network).close(5, range(30_001, 30_003)).network()
    mean = next(trace for trace in arc_profile(network, 5).data if trace.name == "Mean")
    assert len(mean.x) < 1500
    near = (mean.x >= 30_000) & (mean.x <= 30_003)
    assert np.isnan(mean.y[near]).tolist() == [False, True, True, False]


def test_tables_show_labels_and_files_keep_the_names_too(city):
    view = trip_of(city)
    selection = Selection.of(view, view.settings.solve(view.network))
    strategy = selection.chosen.strategy
    assert tables.steps_table(strategy)["From"][0] == "Town <Hall>"
    assert tables.routes_table(selection.routes).iloc[-1][["To", "To label"]].tolist() == ["310", "Harbour"]
    assert tables.decision_table(strategy).iloc[0][["Node", "Node label"]].tolist() == ["100", "Town <Hall>"]


def test_a_step_that_is_too_long_is_warned_of_beside_the_result(open_page, file):
    coarse = View.of(engine.load(file, engine.RoadModel(step_seconds=60)), NetworkSource("upload"))
    warnings = open_page(f"/explore?{TRIP}", coarse).warnings
    assert any("The step of 60 s is too long for these routes" in warning for warning in warnings)


def test_a_saved_view_holds_the_distributions_once_and_still_knows_the_edit(city):
    edited = city.edited(engine.Draft.of(city.network).scale_time(5, 1.37).close(0).network())
    content = write_view(edited)
    assert all(type(entry) is int for entry in json.loads(content)["view"]["before"]["distributions"][-100:])
    again = read_view(io.BytesIO(content))
    assert engine.differences(again.before, city.network) == ([], [])
    assert engine.differences(again.before, again.network) == ([(0, 0), (5, 5)], [])


def test_departures_are_swept_around_the_users_own_and_sliders_stop_at_round_times(city):
    network = city.network
    times = leaving_times(network, "100")
    for departure, wanted in (("07:20", ["05:00", "09:00"]), ("00:10", ["00:00", "02:00"])):
        span = usual_span(network, times, network.time_step(departure))
        assert [network.time_of_day(step) for step in span] == wanted
    stops = spread_times(network, times)
    assert [network.time_of_day(step) for step in stops[:3]] == ["00:00", "00:05", "00:10"]
    assert stops[-1] == times[-1]


def test_a_map_that_is_made_up_says_so(city):
    assert not plots.network(city.network).layout.annotations
    (note,) = plots.network(replace(city.network, positions=None)).layout.annotations
    assert "schematic" in note.text


def test_files_of_modelled_roads_tell_times_to_the_minute(city):
    view = trip_of(city)
    front = replace(view.settings, departure=7 * 3600 + 40).solve(view.network)
    times = tables.decision_table(front.points[0].strategy)["Time"]
    assert times[0] == "07:01"
    assert times.str.fullmatch(r"07:\d\d").all()
    assert (
        engine.Criterion.parse("LATE:08:00")
        .title_in(view.network)
        .startswith("Chance of arriving after 08:00 (")
    )
