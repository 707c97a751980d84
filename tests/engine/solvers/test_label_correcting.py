import itertools

import numpy as np
import pytest

import engine
from engine.solvers.label_correcting import search

COSTS = ("MEC:c1", "MEC:c2")


def solve(network, criteria=COSTS, **options):
    return engine.solve(network, criteria, method="label-correcting", **options)


def tempting_loops(count):
    """A chain of tolls that are due at odd times only, each after a free loop of an odd length."""
    builder, times = engine.NetworkBuilder(["c1", "c2"]), range(6 * count)
    for stop in range(count):
        ring = [f"{stop}", f"{stop} east", f"{stop} west", f"{stop}"]
        for tail, head in itertools.pairwise(ring):
            builder.leg(tail, head, times, {1: 1}, [0, 0])
        for time in times:
            builder.leg(f"{stop}", f"{stop + 1}", time, {2: 1}, [time % 2, 1])
    return builder.build(origin="0", destination=f"{count}", departure=1)


@pytest.mark.parametrize("count", [3, 25])
def test_a_loop_that_pays_is_not_taken(count):
    network = tempting_loops(count)
    assert engine.solve(network, COSTS, "adaptive").values.tolist() == [[0, count]]
    front = solve(network)
    assert front.exact
    assert front.values.tolist() == [[count, count]]
    assert front.points[0].path == tuple(str(stop) for stop in range(count + 1))


@pytest.mark.parametrize("costs", engine.GridSpec.COST_TYPES)
def test_agrees_with_the_default_method_on_a_grid(costs):
    network = engine.generate(engine.GridSpec.preset(1, costs=costs, seed=2))
    front = solve(network, departure=3)
    np.testing.assert_allclose(front.values, engine.solve(network, COSTS, departure=3).values, rtol=1e-9)
    assert front.exact
    assert front.stats.prefixes > len(front.points)


def test_ties_leave_one_label_at_each_node():
    spec = engine.GridSpec(8, 8, peaks=0, perturbation=0, cost_range=(3, 3), off_peak_times=(4, 4))
    network = engine.generate(spec)
    front = solve(network)
    assert len(front.points) == 1
    assert front.stats.prefixes <= 2 * network.arc_count


def test_a_stop_proves_nothing_and_keeps_real_paths():
    network, calls = engine.generate(engine.GridSpec.preset(1)), itertools.count()
    solve(network, cancel=lambda: next(calls) < 0)
    patience = iter(range(next(calls) - 1))
    front = solve(network, cancel=lambda: next(patience, None) is None)
    assert (front.stopped, front.epsilon, front.exact) == ("cancelled", None, False)
    assert front.points
    for point in front.points:
        assert [point.strategy.value(cost) for cost in COSTS] == pytest.approx(point.values)


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(search, "MAX_BYTES", 100_000)
    front = solve(engine.generate(engine.GridSpec.preset(1)))
    assert (front.stopped, front.exact) == ("memory limit", False)


@pytest.mark.parametrize(
    "options", [{"criteria": ("MMT", "MEC:c1")}, {"waiting": True}, {"routing": "adaptive"}]
)
def test_other_problems_are_refused(options):
    with pytest.raises(engine.InputError, match='Use the method "auto"'):
        solve(tempting_loops(1), **options)
