"""An endless network gives the answers of the same network with a horizon that is far too long to matter."""

import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

import engine
from engine import Clock, InputError, Network, Strategy
from engine.model import limits
from engine.model.distributions import DistributionPool
from engine.solvers import room


def random_endless(seed, repeats, nodes=6):
    """The network, and a finite one that is unrolled step by step."""
    rng, pool = np.random.default_rng(seed), DistributionPool()
    for _ in range(8):
        pool.add({int(rng.integers(1, 6)): 3, int(rng.choice([2, 7, 25])): 1})
    pool = pool.freeze()
    pairs = [
        (a, b) for a in range(nodes) for b in range(nodes) if b == a + 1 or (a != b and rng.random() < 0.3)
    ]
    legs = rng.integers(0, len(pool), (len(pairs), repeats.stop))
    costs = rng.integers(0, 6, (2, len(pairs), 1 if seed % 2 else repeats.stop)) * np.ones(legs.shape)

    def network(steps, **more):
        own = legs[:, steps].copy()
        if not more:
            own[np.arange(len(steps)) + pool.longest[own] >= len(steps)] = -1
        by_node = np.zeros((2, nodes, len(steps)))
        tails, heads = np.array(pairs).T
        return Network(
            nodes=tuple(map(str, range(nodes))), tails=tails, heads=heads, distributions=pool, legs=own,
            cost_names=("a", "b"), costs=costs[:, :, steps], wait_steps=by_node[0], wait_costs=by_node,
            penalties=by_node, origin="0", destination=str(nodes - 1), **more,
        )  # fmt: skip

    steps = [*range(repeats.start), *list(repeats) * 1200][:1200]
    return network(list(range(repeats.stop)), repeats=repeats), network(steps)


@pytest.mark.parametrize("repeats", [range(1), range(7), range(4, 5), range(3, 8)])
@pytest.mark.parametrize("seed", range(4))
def test_no_route_is_lost_at_any_departure(seed, repeats, monkeypatch):
    monkeypatch.setattr(room, "_SHORT", 0)
    endless, finite = random_endless(seed, repeats)
    pairs = [
        ("MET", "MEC:a"),
        ("MMT", "MMC:b"),
        ("MEC:a", "MEC:b"),
        ("PCT:95", "MEC:a"),
        ("CVAR:50", "MEC:b"),
        ("MET", "MMT"),
    ]
    for departure in (0, 5, endless.horizon - 1, 700):
        for pair in [*pairs, (f"LATE:{departure + 12}", "MEC:b")]:
            ours, true = (
                engine.solve(each, pair, epsilon=0, departure=departure) for each in (endless, finite)
            )
            assert ours.values == pytest.approx(true.values)
    ranked = (engine.best_paths(each, 200, "MET", departure=600) for each in (endless, finite))
    ours, true = ([path.value("MET") for path in paths] for paths in ranked)
    assert ours == pytest.approx(true)
    ours, true = (engine.latest_departure(each, 800, 0.6) for each in (endless, finite))
    assert ours.departure == true.departure
    again = Strategy.from_path(endless, true.arcs, departure=true.departure)
    assert again.arrivals() == pytest.approx(true.arrivals())
    assert Strategy.from_decisions(endless, true.decisions(), departure=true.departure).arcs == true.arcs


@pytest.mark.parametrize("seed", [0, 2])
@pytest.mark.parametrize("routing", ["a-priori", "adaptive"])
def test_waiting_for_the_cheap_times_is_not_cut_short(seed, routing):
    least = [
        engine.solve(each, ("MET", "MEC:a"), routing, engine.Waiting(), epsilon=0.01, departure=300).values[
            -1, 1
        ]
        for each in random_endless(seed, range(40), nodes=4)
    ]
    assert least[0] == pytest.approx(least[1], rel=0.011)


@pytest.mark.parametrize("dense_cells", [limits.DENSE_CELLS, 0])
def test_json_keeps_the_cycle(dense_cells, monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CELLS", dense_cells)
    endless, finite = random_endless(0, range(3, 8))
    engine.save(endless, stream := io.BytesIO())
    read = engine.load(io.BytesIO(stream.getvalue()))
    assert (read.repeats, read.horizon, read.by_period) == (range(3, 8), endless.horizon, not dense_cells)
    assert [read.travel_times(1, time) for time in range(900)] == [
        finite.travel_times(1, time) for time in range(900)
    ]
    assert ((np.asarray(read.until(1200).legs) < 0) == (np.asarray(finite.legs) < 0)).all()


@pytest.mark.parametrize("criterion", ["MET", "PCT:90", "CVAR:10", "LATE:20012"])
def test_a_gamble_that_rarely_takes_very_long_is_kept(criterion):
    rows = [("a", "b", 2, 1, 0), ("b", "z", 30, 1, 0), ("a", "c", 1, 0.999, 1), ("a", "c", 3000, 0.001, 1)]
    rows += [("c", "z", 1, 0.999, 1), ("c", "z", 3000, 0.001, 1), ("z", "far", 9000, 1, 0)]
    roads = engine.load(pd.DataFrame(rows, columns=["from", "to", "travel_time", "probability", "toll"]))
    front = engine.solve(roads, (criterion, "MEC:toll"), origin="a", destination="z", departure=20_000)
    assert [point.path for point in front.points] == [("a", "c", "z"), ("a", "b", "z")]
    assert front.network.horizon < 30_000


def test_adapting_on_a_long_list_gives_the_front_of_a_long_horizon():
    rows = [(at, at + step, 50 * step**2 + at % 3, 3 - step) for at in range(5) for step in (1, 2)]
    frame = pd.DataFrame(rows, columns=["from", "to", "mean (min)", "toll"]).assign(sd=0.4)
    roads = engine.load(frame, engine.TableOptions(step_minutes=1))
    ours, true = (
        engine.solve(each, ("MMT", "MEC:toll"), "adaptive", epsilon=0) for each in (roads, roads.until(1500))
    )
    assert ours.exact
    assert ours.values == pytest.approx(true.values)


def test_trips_share_their_unrolled_network():
    endless, _ = random_endless(1, range(7))
    first, second = (engine.solve(endless, departure=step).network for step in (5000, 5001))
    assert first is second


def test_a_deadline_just_after_the_first_step_is_kept_by_leaving_the_day_before():
    endless = dataclasses.replace(random_endless(1, range(1))[0], clock=Clock(60))
    spare = 600 - engine.latest_departure(endless, "10:00").departure
    assert engine.latest_departure(endless, "00:01").departure == 1441 - spare


@pytest.mark.parametrize("repeats", [3, range(0), range(0, 4, 2), range(10**6)])
def test_a_wrong_cycle_is_refused(repeats):
    with pytest.raises(InputError, match="`repeats` must be"):
        dataclasses.replace(random_endless(1, range(1))[0], repeats=repeats)
