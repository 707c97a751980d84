import dataclasses
import io
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from click.testing import CliRunner
from distributed import LocalCluster

import engine
from benchmarks.streets import with_exposure, write_streets
from engine.batch import pools, runner
from explorer.cli import main
from sample_networks import SAMPLES
from tests.engine.batch.in_process import in_process

PAIR = ("MET", "MEC:c2")
GRID = engine.generate(engine.GridSpec(4, 4, horizon=200))
TRIPS = pd.DataFrame(
    {"from": ["16", "12", "15", "11"], "to": ["1", "2", "5", "1"], "departure": ["07:00", "", "6.32", "8am"]}
)
STEPS = (12, 0, 7, 24)
TROUBLE = """
import os, runpy
from engine.batch import trips
real = trips.solve
def solve(*args, origin, **options):
    print("noise")
    return os._exit(9) if origin == "12" else real(*args, origin=origin, **options)
trips.solve = solve
runpy.run_module("engine.batch.worker", run_name="__main__")
"""


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(runner, "working", in_process)


def fronts(pair=PAIR):
    rows = zip(TRIPS["from"], TRIPS["to"], STEPS, strict=True)
    return [engine.solve(GRID, pair, origin=a, destination=b, departure=step) for a, b, step in rows]


@pytest.mark.parametrize(
    ("rule", "choose"),
    [
        ({}, lambda front: front.knee()),
        ({"share": 0.9}, lambda front: front.best_for(0.9)),
        ({"budget": (0, 330)}, lambda front: front.within_budget(0, 66)),
        ({"budget": (0, "+15")}, lambda front: front.within_budget(0, front.values[0, 0] + 3)),
        ({"budget": (1, "+50%")}, lambda front: front.within_budget(1, front.values[-1, 1] * 1.5)),
    ],
)
def test_each_row_is_what_a_single_solve_gives(quick, rule, choose):
    table = engine.solve_many(GRID, TRIPS, PAIR, **rule)
    assert table["departure"].tolist() == ["07:00", "06:00", "06:35", "08:00"]
    for row, front in zip(table.itertuples(), fronts(), strict=True):
        point = choose(front)
        assert (row.status, row.arcs, row.route) == ("solved", point.arcs, " → ".join(point.path))
        assert [row.first / 5, row.second] == pytest.approx(point.values)
        assert [row.quickest_first / 5, row.quickest_second] == pytest.approx(front.values[0])
        assert (row.epsilon, row.points) == (0, len(front.points))


@pytest.mark.parametrize("pair", [("MEC:c1", "MEC:c2"), ("MEC:c1", "MET")])
def test_the_quickest_route_is_the_same_whatever_the_criteria(quick, pair):
    quickest = [front.points[0].strategy.value("MEC:c1") for front in fronts()]
    assert engine.solve_many(GRID, TRIPS, pair)["quickest_first"].tolist() == pytest.approx(quickest)


def test_a_bad_row_says_why_and_harms_no_other(quick, tmp_path):
    rows = ["99;1;", ";1;", "7;7;", "16;1;soon", "16;1;8", "1;16;", "16;1;", "2;1;2031-05-04 07:00"]
    file = tmp_path / "trips.csv"
    file.write_text(
        "Origin;Destination;Departure time;status\n" + ";x\n".join([*rows, ""]), encoding="cp1252"
    )
    table = engine.solve_many(GRID, file, PAIR, budget=(0, 100))
    reasons = (
        'no node "99"',
        "is empty",
        'both "7"',
        "no time of day",
        "no time of day",
        "route",
        "best needs",
        "solved",
    )
    assert [reason in status for reason, status in zip(reasons, table["status"], strict=True)] == [True] * 8
    assert table["first"].notna().tolist() == [False] * 7 + [True]
    assert (table["departure"].iloc[-1], set(table["status (given)"])) == ("07:00", {"x"})


