import dataclasses
import socket
import sys

import pytest
from distributed import LocalCluster

import engine
from engine import Study
from engine.batch import pools

TROUBLE = """
import os, runpy
from engine.study import instance
real = instance.generate
def generate(spec):
    if spec.seed == 12:
        os._exit(9)
    if spec.seed == 13:
        raise MemoryError("no room")
    return real(spec)
instance.generate = generate
runpy.run_module("engine.batch.worker", run_name="__main__")
"""


@pytest.fixture
def small(tmp_path):
    return Study([1], ["negative"], ["worst-case"], [1, 2], folder=tmp_path)


def counts(results):
    return results.instances()[["seed", "points", "extreme_points", "triangle_points_max", "states"]]


def test_the_default_is_the_papers_whole_study(tmp_path):
    results = Study(folder=tmp_path).results()
    assert (results.total, results.done, list(results.titles)) == (100, 0, ["2", "3", "4", "5", "6", "4.7"])
    assert not list(tmp_path.iterdir())


def test_the_statistics_are_those_of_the_fronts(tmp_path):
    results = Study([1, 3], ["negative"], seeds=[1], folder=tmp_path).run(workers=1)
    assert (results.done, results.failures, results.cut_short) == (4, {}, {})
    ours = results.summary().query("`class` != 'all'").set_index(["table", "statistic"])["ours"].sort_index()
    grid = engine.generate(engine.GridSpec.preset(1, seed=1))
    front = engine.solve(grid, ("MEC:c1", "MEC:c2"))
    (left, top), (right, bottom) = front.values[[0, -1]]
    extreme = len(front.hull)
    expected = {
        "points": len(front.points),
        "extreme_points": extreme,
        "triangles": extreme - 1,
        "triangle_points": (len(front.points) - extreme) / (extreme - 1),
        "increase_1": 100 * (right - left) / left,
        "increase_2": 100 * (top - bottom) / bottom,
    }
    assert {name: ours["3"][name] for name in expected} == pytest.approx(expected)
    assert ours["4"]["points"] == len(engine.solve(grid, ("MMC:c1", "MMC:c2")).points)
    assert ours["5"]["extreme_points"] > extreme
    assert ours["5"]["triangle_epsilon_max"] >= ours["5"]["triangle_epsilon"] > 0
    adaptive = engine.solve(grid, ("MEC:c1", "MEC:c2"), routing="adaptive", epsilon=0.01)
    gap = max(min(max(1 - other / own) for own in front.values) for other in adaptive.values)
    assert ours["4.7"]["gap"] == pytest.approx(100 * gap)
    assert ours["4.7"]["gap"] <= ours["4.7"]["gap_at_most"] <= ours["4.7"]["gap"] + 1
    assert ours["4.7"]["adaptive_epsilon_max"] <= 1


def test_a_stopped_study_goes_on_where_it_was(small, tmp_path):
    study, seen = dataclasses.replace(small, seeds=range(500)), []
    stopped = study.run(workers=1, progress=lambda so_far: seen.append(so_far.done), cancel=lambda: seen[-1])
    assert seen == list(range(stopped.done + 1))
    assert 0 < stopped.done == study.results().done < 500
    kept = {path: path.read_bytes() for path in tmp_path.glob("*.json")}
    assert dataclasses.replace(small, seeds=range(stopped.done + 2)).run().done == stopped.done + 2
    assert {path: path.read_bytes() for path in kept} == kept
    study.forget()
    assert not list(tmp_path.glob("*.json"))


def test_a_crash_or_an_error_loses_only_its_own_instance(small, tmp_path, monkeypatch):
    study = dataclasses.replace(small, seeds=[11, 12, 13, 14])
    with monkeypatch.context() as patch:
        patch.setattr(pools, "WORKER_COMMAND", (sys.executable, "-c", TROUBLE))
        results = study.run(workers=1)
    assert results.instances()["status"].tolist() == ["solved", "failed", "failed", "solved"]
    crash, error = study.results().failures.values()
    assert "ended with code 9" in crash
    assert error == "MemoryError: no room"
    assert "2 of 4, 2 failed" in results.markdown("4")
    assert study.run(workers=1).done == 4
    assert not list((tmp_path / "failed").iterdir())


def test_an_instance_at_the_time_limit_is_reported_and_tried_again_with_more_time(small):
    hurried = dataclasses.replace(small, classes=[2], seeds=[1], time_limit=1e-6)
    results = hurried.run()
    assert results.cut_short == {"class2-negative-worst-case-seed1": "time limit"}
    assert "0 of 1, 1 cut short" in results.markdown("4")
    assert results.summary()["ours"].isna().all()
    assert (hurried.results().done, dataclasses.replace(hurried, time_limit=5).results().done) == (1, 0)


def test_a_cluster_gives_the_same_results_and_its_loss_keeps_them(small, tmp_path, monkeypatch):
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        remote = small.run(scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3
        monkeypatch.setattr(pools, "_CONNECT_SECONDS", 3)
        longer = dataclasses.replace(small, seeds=range(1, 500))
        with pytest.raises(engine.StdnError, match="cluster was lost"):
            longer.run(
                scheduler=cluster.scheduler_address,
                progress=lambda so_far: so_far.done == 3 and cluster.close(),
            )
    assert longer.results().done >= 3
    local = dataclasses.replace(small, folder=tmp_path / "local").run()
    assert remote.done == 2
    assert counts(remote).equals(counts(local))


def test_a_scheduler_that_does_not_answer_is_named(small, monkeypatch):
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(engine.InputError, match="No Dask scheduler answers"):
            small.run(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_cluster_needs_the_extra(small, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(engine.InputError, match=r"\[cluster\]"):
        small.run(scheduler="unused")


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"classes": [5]}, "classes 1, 2, 3, 4, not 5"),
        ({"costs": []}, "one or more of the cost types"),
        ({"seeds": [-1]}, "0 or more"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"costs": ["time-cost"], "criteria": ["worst-case"]}, "need two costs"),
    ],
)
def test_bad_choices_are_refused(choices, message):
    with pytest.raises(engine.InputError, match=message):
        Study(**choices)
