"""Writing files from the command line."""

import sys
from pathlib import Path

import click

import engine
from engine.formats.files.target import writing
from explorer import text

format_option = click.option(
    "--format",
    "format_",
    type=click.Choice(list(engine.SAVE_FORMATS)),
    help="The format to write. By default the file's name decides.",
)


def save_and_tell(network: engine.Network, file: Path, format_: str | None) -> None:
    """Save to a file, or for "-" to standard output. Notes on what was not kept go to standard error."""
    is_piped = str(file) == "-"
    for note in engine.save(network, sys.stdout.buffer if is_piped else file, format=format_):
        click.echo(f"Note: {note}", err=True)
    if not is_piped:
        sizes = f"{text.count(len(network.nodes), 'node')}, {text.count(network.arc_count, 'arc')}"
        steps = "no end of time" if network.repeats else text.count(network.horizon, "time step")
        click.echo(f"Wrote {file}: {sizes}, {steps}.")


def write_file(file: Path, content: bytes) -> None:
    """Write any other file. One that was there before is replaced only once the new one is complete."""
    with writing(file) as stream:
        stream.write(content)
