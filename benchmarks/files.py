"""Reading large tables, and reading and solving generated TEGP files."""

import tempfile
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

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
_TRIPS, _ARCS_WITH_PERIODS = 1_000_000, 20_000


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
    if not shapes:
        measure_tables()
    heading("Solving", ["grid", "horizon", "criteria", "points", "one thread, s", "all cores, s"])
    for name, grid in grids.items():
        _solve(name, engine.generate(grid))


def measure_tables() -> None:
    """Print the time and the memory that large tables take to load."""
    heading("Reading tables", ["table", "file", "rows", "MB", "time steps", "seconds", "MB to load"])
    trips, periods = _trips(_TRIPS), _periods(_ARCS_WITH_PERIODS)
    with tempfile.TemporaryDirectory() as folder:
        for name, frame, suffix, write in (
            ("trips on 2,000 arcs", trips, ".csv", pd.DataFrame.to_csv),
            ("trips on 2,000 arcs", trips, ".parquet", pd.DataFrame.to_parquet),
            ("trips on 2,000 arcs", trips[: _TRIPS // 10], ".xlsx", pd.DataFrame.to_excel),
            (f"hourly means on {_ARCS_WITH_PERIODS:,} arcs", periods, ".csv", pd.DataFrame.to_csv),
        ):
            path = Path(folder) / f"table{suffix}"
            write(frame, path, index=False)
            row(name, suffix, len(frame), path.stat().st_size / 1e6, *in_new_process(_load_table, path))


def _ends(arcs: np.ndarray) -> dict[str, np.ndarray]:
    """Two arcs from each node, to the next and to the fiftieth."""
    return {"from": arcs // 2, "to": arcs // 2 + np.where(arcs % 2, 1, 50)}


def _trips(count: int) -> pd.DataFrame:
    """Trips at any second of 90 days."""
    rng = np.random.default_rng(1)
    arcs = rng.integers(2000, size=count)
    stamps = np.datetime64("2025-01-06T00:00:00") + rng.integers(90 * 86_400, size=count)
    seconds = (rng.uniform(30, 300, 2000)[arcs] * rng.lognormal(0, 0.25, count)).round(1)
    return pd.DataFrame({**_ends(arcs), "timestamp": stamps, "duration (s)": seconds, "km": arcs % 4 + 1})


def _periods(arc_count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    arcs, hours = np.divmod(np.arange(arc_count * 24), 24)
    means = (rng.uniform(5, 120, arc_count)[arcs] * rng.uniform(1, 1.6, len(arcs))).round()
    return pd.DataFrame({**_ends(arcs), "hour": hours, "mean (s)": means, "sd (s)": (means / 6).round()})


def _load_table(path: Path) -> tuple[int, float, float]:
    megabytes, (seconds, network) = with_memory(partial(once, partial(engine.load, path)))
    return network.horizon, seconds, megabytes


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
