"""How fast an ε is proven for time-adaptive routing and for waiting, on the paper's four classes."""

import itertools
import statistics
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import engine
from benchmarks.measuring import EXPECTED, WORST, heading, once, proven, row, shape

_GOAL = 0.01
_SEEDS = (1, 2, 3)
_PAIRS = {"expected": EXPECTED, "worst-case": WORST, "mixed": ("MEC:c1", "MMC:c2")}


class _Case(NamedTuple):
    paper_class: int
    adaptive: bool
    waiting: bool

    @property
    def mode(self) -> str:
        return ("time-adaptive" if self.adaptive else "a priori") + (", waiting" if self.waiting else "")

    def solve(
        self, network: engine.Network, pair: tuple[str, str], epsilon: float, time_limit: float
    ) -> tuple[float, engine.Front]:
        solve = partial(
            engine.solve, network, pair, "adaptive" if self.adaptive else "a-priori", self.waiting
        )
        solve(time_limit=0)  # loads the kernels
        return once(partial(solve, epsilon=epsilon, time_limit=time_limit))


_CASES = (
    *(_Case(number, adaptive=True, waiting=False) for number in (1, 2)),
    *(_Case(number, adaptive, waiting=True) for adaptive in (False, True) for number in (3, 4)),
)


def measure(shapes: Collection[str] | None, time_limit: float) -> None:
    """Print both tables, for all classes or for those of these shapes."""
    cases = [
        case for case in _CASES if not shapes or shape(engine.GridSpec.preset(case.paper_class)) in shapes
    ]
    if cases:
        _one_percent(cases, time_limit)
        _in_fixed_times(cases, sorted({min(seconds, time_limit) for seconds in (1, 10)}))


def _one_percent(cases: list[_Case], time_limit: float) -> None:
    columns = ["class", "mode", "costs", "median, s", "longest, s", "points", "greatest ε proven"]
    heading("Time to a proven 1%, two expected costs", columns)
    for case, costs in itertools.product(cases, ("uncorrelated", "negative")):
        grids = (engine.GridSpec.preset(case.paper_class, costs=costs, seed=seed) for seed in _SEEDS)
        own = [case.solve(engine.generate(grid), EXPECTED, _GOAL, time_limit) for grid in grids]
        seconds, fronts = zip(*own, strict=True)
        loosest = max(fronts, key=lambda front: 1 if front.epsilon is None else front.epsilon)
        points = statistics.median_low(len(front.points) for front in fronts)
        outcome = proven(loosest) + (f" ({loosest.stopped})" if loosest.stopped else "")
        row(case.paper_class, case.mode, costs, statistics.median(seconds), max(seconds), points, outcome)


def _in_fixed_times(cases: list[_Case], limits: list[float]) -> None:
    columns = [f"{name}, {limit:g} s" for name in _PAIRS for limit in limits]
    heading("The ε proven in a fixed time", ["class", "mode", *columns])
    for case in cases:
        network = engine.generate(engine.GridSpec.preset(case.paper_class))
        fronts = (case.solve(network, pair, 0, limit)[1] for pair in _PAIRS.values() for limit in limits)
        row(case.paper_class, case.mode, *map(proven, fronts))
