"""`stdn [FILE]`: start the app."""

import gc
import os
import socket
import threading
import time
import webbrowser
from pathlib import Path

import click

HOST = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)
_SCRIPT = Path(__file__).parent.parent / "app" / "streamlit_app.py"


@click.command()
@click.argument("file", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--port", type=click.IntRange(1, 65535), help="By default the first free one from 8501.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def app(file: Path | None, port: int | None, no_browser: bool) -> None:
    """Start the app, with a network file or a saved view if one is given."""
    gc.set_threshold(50_000)  # At the usual threshold, collections take a fifth of the launch.
    from streamlit.web import cli as streamlit

    port = _free_port(port)
    if file:
        from explorer.session import launch

        launch.open_file(file)
    address = f"http://{HOST}:{port}/" + ("explore" if file else "")
    threading.Thread(target=_announce, args=(port, address, not no_browser), daemon=True).start()
    # The other settings are in app/.streamlit/config.toml, where `streamlit run` finds them too.
    flags = [f"--server.address={HOST}", f"--server.port={port}", "--server.headless=true"]
    streamlit.main(["run", str(_SCRIPT), *flags, "--logger.hideWelcomeMessage=true"], standalone_mode=False)


def _free_port(wanted: int | None) -> int:
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        with socket.socket() as probe:
            if os.name == "posix":  # A port that a server has just left counts as free.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((HOST, port))
            except OSError as error:
                reason = error.strerror
            else:
                return port
    from engine import InputError

    raise InputError(f"Port {port} cannot be used: {reason}. Choose another with --port.")


def _announce(port: int, address: str, open_browser: bool) -> None:
    """Once the server answers, say where it is and start on the solver."""
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                break
        time.sleep(0.05)
    click.echo(f"STDN Explorer runs at {address} (Ctrl+C stops it)")
    if open_browser:
        webbrowser.open(address)
    from explorer.session import launch  # It loads the engine, while the browser loads the page.

    launch.prepare_solver()
