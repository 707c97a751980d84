"""The benchmark's reports and checks, on tiny grids. No time is asserted."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import engine
from benchmarks import beside, files
from benchmarks.measuring import EXPECTED
from benchmarks.solvers import main


def run(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


def rows(result, start):
    assert result.exit_code == 0, result.output
    table = ([cell.strip() for cell in line.split("|")[1:-1]] for line in result.output.splitlines())
    return [cells for cells in table if cells and cells[0].startswith(start)]


def test_three_methods_with_their_chart(tmp_path):
    result = run("methods", "--grids", "4x4:150,3x3", "--chart", tmp_path / "growth.svg")
    points = str(len(engine.solve(engine.generate(engine.GridSpec(4, 4, 150)), EXPECTED).points))
    assert [cells[1:4] for cells in rows(result, "4×4")] == [
        ["150", method, points] for method in ("default", "two-phase", "label-correcting")
    ]
    chart = ElementTree.parse(tmp_path / "growth.svg").getroot()
    assert [len(line.get("points").split()) for line in chart.findall("{*}polyline")] == [2, 2, 2]


def test_a_method_out_of_time_is_reported_and_dropped():
    result = run("methods", "--grids", "3x3,4x4", "--time-limit", 0)
    assert [cells[4].startswith("time limit after") for cells in rows(result, "3×3")] == [True] * 3
    assert rows(result, "4×4") == []


def test_nothing_proven_is_reported_so():
    result = run("epsilon", "--grids", "5x8", "--time-limit", 0)
    assert rows(result, "1")[0][-1] == "nothing (time limit)"


def test_files_are_read_and_solved(monkeypatch):
    for name in ("_READ", "_SOLVED"):
        monkeypatch.setattr(files, name, {"3×3": engine.GridSpec(3, 3)})
    monkeypatch.setattr(files, "in_new_process", lambda work, *arguments: work(*arguments))
    monkeypatch.setattr(files, "_TRIPS", 20_000)
    monkeypatch.setattr(files, "_ARCS_WITH_PERIODS", 200)
    result = run("files")
    _, expected, _ = rows(result, "3×3")
    assert [cells[2] for cells in rows(result, "trips")] == ["20,000", "20,000", "2,000"]
    assert expected[3] == str(len(engine.solve(engine.generate(engine.GridSpec(3, 3)), EXPECTED).points))


def test_a_checkout_beside_itself_does_the_same_work():
    result = CliRunner().invoke(beside.main, [str(Path(engine.__file__).parents[1]), "--side", "3"])
    assert [cells[-1] for cells in rows(result, "3×3")] == ["1"] * 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--grids", "10"), 'not "10"'),
        (("--grids", "1x1"), "two nodes"),
    ],
)
def test_a_bad_option_is_named_before_any_work(words, message):
    result = run(*words)
    assert result.exit_code == 2
    assert message in result.output
