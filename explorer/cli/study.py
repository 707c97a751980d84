"""`stdn study`: run the paper's study and print its tables."""

import logging
import re
from pathlib import Path

import click
from tqdm import tqdm

import engine
from engine import InputError, Study, StudyResults
from explorer.cli.saving import write_file
from explorer.text.study import mixed_origins

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.option("--classes", default="1-4", show_default=True, help="The paper's classes, such as 1,3.")
@click.option("--costs", default=",".join(engine.GridSpec.COST_TYPES), show_default=True, help="Cost types.")
@click.option("--criteria", default=",".join(Study.CRITERIA), show_default=True, help="Kinds of criteria.")
@click.option("--seeds", default="1-5", show_default=True, help="The generator's seeds, such as 1-10 or 2,7.")
@click.option("--time-limit", default=Study.time_limit, show_default=True, help="Seconds for each solve.")
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default=lambda: Study().folder,
    help="Where finished instances are kept. By default the folder that the app's Study page uses.",
)
@click.option("--fresh", is_flag=True, help="Solve instances again that the folder already holds.")
@click.option("--workers", type=click.IntRange(1), help="Processes to use. By default one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler instead.")
@click.option("--csv", "tables_file", type=_FILE, help="Write the tables to this file, one row per figure.")
@click.option(
    "--instances-csv", "instances_file", type=_FILE, help="Write one row per instance to this file."
)
def study(
    classes: str,
    costs: str,
    criteria: str,
    seeds: str,
    time_limit: float,
    folder: Path,
    fresh: bool,
    workers: int | None,
    scheduler: str | None,
    tables_file: Path | None,
    instances_file: Path | None,
) -> None:
    """Run the paper's study, and print its tables as Markdown with the paper's figures beside ours.

    Every finished instance is kept, so after an interruption the same command goes on where it was.
    The exit code is 1 if an instance failed.
    """
    plan = Study(
        _numbers("--classes", classes),
        _words(costs),
        _words(criteria),
        _numbers("--seeds", seeds),
        time_limit,
        folder,
    )
    logging.getLogger("distributed.client").disabled = True  # It logs a lost connection as a traceback.
    results = _run(plan, workers, scheduler, fresh)
    click.echo(f"{results.markdown()}\n\n{results.CAVEAT}")
    if warning := mixed_origins(results.instances()):
        click.echo(f"Warning: {warning}", err=True)
    for name, limit in results.cut_short.items():
        click.echo(f"{name} reached the {limit}, and is left out of the tables.", err=True)
    for name, problem in results.failures.items():
        click.echo(f"{name} failed: {problem}", err=True)
    for file, table in ((tables_file, results.summary), (instances_file, results.instances)):
        if file:
            write_file(file, engine.safe_csv(table()))
    if results.failures:
        raise click.exceptions.Exit(1)


def _run(plan: Study, workers: int | None, scheduler: str | None, fresh: bool) -> StudyResults:
    before = plan.results()
    kept = 0 if fresh else before.done
    click.echo(f"{kept} of {before.total} instances are taken from {plan.folder}.", err=True)
    with tqdm(total=before.total, initial=kept, unit=" instances", leave=False, disable=None) as bar:

        def show(results: StudyResults) -> None:
            ended = results.done + len(results.failures)
            bar.update(ended - bar.n)
            if bar.disable and ended > kept:  # not a terminal
                click.echo(f"{ended} of {results.total} instances", err=True)

        try:
            return plan.run(workers=workers, scheduler=scheduler, fresh=fresh, progress=show)
        except KeyboardInterrupt:
            bar.close()
            click.echo("Stopped. The finished instances are kept: run it again to go on.", err=True)
            raise click.exceptions.Exit(130) from None


def _words(listing: str) -> list[str]:
    return [word.strip().lower() for word in listing.split(",")]


def _numbers(flag: str, listing: str) -> list[int]:
    numbers: list[int] = []
    for word in _words(listing):
        ends = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", word)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not 0 < len(span) <= 10_000:
            raise InputError(
                f'{flag} takes whole numbers and ranges of up to 10,000, such as 1,3-4, not "{word}".'
            )
        numbers += span
    return numbers
