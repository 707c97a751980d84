"""`stdn sweep`: what adapting or waiting gains, as the generator's settings vary."""

import contextlib
import functools
import json
from pathlib import Path
from typing import Any

import click
import pandas as pd

import engine
from engine import GridSpec, InputError
from explorer.cli.running import FILE, numbers_in, run_and_write, words_in, worker_options
from explorer.cli.saving import write_file


@click.command()
@click.option(
    "--vary",
    metavar="SETTING=A,B,...",
    multiple=True,
    required=True,
    help="A setting of the generator and its values, such as spread=0,0.25,0.5. Give one or two.",
)
@click.option("--set", "fixed", metavar="SETTING=A", multiple=True, help="Change a setting for all grids.")
@click.option("--seeds", default="1-5", show_default=True, help="The generator's seeds, such as 1-10 or 2,7.")
@click.option("--freedom", type=click.Choice(["adapting", "waiting"]), default="adapting", show_default=True)
@click.option(
    "--criteria", metavar="A,B", default="MEC:c1,MEC:c2", show_default=True, help="As for stdn solve."
)
@click.option("--epsilon", default=0.01, show_default=True, help="The ε to prove of each front.")
@click.option("--time-limit", default=60.0, show_default=True, help="Seconds for each solve.")
@click.option("--out", type=FILE, help="Write one row for each grid to this CSV file.")
@worker_options
def sweep(
    vary: tuple[str, ...], fixed: tuple[str, ...], seeds: str, out: Path | None, **options: Any
) -> None:
    """Compare fronts with and without a freedom on random grids, and print the means over the seeds.

    Ctrl+C writes the rows so far to --out, and the same command goes on from there.
    """
    if out and out.suffix.lower() not in (".csv", ".gz", ".xz", ""):
        raise InputError(f'A sweep is written as CSV, so name the file "{out.stem}.csv".')
    varied, changes = _settings("--vary", vary), _settings("--set", fixed)
    if several := [name for name, values in changes.items() if len(values) > 1]:
        raise InputError(f"--set takes one value for {several[0]}. Write a range as 4~8.")
    spec = GridSpec(**{name: value for name, (value,) in changes.items()})

    def write(table: pd.DataFrame) -> None:
        if out:
            write_file(out, engine.safe_csv(table))
        elif len(problems := table["status"][~table["status"].isin(["solved", "not run"])]):
            click.echo(f"The first grid that was not solved: {problems.iloc[0]}", err=True)
        grids = table.groupby(list(varied), sort=False, dropna=False)
        means = 100 * grids[["epsilon", "saving", "saving_least", "saving_most", "beyond_mixing"]].mean()
        shown = means.assign(grids=grids["saving"].count()).reset_index()
        formats: Any = dict.fromkeys(means, "{:.1f}%".format)
        click.echo(shown.to_string(index=False, formatters=formats, na_rep="-"))

    run = functools.partial(engine.sweep, spec, varied, seeds=numbers_in("--seeds", seeds), **options)
    run_and_write(run, write, out, "grids")


def _settings(flag: str, given: tuple[str, ...]) -> dict[str, list[Any]]:
    settings = {}
    for item in given:
        name, _, values = item.partition("=")
        name = name.strip().replace("-", "_")
        if name not in (known := GridSpec.__dataclass_fields__) or name in settings or not values:
            names = ", ".join(each for each in known if each.islower())
            raise InputError(
                f'{flag} takes SETTING=VALUE, once for each, not "{item}". The settings are {names}.'
            )
        settings[name] = list(map(_value, words_in(values)))
    return settings


def _value(word: str) -> Any:
    """A number, true or false, a range such as 4~8, or else the word."""
    if "~" in word:
        return tuple(map(_value, word.split("~")))
    with contextlib.suppress(ValueError):
        return json.loads(word)
    return word
