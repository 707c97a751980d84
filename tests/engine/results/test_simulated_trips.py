"""Trips drawn at random, by the strategy's own decisions, against the values that a front reports."""

import numpy as np
import pytest

import engine

TRIPS = 4000


@pytest.fixture(scope="module")
def grid():
    return engine.generate(engine.GridSpec.preset(3, penalty=300, wait_cost_range=(1, 20), seed=4))


def simulate(strategy, rng):
    """For each trip: its travel time, then each cost."""
    network, totals = strategy.network, np.zeros((TRIPS, 3))
    choices = {(network.node_index(d.node), d.time): d.arc for d in strategy.decisions()}
    nodes = np.full(TRIPS, network.node_index(strategy.origin))
    times, end = np.full(TRIPS, strategy.departure), network.node_index(strategy.destination)
    for time in range(network.horizon):
        for node in set(nodes[times == time].tolist()) - {end}:
            here, arc = np.flatnonzero((nodes == node) & (times == time)), choices[node, time]
            if arc is None:
                totals[here, 1:] += network.wait_costs[:, node, time]
                times[here] += network.wait_steps[node, time]
            else:
                outcomes = network.travel_times(arc, time)
                totals[here, 1:] += network.costs[:, arc, time]
                times[here] += rng.choice(list(outcomes), len(here), p=list(outcomes.values()))
                nodes[here] = network.heads[arc]
    assert (nodes == end).all()
    totals[:, 0] = times - strategy.departure
    totals[:, 1:] += network.penalties[:, end, times].T
    return totals


@pytest.mark.parametrize("waiting", [False, True])
@pytest.mark.parametrize("routing", ["a-priori", "adaptive"])
def test_trips_agree_with_the_front(grid, routing, waiting):
    front = engine.solve(grid, ("MEC:c1", "MEC:c2"), routing, waiting, epsilon=0.03, departure=2)
    rng, points = np.random.default_rng(0), front.points[:: max(len(front.points) // 3, 1)]
    for point in points:
        strategy = point.strategy
        totals, values = simulate(strategy, rng), strategy.values()
        error = totals.mean(axis=0) - (values["MET"], *point.values)
        assert (abs(error) <= 4.5 * totals.std(axis=0) / TRIPS**0.5).all()
        assert (totals.max(axis=0) <= [values["MMT"], values["MMC:c1"], values["MMC:c2"]]).all()
        for time, probability in strategy.arrivals().items():
            assert np.mean(totals[:, 0] == time - 2) == pytest.approx(probability, abs=0.03)
    assert any(point.path is None for point in front.points) == (routing == "adaptive")
    assert any(d.arc is None for point in points for d in point.strategy.decisions()) == waiting
