"""What the commands that solve many things share: workers, progress, Ctrl+C, and going on after it."""

import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import pandas as pd
from tqdm import tqdm

from engine import InputError
from explorer.cli.console import interruption

FILE = click.Path(dir_okay=False, path_type=Path)


def worker_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command `--workers` and `--scheduler`."""
    logging.getLogger("distributed.client").disabled = True  # It logs a lost connection as a traceback.
    cluster = click.option(
        "--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler instead."
    )
    local = click.option(
        "--workers", type=click.IntRange(1), help="Processes to use. By default one for each core."
    )
    return local(cluster(command))


class Progress:
    """A bar on a terminal, and else a line for each hundredth of the work."""

    def __init__(self, things: str) -> None:
        self._things = things
        self._bar: tqdm[Any] | None = None
        self._done = 0

    def __call__(self, done: int, total: int) -> None:
        if self._bar is None:
            self._bar = tqdm(total=total, initial=done, unit=f" {self._things}", leave=False, disable=None)
            if done:
                click.echo(f"{done:,} of {total:,} {self._things} are kept from an earlier run.", err=True)
        elif not self._bar.disable:
            self._bar.update(done - self._done)
        elif 100 * done // total > 100 * self._done // total:
            click.echo(f"{done} of {total} {self._things}", err=True)
        self._done = done

    def close(self) -> None:
        """Take the bar off the screen."""
        if self._bar is not None:
            self._bar.close()


def run_and_write(
    run: Callable[..., pd.DataFrame], write: Callable[[pd.DataFrame], object], out: Path | None, things: str
) -> None:
    """Run `solve_many` or `sweep`, and write its table, however far it got.

    A journal stays beside `out` until nothing is left to try again.
    """
    journal, progress = out and out.with_name(f"{out.name}.journal"), Progress(things)
    if out and out.exists() and not out.is_file():  # a pipe or a device
        journal = None
    with interruption() as interrupted:
        try:
            table = run(journal=journal, progress=progress, cancel=interrupted.is_set)
        finally:
            progress.close()
        write(table)
    status = table["status"]
    solved, left, failed = (
        (status == "solved").sum(),
        (status == "not run").sum(),
        status.str.startswith("failed: "),
    )
    others = " The column status says why the others are not." if solved + left < len(table) else ""
    click.echo(
        f"{f'Wrote {out}: ' if out else ''}{solved:,} of {len(table):,} {things} solved.{others}", err=True
    )
    for warning, count in table["warnings"][table["warnings"] != ""].value_counts().head(3).items():
        click.echo(f"Warning for {count:,} of them: {warning}", err=True)
    if left or failed.any():
        if journal:
            click.echo(f"What is done is kept in {journal}. Run the same command to go on.", err=True)
        raise click.exceptions.Exit(130 if left else 1)
    if journal:
        journal.unlink(missing_ok=True)


def words_in(listing: str) -> list[str]:
    """The items of an option such as "negative, uncorrelated"."""
    return [word.strip().lower() for word in listing.split(",")]


def numbers_in(flag: str, listing: str) -> list[int]:
    """The numbers of an option such as "1,3-4"."""
    numbers: list[int] = []
    for word in words_in(listing):
        ends = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", word)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not 0 < len(span) <= 10_000:
            raise InputError(
                f'{flag} takes whole numbers and ranges of up to 10,000, such as 1,3-4, not "{word}".'
            )
        numbers += span
    return numbers
