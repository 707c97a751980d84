"""What the solver benchmarks share: stopwatches, memory gauges and Markdown tables."""

import ctypes
import dataclasses
import gc
import math
import multiprocessing
import re
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np

import engine

T = TypeVar("T")
EXPECTED = ("MEC:c1", "MEC:c2")
WORST = ("MMC:c1", "MMC:c2")
_MOST_REPEATS = 7
_SECONDS_FOR_REPEATS = 2.0


def shape(spec: engine.GridSpec) -> str:
    """A grid's size in words."""
    return f"{spec.base}×{spec.height}"


def once(work: Callable[[], T]) -> tuple[float, T]:
    """The wall time of some work, and its result."""
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def repeated(lap: Callable[[], tuple[float, T]]) -> tuple[float, T]:
    """The median of some laps, and the last result. Quick work is done more often."""
    laps: list[float] = []
    while True:
        seconds, result = lap()
        laps.append(seconds)
        if len(laps) == _MOST_REPEATS or sum(laps) > _SECONDS_FOR_REPEATS:
            return statistics.median(laps), result


def first_solve(network: engine.Network, *arguments: Any, **options: Any) -> tuple[float, engine.Front]:
    """Time a solve. Every lap gets a new copy of the network, which has nothing cached."""

    def lap() -> tuple[float, engine.Front]:
        copy = dataclasses.replace(network, distributions=dataclasses.replace(network.distributions))
        return once(lambda: engine.solve(copy, *arguments, **options))

    return repeated(lap)


def resident_peak() -> float:
    """The most megabytes that this process has held in memory. NaN except on Linux."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else float("nan")


def with_memory(work: Callable[[], T]) -> tuple[float, T]:
    """The most megabytes by which some work makes the process grow, and its result."""
    gc.collect()
    try:
        ctypes.CDLL("libc.so.6").malloc_trim(0)  # or the work would reuse freed pages unseen
        Path("/proc/self/clear_refs").write_text("5")  # sets the peak to the present size
    except OSError:
        return float("nan"), work()
    before, result = resident_peak(), work()
    return resident_peak() - before, result


def in_new_process(work: Callable[..., T], *arguments: Any) -> T:
    """Do some work in a new interpreter."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def require_same(what: str, values: np.ndarray, others: np.ndarray) -> None:
    """End the benchmark unless two fronts have the same points."""
    if values.shape != others.shape or not np.allclose(values, others, rtol=1e-8, atol=0):
        raise click.ClickException(f"{what}: the fronts differ ({len(values)} and {len(others)} points).")


def require_same_routes(what: str, front: engine.Front, other: engine.Front) -> None:
    """End the benchmark unless two numbers of threads gave the same points and routes."""
    if front.to_dict() != other.to_dict():
        raise click.ClickException(f"{what}: the number of threads changes the result.")


def rounded(value: float) -> str:
    """Three significant digits, with no exponent."""
    if math.isnan(value):
        return "n/a"
    if value >= 100:
        return f"{value:,.0f}"
    return np.format_float_positional(value, precision=3, unique=False, fractional=False, trim="-")


def proven(front: engine.Front) -> str:
    """What a front has proven."""
    if front.epsilon is None:
        return "nothing"
    return "exact" if front.exact else f"{rounded(100 * front.epsilon)}%"


def heading(title: str, columns: Sequence[str]) -> None:
    """Start a Markdown table."""
    click.echo(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str | int | float) -> None:
    """Print one row of a table."""
    texts = (rounded(c) if isinstance(c, float) else f"{c:,}" if isinstance(c, int) else c for c in cells)
    click.echo(f"| {' | '.join(texts)} |")
