import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine import InputError, RoadModel, Strategy
from engine.formats.roads.rounding import rounded_triangles


def road(*seconds):
    graph = nx.DiGraph()
    for node, time in enumerate(seconds):
        graph.add_edge(node, node + 1, travel_time=time)
    return graph


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(1, 3000), min_size=1, max_size=5), st.floats(0, 1))
def test_rounding_keeps_the_mean_and_stays_within_the_spread(means, spread):
    means = np.array(means)
    rounded = rounded_triangles(means, spread)
    assert rounded.mean == pytest.approx(means, rel=1e-9)
    assert (rounded.shortest >= np.maximum(np.floor(means - means * spread), 1)).all()
    assert (rounded.longest <= np.ceil(means + means * spread)).all()


def test_rounding_agrees_with_a_simulation():
    rng = np.random.default_rng(1)
    drawn = np.floor(rng.triangular(4.38, 7.3, 10.22, 400_000) + rng.random(400_000))
    expected = {int(steps): (drawn == steps).mean() for steps in np.unique(drawn)}
    assert rounded_triangles(np.array([7.3]), 0.4)[0] == pytest.approx(expected, abs=0.003)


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
    assert "slows 1 of 2 arcs, and adds 6.00%" in network.description
    assert "fastest route is 6 s" in network.description


def test_every_mistake_in_a_model_is_named():
    with pytest.raises(InputError) as caught:
        RoadModel(spread=2, step_seconds=float("nan"), departure="25:00", peaks=["07:00"])
    assert len(caught.value.problems) == 4


def test_a_step_too_short_for_the_limits_is_refused():
    with pytest.raises(InputError, match="horizon; the limit is"):
        engine.load(road(3600), RoadModel(step_seconds=0.01))
