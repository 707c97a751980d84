"""Long work is cut into pieces, between which a solve can be stopped."""

import itertools

import pytest

import engine
from engine.solvers import hypergraph, run


@pytest.mark.parametrize("work", [0, 10**8, 10**15])
def test_pieces_cover_the_range_in_either_direction(work):
    pieces = list(run.Run().pieces(3, 40, work))
    assert [step for start, stop in pieces for step in range(start, stop)] == list(range(3, 40))
    assert len(pieces) == {0: 1, 10**8: 11, 10**15: 37}[work]
    assert list(run.Run().pieces(3, 40, work, backwards=True)) == pieces[::-1]


def test_building_the_hypergraph_can_be_cancelled_part_way(monkeypatch):
    network, times = engine.generate(engine.GridSpec(4, 4, 2000)), []
    engine.solve(network, time_limit=0)
    monkeypatch.setattr(run, "_WORK_PER_PIECE", 10_000)
    monkeypatch.setattr(hypergraph, "_drop_stranding_legs", lambda _, *piece: times.extend(range(*piece[:2])))
    checks = itertools.count()
    front = engine.solve(network, cancel=lambda: next(checks) > 3)
    assert (front.stopped, front.points) == ("cancelled", ())
    assert 0 < len(times) < 200
