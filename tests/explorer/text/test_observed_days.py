import math

import pytest

import engine
from engine import ObservedDays
from engine.analysis.observed_days import _at_most
from explorer.text.observed_days import rule, sentences, warning
from tests.explorer.views import jammed_view


def days_of(**options):
    return ObservedDays.of(engine.Strategy.from_path(jammed_view(**options).network, "abc"))


def test_the_days_stand_beside_the_model():
    days = days_of()
    assert sentences(days, 30) == (
        "It was on time on 90 of your 100 days (90%); the model gives 99%. "
        "95% of those days took at most 40 min; the model gives 30 min."
    )
    assert rule(days).endswith("is left out: 1 was.")


@pytest.mark.parametrize(
    ("deadline", "words"),
    [
        (30, "surer than your days, by more than chance: it gives 99% for arriving by 08:30"),
        (59, "arriving by 08:30, and this route did so on 90 of 100 days"),  # the model's own 95% time
    ],
)
def test_jams_on_the_same_days_get_a_warning(deadline, words):
    assert words in warning(days_of(), deadline)


@pytest.mark.parametrize("deadline", [19, 20, 30, 40])
def test_independent_arcs_get_none(deadline):
    assert warning(days_of(together=False), deadline) == ""


def test_the_binomial_distribution():
    exact = sum(math.comb(166, k) * 0.95**k * 0.05 ** (166 - k) for k in range(149))
    assert _at_most(148, 166, 0.95) == pytest.approx(exact)
    assert (_at_most(0, 5, 0), _at_most(4, 5, 1), _at_most(5, 5, 1)) == (1, 0, 1)