def test_a_departure_that_could_mean_another_time_is_not_guessed(quick):
    stamps = ["2031-05-04T07:00+02:00", "2031-05-04T07:00Z", "2031-05-04", "7"]
    table = engine.solve_many(GRID, pd.DataFrame({"from": "2", "to": "1", "hour": stamps}), PAIR)
    assert (table["status"] == "solved").tolist() == [True, False, False, False]
    assert table["departure"].tolist() == ["07:00", *stamps[1:]]


def test_a_frame_may_hold_numbers_and_coordinates(quick):
    steps = pd.DataFrame({"from": [16, 12], "to": [1, 2], "departure": [12, None]})
    assert engine.solve_many(GRID, steps, PAIR).equals(engine.solve_many(GRID, TRIPS[:2], PAIR))
    mapped = dataclasses.replace(GRID, positions=GRID.positions / 100 + [8, 49], geographic=True)
    (x, y), (to_x, to_y) = mapped.positions[[10, 5]]
    places = pd.DataFrame([{"from": "Depot", "Origin lat": y, "origin_lng": x, "to": f"{to_y},{to_x}"}])
    row = engine.solve_many(mapped, places, PAIR).iloc[0]
    assert row[["from (given)", "origin", "destination", "status"]].tolist() == ["Depot", "11", "6", "solved"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trips": pd.DataFrame({"who": ["a"], "where": ["b"]})}, 'needs the columns "from" and "to"'),
        ({"criteria": ("MET", "MEC:tolls")}, "no cost"),
        ({"criteria": ("PCT:90", "CVAR:90")}, "cannot be paired"),
        ({"share": 2}, "from 0 to 1"),
        ({"share": 0.5, "budget": (0, 5)}, "not by both"),
        ({"budget": 5}, "criterion 0 or 1"),
        ({"budget": (0, "soon")}, "A budget is a number"),
        ({"epsilon": 5}, "under 1"),
        ({"workers": 0}, "at least 1"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_what_would_fail_every_row_is_refused_at_once(options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.solve_many(**{"network": GRID, "trips": TRIPS} | options)


def test_users_text_stays_text_in_the_files(quick):
    table = engine.solve_many(
        GRID, TRIPS.assign(note="=1+1", address="1 Mill Road\r\nTown", to=["1", "2", "5", "@no"]), PAIR
    )
    csv, workbook = io.BytesIO(), io.BytesIO()
    engine.save_trips(GRID, table, csv)
    engine.save_trips(GRID, table, workbook, format="xlsx")
    written = pd.read_csv(io.BytesIO(csv.getvalue()))
    assert (written["note"][0], written["to"][3]) == ("'=1+1", "'@no")
    cell = openpyxl.load_workbook(workbook).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    for own in (written, pd.read_excel(workbook, engine="openpyxl")):
        np.testing.assert_allclose(own["first"], table["first"])


@pytest.mark.parametrize("kind", ["geojson", "gpkg"])
def test_a_gis_file_has_the_line_of_each_solved_trip(quick, tmp_path, kind):
    mapped = dataclasses.replace(GRID, positions=GRID.positions / 100 + [8, 49], geographic=True)
    table = engine.solve_many(mapped, TRIPS.assign(Route="north", to=["1", "2", "5", "99"]), PAIR)
    engine.save_trips(mapped, table, tmp_path / f"trips.{kind}")
    written = pyogrio.read_arrow(tmp_path / f"trips.{kind}")[1].to_pandas()
    *lines, none = shapely.from_wkb(written.iloc[:, -1])
    for line, route in zip(lines, table["route"], strict=False):
        nodes = [int(node) - 1 for node in route.split(" → ")]
        np.testing.assert_allclose(line.coords, mapped.positions[nodes])
    assert none is None
    assert (written["Route (given)"][0], written["first"][0]) == ("north", pytest.approx(table["first"][0]))
    with pytest.raises(engine.InputError, match="longitude"):
        engine.save_trips(GRID, table, tmp_path / f"trips.{kind}")


def test_a_journal_serves_only_the_same_question(quick, tmp_path):
    def kept(network=GRID, trips=TRIPS, **options):
        seen = []
        engine.solve_many(
            network,
            trips,
            PAIR,
            journal=tmp_path / "kept",
            progress=lambda done, _: seen.append(done),
            **options,
        )
        return seen[0]

    dearer = engine.Draft.of(GRID).scale_cost(0, "c2", 2).network()
    assert [kept(trips=TRIPS[2:]), kept(), kept(), kept(share=1), kept(dearer)] == [0, 2, 4, 0, 0]
    (tmp_path / "kept").write_text("My notes")
    with pytest.raises(engine.InputError, match="no journal"):
        kept()
    assert (tmp_path / "kept").read_text() == "My notes"


def test_workers_and_a_cluster_give_the_same_and_a_dead_worker_costs_one_row(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(runner, "working", in_process)
        expected = engine.solve_many(GRID, TRIPS, PAIR)
    with monkeypatch.context() as patch:
        patch.setattr(pools, "WORKER_COMMAND", (sys.executable, "-c", TROUBLE))
        table = engine.solve_many(GRID, TRIPS, PAIR, workers=2, journal=tmp_path / "kept")
    assert "ended with code 9" in table["status"][1]
    assert table.drop(1).equals(expected.drop(1))
    options = {
        "n_workers": 2,
        "processes": False,
        "protocol": "tcp",
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster:
        for journal in (None, tmp_path / "kept"):
            assert engine.solve_many(
                GRID, TRIPS, PAIR, scheduler=cluster.scheduler_address, journal=journal
            ).equals(expected)
        assert cluster.scheduler.n_tasks == (1 + 4) + (1 + 1)  # the network, and then the trips


def test_a_killed_command_goes_on_with_nothing_lost(quick, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(engine.__file__).parents[1]))
    monkeypatch.chdir(tmp_path)
    town = SAMPLES["town"].load()
    engine.save(town, "town.json")
    trips = pd.DataFrame([(a, b) for a in town.nodes[:10] for b in town.nodes[-20:]], columns=["from", "to"])
    trips.to_csv("trips.csv", index=False)
    words = ["batch", "town.json", "--trips", "trips.csv", "--out", "out.csv", "--workers", "1"]
    journal = tmp_path / "out.csv.journal"
    with subprocess.Popen([sys.executable, "-m", "explorer", *words], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and (not journal.exists() or journal.read_bytes().count(b"\n") < 5):
            time.sleep(0.005)
        process.kill()
    done = journal.read_bytes().count(b"\n")
    with journal.open("ab") as stream:
        stream.write(b'\n["a line that was cut')
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert (result.exit_code, journal.exists()) == (0, False)
    assert f"{done} of 200 trips are kept" in result.stderr
    whole = io.BytesIO()
    engine.save_trips(town, engine.solve_many(town, trips), whole)
    assert (tmp_path / "out.csv").read_bytes() == whole.getvalue()


def test_a_narrowed_question_is_stated_and_can_be_widened(quick, tmp_path):
    town = with_exposure(write_streets(tmp_path, 2000))
    trips = pd.DataFrame({"from": [town.origin], "to": [town.destination], "departure": ["07:10"]})
    narrow, wide = (
        engine.solve_many(town, trips, ("MET", "MEC:exposure"), share=1, epsilon=0.5, slowdown=most).iloc[0]
        for most in (1.05, np.inf)
    )
    assert narrow["slowdown"] == 1.05
    assert np.isnan(wide["slowdown"])
    assert narrow["first"] <= 1.05 * narrow["quickest_first"] < wide["first"]


def test_a_deadline_after_midnight_is_ahead_of_an_evening_trip(quick):
    roads = engine.load(pd.DataFrame({"from": ["a"], "to": ["b"], "minutes": [10], "toll": [1]}))
    trips = pd.DataFrame({"from": "a", "to": "b", "departure": ["23:50", "00:05", "00:25", "09:00"]})
    table = engine.solve_many(roads, trips, ("LATE:00:30", "MEC:toll"))
    assert table["first"].tolist() == pytest.approx([0, 0, 100, 100], abs=0.1)
