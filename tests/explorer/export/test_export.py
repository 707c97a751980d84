import html
import io
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.model.people import People
from explorer.export import tables
from explorer.export.report import report
from explorer.export.terms import terms
from explorer.figures.selected import front_chart, map_chart
from explorer.session.choice import Choice
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.view import NetworkSource, View
from tests.explorer.views import solved

EXAMPLE = sample_view("running-example").network
CHANGES_ITS_MIND = {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}


def selected(view):
    return Selection.of(view, view.settings.solve(view.network))


def words(view):
    """The text of the report on a view."""
    body = re.sub(
        r"<script.*?</script>", "", report(selected(view)).rpartition("</head>")[2], flags=re.DOTALL
    )
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def on_budget(budget):
    network = replace(EXAMPLE, name="Tiny", clock=engine.Clock(600, 7 * 3600))
    view = View.of(network, NetworkSource("upload"), ("MEC:c1", "MEC:c2"))
    return replace(view, choice=Choice("budget", budget=budget, deadline=4))


def test_the_report_opens_with_the_decision():
    view = on_budget(7)
    strategy = selected(view).chosen.strategy
    chance = sum(share for time, share in strategy.arrivals().items() if time <= 4)
    assert words(view).startswith(
        f"From a to d · Network: Tiny Leave at 07:00 and take route 3. {' → '.join(strategy.path)} "
        f"Expected c1 8 Expected c2 7 Budget: at most 7 Chance of arriving by 07:40 {chance:.0%} "
    )
    assert "edit" not in words(view)
    assert "Tiny No route keeps this budget. The least expected c2 is 4." in words(on_budget(1))


def test_the_report_tells_of_an_edit_and_of_the_choice_before_it():
    view = on_budget(7)
    arc = selected(view).chosen.strategy.arcs[-1]
    told = words(view.edited(engine.Draft.of(view.network).close(arc).network()))
    assert "Network: Tiny, edited" in told
    assert f"The network was edited. {' → '.join(EXAMPLE.arc_ends(arc))}: closed" in told
    assert "Before the edit, the same rule gave expected c1 8 and expected c2 7" in told


def test_the_report_names_a_closed_street_once():
    view = on_budget(7)
    unused = [arc for arc in range(EXAMPLE.arc_count) if arc not in selected(view).chosen.strategy.arcs]
    draft = engine.Draft.of(named := replace(view.network, arc_names=("Mill Road",) * EXAMPLE.arc_count))
    for arc in unused:
        draft = draft.close(arc)
    told = words(replace(view, network=named).edited(draft.network()))
    assert f"The network was edited. Mill Road, {len(unused)} arcs: closed Before" in told


def test_the_report_on_an_edit_that_opened_the_only_way():
    view = on_budget(7)
    cut_off = engine.Draft.of(view.network)
    for arc in np.flatnonzero(EXAMPLE.tails == EXAMPLE.node_index("a")):
        cut_off = cut_off.close(int(arc))
    assert "this trip had no route" in words(replace(view, before=cut_off.network()))


def test_the_report_keeps_what_was_assumed_but_not_the_unused_columns(tmp_path):
    (tmp_path / "legs.csv").write_text("from,to,travel_time,toll,Driver\na,b,2,1,Ann\n")
    network = engine.load(tmp_path / "legs.csv")
    told = words(View.of(network, NetworkSource("upload")))
    assert any("Driver" in note.message for note in network.notes)
    assert "Driver" not in told
    assert "There are no leaving times" in told


def test_a_long_path_is_told_by_its_streets():
    builder = engine.NetworkBuilder(["toll"])
    for node in range(20):
        builder.leg(str(node), str(node + 1), node, {1: 1}, [1])
    network = builder.build(origin="0", destination="20")
    named = replace(network, arc_names=("High Street",) * 12 + ("Quay",) * 8)
    assert words(View.of(named, NetworkSource("upload"))).count("0 → High Street → Quay → 20") == 2
    assert "6 → … → 14" in words(View.of(network, NetworkSource("upload")))


def test_the_terms_are_those_that_occur():
    view = replace(on_budget(7), choice=Choice())
    adaptive = replace(
        view, pins=selected(view).pins_with_chosen(), settings=replace(view.settings, routing="adaptive")
    )
    plain, other = (terms(selected(one)).keys() for one in (view, adaptive))
    assert plain - other == {"A priori", "Unsupported"}
    assert other - plain == {"Time-adaptive", "Strategy", "Pin", "Supported, non-extreme"}
    assert "Front" in plain


def test_a_csv_file_has_no_rounding_noise():
    table = pd.DataFrame({"Sum": [499.9999999999999, 0.1 + 0.2], "Small": [1.25e-20, 1234567.891]})
    assert tables.as_csv(table).decode("utf-8-sig").split()[1:] == ["500.0,1.25e-20", "0.3,1234567.891"]


def test_the_front_table_is_in_minutes():
    network = replace(EXAMPLE, clock=engine.Clock(300))
    front = engine.solve(network, ("MET", "MEC:c1"))
    assert (
        tables.front_table(front)["Expected travel time (MET), min"].tolist()
        == (5 * front.values[:, 0]).tolist()
    )


