import socket
from pathlib import Path

from click.testing import CliRunner

from explorer.cli import main

VIEW = Path(__file__).parents[1] / "session" / "sharing" / "data" / "view-1.json"


def stdn(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def test_the_app_does_not_start_on_a_broken_file(tmp_path):
    (tmp_path / "broken.json").write_bytes(VIEW.read_bytes()[:200])
    result = stdn(tmp_path / "broken.json", "--no-browser")
    assert result.exit_code == 2
    assert "broken.json" in result.stderr


def test_a_mistyped_command_is_not_taken_for_a_file():
    result = stdn("slove", VIEW)
    assert result.exit_code == 2
    assert "No such command 'slove'" in result.stderr


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = stdn("--port", taken.getsockname()[1], "--no-browser")
    assert result.exit_code == 2
    assert "--port" in result.stderr
