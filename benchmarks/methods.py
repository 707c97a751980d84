"""The three a priori methods side by side, on grids of growing size."""

from collections.abc import Sequence
from functools import partial

import engine
from benchmarks.chart import Series
from benchmarks.measuring import EXPECTED, first_solve, heading, require_same, rounded, row, with_memory

METHODS = {"default": "auto", "two-phase": "two-phase", "label-correcting": "label-correcting"}
REFERENCE_PATIENCE = 5
"""The default method gives the front that the others are checked against, so it gets more time."""


def compare(sizes: Sequence[tuple[int, int]], time_limit: float) -> dict[str, Series]:
    """Print the table. A method that is stopped on one grid is not run on larger ones."""
    for method in METHODS.values():
        engine.solve(engine.generate(engine.GridSpec(2, 2)), EXPECTED, method=method)
    heading("Three methods", ["grid", "points", "method", "seconds", "÷ default", "prefixes", "peak MB"])
    series = {name: Series() for name in METHODS}
    for base, height in sorted(sizes, key=lambda size: size[0] * size[1]):
        network, grid = engine.generate(engine.GridSpec(base, height)), f"{base}×{height}"
        reference: tuple[float, engine.Front] | None = None
        for name, method in METHODS.items():
            if series[name].stopped:
                continue
            limit = time_limit * (REFERENCE_PATIENCE if method == "auto" else 1)
            options = {"criteria": EXPECTED, "method": method, "epsilon": 0, "threads": 1}
            memory, (seconds, front) = with_memory(partial(first_solve, network, time_limit=limit, **options))
            series[name].points.append((base * height, seconds))
            ratio = rounded(seconds / reference[0]) if reference else ""
            if front.stopped:
                series[name].stopped = True
                outcome = f"{front.stopped} after {rounded(seconds)}"
                row(grid, "", name, outcome, ratio and f"over {ratio}", front.stats.prefixes, memory)
                continue
            if reference:
                require_same(f"{grid}, {name}", front.values, reference[1].values)
            elif method == "auto":
                reference = seconds, front
            row(grid, len(front.points), name, seconds, ratio, front.stats.prefixes, memory)
    return series
