"""`stdn solve`: a front without the app."""

import contextlib
import json
import re
import signal
import sys
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

import engine
from engine import Criterion, Front, InputError, Network
from explorer import text
from explorer.cli.saving import write_file
from explorer.session.sharing.view_file import open_view
from explorer.session.solve_settings import Settings
from explorer.text import quality
from explorer.text.labels import METHODS, ROUTINGS
from explorer.text.units import measures, moment


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--criteria", metavar="A,B", help="Two of MET, MMT, MEC:<cost> and MMC:<cost>.")
@click.option("--routing", type=click.Choice(list(ROUTINGS)), help="By default a-priori.")
@click.option("--waiting", is_flag=True, help="Allow the waits that the network offers.")
@click.option(
    "--wait-at", metavar="NODE", multiple=True, help="Allow waits at this node instead. Repeatable."
)
@click.option(
    "--wait-cost",
    metavar="[COST=]X",
    multiple=True,
    help="Allow waits at X for each step, in one cost or in all; at every node, unless --wait-at is given.",
)
@click.option("--method", type=click.Choice(list(METHODS)), help="By default auto.")
@click.option("--epsilon", type=float, help="Stop once this ε is proven: 0.01 is 1%, and 0 is exact.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Then give the front so far.")
@click.option("--origin", metavar="NODE", help="By default the network's own.")
@click.option("--destination", metavar="NODE", help="By default the network's own.")
@click.option("--departure", metavar="TIME", help="A time step, or a clock time such as 08:20.")
@click.option("--json", "as_json", is_flag=True, help="Print the front as JSON, and nothing else.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Write an HTML report too.")
def solve(file: Path, as_json: bool, report: Path | None, **options: Any) -> None:
    """Find the efficient routes in a network file or a saved view. Ctrl+C gives the front so far."""
    if report and not report.parent.is_dir():
        raise InputError(f'The report cannot be written: there is no folder "{report.parent}".')
    if report and report.exists() and report.samefile(file):
        raise InputError(f'The report would overwrite the network "{file}". Give it another name.')
    view = open_view(file)
    for notice in view.notices:
        click.echo(notice, err=True)
    if engine.options_for(file):  # A table or a road map: its description says what was assumed.
        click.echo(view.network.description, err=True)
    view = view.with_settings(_settings(view.network, view.settings, **options))
    with (
        _interruption() as interrupted,
        tqdm(bar_format="{desc} [{elapsed}]", delay=2, leave=False, disable=None) as bar,
    ):

        def progress(front: Front) -> None:
            bar.set_description_str(
                f"{text.count(len(front.points), 'point')}. {quality.verdict(front)}", refresh=False
            )
            bar.update()

        front = view.settings.solve(
            view.network, cancel=interrupted.is_set, progress=progress if sys.stderr.isatty() else None
        )
    click.echo(json.dumps(front.to_dict()) if as_json else _listing(front))
    for warning in quality.warnings(front):
        click.echo(f"Warning: {warning}", err=True)
    if front.stopped == "time limit" and view.settings.time_limit is None:
        click.echo("That was the default time limit. For more, give --time-limit or --epsilon.", err=True)
    if report:
        # Only a report needs Plotly, which is slow to import.
        from explorer.export.report import report as render
        from explorer.session.selected_routes import Selection

        if not front.points:
            raise InputError("No route was found in the time, so there is nothing to report.")
        write_file(report, render(Selection.of(view, front)).encode(errors="xmlcharrefreplace"))
        click.echo(f"Wrote {report}", err=True)


def _settings(
    network: Network,
    settings: Settings,
    *,
    criteria: str | None,
    departure: str | None,
    waiting: bool,
    wait_at: tuple[str, ...],
    wait_cost: tuple[str, ...],
    **plain: Any,
) -> Settings:
    """The file's own settings, overruled by the options that were given."""
    changes = {name: value for name, value in plain.items() if value is not None}
    if criteria is not None:
        changes["criteria"] = tuple(map(str, Criterion.pair_for(network, criteria.strip())))
    if departure is not None:
        changes["departure"] = _step(network, departure)
    if wait_at or wait_cost:
        mode = "chosen" if wait_at else "all"
        changes |= {"waiting": mode, "wait_nodes": wait_at, "wait_costs": _prices(network, wait_cost)}
    elif waiting:
        changes["waiting"] = "network"
        if not network.has_waits:
            click.echo("The network offers no waits. Use --wait-cost or --wait-at to allow some.", err=True)
    return replace(settings, **changes)


def _step(network: Network, given: str) -> int:
    if re.fullmatch(r"\s*-?\d{1,18}\s*", given):
        return int(given)
    if network.clock is None:
        raise InputError(f'The network has no clock, so the departure must be a whole step, not "{given}".')
    return network.time_step(given)


def _prices(network: Network, given: tuple[str, ...]) -> tuple[tuple[str, float], ...]:
    prices: dict[str, float] = {}
    for item in given:
        name, _, number = item.rpartition("=")
        try:
            prices |= dict.fromkeys([name] if name else network.cost_names, float(number))
        except ValueError:
            raise InputError(f'--wait-cost takes a number or COST=number, not "{item}".') from None
    return tuple(prices.items())


@contextlib.contextmanager
def _interruption() -> Iterator[threading.Event]:
    """Turn the first Ctrl+C into an event. A second one ends the program as usual."""
    interrupted = threading.Event()

    def handle(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


def _listing(front: Front) -> str:
    units = measures(front)
    rows = [["No.", *(unit.title for unit in units), "Kind", "Path"]]
    first, second = (
        text.column([point.values[axis] * unit.scale for point in front.points], 6)
        for axis, unit in enumerate(units)
    )
    for number, point in enumerate(front.points):
        rows.append(
            [
                str(number + 1),
                first[number],
                second[number],
                point.kind,
                " → ".join(point.path or ["depends on the time"]),
            ]
        )
    widths = [max(len(row[column]) for row in rows) for column in range(4)]
    lines = ["  ".join([*map(str.rjust, row[:3], widths), row[3].ljust(widths[3]), row[4]]) for row in rows]
    trip = f"From {front.origin} to {front.destination}, leaving at {moment(front.network, front.departure)}."
    return "\n".join([trip, f"{quality.verdict(front)}. {quality.meaning(front)}", "", *lines])
