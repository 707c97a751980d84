"""Checks the solvers on ever new networks: `python -m tests.soak --minutes 20`."""

import itertools
import random
import time
import warnings
from collections import Counter

import click

from tests import properties


@click.command()
@click.option("--minutes", default=20.0, show_default=True, type=click.FloatRange(0), help="How long to run.")
@click.option("--seed", type=int, help="The first seed. By default a new one.")
@click.option("--family", "chosen", multiple=True, type=click.Choice(properties.FAMILIES), help="Only these.")
def main(minutes, seed, chosen):
    """Compare the solvers with brute force until the time is up. The first fault ends the run."""
    first = random.randrange(10**9) if seed is None else seed
    click.echo(f"Starting at seed {first}.")
    warnings.simplefilter("error", RuntimeWarning)
    networks, routes, end = Counter(), Counter(), time.monotonic() + 60 * minutes
    for seed in itertools.count(first):
        for family in chosen or properties.FAMILIES:
            try:
                routes[family] += properties.check(family, seed)
            except Exception as error:
                error.add_note(f"To repeat: python -m tests.soak --minutes 0 --family {family} --seed {seed}")
                raise
            networks[family] += 1
        if time.monotonic() >= end:
            break
    for family, count in networks.items():
        click.echo(f"{family}: {count:,} networks, {routes[family]:,} routes listed")
    click.echo(f"No fault in {networks.total():,} networks.")


if __name__ == "__main__":
    main()
