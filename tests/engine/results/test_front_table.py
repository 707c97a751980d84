from dataclasses import replace

import pytest

import engine
from sample_networks import SAMPLES

HOSTILE = "<img src=x> $1 & $2"


@pytest.fixture(scope="module")
def network():
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", HOSTILE, 0, {32: 1}, [5])
    builder.leg("a", HOSTILE, 0, {60: 1}, [1], name="slow")
    return builder.build(
        origin="a", destination=HOSTILE, clock=engine.Clock(20, 8 * 3600), cost_units=("EUR",)
    )


def test_the_frame_gives_minutes_and_names_its_units(network):
    assert engine.solve(network).to_frame().to_dict("list") == {
        "Expected travel time (MET), min": [pytest.approx(32 / 3), pytest.approx(20)],
        "Expected toll (MEC), EUR": [5, 1],
        "Kind": ["extreme"] * 2,
        "Path": [f"a → {HOSTILE}"] * 2,
    }


def test_without_a_clock_it_gives_steps_and_a_criterion_may_come_twice(network):
    table = engine.solve(replace(network, clock=None), ("MMT", "MMT")).to_frame()
    assert table.iloc[0, :2].tolist() == [32, 32]
    assert table.columns[0].endswith(", steps")
    assert table.columns.is_unique


def test_the_header_of_a_chance_names_its_deadline(network):
    title = engine.Criterion.parse("LATE:08:15").title_in(network)
    assert title == "Chance of arriving after 08:15 (LATE), %"


def test_a_notebook_shows_minutes_warnings_and_names_as_text(network):
    warned = replace(
        network, notes=(engine.Note("step", "Too <coarse>.", "warning"), engine.Note("a", "Mere."))
    )
    front = engine.solve(warned)
    assert "10.666667" in front._repr_html_()
    assert "(20 min)" in warned._repr_html_()
    assert "32 steps = 10.67 min, 5)" in repr(front.points[0])
    for html in (front._repr_html_(), warned._repr_html_()):
        assert "Too &lt;coarse&gt;." in html
        assert "&lt;img" in html
        assert "<img" not in html
        assert "Mere." not in html


def test_a_long_front_shows_its_ends_and_an_empty_one_shows_too():
    front = engine.solve(SAMPLES["grid-5x8"].load(), ("MEC:c1", "MEC:c2"))
    assert len(front.points) > 15 > front._repr_html_().count("<tr")
    assert "0 points, nothing proven" in replace(front, points=())._repr_html_()


def test_a_proven_epsilon_is_never_rounded_down(network):
    front = engine.solve(network)
    loose = replace(front, lower_bound=tuple(map(tuple, front.values * (1 - 0.012341))))
    assert repr(loose).endswith("ε = 1.24%>")
