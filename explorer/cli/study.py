"""`stdn study`: run the paper's study and print its tables."""

import contextlib
from pathlib import Path

import click

import engine
from engine import Study, StudyResults
from explorer.cli.running import FILE, Progress, numbers_in, words_in, worker_options
from explorer.cli.saving import write_file
from explorer.text.study import mixed_origins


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
@worker_options
@click.option("--csv", "tables_file", type=FILE, help="Write the tables to this file, one row per figure.")
@click.option("--instances-csv", "instances_file", type=FILE, help="Write one row per instance to this file.")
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
        numbers_in("--classes", classes),
        words_in(costs),
        words_in(criteria),
        numbers_in("--seeds", seeds),
        time_limit,
        folder,
    )
    results = _run(plan, workers, scheduler, fresh)
    click.echo(f"{results.markdown()}\n\n{results.CAVEAT}")
    if warning := mixed_origins(results.instances(), "To solve them all again, add --fresh."):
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
    click.echo(f"Finished instances are kept in {plan.folder}.", err=True)
    with contextlib.closing(Progress("instances")) as show:
        try:
            return plan.run(
                workers=workers,
                scheduler=scheduler,
                fresh=fresh,
                progress=lambda results: show(results.done + len(results.failures), results.total),
            )
        except KeyboardInterrupt:
            show.close()
            click.echo("Stopped. The finished instances are kept: run it again to go on.", err=True)
            raise click.exceptions.Exit(130) from None
