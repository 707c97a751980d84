"""Reading and solving generated TEGP files."""

import tempfile
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import engine
from benchmarks.measuring import (
    EXPECTED,
    WORST,
    first_solve,
    heading,
    in_new_process,
    once,
    repeated,
    require_same_routes,
    resident_peak,
    row,
    shape,
    with_memory,
)
from engine import GridSpec

_PAIRS = {"two expected costs": EXPECTED, "two worst-case costs": WORST}


def _tied(greatest_cost: int) -> GridSpec:
    steady: dict[str, Any] = {"peaks": 0, "perturbation": 0, "spread": 0, "off_peak_times": (1, 1)}
    return GridSpec(20, 20, 60, "uncorrelated", cost_range=(1, greatest_cost), **steady)


_READ = {
    "5×8": GridSpec.preset(1),
    "10×10": GridSpec.preset(2),
    "10×10, fresh costs": GridSpec.preset(2, fresh_costs=True),
    "20×20": GridSpec(20, 20, 576),
}
_SOLVED = _READ | {"20×20, ties": _tied(3), "20×20, all equal": _tied(1)}


def measure(shapes: Collection[str] | None) -> None:
    """Print a table for reading and one for solving, for all grids or for those of these shapes."""
    grids = {name: grid for name, grid in _SOLVED.items() if not shapes or shape(grid) in shapes}
    if not grids:
        return
    columns = ["grid", "horizon", "MB", "seconds", "MB/s", "MB to load", "process MB, load and solve"]
    heading("Reading TEGP XML", columns)
    for name, grid in grids.items():
        if name in _READ:
            _read(name, grid)
    heading("Solving", ["grid", "horizon", "criteria", "points", "one thread, s", "all cores, s"])
    for name, grid in grids.items():
        _solve(name, engine.generate(grid))


def _read(name: str, grid: GridSpec) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.xml"
        engine.save(engine.generate(grid), path)
        megabytes = path.stat().st_size / 1e6
        seconds, network = repeated(partial(once, partial(engine.load, path)))
        row(name, network.horizon, megabytes, seconds, megabytes / seconds, *in_new_process(_memory, path))


def _memory(path: Path) -> tuple[float, float]:
    """By how much loading makes the process grow, and its peak after a solve of each pair."""
    engine.warm_up()
    at_start = resident_peak()
    to_load, network = with_memory(partial(engine.load, path))
    for pair in _PAIRS.values():
        engine.solve(network, pair, epsilon=0)
    return to_load, max(at_start, resident_peak())


def _solve(name: str, network: engine.Network) -> None:
    for words, pair in _PAIRS.items():
        one, alone = first_solve(network, pair, epsilon=0, threads=1)
        every, front = first_solve(network, pair, epsilon=0)
        require_same_routes(f"{name}: {words}", alone, front)
        row(name, network.horizon, words, len(front.points), one, every)
