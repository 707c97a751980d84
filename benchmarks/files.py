"""Reading and solving TEGP files, beside another solver if one is given."""

import gzip
import importlib
import lzma
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import click

import engine
from benchmarks.measuring import (
    EXPECTED,
    WORST,
    first_solve,
    heading,
    in_new_process,
    once,
    repeated,
    require_same,
    resident_peak,
    row,
    with_memory,
)

_PAIRS = {"two expected costs": EXPECTED, "two worst-case costs": WORST}


def import_yardstick(path: Path) -> ModuleType:
    """A module with `read(path)`, and `front(what_was_read, criteria)` whose first item is the points."""
    sys.path.insert(0, str(path.resolve().parent))
    return importlib.import_module(path.stem)


def measure(paths: Sequence[Path], tied: Sequence[Path], yardstick: ModuleType | None) -> None:
    """Print a table for reading and one for solving. The yardstick is spared the files with ties."""
    columns = ["file", "MB unpacked", "seconds", "MB/s", "yardstick, s", "speed-up"]
    heading("Reading TEGP XML", [*columns, "MB to load", "process MB, load and solve"])
    loaded = [_read(path, yardstick) for path in paths]
    columns = ["file", "criteria", "points", "one thread, s", "all cores, s", "yardstick, s"]
    heading("Solving a loaded file", [*columns, "speed-up, one thread", "speed-up, all cores"])
    for path, (network, theirs) in zip(paths, loaded, strict=True):
        _solve(path, network, partial(yardstick.front, theirs) if yardstick else None)
    for path in tied:
        _solve(path, engine.load(path), None)


def _read(path: Path, yardstick: ModuleType | None) -> tuple[engine.Network, Any]:
    megabytes, theirs, versus = _unpacked_bytes(path) / 1e6, None, ("", "")
    seconds, network = repeated(partial(once, partial(engine.load, path)))
    if yardstick:
        other_seconds, theirs = repeated(partial(once, partial(yardstick.read, path)))
        versus = other_seconds, other_seconds / seconds
    row(_name(path), megabytes, seconds, megabytes / seconds, *versus, *in_new_process(_memory, path))
    return network, theirs


def _memory(path: Path) -> tuple[float, float]:
    """By how much loading makes the process grow, and its peak after a solve."""
    engine.warm_up()
    at_start = resident_peak()
    to_load, network = with_memory(partial(engine.load, path))
    engine.solve(network, EXPECTED, epsilon=0)
    return to_load, max(at_start, resident_peak())


def _solve(path: Path, network: engine.Network, other: Any) -> None:
    for words, pair in _PAIRS.items():
        one, front = first_solve(network, pair, epsilon=0, threads=1)
        every, shared = first_solve(network, pair, epsilon=0)
        if front.to_dict() != shared.to_dict():
            raise click.ClickException(f"{path.name}, {words}: threads change the result.")
        versus = ("", "", "")
        if other:
            seconds, (points, *_) = repeated(partial(once, partial(other, pair)))
            require_same(f"{path.name}, {words}, yardstick", front.values, points)
            versus = seconds, seconds / one, seconds / every
        row(_name(path), words, len(front.points), one, every, *versus)


def warm_yardstick(yardstick: ModuleType, folder: Path) -> None:
    """Have the yardstick compile before it is timed."""
    path = folder / "small.xml"
    engine.save(engine.generate(engine.GridSpec(3, 3)), path)
    yardstick.front(yardstick.read(path), EXPECTED)


def _name(path: Path) -> str:
    return path.name.partition(".")[0]


def _unpacked_bytes(path: Path) -> int:
    with {".xz": lzma.open, ".gz": gzip.open}.get(path.suffix, open)(path, "rb") as stream:
        return sum(map(len, iter(partial(stream.read, 2**20), b"")))
