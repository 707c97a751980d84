"""`stdn solve`: a front without the app."""

import contextlib
import json
import math
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from engine import Criterion, Front, InputError, Network, save_routes
from explorer import text
from explorer.cli.console import interruption
from explorer.cli.listing import choice_in_words, listing, on_time_in_words
from explorer.cli.reading import Reading, reading_options, tell
from explorer.cli.saving import write_file
from explorer.session.choice import Choice
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings
from explorer.session.view import View
from explorer.text import quality
from explorer.text.labels import METHODS, ROUTINGS


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--criteria",
    metavar="A,B",
    help="Two of MET, MMT, MEC:<cost>, MMC:<cost> and LATE:<time>; "
    "or one of them with PCT:<percent> or CVAR:<percent>.",
)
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
@click.option(
    "--slowdown",
    type=float,
    metavar="X",
    help="Where a town's cost changes with the hour, search the routes of at most X times the least "
    "expected travel time. By default 2; inf sets no limit.",
)
@click.option("--origin", metavar="NODE", help="By default the network's own.")
@click.option("--destination", metavar="NODE", help="By default the network's own.")
@click.option("--departure", metavar="TIME", help="A time step, or a clock time such as 08:20.")
@click.option("--knee", is_flag=True, help="Choose the knee, a balance of the two criteria.")
@click.option(
    "--budget",
    metavar="[CRITERION=]X",
    help="Choose the best route whose second criterion, or the one named, is at most X in the table's unit.",
)
@click.option("--arrive-by", metavar="TIME", help="Give the chosen route's chance of arriving by then.")
@click.option("--json", "as_json", is_flag=True, help="Print the front as JSON, and nothing else.")
@click.option("--report", type=click.Path(dir_okay=False, path_type=Path), help="Write an HTML report too.")
@click.option(
    "--routes",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the front's routes too, to a .geojson or .gpkg file.",
)
@reading_options
def solve(
    file: Path,
    as_json: bool,
    report: Path | None,
    routes: Path | None,
    knee: bool,
    budget: str | None,
    arrive_by: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Find the efficient routes in a network file or a saved view. Ctrl+C gives the front so far."""
    _check_target("report", report, file, reading)
    _check_target("routes", routes, file, reading)
    view = reading.view(file, options["criteria"] or "")
    for notice in view.notices:
        click.echo(notice, err=True)
    view = view.with_settings(_settings(view.network, view.settings, **options))
    rule = _rule(view, knee, budget)
    if arrive_by is not None:
        rule = (rule or view.choice).changed(deadline=_deadline(view, arrive_by), suggested=False)
    view = replace(view, choice=rule or view.choice)
    with (
        interruption() as interrupted,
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
    if as_json:
        chosen = {"chosen": Selection.of(view, front).index if front.points else None} if rule else {}
        click.echo(json.dumps(front.to_dict() | chosen))
    else:
        click.echo(listing(front))
        if rule and front.points:
            selection = Selection.of(view, front)
            click.echo(f"\n{choice_in_words(selection)}")
            if view.choice.deadline is not None and selection.chosen:
                click.echo(f"\n{on_time_in_words(selection)}")
        elif caveat := quality.independence_for(front):
            click.echo(f"\n{caveat}")
    tell(front.notes)
    if front.stopped == "time limit" and view.settings.time_limit is None:
        click.echo("That was the default time limit. For more, give --time-limit or --epsilon.", err=True)
    if routes:
        save_routes(front, routes)
        click.echo(f"Wrote {routes}", err=True)
    if report:
        # Only a report needs Plotly, which is slow to import.
        from explorer.export.report import report as render

        if not front.points:
            raise InputError("No route was found in the time, so there is nothing to report.")
        write_file(report, render(Selection.of(view, front)).encode(errors="xmlcharrefreplace"))
        click.echo(f"Wrote {report}", err=True)


def _check_target(what: str, target: Path | None, file: Path, reading: Reading) -> None:
    if target and not target.parent.is_dir():
        raise InputError(f'The {what} cannot be written: there is no folder "{target.parent}".')
    if target and target.exists() and any(map(target.samefile, (file, *reading.companions))):
        raise InputError(f'The {what} would overwrite the network "{file}". Give it another name.')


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
    for end in changes.keys() & {"origin", "destination"}:  # It may be given by its label.
        changes[end] = network.nodes[network.node_index(changes[end])]
    if criteria is not None:
        changes["criteria"] = tuple(map(str, Criterion.pair_for(network, criteria.strip())))
    if departure is not None:
        changes["departure"] = step_of(network, departure)
    if wait_at or wait_cost:
        mode = "chosen" if wait_at else "all"
        changes |= {"waiting": mode, "wait_nodes": wait_at, "wait_costs": _prices(network, wait_cost)}
    elif waiting:
        changes["waiting"] = "network"
        if not network.has_waits:
            click.echo("The network offers no waits. Use --wait-cost or --wait-at to allow some.", err=True)
    return replace(settings, **changes)


def _rule(view: View, knee: bool, budget: str | None) -> Choice | None:
    """The rule that --knee or --budget asks for, if either was given."""
    if budget is None:
        return view.choice.changed(by="knee") if knee else None
    if knee:
        raise InputError("Give --knee or --budget, not both.")
    name, _, number = budget.rpartition("=")
    criteria = Criterion.pair_for(view.network, view.settings.criteria)
    limited = limited_by(view.network, criteria, name.strip()) if name else 1
    scale, unit = criteria[limited].unit_in(view.network)
    try:
        most = float(number)
    except ValueError:
        most = math.nan
    if not 0 <= most < math.inf:
        in_unit = f", in {unit}" if unit else ""
        raise InputError(f'--budget takes a number that is 0 or more{in_unit}, not "{number}".')
    return view.choice.changed(by="budget", limited=limited, budget=most / scale)


def limited_by(network: Network, criteria: tuple[Criterion, Criterion], name: str) -> int:
    """Which of the two criteria a budget names: in full, by its code alone, or by its cost alone."""
    matches = [own.code == name.upper() or (own.cost or "").casefold() == name.casefold() for own in criteria]
    if not any(matches):
        with contextlib.suppress(InputError):
            matches = [own == Criterion.parse(name).fitted(network) for own in criteria]
    if sum(matches) != 1:
        raise InputError(f'--budget must name either {criteria[0]} or {criteria[1]}, not "{name}".')
    return matches.index(True)


def _deadline(view: View, given: str) -> int:
    """The step that --arrive-by names. A LATE criterion must name the same."""
    deadline = Criterion(False, kind="LATE", deadline=given).fitted(view.network).deadline
    assert isinstance(deadline, int)
    if (other := view.settings.deadline) not in (None, deadline):
        raise InputError(
            f"--arrive-by {given} is not the deadline of LATE, which is "
            f"{view.network.time_of_day(other or 0)}. Give the same time to both."
        )
    return deadline


def step_of(network: Network, given: str) -> int:
    """The step that --departure names."""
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
