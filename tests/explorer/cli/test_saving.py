"""Every file that a command writes replaces the old one only when it is complete."""

import os

import pytest
from click.testing import CliRunner

import engine
from explorer.cli import main


@pytest.mark.parametrize(
    "command",
    ["solve grid.json --report old.html", "generate old.json", "convert grid.json old.csv"],
)
def test_a_full_disk_leaves_the_old_file(command, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.chdir(tmp_path)
    engine.save(engine.generate(engine.GridSpec(2, 2)), "grid.json")
    old = tmp_path / command.split()[-1]
    old.write_text("last week's")
    monkeypatch.setattr(os, "fsync", full_disk)
    result = CliRunner().invoke(main, command.split())
    assert (result.exit_code, old.read_text()) == (2, "last week's")
    assert f"Cannot write {old.name}: No space left" in result.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"grid.json", old.name}
