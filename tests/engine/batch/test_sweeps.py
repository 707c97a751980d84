import dataclasses

import numpy as np
import pytest
from distributed import LocalCluster

import engine
from engine import GridSpec
from engine.batch import runner
from tests.engine.batch.in_process import in_process

SPEC, PAIR = GridSpec(3, 4, slack=1), ("MEC:c1", "MEC:c2")


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(runner, "working", in_process)


@pytest.mark.parametrize("freedom", ["adapting", "waiting"])
def test_each_row_is_what_single_solves_give(quick, freedom):
    vary = {"peak_increase": np.array([0.5, 2]), "correlation": [-0.5]}
    table = engine.sweep(SPEC, vary, seeds=[2, 1], freedom=freedom)
    assert table.iloc[:, :3].to_numpy().tolist() == [
        [peak, -0.5, seed] for peak in (0.5, 2) for seed in (2, 1)
    ]
    waits = freedom == "waiting"
    for row in table.itertuples():
        grid = engine.generate(
            dataclasses.replace(
                SPEC, peak_increase=row.peak_increase, correlation=-0.5, seed=row.seed, waiting=waits
            )
        )
        free = engine.solve(grid, PAIR, "a-priori" if waits else "adaptive", waits, epsilon=0.01)
        both = engine.compare(engine.solve(grid, PAIR), free)
        summary = both.summary(0)
        assert (row.status, row.epsilon, row.saving) == ("solved", both.epsilon, summary.typical)
        assert (row.saving_least, row.saving_most) == summary.typical_range
        assert row.beyond_mixing == pytest.approx(summary.typical - summary.typical_mixing)
        assert row.restricted_proven == 0 <= row.free_proven <= 0.01
    assert table["saving"].max() > 0


def test_no_spread_means_certain_times_and_then_adapting_gains_nothing(quick):
    spec = dataclasses.replace(SPEC, cost_range=(500, 1000))  # so that no loop pays as a way to wait
    table = engine.sweep(spec, {"spread": [0, 0.01]}, seeds=[1, 2])
    assert table["certain_times"].tolist() == [True, True, False, False]
    assert (table["epsilon"] > 0).tolist() == [False, False, True, True]


def test_a_grid_without_a_route_costs_its_row_and_a_cancel_leaves_the_rest(quick):
    seen = []
    table = engine.sweep(
        SPEC,
        {"horizon": [150, 3, 12, 150]},
        progress=lambda done, _: seen.append(done),
        cancel=lambda: 3 in seen,
    )
    solved, no_arc, no_route, left = table["status"]
    assert (solved, left) == ("solved", "not run")
    assert "Make it longer" in no_arc
    assert "horizon" in no_route
    assert table["saving"].notna().tolist() == [True, False, False, False]


def test_a_worker_and_a_cluster_give_the_same():
    local = engine.sweep(SPEC, {"spread": [0, 0.5]}, workers=1)
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, **options) as cluster:
        assert engine.sweep(SPEC, {"spread": [0, 0.5]}, scheduler=cluster.scheduler_address).equals(local)
    assert set(local["status"]) == {"solved"}


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({}, {}, "one or two"),
        ({"colour": [1]}, {}, "cannot be varied"),
        ({"spread": 0.5}, {}, "a list"),
        ({"spread": [0, 7]}, {}, "`spread` must be"),
        ({"spread": [0]}, {"seeds": range(10**9)}, "up to 100,000"),
        ({"spread": [0]}, {"freedom": "flying"}, "adapting"),
        ({"spread": [0]}, {"criteria": ("MET", "MEC:toll")}, "no cost"),
    ],
)
def test_bad_sweeps_are_refused_at_once(vary, options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.sweep(SPEC, vary, **options)
