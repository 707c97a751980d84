"""Costs so far apart that rounding or underflow could cut off a route."""

import dataclasses
import random

import numpy as np
import pytest

import engine
from tests import brute_force, brute_force_reliability, families, properties


def with_costs(seed, change):
    """A grid whose costs are changed arc by arc, and the values of all its paths."""
    case, rng = families.grid_case("ties", seed), random.Random(seed)
    costs = [change(rng) for _ in case.arcs]
    case.legs = {(arc, time): (outcomes, costs[arc]) for (arc, time), (outcomes, _) in case.legs.items()}
    return case.network(), brute_force.path_values(case)


def mostly_prohibitive(rng):
    """So many that they set the prices of a mixed pair, whose rounding then exceeds an ordinary cost."""
    return rng.randint(1, 30), rng.choice([1e18, 1e18, 3e18, 0, 0, 0, 0, 0, 0, rng.randint(1, 30)])


def underflowing(rng):
    """The second cost gets a weight of 1e-100, though its values on some paths are near 1e-290."""
    return rng.randint(1, 30) * 1e-30, 1e90 if rng.random() < 0.2 else rng.choice([0] * 9 + [1e-290, 3e-290])


def far_apart(rng):
    return rng.randint(1, 30) * 1e-200, rng.randint(1, 30) * 1e90


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("change", [mostly_prohibitive, underflowing, far_apart])
def test_the_front_is_right(change):
    for seed in range(4):
        network, rows = with_costs(seed, change)
        for pair in [("MEC:x", "MEC:y"), ("MEC:x", "MMC:y"), ("MEC:y", "MMC:x"), ("MMC:x", "MMC:y")]:
            for method in ("auto", "two-phase"):
                front = engine.solve(network, pair, method=method)
                assert front.exact
                properties.assert_true(front, np.array(brute_force.front(rows, pair)))


def test_prohibitive_costs_do_not_spoil_the_bounds():
    plain = engine.generate(engine.GridSpec(10, 10))
    costs = plain.costs.copy()
    costs[0, ::17] *= 1e18
    closed = engine.solve(dataclasses.replace(plain, costs=costs), ("MEC:c1", "MMC:c2"))
    assert closed.exact
    assert closed.stats.prefixes < 1_000_000


@pytest.mark.parametrize("seed", range(4))
def test_huge_prices_do_not_round_a_bound_up_past_a_cheap_route(seed):
    # The last arcs are dear at most times, so their prices are huge. Their cheap legs pay those too.
    builder, rng = engine.NetworkBuilder(["x", "y"]), random.Random(seed)
    for steps in range(1, 5):
        builder.leg("s", "v", 0, {steps: 1}, [0, 0], name=str(steps))
    cheap = [[own, 10 - own] for own in range(1, 10)]
    for costs in cheap:
        builder.leg("v", str(costs), range(1, 5), {1: 1}, [0, 0])
        builder.leg(str(costs), "d", 2, {1: 1}, costs)
        builder.leg(str(costs), "d", range(3, 6), {1: 1}, [rng.uniform(1e17, 9e17) for _ in "xy"])
    front = engine.solve(builder.build(origin="s", destination="d"), ("MEC:x", "MMC:y"))
    assert front.values.tolist() == cheap


def two_chancy_hops(units):
    """Two arcs in a row, with a choice of two for the second. Each strategy has a point of its own."""
    builder = engine.NetworkBuilder(["x", "y"])
    builder.leg("s", "v", 0, {1: 1, 2: 3}, [0, 0])
    for name, costs in enumerate([(4, 8), (8, 4)]):
        builder.leg("v", "d", [1, 2], {1: 1}, np.multiply(costs, units).tolist(), name=str(name))
    builder.wait("v", 1, [0, 0])
    return builder.build(origin="s", destination="d")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("units", [(1e90, 1e-290), (1e-290, 1e90), (1e-90, 1e-280), (1e35, 1e-280)])
def test_strategies_are_found_whatever_the_units(units):
    network, pair = two_chancy_hops(units), ("MEC:x", "MEC:y")
    front = engine.solve(network, pair, "adaptive", epsilon=0, time_limit=20)
    assert front.exact
    np.testing.assert_allclose(front.values / units, [[4, 8], [5, 7], [7, 5], [8, 4]])
    fixed = engine.solve(network, pair, waiting=True, method="two-phase")
    np.testing.assert_allclose(fixed.values / units, [[4, 8], [8, 4]])


@pytest.mark.parametrize("pair", [("MEC:x", "MEC:y"), ("MEC:x", "MMC:y"), ("MMC:x", "MMC:y")])
def test_a_search_ends_though_its_costs_have_too_few_digits_for_a_proof(pair):
    front = engine.solve(two_chancy_hops((1, 2.0**-1070)), pair, "adaptive", epsilon=0, time_limit=20)
    assert front.stopped == (None if front.exact else "stalled")
    assert front.values[[0, -1], 0].tolist() == [4, 8]
    assert not front.exact or len(front.points) == (2 if "MM" in pair[1] else 4)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_search_by_thresholds_takes_no_open_gap_for_a_proof(seed):
    case, pair, unit = brute_force_reliability.risky_case(seed, True, False), ("CVAR:50", "MEC:x"), 2.0**-1050
    network = case.network()
    network = dataclasses.replace(network, costs=network.costs * unit)
    front = engine.solve(network, pair, "adaptive", epsilon=0, time_limit=20)
    truth = brute_force.front(brute_force_reliability.all_values(case, pair[:1], True, False), pair)
    assert len(front.points) < len(truth)
    assert not front.exact
    assert front.stopped == "stalled"
    assert [note.values["cause"] for note in front.notes] == ["rounding"]
