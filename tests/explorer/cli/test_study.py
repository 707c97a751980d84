import json
import sys

import pandas as pd
import pytest
from click.testing import CliRunner

import engine
from engine.batch import pools
from explorer.cli import main

SMALL = "--classes 1 --costs negative --criteria worst-case --workers 1"


@pytest.fixture
def stdn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STDN_STUDY_FOLDER", str(tmp_path / "kept"))
    return lambda arguments: CliRunner().invoke(main, ["study", *arguments.split()], catch_exceptions=False)


def test_it_prints_exports_resumes_and_outlives_failures(stdn, monkeypatch):
    first = stdn(f"{SMALL} --seeds 1-2 --csv tables.csv")
    assert first.exit_code == 0
    assert first.stdout.startswith("### Table 2")
    assert "instances and the hardware differ" in first.stdout
    assert "2 of 2 instances" in first.stderr
    extreme = pd.read_csv("tables.csv").set_index("statistic").loc["extreme_points"]
    assert (extreme["paper"], extreme["instances"]) == (7, 2)

    monkeypatch.setattr(pools, "WORKER_COMMAND", (sys.executable, "-c", "raise SystemExit(3)"))
    assert stdn(f"{SMALL} --seeds 1,2").stdout == first.stdout
    failed = stdn(f"{SMALL} --seeds 1-3 --instances-csv each.csv")
    assert failed.exit_code == 1
    assert "seed3 failed: Its process ended with code 3" in failed.stderr
    assert pd.read_csv("each.csv")["status"].tolist() == ["solved", "solved", "failed"]
    assert stdn(f"{SMALL} --seeds 1-2 --fresh --scheduler unused").exit_code == 2
    assert stdn(f"{SMALL} --seeds 1-2").stdout == first.stdout
    assert "seed1 failed" in stdn(f"{SMALL} --seeds 1-2 --fresh").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("--seeds 5-1", "--seeds takes"), ("--classes 7", "not 7"), ("--costs cheap", "not cheap")],
)
def test_bad_choices_get_a_message(stdn, arguments, message):
    result = stdn(arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_results_of_another_release_or_machine_get_a_warning(stdn, tmp_path):
    assert "Warning" not in stdn(f"{SMALL} --seeds 1-2").stderr
    kept = tmp_path / "kept" / "class1-negative-worst-case-seed1.json"
    record = json.loads(kept.read_text())
    assert record.pop("release") == engine.__version__
    kept.write_text(json.dumps(record | {"machine": "Abacus"}))
    warning = stdn(f"{SMALL} --seeds 1-2").stderr
    assert f"releases ({engine.__version__}; unknown) and machines (Abacus; " in warning
