"""What a second core gains, what large grids take, and how long compiling takes."""

import os
import tempfile
from collections.abc import Sequence
from unittest import mock

import click

import engine
from benchmarks.measuring import (
    EXPECTED,
    first_solve,
    heading,
    in_new_process,
    once,
    proven,
    resident_peak,
    row,
)

_PATIENCE = 120


def threads(sizes: Sequence[tuple[int, int]]) -> None:
    """Two threads against one. They must give the same points and the same routes."""
    heading("Two threads against one", ["grid", "one thread, s", "two threads, s", "speed-up"])
    for base, height in sizes:
        network = engine.generate(engine.GridSpec(base, height))
        (one, alone), (two, shared) = (first_solve(network, EXPECTED, epsilon=0, threads=n) for n in (1, 2))
        if alone.to_dict() != shared.to_dict():
            raise click.ClickException(f"{base}×{height}: threads change the result.")
        row(f"{base}×{height}", one, two, one / two)


def large(sizes: Sequence[tuple[int, int]]) -> None:
    """Generate and solve each grid on all cores, in a process of its own."""
    heading("Large grids", ["grid", "generating, s", "solving, s", "points", "proven", "process MB"])
    for base, height in sizes:
        row(f"{base}×{height}", *in_new_process(_generate_and_solve, base, height))


def _generate_and_solve(base: int, height: int) -> tuple[float, float, int, str, float]:
    engine.warm_up()
    making, network = once(lambda: engine.generate(engine.GridSpec(base, height)))
    solving, front = once(lambda: engine.solve(network, EXPECTED, epsilon=0, time_limit=_PATIENCE))
    return making, solving, len(front.points), proven(front), resident_peak()


def compiling() -> None:
    """`warm_up` with an empty cache of kernels, and then with the cache that it has filled."""
    heading("Compiling", ["cache of kernels", "first a priori front, s", "every method of `warm_up`, s"])
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        for cache in ("empty", "filled"):
            row(cache, *in_new_process(_start))


def _start() -> tuple[float, float]:
    first, _ = once(lambda: engine.solve(engine.generate(engine.GridSpec(2, 2))))
    return first, first + once(engine.warm_up)[0]
