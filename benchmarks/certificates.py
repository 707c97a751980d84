"""How fast an ε is proven for time-adaptive routing and for waiting, on the paper's four classes."""

import itertools
import statistics
from collections.abc import Sequence
from functools import partial
from typing import Any

import engine
from benchmarks.measuring import EXPECTED, WORST, heading, once, proven, row

_GOAL = 0.01
_SEEDS = (1, 2, 3)
_HARD_PAIRS = (WORST, ("MEC:c1", "MMC:c2"), ("MMT", "MEC:c2"))
# mode → the arguments of `solve`, and the classes on which it is run
_MODES: dict[str, tuple[dict[str, Any], tuple[int, ...]]] = {
    "time-adaptive": ({"routing": "adaptive"}, (1, 2)),
    "a priori, waiting": ({"waiting": True}, (3, 4)),
    "time-adaptive, waiting": ({"routing": "adaptive", "waiting": True}, (3, 4)),
}


def one_percent(classes: Sequence[int], time_limit: float) -> None:
    """The time to a proven 1% for two expected costs."""
    columns = ["class", "mode", "costs", "median, s", "longest, s", "points", "greatest ε proven"]
    heading("Time to a proven 1%", columns)
    for (paper_class, mode), costs in itertools.product(_cases(classes), ("uncorrelated", "negative")):
        specs = (engine.GridSpec.preset(paper_class, costs=costs, seed=seed) for seed in _SEEDS)
        seconds, fronts = zip(*(_solve(spec, EXPECTED, mode, time_limit) for spec in specs), strict=True)
        loosest = max(fronts, key=lambda front: 1 if front.epsilon is None else front.epsilon)
        points = statistics.median_low(len(front.points) for front in fronts)
        outcome = proven(loosest) + (f" ({loosest.stopped})" if loosest.stopped else "")
        row(paper_class, mode, costs, statistics.median(seconds), max(seconds), points, outcome)


def hard_pairs(classes: Sequence[int], time_limit: float) -> None:
    """The ε that worst-case and mixed pairs prove in a given time, or when they prove 1%."""
    heading(f"The ε proven within {time_limit:g} s", ["class", "mode", *map(", ".join, _HARD_PAIRS)])
    for paper_class, mode in _cases(classes):
        laps = (_solve(engine.GridSpec.preset(paper_class), pair, mode, time_limit) for pair in _HARD_PAIRS)
        row(paper_class, mode, *(f"{proven(front)} in {lap:.1f} s" for lap, front in laps))


def _cases(classes: Sequence[int]) -> list[tuple[int, str]]:
    return [(number, mode) for mode, (_, own) in _MODES.items() for number in own if number in classes]


def _solve(
    spec: engine.GridSpec, pair: tuple[str, str], mode: str, time_limit: float
) -> tuple[float, engine.Front]:
    solve = partial(engine.solve, engine.generate(spec), pair, epsilon=_GOAL, **_MODES[mode][0])
    solve(time_limit=0)  # loads the kernels
    return once(partial(solve, time_limit=time_limit))
