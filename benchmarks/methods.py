"""The three a priori methods side by side, on grids of growing size."""

from collections.abc import Sequence
from functools import partial

import engine
from benchmarks.chart import Series
from benchmarks.measuring import (
    EXPECTED,
    first_solve,
    heading,
    require_same,
    rounded,
    row,
    shape,
    with_memory,
)

METHODS = {"default": "auto", "two-phase": "two-phase", "label-correcting": "label-correcting"}
DEFAULT_PATIENCE = 6
"""The default method gives the front that the others are checked against, so it gets more time."""


def compare(grids: Sequence[engine.GridSpec], time_limit: float) -> dict[str, Series]:
    """Print the table. A method that is stopped on one grid is not run on larger ones."""
    for method in METHODS.values():
        engine.solve(engine.generate(engine.GridSpec(2, 2)), EXPECTED, method=method)
    columns = ["grid", "horizon", "method", "points", "seconds", "÷ default", "prefixes", "peak MB"]
    heading("Three methods", columns)
    series = {name: Series() for name in METHODS}
    for grid in sorted(grids, key=lambda grid: grid.base * grid.height):
        running = {name: own for name, own in series.items() if not own.stopped}
        if running:
            _on_one_grid(grid, running, time_limit)
    return series


def _on_one_grid(grid: engine.GridSpec, running: dict[str, Series], time_limit: float) -> None:
    network = engine.generate(grid)
    solve = partial(first_solve, network, EXPECTED, epsilon=0, threads=1)
    default: tuple[float, engine.Front] | None = None
    for name, series in running.items():
        limit = time_limit * (DEFAULT_PATIENCE if name == "default" else 1)
        memory, (seconds, front) = with_memory(partial(solve, method=METHODS[name], time_limit=limit))
        series.points.append((len(network.nodes), seconds))
        series.stopped = bool(front.stopped)
        ratio = rounded(seconds / default[0]) if default else ""
        if front.stopped:
            outcome = "", f"{front.stopped} after {rounded(seconds)}", ratio and f"over {ratio}"
        else:
            outcome = f"{len(front.points):,}", rounded(seconds), ratio
            if default:
                require_same(f"{shape(grid)}, {name}", front.values, default[1].values)
            elif name == "default":
                default = seconds, front
        row(shape(grid), network.horizon, name, *outcome, front.stats.prefixes, memory)
