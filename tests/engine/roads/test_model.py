import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine import InputError, RoadModel, Strategy
from engine.roads.variation import deviation, distributions
from tests.engine.formats.files import told


def road(*seconds):
    graph = nx.DiGraph()
    for node, time in enumerate(seconds):
        graph.add_edge(node, node + 1, travel_time=time)
    return graph


def moments(outcomes):
    times, chances = np.array(list(outcomes.items())).T
    return times @ chances, np.sqrt((times - times @ chances) ** 2 @ chances)


@settings(derandomize=True, deadline=None)
@given(st.floats(1, 3000), st.floats(0, 1 / 0.3), st.sampled_from([0.5, 1, 5, 60]))
def test_a_distribution_keeps_its_mean_and_has_few_outcomes(mean, scale, step):
    pool = distributions(np.array([mean]), np.array([scale]), step)
    assert pool.mean[0] == pytest.approx(mean, rel=1e-8)
    assert pool.shortest[0] >= 1
    assert len(pool[0]) <= (4 if mean * step <= 72 else 18)


@pytest.mark.parametrize("scale", [0.5, 1, 2])
@pytest.mark.parametrize(("seconds", "step"), [(3, 1), (9.4, 1), (70, 5), (75, 15), (400, 30), (1500, 1)])
def test_the_variance_is_proportional_to_the_mean(seconds, step, scale):
    outcomes = distributions(np.array([seconds / step]), np.array([scale]), step)[0]
    assert moments(outcomes)[1] * step == pytest.approx(deviation(seconds, scale), rel=0.07)


@pytest.mark.parametrize("pieces", [1, 12, 200])
@pytest.mark.parametrize(("leave", "free_flow", "share"), [("07:30", 600, 0.1), ("12:00", 900, 0.05)])
def test_fifteen_minutes_vary_by_a_tenth_in_a_peak_however_the_road_is_cut(pieces, leave, free_flow, share):
    network = engine.load(road(*[free_flow / pieces] * pieces), RoadModel(departure=leave))
    arrival, sd = moments(Strategy.from_path(network, list(range(pieces))).arrivals())
    assert network.clock.minutes(arrival - network.departure) == pytest.approx(15)
    assert network.clock.minutes(sd) == pytest.approx(15 * share, rel=0.05)


def test_modelled_roads_have_no_end_of_time_unless_the_user_sets_one():
    assert engine.load(road(100)).repeats
    assert engine.load(road(100), RoadModel(peaks=())).repeats == range(1)
    assert engine.load(road(100), RoadModel(window_minutes=60)).repeats
    assert engine.load(road(100), RoadModel(trip_minutes=30)).repeats is None


def test_intensity_ramps_and_wraps_around_midnight():
    model = RoadModel(peaks=[("23:00", "1:00")], ramp_minutes=60)
    hours = np.array([21.9, 22.5, 23, 24.5, 25.25, 12])
    assert model.intensity(hours * 3600).tolist() == [0, 0.5, 1, 1, 0.75, 0]


@pytest.mark.parametrize(("leave", "seconds"), [("06:30", 100), ("07:00", 150), ("08:00", 200)])
def test_the_mean_follows_the_rush_hour(leave, seconds):
    network = engine.load(road(100), RoadModel(congestion=2, step_seconds=60))
    time = next(time for time in range(network.horizon) if network.time_label(time) == leave)
    assert Strategy.from_path(network, [0], departure=time).value("MET") * 60 == pytest.approx(seconds)


def test_the_bias_of_a_long_step_is_reported():
    network = engine.load(road(4, 96), RoadModel(peaks=(), step_seconds=10))
    assert Strategy.from_path(network, [0, 1]).value("MET") == pytest.approx(10.6)
    assert "slows 1 of 2 arcs, and adds 6.00%" in told(network)
    assert "fastest route is 6 s" in told(network)


def test_every_mistake_in_a_model_is_named():
    with pytest.raises(InputError) as caught:
        RoadModel(spread=2, step_seconds=float("nan"), departure="25:00", peaks=["07:00"])
    assert len(caught.value.problems) == 4


def test_a_step_too_short_for_the_limits_is_refused():
    with pytest.raises(InputError, match="horizon; the limit is"):
        engine.load(road(3600), RoadModel(step_seconds=0.01))
