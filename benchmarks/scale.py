"""What a second core gains, what large grids take, and how long compiling takes."""

import os
import tempfile
from collections.abc import Sequence
from typing import NamedTuple
from unittest import mock

import engine
from benchmarks.measuring import (
    EXPECTED,
    first_solve,
    heading,
    in_new_process,
    once,
    proven,
    require_same_routes,
    resident_peak,
    row,
    shape,
)

_PATIENCE = 100


class _Large(NamedTuple):
    horizon: int
    generating: float
    solving: float
    points: int
    proven: str
    megabytes: float


def threads(grids: Sequence[engine.GridSpec]) -> None:
    """Two threads against one. They must give the same points and the same routes."""
    heading("Two threads against one", ["grid", "horizon", "one thread, s", "two threads, s", "speed-up"])
    for grid in grids:
        network = engine.generate(grid)
        (one, alone), (two, shared) = (first_solve(network, EXPECTED, epsilon=0, threads=n) for n in (1, 2))
        require_same_routes(shape(grid), alone, shared)
        row(shape(grid), network.horizon, one, two, one / two)


def large(grids: Sequence[engine.GridSpec]) -> None:
    """Generate and solve each grid on all cores, in a process of its own."""
    columns = ["grid", "seed", "horizon", "generating, s", "solving, s", "points", "proven", "process MB"]
    heading("Large grids", columns)
    for grid in grids:
        found = in_new_process(_generate_and_solve, grid)
        row(shape(grid), grid.seed, *found)


def _generate_and_solve(grid: engine.GridSpec) -> _Large:
    engine.warm_up()
    generating, network = once(lambda: engine.generate(grid))
    solving, front = once(lambda: engine.solve(network, EXPECTED, epsilon=0, time_limit=_PATIENCE))
    return _Large(network.horizon, generating, solving, len(front.points), proven(front), resident_peak())


def compiling() -> None:
    """`warm_up` with an empty cache of kernels, and then with the cache that it has filled."""
    heading("Compiling", ["cache of kernels", "first a priori front, s", "all of `warm_up`, s"])
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        row("empty", *in_new_process(_start))
        row("filled", *in_new_process(_start))


def _start() -> tuple[float, float]:
    first, _ = once(lambda: engine.solve(engine.generate(engine.GridSpec(2, 2))))
    return first, first + once(engine.warm_up)[0]
