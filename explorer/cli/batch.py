"""`stdn batch`: a route for each row of a table of trips."""

import functools
import io
import sys
from pathlib import Path
from typing import Any

import click
import pandas as pd

import engine
from engine import Criterion, InputError
from explorer.cli.reading import Reading, reading_options
from explorer.cli.running import FILE, run_and_write, worker_options
from explorer.cli.solve import limited_by, step_of

_EXISTING = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("file", type=_EXISTING)
@click.option("--trips", type=_EXISTING, required=True, help="A table with from, to and perhaps departure.")
@click.option("--out", type=FILE, help="A .csv, .xlsx, .geojson or .gpkg file. By default CSV is printed.")
@click.option("--criteria", metavar="A,B", help="As for stdn solve.")
@click.option("--share", type=float, help="Choose by this weight on the second criterion, from 0 to 1.")
@click.option(
    "--budget",
    metavar="[CRITERION=]X",
    help="Choose the best route whose second criterion, or the one named, is at most X. "
    "+5 and +10% allow so much more than each trip's least.",
)
@click.option("--departure", metavar="TIME", help="For rows that have none. By default the network's own.")
@click.option("--epsilon", type=float, help="Prove this ε for each trip: 0.01 is 1%, and 0 is exact.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each trip.")
@click.option("--slowdown", type=float, metavar="X", help="As for stdn solve.")
@worker_options
@reading_options
def batch(
    file: Path,
    trips: Path,
    out: Path | None,
    criteria: str | None,
    budget: str | None,
    departure: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Choose a route for each trip of a table: the knee, unless --share or --budget is given.

    Ctrl+C writes the rows so far, and the same command goes on from there.
    """
    if out and out.exists() and any(map(out.samefile, (file, trips, *reading.companions))):
        raise InputError(f'The result would overwrite "{out}", which is read. Give it another name.')
    view = reading.view(file, criteria or "")
    network = view.network
    pair = Criterion.pair_for(network, criteria.strip() if criteria else view.settings.criteria)
    if budget is not None:
        name, _, most = budget.rpartition("=")
        options["budget"] = limited_by(network, pair, name.strip()) if name else 1, most
    options["departure"] = view.settings.departure if departure is None else step_of(network, departure)
    if options["slowdown"] is None:
        del options["slowdown"]
    run = functools.partial(engine.solve_many, network, trips, pair, **options)
    if out:  # A format that cannot be written is refused before any work is done.
        engine.save_trips(
            network, pd.DataFrame({"status": [""], "arcs": [()]}), io.BytesIO(), format=out.suffix
        )
    run_and_write(
        run, lambda table: engine.save_trips(network, table, out or sys.stdout.buffer), out, "trips"
    )
