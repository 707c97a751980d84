import pytest

from explorer import text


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


@pytest.mark.parametrize(
    ("values", "decimals"), [([155.206, 160.1], 1), ([165, 168], 0), ([155.206, 155.21], 3), ([0.0], 0)]
)
def test_a_column_has_few_decimals_but_tells_its_values_apart(values, decimals):
    assert text.decimals(values) == decimals


def test_weights_and_points_read_as_in_the_paper():
    assert [text.ratio(value) for value in (4 / 3, 1.5, 2, 1.2345)] == ["4/3", "1.5", "2", "1.23"]
    assert text.pair((8478.2, 6.5)).split() == ["(8478,", "6.5)"]


def test_a_chance_that_is_certain_but_for_rounding_reads_as_certain():
    assert [text.chance(1 - gap) for gap in (1e-6, 1e-11, 0, -1e-15)] == [
        "over 99.99%",
        "100%",
        "100%",
        "100%",
    ]
