"""Reading and solving TEGP files, beside another solver if one is given."""

import importlib.util
import lzma
import shutil
import sys
import tempfile
from collections.abc import Collection, Generator, Iterator
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import click

import engine
from benchmarks.measuring import (
    EXPECTED,
    WORST,
    Target,
    first_solve,
    heading,
    in_new_process,
    once,
    repeated,
    require_same,
    require_same_routes,
    resident_peak,
    rounded,
    row,
    shape,
    with_memory,
)
from engine import GridSpec

_PAIRS = {"two expected costs": EXPECTED, "two worst-case costs": WORST}


class _Instance(NamedTuple):
    """A reference file, and the grid that stands in for it.

    `speed_ups` are the targets against the yardstick for each of `_PAIRS`, with 1 for "at least as
    fast". They are None for a grid with ties, on which the yardstick would not finish.
    """

    words: str
    file: str
    grid: GridSpec
    speed_ups: tuple[int, int] | None


class _Loaded(NamedTuple):
    instance: _Instance
    network: engine.Network
    theirs: Any
    """What the yardstick has read, or None."""


def _tied(greatest_cost: int) -> GridSpec:
    steady: dict[str, Any] = {"peaks": 0, "perturbation": 0, "spread": 0, "off_peak_times": (1, 1)}
    return GridSpec(20, 20, 60, "uncorrelated", cost_range=(1, greatest_cost), **steady)


_INSTANCES = (
    _Instance("5×8", "class1-negcor", GridSpec.preset(1), (1, 1)),
    _Instance("10×10", "class2-negcor", GridSpec.preset(2), (3, 1)),
    _Instance("10×10, fresh costs", "random-costs-10x10", GridSpec.preset(2, fresh_costs=True), (3, 1)),
    _Instance("20×20", "large-20x20", GridSpec(20, 20, 576), (3, 5)),
    _Instance("20×20, ties", "ties-20x20", _tied(3), None),
    _Instance("20×20, all equal", "all-equal-20x20", _tied(1), None),
)


def measure(shapes: Collection[str] | None, reference: Path | None, script: Path | None) -> Iterator[Target]:
    """Print a table for reading and one for solving, for all files or for those of these shapes."""
    instances = [instance for instance in _INSTANCES if not shapes or shape(instance.grid) in shapes]
    if not instances:
        return
    loaded: list[_Loaded] = []
    with tempfile.TemporaryDirectory() as folder:
        yardstick = _yardstick(script, Path(folder)) if script else None
        columns = ["file", "horizon", "MB unpacked", "seconds", "MB/s", "yardstick, s", "speed-up"]
        title = f"Reading TEGP XML: {'reference' if reference else 'generated'} files"
        heading(title, [*columns, "MB to load", "process MB, load and solve"])
        for instance in instances:
            path = _reference_file(instance, reference) if reference else _generated(instance, Path(folder))
            if instance.speed_ups:
                network, theirs = yield from _read(instance, path, yardstick)
                loaded.append(_Loaded(instance, network, theirs))
            else:
                loaded.append(_Loaded(instance, engine.load(path), None))
    columns = ["file", "horizon", "criteria", "points", "one thread, s", "all cores, s", "yardstick, s"]
    heading("Solving a loaded file", [*columns, "speed-up, one thread", "speed-up, all cores"])
    for one in loaded:
        yield from _solve(one, yardstick)


def check_reference(folder: Path) -> None:
    """Fail before any work is done if a reference file is missing."""
    paths = (_reference_file(instance, folder) for instance in _INSTANCES)
    if missing := [path.name for path in paths if not path.is_file()]:
        raise click.BadParameter(f"{folder} lacks {', '.join(missing)}.", param_hint="--reference")


def _read(
    instance: _Instance, path: Path, yardstick: ModuleType | None
) -> Generator[Target, None, tuple[engine.Network, Any]]:
    megabytes, theirs = _unpacked_bytes(path) / 1e6, None
    seconds, network = repeated(partial(once, partial(engine.load, path)))
    versus: tuple[float | str, ...] = ("", "")
    if yardstick:
        other, theirs = repeated(partial(once, partial(yardstick.read, path)))
        versus = other, other / seconds
        work = f"{instance.words}: reading"
        yield Target(work, "1× the yardstick", f"{rounded(other / seconds)}×", seconds <= other)
    to_load, in_all = in_new_process(_memory, path)
    row(instance.words, network.horizon, megabytes, seconds, megabytes / seconds, *versus, to_load, in_all)
    if shape(instance.grid) == "20×20":
        work = f"{instance.words}: memory to load and solve"
        yield Target(work, "1.5 GB", f"{rounded(in_all / 1000)} GB", in_all <= 1500)
    return network, theirs


def _memory(path: Path) -> tuple[float, float]:
    """By how much loading makes the process grow, and its peak after a solve of each pair."""
    engine.warm_up()
    at_start = resident_peak()
    to_load, network = with_memory(partial(engine.load, path))
    for pair in _PAIRS.values():
        engine.solve(network, pair, epsilon=0)
    return to_load, max(at_start, resident_peak())


def _solve(loaded: _Loaded, yardstick: ModuleType | None) -> Iterator[Target]:
    instance, network, theirs = loaded
    for index, (words, pair) in enumerate(_PAIRS.items()):
        work = f"{instance.words}: {words}"
        one, alone = first_solve(network, pair, epsilon=0, threads=1)
        every, front = first_solve(network, pair, epsilon=0)
        require_same_routes(work, alone, front)
        versus: tuple[float | str, ...] = ("", "", "")
        if not instance.speed_ups:
            yield Target(work, "1 s", f"{rounded(every)} s", every <= 1)
        elif yardstick:
            other, (points, *_) = repeated(partial(once, partial(yardstick.front, theirs, pair)))
            require_same(f"{work}, yardstick", front.values, points)
            versus, wanted = (other, other / one, other / every), instance.speed_ups[index]
            measured = f"{rounded(other / every)}×"
            yield Target(work, f"{wanted}× the yardstick", measured, other / every >= wanted)
        row(instance.words, network.horizon, words, len(front.points), one, every, *versus)


def _yardstick(script: Path, folder: Path) -> ModuleType:
    """Import a copy of the other solver, so that no cache is left beside it, and have it compile."""
    spec = importlib.util.spec_from_file_location("yardstick", shutil.copy(script, folder / "yardstick.py"))
    assert spec is not None
    assert spec.loader is not None
    yardstick = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(yardstick)
    path = folder / "small.xml"
    engine.save(engine.generate(GridSpec(3, 3)), path)
    yardstick.front(yardstick.read(path), EXPECTED)
    return yardstick


def _reference_file(instance: _Instance, folder: Path) -> Path:
    return folder / f"{instance.file}.xml.xz"


def _generated(instance: _Instance, folder: Path) -> Path:
    path = folder / f"{instance.file}.xml"
    engine.save(engine.generate(instance.grid), path)
    return path


def _unpacked_bytes(path: Path) -> int:
    if path.suffix != ".xz":
        return path.stat().st_size
    with lzma.open(path) as stream:
        return sum(map(len, iter(partial(stream.read, 2**20), b"")))
