import dataclasses
import json

import networkx as nx
import pytest
from click.testing import CliRunner

from engine import Note, RoadModel, TableOptions
from explorer.cli import main
from explorer.cli.app import app
from explorer.cli.convert import convert
from explorer.cli.reading import with_flag
from explorer.cli.solve import solve


@pytest.fixture
def stdn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    roads = nx.DiGraph()
    nx.add_path(roads, "abc", length_km=30.0, time=0.5, lanes=2)
    nx.set_node_attributes(roads, {"a": "Depot", "c": "Plant"}, "label")
    nx.write_graphml(roads, "roads.graphml")
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_the_three_commands_take_the_same_options():
    flags = [{option.opts[0] for option in command.params} for command in (app, solve, convert)]
    assert flags[2] - {"files", "--format", "--template", "--origin", "--destination"} <= flags[0] & flags[1]


def test_a_warning_is_printed_once_and_its_option_mends_it(stdn):
    assert stdn("solve", "roads.graphml").stderr.count("Warning: 2 of 2 roads are one-way") == 1
    options = ["--time-unit", "3600", "--no-peaks", "--two-way", "--origin", "Plant", "--destination", "a"]
    result = stdn("solve", "roads.graphml", *options, "--json")
    front = json.loads(result.stdout)
    assert ("Warning" in result.stderr, "modelled, not measured" in result.stderr) == (False, True)
    assert front["points"][0]["path"] == ["c", "b", "a"]
    assert front["points"][0]["values"][0] * front["step_seconds"] == pytest.approx(3600)


def test_a_criterion_may_name_an_attribute_that_is_no_cost_by_default(stdn):
    front = json.loads(stdn("solve", "roads.graphml", "--criteria", "MET,MEC:lanes", "--json").stdout)
    assert front["points"][0]["values"][1] == pytest.approx(4)


def test_the_listing_shows_labels(stdn):
    assert "Depot → b → Plant" in stdn("solve", "roads.graphml").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--two-way"], "need a FILE"), (["roads.graphml", "--form", "trips"], "so --form cannot be used")],
)
def test_the_app_does_not_start_with_options_that_do_not_fit(stdn, arguments, message):
    result = stdn(*arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_question_names_the_flags_that_answer_it(stdn, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,weather,minutes\na,b,dry,5\na,b,heavy rain,9")
    refusal = stdn("solve", "roads.csv")
    assert (refusal.exit_code, "or --where 'weather=heavy rain' or" in refusal.stderr) == (2, True)
    front = json.loads(stdn("solve", "roads.csv", "--where", "weather=heavy rain", "--json").stdout)
    assert front["points"][0]["values"][0] * front["step_seconds"] == 540


def test_every_reading_option_has_a_flag():
    fields = {field.name for kind in (RoadModel, TableOptions) for field in dataclasses.fields(kind)}
    unnamed = {name for name in fields if "--" not in with_flag(Note("", "", values={"option": name}))}
    assert unnamed == {"road_model"}
