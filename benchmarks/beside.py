"""Times this checkout beside another: `python -m benchmarks.beside COMMIT`, or a folder for COMMIT.

The two take turns, so that a change in the machine's speed meets both. See docs/benchmarks.md.
"""

import io
import json
import statistics
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.measuring import EXPECTED, WORST, heading, require_same, row
from benchmarks.streets import write_streets

_ROOT = Path(__file__).parents[1]
_MIXED = ("MEC:c1", "MMC:c2")
_LARGEST_WITH_WORST_CASES = 20
_FEWEST_LAPS, _MOST_LAPS, _SECONDS_FOR_LAPS = 3, 31, 6.0


class _Lap(NamedTuple):
    seconds: float
    prefixes: int
    values: list[list[float]]


@click.command()
@click.argument("other")
@click.option(
    "--side",
    "sides",
    multiple=True,
    default=(10, 20, 30, 40, 50),
    show_default=True,
    type=click.IntRange(2),
    help="The side of a square grid.",
)
@click.option("--arcs", multiple=True, type=click.IntRange(10), help="The size of a street network to add.")
def main(other: str, sides: Sequence[int], arcs: Sequence[int]) -> None:
    """Time a priori fronts here and in OTHER, which is a commit or a folder with a checkout."""
    with checkout(other) as folder, _worker(folder) as theirs, _worker(_ROOT) as ours:
        columns = ["grid", "criteria", "points", "there, s", "here, s", "time ratio", "prefix ratio"]
        heading(f"Beside {other}", columns)
        for side in sides:
            for pair in (EXPECTED, WORST, _MIXED) if side <= _LARGEST_WITH_WORST_CASES else (EXPECTED,):
                _compare(theirs, ours, f"{side}×{side}", side, pair)
        with tempfile.TemporaryDirectory() as files:
            for size in arcs:
                path = str(write_streets(Path(files), size))
                _compare(theirs, ours, f"{size:,} arcs", path, ("MET", "MEC:length"))


def _compare(
    theirs: subprocess.Popen[str],
    ours: subprocess.Popen[str],
    name: str,
    source: int | str,
    pair: Sequence[str],
) -> None:
    there: list[_Lap] = []
    here: list[_Lap] = []
    while len(here) < _MOST_LAPS:
        is_long = isinstance(source, str) or sum(lap.seconds for lap in here) >= _SECONDS_FOR_LAPS
        if len(here) >= _FEWEST_LAPS and is_long:
            break
        there.append(_lap(theirs, source, pair))
        here.append(_lap(ours, source, pair))
    if isinstance(source, int):  # A city's front is not exact, and each checkout models its times.
        require_same(name, np.array(here[0].values), np.array(there[0].values))
    before, now = (statistics.median(lap.seconds for lap in laps) for laps in (there, here))
    ratios = now / before if before else float("nan"), here[0].prefixes / max(there[0].prefixes, 1)
    row(name, ", ".join(pair), len(here[0].values), before, now, *ratios)


def _lap(worker: subprocess.Popen[str], source: int | str, pair: Sequence[str]) -> _Lap:
    assert worker.stdout is not None
    print(json.dumps([source, pair]), file=worker.stdin, flush=True)
    if not (answer := worker.stdout.readline()):
        raise click.ClickException("A solve failed. Its error stands above.")
    return _Lap(*json.loads(answer))


def _worker(folder: Path) -> subprocess.Popen[str]:
    command = [sys.executable, "-P", _ROOT / "benchmarks" / "beside_worker.py", folder]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@contextmanager
def checkout(name: str) -> Iterator[Path]:
    """The folder with this name, or else a temporary one with the files of this commit."""
    if (Path(name) / "engine").is_dir():
        yield Path(name).resolve()
        return
    command = ["git", "archive", "--format=zip", "--end-of-options", name]
    packed = subprocess.run(command, cwd=_ROOT, capture_output=True, check=False)
    if packed.returncode:
        raise click.BadParameter(f'"{name}" is neither a commit nor a checkout.', param_hint="OTHER")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(packed.stdout)).extractall(folder)
        yield Path(folder)


if __name__ == "__main__":
    main()
