"""`stdn generate FILE`: write a random grid."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import engine
from engine import GridSpec, InputError
from explorer.cli.saving import format_option, save_and_tell

_Command = Callable[..., None]
_PAPER = GridSpec()


def _setting(name: str, help_text: str, **details: Any) -> Callable[[_Command], _Command]:
    """An option for the field of GridSpec with this name. It is None unless it is given."""
    default, flag = getattr(_PAPER, name), "--" + name.replace("_", "-")
    if isinstance(default, bool):
        return click.option(flag, is_flag=True, default=None, help=help_text)
    if isinstance(default, tuple):
        details |= {"type": (int, int), "metavar": "LOW HIGH"}
        default = " ".join(map(str, default))
    return click.option(flag, help=f"{help_text}  [default: {default}]", **{"type": type(default)} | details)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option(
    "--class", "paper_class", type=click.IntRange(1, 4), help="Start from one of the paper's classes."
)
@click.option("--size", metavar="BASExHEIGHT", help="Columns and rows, such as 20x20.  [default: 5x8]")
@click.option("--horizon", type=int, help="Time steps of five minutes. By default it grows with the size.")
@_setting("slack", "The share of extra time in the default horizon; 0 is TEGP's rule.")
@_setting("costs", "How the two costs relate.", type=click.Choice(GridSpec.COST_TYPES))
@click.option("--correlation", type=float, help="The costs' correlation, from -1 to 1, in place of --costs.")
@_setting("seed", "The same seed gives the same grid.")
@_setting("waiting", "Offer waits of one step.")
@format_option
@_setting("cycle", "Steps after which the peaks repeat.")
@_setting("peaks", "Peaks in a cycle.")
@_setting("first_peak", "The step at which the first peak starts.")
@_setting("peak_ramp", "Steps that a peak takes to rise, and to fall.")
@_setting("peak_hold", "Steps that a peak stays at its top.")
@_setting("peak_increase", "Growth of times and costs at the top; 1 doubles them.")
@click.option(
    "--peak-direction",
    "peak_directions",
    type=click.Choice(GridSpec.DIRECTIONS),
    multiple=True,
    help="Only arcs in this direction have peaks. May be repeated.",
)
@_setting("off_peak_times", "Range of mean travel times off-peak.")
@_setting("cost_range", "Range of costs off-peak.")
@_setting("wait_cost_range", "Range of waiting costs.")
@_setting("spread", "Travel times lie within this share of their mean.")
@_setting("certain_times", "Each travel time is its mean, rounded to a step.")
@_setting("perturbation", "Costs are changed at random by at most this share.")
@_setting("fresh_costs", "Draw costs anew for every leaving time.")
@_setting("second_cost_falls", "The second cost falls in peaks.")
@_setting("steady_off_peak", "Travel times are certain outside peaks.")
@_setting("lettered", "Label the nodes with letters.")
@_setting("symmetric", "Opposite arcs share their random draws.")
@_setting("penalty", "The greatest penalty for arriving early or late.")
def generate(
    file: Path, paper_class: int | None, size: str | None, format_: str | None, **settings: Any
) -> None:
    """Write a random grid with rush hours to FILE, or with "-" to standard output.

    The name decides the format: .json, .xml (TEGP), .csv, .tsv or .xlsx, with .gz or .xz to pack it.
    """
    given = {name: value for name, value in settings.items() if value not in (None, ())}
    if size:
        if not (sides := re.fullmatch(r"(\d{1,9})\s*[xX×]\s*(\d{1,9})", size)):
            raise InputError(f'Give --size as columns and rows, such as 20x20, not "{size}".')
        # A class's horizon fits only its own size.
        given = {"base": int(sides[1]), "height": int(sides[2]), "horizon": None} | given
    spec = GridSpec.preset(paper_class, **given) if paper_class else GridSpec(**given)
    save_and_tell(engine.generate(spec), file, format_)
