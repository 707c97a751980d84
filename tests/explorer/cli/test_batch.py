"""`stdn batch` and `stdn sweep`."""

import io
import signal
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import engine
from engine.batch import runner, trips
from explorer.cli import main
from tests.engine.batch.in_process import in_process

GRID = engine.generate(engine.GridSpec(4, 4, horizon=200))
BATCH = "batch grid.json --trips trips.csv"


@pytest.fixture
def stdn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "working", in_process)
    engine.save(GRID, "grid.json")
    Path("trips.csv").write_text("from,to\n16,1\n12,2\nnowhere,1\n")
    return lambda arguments: CliRunner().invoke(main, arguments.split(), catch_exceptions=False)


def test_the_options_reach_the_rule_and_a_bad_row_is_no_failure(stdn):
    result = stdn(f"{BATCH} --criteria MEC:c1,MET --budget c1=+20% --departure 07:00")
    expected = engine.solve_many(GRID, "trips.csv", ("MEC:c1", "MET"), budget=(0, "+20%"), departure=12)
    assert result.exit_code == 0
    assert "2 of 3 trips solved" in result.stderr
    assert pd.read_csv(io.BytesIO(result.stdout_bytes))["second"][:2].tolist() == pytest.approx(
        expected["second"][:2].tolist()
    )


def test_ctrl_c_writes_what_is_done_and_the_same_command_goes_on(stdn, monkeypatch):
    def interrupted(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        return engine.solve(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(trips, "solve", interrupted)
        assert stdn(f"{BATCH} --out table.xlsx").exit_code == 130
    assert pd.read_excel("table.xlsx", engine="openpyxl")["status"].tolist() == [
        "solved",
        "not run",
        "not run",
    ]
    assert "1 of 3 trips are kept" in stdn(f"{BATCH} --out table.xlsx").stderr
    assert pd.read_excel("table.xlsx", engine="openpyxl")["status"][1] == "solved"


def test_a_sweep_prints_its_means_and_writes_its_rows(stdn):
    result = stdn(
        "sweep --vary spread=0,0.5 --set base=3 --set height=3 --set cost-range=5~50 --seeds 1-2 --out s.csv"
    )
    expected = engine.sweep(engine.GridSpec(3, 3, cost_range=(5, 50)), {"spread": [0, 0.5]}, seeds=[1, 2])
    assert pd.read_csv("s.csv")["saving"].tolist() == pytest.approx(expected["saving"].tolist())
    assert f"{expected['saving'][2:].mean():.1%}" in result.stdout.splitlines()[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{BATCH} --out trips.csv", "would overwrite"),
        (f"{BATCH} --out table.doc", "cannot be saved"),
        (f"{BATCH} --out missing/table.csv", "Cannot keep results"),
        (f"{BATCH} --budget MMT=5", "must name either"),
        ("sweep --vary colour=1,2", "The settings are"),
        ("sweep --vary spread=0 --set base=3,4", "one value"),
    ],
)
def test_bad_options_are_refused_before_any_work(stdn, arguments, message):
    result = stdn(arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["grid.json", "trips.csv"]
