import json
import shutil
from pathlib import Path

import pytest

import engine
from engine import Study

VERSION_1 = Path(__file__).parent / "files" / "class1-negative-expected-seed1.json"


def study_with(folder, *changes):
    """A study whose seeds 1, 2, ... have the kept record with these changes, and whose last seed has none."""
    for seed, change in enumerate(changes, 1):
        record = json.loads(VERSION_1.read_text()) | change
        (folder / f"class1-negative-expected-seed{seed}.json").write_text(json.dumps(record))
    return Study([1], ["negative"], ["expected"], range(1, len(changes) + 2), 30, folder)


def triangles(*points):
    return {"triangles": [{"seconds": 1, "ranked": 9, "points": count, "epsilon": 0} for count in points]}


def test_a_file_of_version_1_still_reads(tmp_path):
    shutil.copy(VERSION_1, tmp_path)
    [row] = Study([1], ["negative"], ["expected"], [1], folder=tmp_path).results().instances().itertuples()
    assert (row.status, row.extreme_points, row.points, row.triangles, row.horizon) == (
        "solved",
        4,
        25,
        3,
        144,
    )


def test_triangles_are_pooled_and_unfinished_instances_left_out(tmp_path):
    study = study_with(tmp_path, triangles(1), triangles(2, 3, 10), triangles(99) | {"stopped": "time limit"})
    results = study.results()
    cells = results.summary().query("table == '3'").set_index("statistic")
    assert cells.loc["triangle_points", ["ours", "paper", "instances"]].tolist() == [4, 3, 2]
    assert cells.loc[["triangles", "triangle_points_max"], "ours"].tolist() == [2, 10]
    assert results.instances()["status"].tolist() == ["solved", "solved", "time limit", "not run"]
    lines = [" ".join(line.split()) for line in results.markdown("3").splitlines()]
    assert lines[0] == "| Ours (paper) | Class 1 negative |"
    assert {"| Instances | 2 of 4, 1 cut short |", "| Most points in a triangle | 10 (11) |"} < set(lines)


def test_every_column_of_the_whole_study_has_the_papers_figures(tmp_path):
    counts = Study(folder=tmp_path).results().summary().groupby("table")["paper"].count()
    assert counts.to_dict() == {"2": 40, "3": 6 * 9, "4": 4 * 6, "5": 6 * 11, "6": 4 * 5, "4.7": 3}


def test_before_a_run_a_table_holds_only_what_the_paper_gives(tmp_path):
    lines = [" ".join(line.split()) for line in Study(folder=tmp_path).results().markdown("4.7").splitlines()]
    assert lines[0] == "| The paper | All |"
    assert lines[2:] == ["| Mean ε, % | 10 |", "| Least ε, % | 3 |", "| Greatest ε, % | 25 |"]


def test_a_damaged_file_counts_as_not_run(tmp_path):
    study = study_with(tmp_path, {}, {})
    (tmp_path / VERSION_1.name).write_text(VERSION_1.read_text()[:90])
    assert study.results().instances()["status"].tolist() == ["not run", "solved", "not run"]


def test_a_file_of_a_later_version_is_not_overwritten(tmp_path):
    with pytest.raises(engine.InputError, match="later release"):
        study_with(tmp_path, {"version": 2}).run()


def test_the_papers_mean_over_all_grids_does_not_stand_beside_ours_over_a_few(tmp_path):
    results = study_with(tmp_path, {}).results()
    assert results.summary().query("table == '4.7'")["paper"].isna().all()
    assert "(10)" not in results.markdown("4.7")
