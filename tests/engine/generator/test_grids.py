import hashlib
import math

import numpy as np
import pytest

import engine
from engine import GridSpec, generate
from engine.generator.traffic import peak_levels


def mean_times(network):
    return np.where(network.legs >= 0, network.distributions.mean[network.legs], np.nan)


def test_a_seed_gives_the_same_grid_in_every_release():
    network = generate(GridSpec.preset(3, seed=7))
    arrays = network.costs, network.wait_costs, network.legs, network.distributions.weights
    digest = hashlib.sha256(b"".join(array.astype("<i8").tobytes() for array in arrays))
    assert digest.hexdigest()[:16] == "e29d836e569ce4ea"
    assert (generate(GridSpec.preset(3, seed=8)).costs != network.costs).any()


@pytest.mark.parametrize(("paper_class", "size"), [(1, (40, 130, 144)), (2, (100, 356, 288))])
def test_the_classes_follow_table_2_and_differ_only_in_their_waits(paper_class, size):
    plain, waiting = (generate(GridSpec.preset(paper_class + step)) for step in (0, 2))
    assert (len(plain.nodes), plain.arc_count, plain.horizon) == size
    assert (plain.distributions.shortest.min(), plain.distributions.longest.max()) == (3, 20)
    costs = plain.costs[:, plain.legs >= 0]
    assert 1 <= costs.min() < 2000 < costs.max() <= 2200
    assert (plain.costs == waiting.costs).all()
    assert (plain.legs == waiting.legs).all()
    assert not plain.has_waits
    assert (waiting.wait_steps[1:-1, :-1] == 1).all()
    assert not waiting.wait_steps[[0, -1]].any()
    assert 1 <= waiting.wait_costs[:, 1:-1, :-1].min() < waiting.wait_costs.max() <= 550


def test_arcs_join_neighbours_and_the_trip_runs_from_bottom_right_to_top_left():
    network = generate(GridSpec(3, 4))
    assert (np.abs(network.positions[network.tails] - network.positions[network.heads]).sum(1) == 1).all()
    origin, destination = map(network.node_index, (network.origin, network.destination))
    assert network.positions[[origin, destination]].tolist() == [[2, 0], [0, 3]]
    assert origin not in network.heads
    assert destination not in network.tails


def test_peaks_ramp_up_hold_and_ramp_down_in_every_cycle():
    network = generate(GridSpec(2, 2, 400, perturbation=0, cost_range=(1000, 1000)))
    day = np.interp(np.arange(144), [6, 26, 46, 66, 75, 95, 115, 135], [1, 2, 2, 1] * 2)
    means = mean_times(network)[0]
    assert means[:288] / means[0] == pytest.approx(np.tile(day, 2), abs=1e-4)
    assert network.costs[1, 0, :144] == pytest.approx(1000 * day)


def test_travel_times_are_binomial_and_exist_only_if_they_fit():
    chance = (10.5 - 7) / 7  # halfway up the ramp the mean is 10.5, and times run from 7 to 14
    binomial = {7 + hits: math.comb(7, hits) * chance**7 for hits in range(8)}
    network = generate(GridSpec(1, 2, 31, off_peak_times=(7, 7)))
    assert network.travel_times(0, 16) == pytest.approx(binomial, abs=1e-5)
    assert (network.legs[0] >= 0).tolist() == [True] * 17 + [False] * 14


def test_cost_types():
    specs = {costs: GridSpec(12, 12, 20, costs, perturbation=0) for costs in GridSpec.COST_TYPES}
    timed, free, opposed = (generate(spec) for spec in specs.values())
    assert abs(np.corrcoef(free.costs[:, :, 0])[0, 1]) < 0.15
    first, second = opposed.costs[:, :, 0]
    assert np.where(first > 500, second <= 1001 - first, second >= 1001 - first).all()
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(-0.92, abs=0.03)
    assert timed.costs[0] == pytest.approx(np.nan_to_num(mean_times(timed)))
    assert (timed.costs[1] == free.costs[1]).all()


def test_the_default_horizon_grows_with_the_grid():
    assert generate(GridSpec(3, 4, peaks=0, off_peak_times=(8, 8), slack=0)).horizon == (3 + 4) * 10
    assert generate(GridSpec(10, 10)).horizon == GridSpec.preset(2).horizon


