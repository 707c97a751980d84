import pytest

from engine import Clock, NetworkBuilder
from explorer import text
from explorer.figures.theme import time_axis
from explorer.text.units import Measure


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0, "0"), (100, "100"), (12345.6, "12,346"), (0.123456, "0.1235"), (1e-7, "0.0000001"), (9.99999, "10")],
)
def test_numbers_have_no_exponent_and_no_idle_zeros(value, shown):
    assert text.number(value) == shown


@pytest.mark.parametrize(
    ("epsilon", "shown"), [(0, "0%"), (0.01, "1%"), (0.010001, "1.1%"), (0.00432, "0.44%")]
)
def test_a_proven_bound_is_rounded_up(epsilon, shown):
    assert text.proven_percent(epsilon) == shown


def test_only_a_certainty_reads_as_one():
    assert [text.percent(share) for share in (1, 0.99999, 0.5, 1e-9, 0)] == [
        "100%",
        "over 99%",
        "50%",
        "under 0.01%",
        "0%",
    ]


def test_markup_in_names_is_escaped():
    assert text.markdown("**x**") == r"\*\*x\*\*"
    assert text.plotly("<b>%{x}</b>") == "&lt;b&gt;&#37;{x}&lt;/b&gt;"


def test_a_clock_turns_steps_into_minutes_and_round_ticks():
    builder = NetworkBuilder()
    builder.leg("a", "b", range(200), {1: 1})
    network = builder.build(origin="a", destination="b", clock=Clock(30, 7 * 3600 + 90))
    assert Measure.of(network, "MET").show(25) == "12.5 min"
    axis = time_axis(network, 0, 100, "Time")
    assert axis["ticktext"][:2] == ["07:10", "07:20"]
    assert axis["tickvals"][:2] == [17, 37]
    assert time_axis(network, 0, 2, "Time")["ticktext"][:2] == ["07:01:00", "07:01:30"]
    assert Measure.of(network, "MET").difference(4, 4.068) == "2 s (1.7%)"


@pytest.mark.parametrize(
    ("values", "decimals"), [([155.206, 160.1], 1), ([165, 168], 0), ([155.206, 155.21], 3), ([0.0], 0)]
)
def test_a_column_has_few_decimals_but_tells_its_values_apart(values, decimals):
    assert text.decimals(values) == decimals


def test_weights_and_points_read_as_in_the_paper():
    assert [text.ratio(value) for value in (4 / 3, 1.5, 2, 1.2345)] == ["4/3", "1.5", "2", "1.23"]
    assert text.pair((8478.2, 6.5)).split() == ["(8478,", "6.5)"]
