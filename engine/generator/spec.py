"""The settings of a generated grid."""

import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from engine.errors import InputError
from engine.model.limits import MAX_HORIZON, MAX_NODES

# class → base, height, horizon, waiting (Table 2)
_CLASSES = {1: (5, 8, 144, False), 2: (10, 10, 288, False), 3: (5, 8, 144, True), 4: (10, 10, 288, True)}
_WHOLE = {
    "base": (1, MAX_NODES),
    "height": (1, MAX_NODES),
    "seed": (0, 2**63 - 1),
    "cycle": (1, MAX_HORIZON),
    "peaks": (0, MAX_HORIZON),
    "first_peak": (0, MAX_HORIZON),
    "peak_ramp": (0, 200),
    "peak_hold": (0, MAX_HORIZON),
    "penalty": (0, 10**12),
}
_REAL = {"slack": (0, 10), "peak_increase": (0, 10), "spread": (0, 1), "perturbation": (0, 1)}
_RANGES = {"off_peak_times": (1, 100), "cost_range": (0, 10**12), "wait_cost_range": (0, 10**12)}


@dataclass(frozen=True)
class GridSpec:
    """What `generate` makes. The defaults are the paper's. Times are in steps of five minutes.

    Attributes:
        base, height: the number of columns and of rows.
        horizon: the number of time steps. None takes (base + height) × the mean longest travel time,
            which is TEGP's rule, and adds the share `slack`. The paper's 10×10 grids have a slack of 0.2.
        costs: "negative" or "uncorrelated" for the correlation of c1 and c2, or "time-cost", where
            c1 is the expected travel time and c2 is as for "uncorrelated".
        seed: the same settings and seed give the same network.
        waiting: offer waits of one step, except at the origin and the destination.
        cycle, peaks, first_peak: a cycle's length, its number of peaks, and the start of the first.
            The peaks are spread evenly over the rest of the cycle.
        peak_ramp, peak_hold: the length of a peak's rise (and of its fall), and of its top.
        peak_increase: how much mean times and costs grow at the top; 1 doubles them.
        peak_directions: the directions of travel that have peaks.
        off_peak_times, cost_range, wait_cost_range: the least and greatest off-peak value.
        spread: travel times lie within this share of their mean, rounded outwards.
        perturbation: each cost is changed at random by at most this share.
        fresh_costs: draw costs anew for every leaving time, with no peaks or perturbation.
        second_cost_falls: c2 falls in a peak by as much as it would have grown.
        steady_off_peak: outside peaks, travel times are certain and costs are not perturbed.
        symmetric: opposite arcs share their random draws.
        lettered: label the nodes a, b, c and so on from the origin, so that no sum mistakes them for values.
        penalty: the greatest penalty on arrival, or 0 for none. In c1 it grows with the distance
            from the middle of the horizon, early or late, and in c2 it shrinks.
        correlation: the correlation coefficient of the off-peak c1 and c2, from -1 to 1. It takes the
            place of what `costs` says of them.
        certain_times: each leg has one travel time, its mean rounded to a whole step. A `spread` of 0
            alone leaves the two steps around the mean.
    """

    COST_TYPES: ClassVar = ("time-cost", "uncorrelated", "negative")
    DIRECTIONS: ClassVar = ("north", "east", "south", "west")

    base: int = 5
    height: int = 8
    horizon: int | None = None
    costs: str = "negative"
    seed: int = 1
    waiting: bool = False
    cycle: int = 144
    peaks: int = 2
    first_peak: int = 6
    peak_ramp: int = 20
    peak_hold: int = 20
    peak_increase: float = 1.0
    peak_directions: tuple[str, ...] = DIRECTIONS
    off_peak_times: tuple[int, int] = (4, 8)
    cost_range: tuple[int, int] = (1, 1000)
    wait_cost_range: tuple[int, int] = (1, 500)
    spread: float = 0.25
    perturbation: float = 0.1
    fresh_costs: bool = False
    second_cost_falls: bool = False
    steady_off_peak: bool = False
    symmetric: bool = False
    penalty: int = 0
    slack: float = 0.2
    correlation: float | None = None
    certain_times: bool = False
    lettered: bool = False

    def __post_init__(self) -> None:
        for name in ("peak_directions", *_RANGES):
            value = getattr(self, name)
            object.__setattr__(self, name, tuple(value) if isinstance(value, list | tuple) else (value,))
        if problems := list(self._value_problems()) or list(self._fit_problems()):
            raise InputError(problems)

    @classmethod
    def preset(cls, paper_class: int, **changes: Any) -> "GridSpec":
        """One of the paper's classes: 1 is 5×8, 2 is 10×10, and 3 and 4 are the same with waiting."""
        if paper_class not in _CLASSES:
            raise InputError(f"The paper's classes are 1, 2, 3 and 4, not {paper_class!r}.")
        settings: dict[str, Any] = dict(
            zip(("base", "height", "horizon", "waiting"), _CLASSES[paper_class], strict=True)
        )
        return cls(**settings | changes)

    @classmethod
    def exercise(cls, seed: int = 1) -> "GridSpec":
        """A 3×3 grid that can be solved by hand: 6 paths, costs from 1 to 9, and no chance but a half.

        An arc takes one or two steps if it is entered before step 2, and one step after that.
        """
        peak: dict[str, Any] = {
            "peaks": 1,
            "first_peak": 0,
            "peak_ramp": 0,
            "peak_hold": 2,
            "peak_increase": 0.5,
        }
        times: dict[str, Any] = {"off_peak_times": (1, 1), "steady_off_peak": True}
        return cls(3, 3, 6, seed=seed, cost_range=(1, 9), fresh_costs=True, lettered=True, **peak, **times)

    def _value_problems(self) -> Iterator[str]:
        whole = _WHOLE if self.horizon is None else _WHOLE | {"horizon": (2, MAX_HORIZON)}
        real = _REAL if self.correlation is None else _REAL | {"correlation": (-1, 1)}
        for name, (least, most) in (whole | real).items():
            value, kind = getattr(self, name), numbers.Integral if name in whole else numbers.Real
            if not (isinstance(value, kind) and least <= cast("float", value) <= most):
                what = "a whole number" if name in whole else "a number"
                yield f"`{name}` must be {what} from {least} to {most:,}, not {value!r}."
        for name, (least, most) in _RANGES.items():
            ends = getattr(self, name)
            is_pair = len(ends) == 2 and all(isinstance(end, numbers.Integral) for end in ends)
            if not (is_pair and least <= ends[0] <= ends[1] <= most):
                yield f"`{name}` must be two rising whole numbers from {least} to {most:,}, not {ends}."
        if self.costs not in self.COST_TYPES:
            yield f'`costs` must be one of {", ".join(self.COST_TYPES)}, not "{self.costs}".'
        for direction in self.peak_directions:
            if direction not in self.DIRECTIONS:
                yield f'`peak_directions` may hold {", ".join(self.DIRECTIONS)}, not "{direction}".'

    def _fit_problems(self) -> Iterator[str]:
        if self.base * self.height < 2:
            yield "A grid needs at least two nodes."
        if self.correlation is not None and self.costs == "time-cost":
            yield 'A `correlation` is that of two drawn costs, but with "time-cost" c1 is the travel time.'
        length = 2 * self.peak_ramp + self.peak_hold
        if self.peaks and self.first_peak + self.peaks * length > self.cycle:
            yield (
                f"{self.peaks} peaks of {length} steps do not fit between step {self.first_peak} and the "
                f"end of a cycle of {self.cycle}. Use fewer or shorter peaks, or a longer cycle."
            )
