import html
import json
import re
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import engine
from explorer import text
from explorer.cli import main
from tests.explorer.views import WARNING, jammed_view, warned_view

VIEW = Path(__file__).parents[1] / "session" / "sharing" / "data" / "view-1.json"


def stdn(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def values(*arguments):
    result = stdn("solve", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return [tuple(point["values"]) for point in json.loads(result.stdout)["points"]]


@pytest.fixture
def toll_road(tmp_path):
    """The toll falls from 10 to 1 at 08:10."""
    builder = engine.NetworkBuilder(["toll, net"])
    builder.leg("a", "b", 0, {1: 1}, [0])
    builder.leg("a", "b", 1, {1: 1}, [0])
    builder.leg("b", "c", 1, {1: 1}, [10])
    builder.leg("b", "c", 2, {1: 1}, [1])
    network = replace(builder.build(origin="a", destination="c"), clock=engine.Clock(300, 8 * 3600))
    engine.save(network, tmp_path / "toll.json")
    return tmp_path / "toll.json"


def test_json_is_the_librarys_own_result():
    result = stdn("solve", VIEW, "--criteria", "MET,MMC:c2", "--json")
    assert json.loads(result.stdout) == engine.solve(engine.load(VIEW), ("MET", "MMC:c2")).to_dict()


def test_the_listing_says_how_good_the_front_is():
    lines = stdn("solve", VIEW).stdout.splitlines()
    assert lines[1].startswith("Exact.")
    assert lines[6].split()[:4] == ["3", "8", "7", "unsupported"]


def test_a_column_has_one_number_of_decimals():
    rows = stdn("solve", VIEW, "--routing", "adaptive").stdout.splitlines()[4:]
    assert [row.split()[1] for row in rows] == ["4.5", "5.0", "6.0", "6.5", "9.0"]
    assert text.column([1000.001, 1000.002]) == ["1,000.001", "1,000.002"]


def test_ctrl_c_prints_the_front_so_far_with_its_proven_epsilon(monkeypatch, tmp_path):
    network = engine.generate(engine.GridSpec(base=10, height=10, seed=1))
    engine.save(network, tmp_path / "grid.json")
    solve, handler = engine.solve, signal.getsignal(signal.SIGINT)

    def press_once_a_bound_is_proven(front):
        if front.epsilon is not None:
            signal.raise_signal(signal.SIGINT)

    hook = {"progress": press_once_a_bound_is_proven, "time_limit": 60}
    monkeypatch.setattr(engine, "solve", lambda *given, **options: solve(*given, **options | hook))
    result = stdn("solve", tmp_path / "grid.json", "--routing", "adaptive", "--epsilon", 0)
    _, quality, _, _, *rows = result.stdout.splitlines()
    assert result.exit_code == 0
    assert re.match(rf"Within ε = [\d.]+%\. The search was stopped\. {len(rows):,} strateg", quality)
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_default_time_limit_says_how_to_lift_it(monkeypatch):
    solve = engine.solve
    monkeypatch.setattr(
        engine, "solve", lambda *given, **options: solve(*given, **options | {"time_limit": 0})
    )
    assert "--time-limit" in stdn("solve", VIEW).stderr
    assert stdn("solve", VIEW, "--time-limit", 0).stderr == ""


def test_adaptive_routing():
    assert values(VIEW, "--routing", "adaptive", "--epsilon", 0) == [
        (4.5, 11),
        (5, 10),
        (6, 8),
        (6.5, 7),
        (9, 4),
    ]


def test_waiting_options(toll_road):
    assert values(toll_road, "--waiting") == [(2, 10)]
    assert values(toll_road, "--wait-cost", 2) == [(2, 10), (3, 3)]
    assert values(toll_road, "--wait-at", "b", "--wait-cost", "toll, net=4") == [(2, 10), (3, 5)]
    assert values(toll_road, "--wait-at", "c") == [(2, 10)]


@pytest.mark.parametrize("departure", ["1", "08:05", "8:05"])
def test_a_departure_is_a_step_or_a_clock_time(toll_road, departure):
    assert values(toll_road, "--departure", departure, "--criteria", "MEC:toll, net, MET") == [(1, 2)]


def test_a_report_holds_a_saved_views_choice_and_pins(tmp_path):
    assert values(VIEW, "--report", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in (
        "take route 3",
        "Budget: at most 7",
        "Pin A, step by step",
        "until time 1 go to c",
        "0% (exact)",
    ):
        assert part in report


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--criteria", "MET"], "two criteria"),
        (["--criteria", "MET,MEC:toll"], '"toll"'),
        (["--origin", "z"], '"z"'),
        (["--departure", "08:00"], "no clock"),
        (["--departure", "99"], "departure"),
        (["--wait-cost", "much"], '"much"'),
        (["--wait-cost", "-1"], "-1"),
        (["--report", "no/such/folder.html"], "no folder"),
        (["--budget", "cheap"], '"cheap"'),
        (["--budget", "nan"], '"nan"'),
        (["--budget", "MET=3"], "MEC:c1 or MEC:c2"),
        (["--budget", "MEC=3"], "MEC:c1 or MEC:c2"),
        (["--budget", "3", "--knee"], "not both"),
        (["--report", VIEW], "overwrite"),
    ],
)
def test_bad_input_gets_one_message_and_exit_code_2(options, message):
    result = stdn("solve", VIEW, "--json", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("options", "chosen"),
    [
        (["--knee"], 1),
        (["--budget", "7.5"], 2),
        (["--budget", "c1=7.5"], 1),
        (["--budget", "mec:c1=5"], 0),
        (["--budget", "1"], None),
    ],
)
def test_a_route_is_chosen_as_in_the_app(options, chosen):
    assert json.loads(stdn("solve", VIEW, "--json", *options).stdout)["chosen"] == chosen
    words = "No route keeps this budget." if chosen is None else f"Route {chosen + 1} of 4:"
    assert words in stdn("solve", VIEW, *options).stdout


def test_a_budget_on_time_is_in_the_minutes_that_the_table_shows(toll_road):
    def chosen(minutes):
        return stdn("solve", toll_road, "--wait-cost", 2, "--budget", f"MET={minutes}").stdout

    assert "Route 1 of 2: expected travel time = 10 min" in chosen(14.9)
    assert "Route 2 of 2: expected travel time = 15 min" in chosen(15)
    assert "leave at 08:10 and go to" in chosen(15)


def test_a_warning_is_told_once_and_stands_in_the_report(monkeypatch, tmp_path):
    monkeypatch.setattr("explorer.session.sharing.view_file.read_view", lambda *_, **__: warned_view())
    result = stdn("solve", VIEW, "--json", "--report", tmp_path / "report.html")
    assert result.stderr.count(f"Warning: {WARNING}") == 1
    assert html.escape(WARNING) in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_late_takes_a_time_of_day(toll_road):
    assert values(toll_road, "--criteria", "LATE:08:10,MEC:toll, net") == [(0, 10)]
    assert values(toll_road, "--criteria", "LATE:08:09,CVAR:95") == [(1, 2)]


def test_arrive_by_gives_the_chance_and_the_observed_days(tmp_path, monkeypatch, toll_road):
    monkeypatch.setattr("explorer.session.sharing.view_file.read_view", lambda *_: jammed_view())
    result = stdn("solve", toll_road, "--arrive-by", "08:30", "--report", tmp_path / "report.html")
    assert "Route 1 arrives by 08:30 with a chance of 99%.\nIt was on time on 90 of your 100" in result.stdout
    assert "Warning: The model is surer than your days" in result.stdout
    assert "Chance of arriving by 08:30" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_arrive_by_must_agree_with_late(toll_road):
    result = stdn("solve", toll_road, "--criteria", "LATE:08:10,MET", "--arrive-by", "08:15")
    assert (result.exit_code, "not the deadline of LATE, which is 08:10" in result.stderr) == (2, True)
