"""Times the solvers: `python -m benchmarks.solvers`, from the root of a checkout.

It prints Markdown tables, and fails if two fronts that should agree do not. See docs/benchmarks.md.
"""

import os
import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import click

import engine
from benchmarks import certificates, files, methods, scale, stalls
from benchmarks.chart import growth_chart
from benchmarks.measuring import shape
from engine import GridSpec

PARTS = ("methods", "files", "threads", "large", "epsilon", "stalls", "stopping", "compiling")
# 1199 is the horizon without slack.
GRIDS = {
    "methods": "5x8,8x8,10x10,15x15,20x20,30x30,50x50",
    "threads": "20x20,30x30,40x40",
    "large": "20x20,50x50,50x50/2,50x50/3,50x50:1199,50x50:1199/2",
}


def _grids(text: str) -> list[GridSpec]:
    grids = []
    for item in text.split(","):
        found = re.fullmatch(r"(\d+)[x×](\d+)(?::(\d+))?(?:/(\d+))?", item.strip())
        if not found:
            raise click.BadParameter(
                f'Write "10x10", or with a horizon and a seed "10x10:288/2", not "{item}".'
            )
        try:
            horizon = int(found[3]) if found[3] else None
            grids.append(GridSpec(int(found[1]), int(found[2]), horizon, seed=int(found[4] or 1)))
        except engine.InputError as error:
            raise click.BadParameter(f"{item}: {error}") from None
    return grids


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--grids",
    metavar="LIST",
    callback=lambda _context, _option, text: text and _grids(text),
    help='Grids such as "5x8,10x10:288/2" (size, horizon, seed), in place of each part\'s own.',
)
@click.option(
    "--time-limit",
    default=20.0,
    show_default=True,
    type=click.FloatRange(0),
    help="Seconds for one solve in methods, epsilon, stalls and stopping.",
)
@click.option(
    "--chart", type=click.Path(dir_okay=False, path_type=Path), help="Save the chart of methods as SVG."
)
def main(parts: Sequence[str], grids: list[GridSpec] | None, time_limit: float, chart: Path | None) -> None:
    """Time the solvers. With no part named, all are run."""
    parts, shapes = parts or PARTS, {shape(grid) for grid in grids} if grids else None
    chosen = {part: grids or _grids(text) for part, text in GRIDS.items()}
    click.echo(_machine())
    engine.warm_up()
    try:
        if "methods" in parts:
            series = methods.compare(chosen["methods"], time_limit)
            if chart:
                chart.parent.mkdir(parents=True, exist_ok=True)
                chart.write_text(growth_chart(chosen["methods"], series), encoding="utf-8")
        if "files" in parts:
            files.measure(shapes)
        if "threads" in parts:
            scale.threads(chosen["threads"])
        if "large" in parts:
            scale.large(chosen["large"])
        if "epsilon" in parts:
            certificates.measure(shapes, time_limit)
        if "stalls" in parts:
            stalls.passing_time(min(time_limit, 10))
        if "stopping" in parts:
            stalls.stopping(min(time_limit, 6))
        if "compiling" in parts:
            scale.compiling()
    except engine.StdnError as error:
        raise click.ClickException(str(error)) from None


def _machine() -> str:
    cpus = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (
        f"{model[1] if model else platform.machine()}, {cores} cores, {platform.system()}, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, Numba {version('numba')}."
    )


if __name__ == "__main__":
    main()
