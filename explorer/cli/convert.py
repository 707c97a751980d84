"""`stdn convert SOURCE TARGET`: read a network in one format and write it in another."""

import dataclasses
import re
from pathlib import Path
from typing import Any

import click

import engine
from engine import InputError, Network, RoadModel, TableOptions
from explorer.cli.saving import format_option, save_and_tell, write_file

_FORMS = click.Choice(["outcomes", "mean-sd", "trips"])
_UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600}
_KINDS: dict[type | None, str] = {
    TableOptions: "a table",
    RoadModel: "a road network",
    None: "neither a table nor a road network",
}


@click.command()
@click.argument("files", nargs=-1, metavar="SOURCE TARGET", type=click.Path(allow_dash=True, path_type=Path))
@format_option
@click.option(
    "--with",
    "companions",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A further file: TNTP nodes or flows, or a table of nodes, waits or penalties. Repeatable.",
)
@click.option("--origin", metavar="NODE", help="Where the saved trip starts.")
@click.option("--destination", metavar="NODE", help="Where the saved trip ends.")
@click.option("--cost", "costs", metavar="NAME", multiple=True, help="Keep only these costs. Repeatable.")
@click.option("--template", type=_FORMS, help="Write a table to fill in, as .xlsx or .csv. Takes no SOURCE.")
@click.option("--step", metavar="LENGTH", help="Tables and roads: a time step, such as 30s or 5min.")
@click.option("--form", type=_FORMS, help="Tables: the form, if the headers do not tell it.")
@click.option(
    "--column", "columns", metavar="HEADER=ROLE", multiple=True, help="Tables: what a column holds."
)
@click.option("--decimal", type=click.Choice([".", ","]), help="Tables: the decimal mark.")
@click.option("--period", "period_minutes", type=float, help="Observed trips: minutes in a period.")
@click.option("--min-records", type=int, help="Observed trips: a period with fewer borrows from others.")
@click.option("--peak", "peaks", metavar="HH:MM-HH:MM", multiple=True, help="Roads: a rush hour. Repeatable.")
@click.option("--no-peaks", is_flag=True, help="Roads: no rush hour.")
@click.option("--ramp", "ramp_minutes", type=float, help="Roads: minutes that a rush hour takes to build.")
@click.option("--congestion", type=float, help="Roads: scales the delay in rush hours; 1 is usual.")
@click.option("--spread", type=float, help="Roads: times lie within this share of their mean.")
@click.option("--leave", "departure", metavar="HH:MM", help="Roads: when the trip leaves.")
@click.option("--window", "window_minutes", type=float, help="Roads: minutes of departures to offer.")
@click.option("--trip", "trip_minutes", type=float, help="Roads: minutes left after the last departure.")
@click.option("--speed", "speed_kmh", type=float, help="Roads: km/h where the file gives no speed.")
@click.option("--time-unit", "time_unit_seconds", type=float, help="Roads: seconds in the file's time unit.")
def convert(
    files: tuple[Path, ...],
    format_: str | None,
    companions: tuple[Path, ...],
    origin: str | None,
    destination: str | None,
    costs: tuple[str, ...],
    template: Any,
    **reading: Any,
) -> None:
    """Read the network in SOURCE and write it to TARGET, or with "-" to standard output.

    SOURCE is our JSON, TEGP XML, a table, TNTP or GraphML. TARGET's name decides its format: .json,
    .xml (TEGP), .csv, .tsv or .xlsx, with .gz or .xz to pack it.
    """
    if len(files) != (1 if template else 2):
        raise click.UsageError("Give a SOURCE and a TARGET, or --template and a TARGET.")
    if template:
        _write_template(template, files[0], format_)
        return
    source, target = files
    if target.exists() and any(file.exists() and target.samefile(file) for file in (source, *companions)):
        raise InputError(f'"{target}" is being read. Give the new file another name.')
    given = {name: value for name, value in reading.items() if value not in (None, ()) and value is not False}
    network = engine.load(
        source, _options(source, given, costs) if given or costs else None, companions=companions
    )
    if network.description:  # It tells what a table or a road model assumed.
        click.echo(network.description, err=True)
    ends: dict[str, Any] = {
        role: network.nodes[network.node_index(name)]
        for role, name in (("origin", origin), ("destination", destination))
        if name is not None
    }
    save_and_tell(dataclasses.replace(network, **ends, **_only(network, costs)), target, format_)


def _write_template(form: Any, target: Path, format_: str | None) -> None:
    content = engine.table_template(form, format_ or target.suffix.lower().lstrip("."))
    if str(target) == "-":
        click.echo(content, nl=False)
    elif target.exists():
        raise InputError(f'"{target}" exists already, and may be filled in. Give the template another name.')
    else:
        write_file(target, content)
        click.echo(f"Wrote {target}.")


def _options(source: Path, given: dict[str, Any], costs: tuple[str, ...]) -> TableOptions | RoadModel | None:
    """The options for this kind of file. A flag that is for another kind is refused."""
    kind = engine.options_for(source)
    known = {field.name for field in dataclasses.fields(kind)} | {"step"} if kind else set()
    known |= {"no_peaks"} if kind is RoadModel else set()
    if unfit := [option.opts[0] for option in convert.params if option.name in given.keys() - known]:
        raise InputError(f"{source.name} is {_KINDS[kind]}, so {', '.join(unfit)} cannot be used.")
    step = _seconds(given.pop("step")) if "step" in given else None
    if kind is TableOptions:
        columns = dict(_split("--column", text, "=", "Toll=cost") for text in given.pop("columns", ()))
        return TableOptions(columns=columns, step_minutes=step and step / 60, **given)
    if kind is not RoadModel:
        return None
    if "no_peaks" in given and "peaks" in given:
        raise InputError("Give --peak or --no-peaks, not both.")
    if given.pop("no_peaks", False) or "peaks" in given:
        given["peaks"] = [_split("--peak", text, "-", "07:30-08:30") for text in given.get("peaks", ())]
    return RoadModel(step_seconds=step, costs=costs or None, **given)


def _split(flag: str, text: str, mark: str, example: str) -> tuple[str, str]:
    before, _, after = text.rpartition(mark)
    if not (before and after):
        raise InputError(f'{flag} takes a value such as {example}, not "{text}".')
    return before.strip(), after.strip()


def _seconds(length: str) -> float:
    if not (match := re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(s|min|h)", length.strip().lower())):
        raise InputError(f'--step takes a length with its unit, such as 30s, 5min or 1h, not "{length}".')
    return float(match[1]) * _UNIT_SECONDS[match[2]]


def _only(network: Network, costs: tuple[str, ...]) -> dict[str, Any]:
    """The fields of the network with these costs alone, in this order; none if no cost is named."""
    if not costs:
        return {}
    kept = list(dict.fromkeys(map(network.cost_index, costs)))
    return {
        "cost_names": tuple(network.cost_names[cost] for cost in kept),
        "cost_units": tuple(network.cost_units[cost] for cost in kept) if network.cost_units else (),
        **{name: getattr(network, name)[kept] for name in ("costs", "wait_costs", "penalties")},
    }