def test_fresh_costs_have_no_memory_and_no_peaks():
    costs = generate(GridSpec(1, 2, 3000, fresh_costs=True)).costs[0, 0, :2900]
    assert abs(np.corrcoef(costs[1:], costs[:-1])[0, 1]) < 0.1
    assert 990 < costs.max() <= 1000


def test_the_second_cost_can_fall_in_peaks():
    spec = GridSpec(1, 2, 99, second_cost_falls=True, peak_increase=0.5, perturbation=0, cost_range=(80, 80))
    assert generate(spec).costs[:, 0, [0, 30]].tolist() == [[80, 120], [80, 40]]


def test_peaks_can_be_kept_to_some_directions():
    network = generate(GridSpec(3, 3, peak_directions=("west",)))
    goes_west = network.positions[network.heads, 0] < network.positions[network.tails, 0]
    assert mean_times(network)[:, 30] / mean_times(network)[:, 0] == pytest.approx(1 + goes_west, abs=1e-4)


def test_off_peak_can_be_certain():
    network = generate(GridSpec(3, 3, steady_off_peak=True))
    assert len(network.travel_times(0, 0)) == 1 < len(network.travel_times(0, 30))
    assert (network.costs[:, :, :6] == network.costs[:, :, :1]).all()


def test_opposite_arcs_can_be_the_same():
    network = generate(GridSpec(3, 3, symmetric=True))
    [there], [back] = network.arcs_between("4", "5"), network.arcs_between("5", "4")
    assert (network.legs[there] == network.legs[back]).all()
    assert (network.costs[:, there] == network.costs[:, back]).all()


def test_penalties_punish_early_and_late_arrival():
    penalties = generate(GridSpec(2, 2, 41, penalty=100)).penalties
    assert penalties[:, 0, ::10].tolist() == [[100, 50, 0, 50, 100], [0, 50, 100, 50, 0]]
    assert not penalties[:, 1:].any()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"base": 0}, "`base` must be a whole number"),
        ({"seed": 1.5}, "`seed`"),
        ({"spread": float("nan")}, "`spread`"),
        ({"costs": "positive"}, "time-cost, uncorrelated, negative"),
        ({"cost_range": (5, 1)}, "`cost_range`"),
        ({"peak_directions": ["up"]}, '"up"'),
        ({"correlation": 2}, "from -1 to 1"),
        ({"correlation": 0, "costs": "time-cost"}, "c1 is the travel time"),
        ({"peaks": 3}, "do not fit"),
        ({"base": 1, "height": 1}, "two nodes"),
        ({"horizon": 3}, "Make it longer"),
        ({"base": 400, "height": 400}, "too large"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(engine.InputError, match=message):
        generate(GridSpec(**settings))


def test_a_class_number_in_place_of_a_spec_is_refused():
    with pytest.raises(engine.InputError, match=r"GridSpec\.preset"):
        generate(1)


@pytest.mark.parametrize(
    ("ramp", "expected"),
    [(0, [0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0]), (2, [0, 0, 0, 1, 2, 2, 1, 0, 1, 2, 2, 1])],
)
def test_peaks_are_spread_over_the_cycle_and_repeat(ramp, expected):
    spec = GridSpec(cycle=12, peaks=2, first_peak=2, peak_ramp=ramp, peak_hold=1)
    assert (peak_levels(spec, 24) * max(ramp, 1)).tolist() == expected * 2


@pytest.mark.parametrize("correlation", [-1, -0.6, 0, 0.3, 1])
def test_the_costs_have_the_correlation_that_is_asked_for_and_stay_uniform(correlation):
    network = generate(GridSpec(correlation=correlation, fresh_costs=True))
    first, second = network.costs[:, network.legs >= 0]
    assert np.corrcoef(first, second)[0, 1] == pytest.approx(correlation, abs=0.02)
    assert np.percentile(second, [0, 25, 50, 75, 100]) == pytest.approx([1, 250, 500, 750, 1000], abs=15)
    assert (network.costs[0] == generate(GridSpec(fresh_costs=True)).costs[0]).all()


def test_certain_times_have_one_outcome_next_to_the_mean():
    certain, usual = (generate(GridSpec.preset(1, certain_times=own)) for own in (True, False))
    assert (certain.distributions.shortest == certain.distributions.longest).all()
    assert 0 < np.nanmax(np.abs(mean_times(certain) - mean_times(usual))) <= 0.501
