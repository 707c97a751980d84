"""`stdn [FILE]`: start the app."""

import gc
import importlib
import os
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import cast

import click

from explorer.cli.reading import Reading, reading_options

HOST = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)
_SCRIPT = Path(__file__).parent.parent / "app" / "streamlit_app.py"


@click.command()
@click.argument("file", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--port", type=click.IntRange(1, 65535), help="By default the first free one from 8501.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--allow-host",
    "allowed_hosts",
    metavar="NAME",
    multiple=True,
    help="Answer to this host name too, such as a proxy's. May be repeated.",
)
@click.option(
    "--address",
    default=HOST,
    show_default=True,
    help="The IPv4 address to listen on. With 0.0.0.0, anyone who can reach this machine can use the app.",
)
@reading_options
def app(
    file: Path | None,
    port: int | None,
    no_browser: bool,
    allowed_hosts: tuple[str, ...],
    address: str,
    reading: Reading,
) -> None:
    """Start the app, with a network file or a saved view if one is given."""
    gc.set_threshold(1_000_000)  # At the usual threshold, collections take a fifth of the launch.
    _skip_plotly_theme()
    from streamlit.web import cli as streamlit

    from explorer.app import routes

    routes.install()
    _skip_scans()
    _forbid_address_lookups()
    port, host = _free_port(address, port), HOST if address == "0.0.0.0" else address
    page = ""
    if file:
        from explorer.session import launch

        launch.start_on(reading.view_or_question(file))
        page = "network" if launch.unread_files() else "explore"
    elif reading.given:
        raise click.UsageError("The reading options need a FILE.")
    threading.Thread(target=_announce, args=(host, port, page, not no_browser), daemon=True).start()
    # The other settings are in app/.streamlit/config.toml, where `streamlit run` finds them too.
    flags = [f"--server.address={address}", f"--server.port={port}", "--server.headless=true"]
    if allowed_hosts or host != HOST:
        flags += [f"--server.allowedHosts={name}" for name in (HOST, "localhost", host, *allowed_hosts)]
    streamlit.main(["run", str(_SCRIPT), *flags, "--logger.hideWelcomeMessage=true"], standalone_mode=False)


def _skip_plotly_theme() -> None:
    """Our charts have their own theme. To build Streamlit's takes a fifth of the time to import Streamlit."""
    blank = SimpleNamespace(configure_streamlit_plotly_theme=lambda: None)
    sys.modules.setdefault("streamlit.elements.lib.streamlit_plotly_theme", cast("ModuleType", blank))


def _skip_scans() -> None:
    """Spare the launch two of Streamlit's searches: of all installed packages, and of all loaded modules."""
    from streamlit import delta_generator
    from streamlit.components.v2.component_manager import BidiComponentManager

    delta_generator._use_warning_has_been_displayed = True
    setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)  # noqa: B010


def _forbid_address_lookups() -> None:
    """Keep Streamlit from asking the internet for this machine's addresses.

    It would do so before it refuses a request from another site, and it has no setting against that.
    """
    from streamlit import net_util

    for name in ("get_internal_ip", "get_external_ip"):
        setattr(net_util, name, lambda: None)


def _free_port(address: str, wanted: int | None) -> int:
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        with socket.socket() as probe:
            if os.name == "posix":  # A port that a server has just left counts as free.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((address, port))
            except OSError as error:
                reason = error.strerror
            else:
                return port
    from engine import InputError

    raise InputError(
        f"Port {port} of {address} cannot be used: {reason}. Choose another --port or --address."
    )


def _announce(host: str, port: int, page: str, open_browser: bool) -> None:
    """Once the server answers, say where it is and start on the solver."""
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((host, port)) == 0:
                break
        time.sleep(0.05)
    from streamlit import config

    base = config.get_option("server.baseUrlPath").strip("/")
    address = f"http://{host}:{port}/{base and f'{base}/'}{page}"
    click.echo(f"STDN Explorer runs at {address} (Ctrl+C stops it)")
    if open_browser:
        webbrowser.open(address)
    from explorer.session import compiling, launch  # This loads the engine, while the browser loads the page.

    compiling.is_done()
    launch.first_view()
    for name in ("app.shell", "pages.explore.choice_bar", "pages.explore.departures"):  # For the first run.
        importlib.import_module(f"explorer.{name}")
    gc.freeze()  # What the imports have made is never looked at again.
    gc.set_threshold(50_000)
