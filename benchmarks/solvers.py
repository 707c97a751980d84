"""Times the solvers: `python -m benchmarks.solvers`, from the root of a checkout.

It prints Markdown tables, and fails if two fronts that should agree do not. See docs/benchmarks.md.
"""

import os
import platform
import re
import tempfile
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import click

import engine
from benchmarks import certificates, files, methods, scale
from benchmarks.chart import growth_chart

PARTS = ("methods", "files", "threads", "large", "epsilon", "compiling")
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_TIES = {"peaks": 0, "perturbation": 0, "spread": 0, "off_peak_times": (4, 4), "costs": "uncorrelated"}
Sizes = Sequence[tuple[int, int]]


def _sizes(_context: click.Context, _option: click.Parameter, text: str) -> Sizes:
    found = [re.fullmatch(r"([1-9]\d*)[x×]([1-9]\d*)", size.strip()) for size in text.split(",")]
    if not all(found):
        raise click.BadParameter(f'Give grids as in "5x8,10x10", not "{text}".')
    return [(int(size[1]), int(size[2])) for size in found if size]


@click.command(context_settings={"show_default": True})
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--sizes", default="5x8,7x7,10x10,15x15,20x20,30x30,50x50", callback=_sizes, help="For methods."
)
@click.option("--thread-sizes", default="20x20,30x30", callback=_sizes, help="For threads.")
@click.option("--large-sizes", default="20x20,50x50", callback=_sizes, help="For large.")
@click.option(
    "--classes", default=(1, 2, 3, 4), multiple=True, type=click.IntRange(1, 4), help="For epsilon."
)
@click.option("--time-limit", default=20.0, type=click.FloatRange(0), help="Seconds for one solve.")
@click.option(
    "--chart", type=click.Path(dir_okay=False, path_type=Path), help="Save the chart as this SVG file."
)
@click.option("--file", "paths", multiple=True, type=_FILE, help="A TEGP file in place of generated ones.")
@click.option("--tied-file", "tied", multiple=True, type=_FILE, help="The same, but not for the yardstick.")
@click.option("--yardstick", type=_FILE, help="Another solver's Python file, to compare with on the files.")
def main(
    parts: Sequence[str],
    sizes: Sizes,
    thread_sizes: Sizes,
    large_sizes: Sizes,
    classes: Sequence[int],
    time_limit: float,
    chart: Path | None,
    paths: Sequence[Path],
    tied: Sequence[Path],
    yardstick: Path | None,
) -> None:
    """Time the solvers. With no part named, all are run."""
    parts = parts or PARTS
    click.echo(_machine())
    engine.warm_up()
    if "methods" in parts:
        series = methods.compare(sizes, time_limit)
        if chart:
            chart.parent.mkdir(parents=True, exist_ok=True)
            chart.write_text(growth_chart(sizes, series), encoding="utf-8")
    if "files" in parts:
        with tempfile.TemporaryDirectory() as folder:
            other = files.import_yardstick(yardstick) if yardstick else None
            if other:
                files.warm_yardstick(other, Path(folder))
            files.measure(*((paths, tied) if paths or tied else _generated_files(Path(folder))), other)
    if "threads" in parts:
        scale.threads(thread_sizes)
    if "large" in parts:
        scale.large(large_sizes)
    if "epsilon" in parts:
        certificates.one_percent(classes, time_limit)
        certificates.hard_pairs(classes, min(time_limit, 10))
    if "compiling" in parts:
        scale.compiling()


def _generated_files(folder: Path) -> tuple[list[Path], list[Path]]:
    """Three grids for both solvers, and two with ties."""
    specs = {
        "10x10": engine.GridSpec.preset(2),
        "10x10-fresh-costs": engine.GridSpec.preset(2, fresh_costs=True),
        "20x20": engine.GridSpec(20, 20),
        "20x20-ties": engine.GridSpec(20, 20, cost_range=(1, 3), **_TIES),
        "20x20-all-equal": engine.GridSpec(20, 20, cost_range=(1, 1), **_TIES),
    }
    paths = [folder / f"{name}.xml" for name in specs]
    for path, spec in zip(paths, specs.values(), strict=True):
        engine.save(engine.generate(spec), path)
    return paths[:3], paths[3:]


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
