"""`stdn convert SOURCE TARGET`: read a network in one format and write it in another."""

import dataclasses
from pathlib import Path
from typing import Any

import click

import engine
from engine import InputError
from explorer.cli.reading import FORMS, Reading, reading_options
from explorer.cli.saving import format_option, save_and_tell, write_file


@click.command()
@click.argument("files", nargs=-1, metavar="SOURCE TARGET", type=click.Path(allow_dash=True, path_type=Path))
@format_option
@click.option("--origin", metavar="NODE", help="Where the saved trip starts.")
@click.option("--destination", metavar="NODE", help="Where the saved trip ends.")
@click.option("--template", type=FORMS, help="Write a table to fill in, as .xlsx or .csv. Takes no SOURCE.")
@reading_options
def convert(
    files: tuple[Path, ...],
    format_: str | None,
    origin: str | None,
    destination: str | None,
    template: Any,
    reading: Reading,
) -> None:
    """Read the network in SOURCE and write it to TARGET, or with "-" to standard output.

    SOURCE is our JSON, TEGP XML, a table, GMNS, TNTP or GraphML. TARGET's name decides its format:
    .json, .xml (TEGP), .csv, .tsv or .xlsx, with .gz or .xz to pack it.
    """
    if len(files) != (1 if template else 2):
        raise click.UsageError("Give a SOURCE and a TARGET, or --template and a TARGET.")
    if template:
        _write_template(template, files[0], format_)
        return
    source, target = files
    inputs = (source, *reading.companions)
    if target.exists() and any(file.exists() and target.samefile(file) for file in inputs):
        raise InputError(f'"{target}" is being read. Give the new file another name.')
    network = reading.load(source)
    ends: dict[str, Any] = {
        role: network.nodes[network.node_index(name)]
        for role, name in (("origin", origin), ("destination", destination))
        if name is not None
    }
    save_and_tell(dataclasses.replace(network, **ends), target, format_)


def _write_template(form: Any, target: Path, format_: str | None) -> None:
    content = engine.table_template(form, format_ or target.suffix.lower().lstrip("."))
    if str(target) == "-":
        click.echo(content, nl=False)
    elif target.exists():
        raise InputError(f'"{target}" exists already, and may be filled in. Give the template another name.')
    else:
        write_file(target, content)
        click.echo(f"Wrote {target}.")
