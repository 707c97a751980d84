"""Searches on which it pays to pass time: how far they get, how they end, and what they say."""

import itertools

import pytest

import engine
from benchmarks.stalls import late_network
from engine.solvers import stalls
from engine.solvers.effort import Effort

TOLL = ("MET", "MEC:toll")


@pytest.fixture(scope="module")
def toll_ends():
    return late_network("toll ends", 8, own_odds=True)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(stalls, "_SLOW", (2000, 0))
    monkeypatch.setattr(stalls, "_STALLED", (10_000, 0))


@pytest.mark.parametrize(
    ("event", "side", "pair"), [("toll ends", 8, TOLL), ("gate opens", 6, ("MET", "MEC:km"))]
)
def test_one_percent_is_proven_with_few_prefixes(event, side, pair):
    checks = itertools.count()
    network = late_network(event, side, own_odds=False)
    front = engine.solve(network, pair, epsilon=0.01, cancel=lambda: next(checks) > 20_000)
    assert (front.stopped, front.notes) == (None, ())
    assert front.epsilon <= 0.01
    assert front.stats.prefixes < 5_000_000


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("pair", "method"),
    [(TOLL, "auto"), (TOLL, "two-phase"), (TOLL, "label-correcting"), (("PCT:95", "MEC:toll"), "auto")],
)
def test_a_stalled_search_ends_by_itself_and_says_why(toll_ends, pair, method):
    front = engine.solve(toll_ends, pair, method=method)
    assert (front.stopped, front.exact) == ("stalled", False)
    (warning,) = front.warnings
    assert (warning.kind, warning.values["cause"]) == ("stalled", "passing-time")
    assert f'"{warning.values["node"]}"' in warning.message
    assert "waiting" in warning.message


@pytest.mark.usefixtures("impatient")
def test_a_search_that_was_given_an_epsilon_goes_on_past_a_stall(toll_ends):
    front = engine.solve(toll_ends, TOLL, epsilon=0.05)
    assert (front.stopped, front.notes) == (None, ())
    assert front.epsilon <= 0.05


@pytest.mark.parametrize(
    ("pair", "epsilon"), [(TOLL, 0.05), (("MET", "MMC:toll"), 0), (("MMT", "MEC:toll"), 0)]
)
def test_waiting_is_indeed_a_remedy(toll_ends, pair, epsilon, monkeypatch):
    monkeypatch.setattr(Effort, "of", lambda epsilon, _limit: Effort(epsilon, seed_prefixes=1000))
    checks = itertools.count()
    front = engine.solve(
        toll_ends, pair, waiting=engine.Waiting(), epsilon=epsilon, cancel=lambda: next(checks) > 20_000
    )
    assert front.stopped is None
    assert front.epsilon <= epsilon
    assert front.values[-1].tolist() == pytest.approx([64, 0])  # the toll ends at 62, and its arc takes 2


@pytest.mark.usefixtures("impatient")
def test_waiting_is_not_advised_where_passing_time_does_not_pay():
    network = engine.generate(engine.GridSpec(12, 12, peaks=0))
    front = engine.solve(network, ("MMC:c1", "MMC:c2"), method="two-phase")
    (note,) = front.notes
    assert (front.stopped, note.values["cause"]) == ("stalled", "loose-bounds")
    assert "waiting" not in note.message


def test_a_search_that_is_cut_short_early_has_not_stalled(toll_ends):
    checks = itertools.count()
    front = engine.solve(toll_ends, TOLL, cancel=lambda: next(checks) > 12)
    assert (front.stopped, front.notes) == ("cancelled", ())
