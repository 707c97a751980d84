"""A table of trips in a generated town, with one worker and with two.

Run `python -m benchmarks.trips`. It prints a table for docs/benchmarks.md.
"""

import functools
import resource
import sys
import tempfile
from pathlib import Path

import click
import numpy as np
import pandas as pd

import engine
from benchmarks.measuring import heading, in_new_process, once, row
from benchmarks.streets import write_streets

CRITERIA = ("MET", "MEC:length")


def _run(file: Path, count: int, workers: int) -> tuple[float, float, pd.DataFrame]:
    """The seconds, the workers' start included; the most megabytes that a worker held; and the result."""
    town = engine.load(file)
    ends = np.random.default_rng(1).choice(town.nodes, (count, 2))
    trips = pd.DataFrame(ends, columns=["from", "to"])
    seconds, table = once(functools.partial(engine.solve_many, town, trips, CRITERIA, workers=workers))
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6, table


@click.command()
@click.option("--arcs", default=10_000, show_default=True)
@click.option("--trips", "count", default=160, show_default=True)
def main(arcs: int, count: int) -> None:
    """Solve a quarter of the trips with one worker, and all with one and with two."""
    engine.warm_up()
    with tempfile.TemporaryDirectory() as folder:
        file = write_streets(Path(folder), arcs)
        sizes = ((count // 4, 1), (count, 1), (count, 2))
        runs = [in_new_process(_run, file, *size) for size in sizes]
    if not runs[1][2].equals(runs[2][2]):
        raise click.ClickException("The number of workers changes the result.")
    heading(
        f"Random trips in a town of {arcs:,} arcs", ["Trips", "Workers", "Solved", "Seconds", "Worker MB"]
    )
    for size, (seconds, megabytes, table) in zip(sizes, runs, strict=True):
        row(*size, int((table["status"] == "solved").sum()), seconds, megabytes)
    click.echo(f"\nTwo workers are {runs[1][0] / runs[2][0]:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
