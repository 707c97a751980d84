"""Output that is not UTF-8."""

import pytest
from click.testing import CliRunner

import engine
from explorer.cli import COMMANDS, main


@pytest.fixture(params=["cp1252", "ascii", "cp437"])
def stdn(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner(charset=request.param).invoke(main, words, catch_exceptions=False)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_prints(stdn, command):
    assert "Usage:" in stdn(command, "--help").stdout


def test_symbols_are_spelt_out_and_names_stay_distinct(tmp_path):
    builder = engine.NetworkBuilder([])
    builder.leg("Łódź", "Kraków", 0, {1: 1}, [])
    engine.save(builder.build(origin="Łódź", destination="Kraków"), tmp_path / "trip.json")
    result = CliRunner(charset="cp1252").invoke(main, ["solve", str(tmp_path / "trip.json")])
    assert "\\u0141ód\\u017a -> Kraków" in result.stdout


def test_a_file_of_any_name_is_written_and_told_of(stdn):
    assert "Wrote" in stdn("generate", "Łódź.json", "--size", "2x2").stdout
