"""What a second core gains, what large grids take, and how long compiling takes."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unittest import mock

import engine
from benchmarks.measuring import (
    EXPECTED,
    Target,
    first_solve,
    heading,
    in_new_process,
    once,
    proven,
    require_same_routes,
    resident_peak,
    rounded,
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


def threads(grids: Sequence[engine.GridSpec]) -> Iterator[Target]:
    """Two threads against one. They must give the same points and the same routes."""
    heading("Two threads against one", ["grid", "horizon", "one thread, s", "two threads, s", "speed-up"])
    for grid in grids:
        network = engine.generate(grid)
        (one, alone), (two, shared) = (first_solve(network, EXPECTED, epsilon=0, threads=n) for n in (1, 2))
        require_same_routes(shape(grid), alone, shared)
        row(shape(grid), network.horizon, one, two, one / two)
        if len(network.nodes) >= 20 * 20:
            work = f"{shape(grid)}, horizon {network.horizon:,}: two threads against one"
            yield Target(work, "1.6×", f"{rounded(one / two)}×", one / two >= 1.6)


def large(grids: Sequence[engine.GridSpec]) -> Iterator[Target]:
    """Generate and solve each grid on all cores, in a process of its own."""
    columns = ["grid", "seed", "horizon", "generating, s", "solving, s", "points", "proven", "process MB"]
    heading("Large grids", columns)
    for grid in grids:
        found = in_new_process(_generate_and_solve, grid)
        row(shape(grid), grid.seed, *found)
        work = f"{shape(grid)}, seed {grid.seed}, horizon {found.horizon:,}"
        if shape(grid) == "20×20":
            yield Target(
                f"{work}: generating", "1 s", f"{rounded(found.generating)} s", found.generating <= 1
            )
        if shape(grid) == "50×50":
            measured = f"{found.proven}, {rounded(found.solving)} s, {rounded(found.megabytes / 1000)} GB"
            met = found.proven == "exact" and found.solving <= 60 and found.megabytes <= 4000
            yield Target(f"{work}: two expected costs", "exact, 60 s, 4 GB", measured, met)


def _generate_and_solve(grid: engine.GridSpec) -> _Large:
    engine.warm_up()
    generating, network = once(lambda: engine.generate(grid))
    solving, front = once(lambda: engine.solve(network, EXPECTED, epsilon=0, time_limit=_PATIENCE))
    return _Large(network.horizon, generating, solving, len(front.points), proven(front), resident_peak())


def compiling() -> Iterator[Target]:
    """`warm_up` with an empty cache of kernels, and then with the cache that it has filled."""
    heading("Compiling", ["cache of kernels", "first a priori front, s", "all of `warm_up`, s"])
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        first, everything = in_new_process(_start)
        row("empty", first, everything)
        row("filled", *in_new_process(_start))
    yield Target("Compiling", "30 s", f"{rounded(everything)} s", everything <= 30)


def _start() -> tuple[float, float]:
    first, _ = once(lambda: engine.solve(engine.generate(engine.GridSpec(2, 2))))
    return first, first + once(engine.warm_up)[0]
