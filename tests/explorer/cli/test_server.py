"""Whom the app's server answers. Every request goes to the loopback port of a server started here."""

import contextlib
import http.client
import socket
import subprocess
import sys

import pytest

# Both look-ups are stubs, so that nothing leaves the machine even if the guard is broken.
LAUNCH = """
import pathlib, sys
from streamlit import net_util
net_util.get_internal_ip = net_util.get_external_ip = pathlib.Path(sys.argv[1]).touch
from explorer.cli import main
main(sys.argv[2:])
"""
ACCEPTED, REFUSED = 101, 403


@contextlib.contextmanager
def server(looked_up, *options, path=""):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", LAUNCH, looked_up, "--port", str(port), "--no-browser", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert f"runs at http://127.0.0.1:{port}/{path} " in process.stdout.readline()
            yield port
        finally:
            process.kill()


def handshake(port, host, origin=None):
    headers = {
        "Host": f"{host}:{port}",
        "Origin": f"http://{origin or host}:{port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
    }
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=90)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


def test_the_announced_address_has_the_base_path(tmp_path, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "/tools/stdn")
    with (
        server(tmp_path / "looked-up", path="tools/stdn/") as port,
        contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=90)) as connection,
    ):
        connection.request("GET", "/tools/stdn/")
        assert connection.getresponse().status == 200


@pytest.mark.parametrize(
    ("options", "served"), [([], REFUSED), (["--allow-host", "routes.example"], ACCEPTED)]
)
def test_only_loopback_and_allowed_names_get_a_session(options, served, tmp_path):
    with server(tmp_path / "looked-up", *options) as port:
        assert [handshake(port, "127.0.0.1"), handshake(port, "localhost")] == [ACCEPTED, ACCEPTED]
        assert handshake(port, "routes.example") == served
        assert handshake(port, "foreign.example") == REFUSED
        assert handshake(port, "127.0.0.1", origin="foreign.example") == REFUSED
    assert not (tmp_path / "looked-up").exists()