def test_the_same_criterion_twice_gives_two_columns():
    assert tables.front_table(engine.solve(EXAMPLE, ("MET", "MET"))).columns.is_unique


def test_the_legs_add_up_to_the_route():
    strategy = selected(sample_view("town")).chosen.strategy
    legs = tables.legs_table(strategy)
    assert (*legs["From"], legs["To"].iloc[-1]) == strategy.path
    assert legs["Expected exposure (MEC), people"].sum() == pytest.approx(strategy.value("MEC:exposure"))
    assert legs["Expected travel time (MET), min"].sum() == pytest.approx(
        strategy.network.clock.minutes(strategy.value("MET"))
    )


def test_a_long_decision_table_has_a_row_for_as_long_as_a_choice_holds(monkeypatch):
    strategy = engine.Strategy.from_path(EXAMPLE, ["a", "b", "d"])
    whole = tables.decision_table(strategy)
    monkeypatch.setattr(tables, "_MOST_DECISIONS", len(whole) - 1)
    rows = tables.decision_table(strategy)[["Node", "Step", "Last step", "Next node", "Probability"]]
    assert rows.to_numpy().tolist() == [["a", 0, 0, "b", 1], ["b", 1, 3, "d", 1]]


def test_a_decision_table_is_the_whole_strategy():
    table = tables.decision_table(engine.Strategy.from_decisions(EXAMPLE, CHANGES_ITS_MIND))
    assert table.set_index(["Node", "Step"])["Next node"].to_dict() == CHANGES_ITS_MIND
    assert table["Probability"].tolist() == [1, 0.5, 0.5, 0.5]


def test_geojson_follows_the_streets():
    bends = (((10.05, 56.2),), *[()] * 5)
    places = np.array([[10, 56], [10.1, 56.1], [10.1, 55.9], [10.2, 56]])
    network = replace(EXAMPLE, positions=places, geographic=True, arc_shapes=bends)
    routes = {
        "Path": engine.Strategy.from_path(network, ["a", "b", "d"]),
        "Strategy": engine.Strategy.from_decisions(network, CHANGES_ITS_MIND),
    }
    engine.save_routes(engine.solve(network), stream := io.BytesIO(), format="geojson", routes=routes)
    first, *others = json.loads(stream.getvalue())["features"]
    assert first["geometry"]["coordinates"] == [[10, 56], [10.05, 56.2], [10.1, 56.1], [10.2, 56]]
    assert [feature["properties"]["probability"] for feature in others] == [1, 0.5, 0.5, 0.5]


def test_names_stay_text_in_charts_and_the_report():
    network = replace(
        EXAMPLE, nodes=("<b>x</b>", "</script>", "=1+1", "d"), origin="<b>x</b>", cost_names=("c", "<i>y")
    )
    selection = selected(View.of(network, NetworkSource("upload")))
    for figure in (front_chart(selection), map_chart(selection)):
        assert not any(name in str(figure.to_dict()) for name in ("<b>x</b>", "<i>y"))
    body = report(selection).rpartition("</head>")[2]
    assert "&lt;b&gt;x&lt;/b&gt;" in body
    assert "<b>x</b>" not in body
    assert body.count("</script>") == body.count("<script")


@pytest.mark.parametrize("routing", ["a-priori", "adaptive"])
@pytest.mark.parametrize("sample", ["running-example", "grid-5x8"])  # with a penalty, and with waits
def test_a_routes_rows_add_up_to_its_values(sample, routing):
    _, front = solved(sample, routing=routing, waiting="all", wait_costs=(("c1", 0.5),), epsilon=0.2)
    actions = set()
    for strategy in (point.strategy for point in front.points[:20]):
        table = tables.legs_table(strategy)
        actions |= {*table["Action"]}
        scale = front.network.clock.minutes(1) if front.network.clock else 1
        expected = [scale * strategy.value("MET"), strategy.value("MEC:c1"), strategy.value("MEC:c2")]
        assert list(table["Probability"] @ table.iloc[:, -3:]) == pytest.approx(expected)
    assert actions > {"travel"}


def test_a_report_on_modelled_roads_has_no_seconds_and_no_worst_case():
    builder = engine.NetworkBuilder(["exposure"])
    builder.leg("a", "b", range(60), {25: 90, 31: 9, 90: 1}, [900], name="Quick")  # steps of 10 s
    builder.leg("a", "b", range(60), {40: 1}, [300], name="Safe")
    people = People(
        box=(0, 0, 1, 1), day=np.ones((1, 1)), night=np.ones((1, 1)), radius_m=300, estimated=True
    )
    details = {
        "clock": engine.Clock(10, 8 * 3600),
        "cost_units": ("people",),
        "modelled": True,
        "people": people,
    }
    view = View.of(builder.build(origin="a", destination="b", **details), NetworkSource("upload"))
    quick, safe = (words(replace(view, choice=Choice("weight", share))) for share in (0, 1))
    assert "95th percentile: 08:06" in quick  # 08:05:10
    assert "it exposes an estimated 600 fewer people (67%), for 2.3 min more." in safe
    assert not re.search(r"\d:\d\d:\d|\d s\b|t the latest|Worst-case [te]|Expected exposure", quick + safe)
