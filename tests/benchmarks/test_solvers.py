"""The benchmark's reports and checks, on tiny grids. No time is asserted."""

from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import engine
from benchmarks import files
from benchmarks.measuring import EXPECTED
from benchmarks.solvers import main

YARDSTICK = """
import engine
read = engine.load
def front(network, criteria):
    return engine.solve(network, criteria).values * {factor}, None
"""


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


def test_nothing_proven_misses_the_target():
    result = run("epsilon", "--grids", "5x8", "--time-limit", 0)
    assert [cells[-1] for cells in rows(result, "A proven 1%")] == ["**no**"] * 2


@pytest.mark.parametrize("factor", [1, 1.001])
def test_the_yardstick_must_agree(factor, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_INSTANCES", [files._Instance("3×3", "small", engine.GridSpec(3, 3), (1, 1))])
    monkeypatch.setattr(files, "in_new_process", lambda work, *arguments: work(*arguments))
    (tmp_path / "other.py").write_text(YARDSTICK.format(factor=factor))
    result = run("files", "--yardstick", tmp_path / "other.py")
    assert (result.exit_code, "the fronts differ" in result.output) == (
        (0, False) if factor == 1 else (1, True)
    )
    assert [path.name for path in tmp_path.iterdir()] == ["other.py"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--grids", "10"), 'not "10"'),
        (("--grids", "1x1"), "two nodes"),
        (("--reference", "."), "lacks class1"),
    ],
)
def test_a_bad_option_is_named_before_any_work(words, message):
    result = run(*words)
    assert result.exit_code == 2
    assert message in result.output
