import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from explorer.figures.choice import front_chart, map_chart
from explorer.figures.routes import Route
from explorer.handover import sheets
from explorer.handover.geojson import routes_geojson
from explorer.handover.report import report
from explorer.samples import sample_view
from explorer.selection import Selection
from explorer.view import Source, View

EXAMPLE = sample_view("running-example").network
CHANGES_ITS_MIND = {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}


def selected(view):
    return Selection.of(view, view.settings.solve(view.network))


def test_the_front_table_is_in_minutes():
    network = replace(EXAMPLE, clock=engine.Clock(300))
    front = engine.solve(network, ("MET", "MEC:c1"))
    assert (
        sheets.front_table(front)["Expected travel time (MET), min"].tolist()
        == (5 * front.values[:, 0]).tolist()
    )


def test_the_same_criterion_twice_gives_two_columns():
    assert sheets.front_table(engine.solve(EXAMPLE, ("MET", "MET"))).columns.is_unique


def test_the_legs_add_up_to_the_route():
    strategy = selected(sample_view("town")).chosen.strategy
    legs = sheets.legs_table(strategy)
    assert (*legs["From"], legs["To"].iloc[-1]) == strategy.path
    assert legs["Expected exposure (MEC), people"].sum() == pytest.approx(strategy.value("MEC:exposure"))
    assert legs["Expected travel time (MET), min"].sum() == pytest.approx(
        strategy.network.clock.minutes(strategy.value("MET"))
    )


def test_a_decision_table_is_the_whole_strategy():
    table = sheets.decision_table(engine.Strategy.from_decisions(EXAMPLE, CHANGES_ITS_MIND))
    assert table.set_index(["Node", "Step"])["Next node"].to_dict() == CHANGES_ITS_MIND
    assert table["Probability"].tolist() == [1, 0.5, 0.5, 0.5]


def test_geojson_follows_the_streets():
    bends = (((10.05, 56.2),), *[()] * 5)
    places = np.array([[10, 56], [10.1, 56.1], [10.1, 55.9], [10.2, 56]])
    network = replace(EXAMPLE, positions=places, geographic=True, arc_shapes=bends)
    path = Route(engine.Strategy.from_path(network, ["a", "b", "d"]), "Path", "#000000")
    strategy = Route(engine.Strategy.from_decisions(network, CHANGES_ITS_MIND), "Strategy", "#000000")
    first, *others = json.loads(routes_geojson([path, strategy]))["features"]
    assert first["geometry"]["coordinates"] == [[10, 56], [10.05, 56.2], [10.1, 56.1], [10.2, 56]]
    assert [feature["properties"]["probability"] for feature in others] == [1, 0.5, 0.5, 0.5]


def test_names_stay_text_in_charts_and_the_report():
    network = replace(
        EXAMPLE, nodes=("<b>x</b>", "</script>", "=1+1", "d"), origin="<b>x</b>", cost_names=("c", "<i>y")
    )
    selection = selected(View.of(network, Source("upload")))
    for figure in (front_chart(selection), map_chart(selection)):
        assert not any(name in str(figure.to_dict()) for name in ("<b>x</b>", "<i>y"))
    body = report(selection).rpartition("</head>")[2]
    assert "&lt;b&gt;x&lt;/b&gt;" in body
    assert "<b>x</b>" not in body
    assert body.count("</script>") == body.count("<script")
