"""Waiting at the origin of a large trip, while a cost falls."""

import numpy as np
import pytest

import engine
from engine.model import limits
from engine.solvers.city import narrowing, search
from tests import families
from tests.properties import assert_real


@pytest.fixture
def network(monkeypatch):
    """The trip takes 160 steps, and its cost falls by 2 for each step of delay. No corridor is searched."""
    monkeypatch.setattr(narrowing, "SMALL_LEGS", 0)
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)
    monkeypatch.setattr(search._Search, "_improve", lambda *_: None)
    builder = engine.NetworkBuilder(["people"])
    builder.leg("home", "fork", range(600), {50: 1, 70: 1}, [0])
    for time in range(450):
        builder.leg("fork", "work", time, {100: 1}, [1000 - 2 * time])
    return families.by_period(builder.build(origin="home", destination="work"))


@pytest.mark.parametrize(("time", "least"), [("MET", 160), ("MMT", 170)])
def test_later_starts_reach_the_limit_and_pay_for_their_waits(network, time, least):
    front = engine.solve(network, (time, "MEC:people"), waiting=engine.Waiting(0.5), threads=1)
    delays = np.arange(0, 161, 10)
    assert front.values == pytest.approx(np.column_stack([least + delays, 880 - 1.5 * delays]))
    assert_real(front)


def test_there_is_no_later_start_where_the_origin_has_no_waits(network):
    front = engine.solve(network, ("MET", "MEC:people"), waiting=engine.Waiting(nodes=["fork"]), threads=1)
    assert front.values.tolist() == [[160, 880]]
