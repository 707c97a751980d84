"""The four criteria of section 2.1, and three that measure how reliable the arrival is."""

import dataclasses
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.errors import InputError
from engine.model.checks import quoted
from engine.model.cost_names import default_cost
from engine.model.deadline import checked_deadline, deadline_step
from engine.model.network import Network
from engine.model.people import EXPOSURE

CHANCE_TOLERANCE = 1e-9
"""Two chances are the same if they differ by less than this."""


@dataclass(frozen=True)
class Criterion:
    """What to minimise. Travel time is in steps from the departure.

    Attributes:
        worst_case: whether the greatest possible value counts, not the expected one.
        cost: the name of a cost, or None for travel time.
        kind: None for the paper's four criteria. "LATE" is the chance of arriving after `deadline`.
            "PCT" is the percentile of the travel time at this `level`. "CVAR" is the mean
            travel time of the slowest 100 - `level` percent.
        deadline: a step, or a time of day such as "08:30". A front's criteria always hold the step.
        level: in percent, from 1 to under 100.
    """

    worst_case: bool
    cost: str | None = None
    kind: Literal["LATE", "PCT", "CVAR"] | None = None
    deadline: int | str | None = None
    level: float | None = None

    def __post_init__(self) -> None:
        if self.worst_case not in (False, True):
            raise InputError(
                f"`worst_case` must be True or False, not {self.worst_case!r}. Criterion.parse reads text."
            )
        if self.kind not in (None, "LATE", "PCT", "CVAR"):
            raise InputError(f'`kind` must be None, "LATE", "PCT" or "CVAR", not {quoted(self.kind)}.')
        if self.kind and (self.worst_case or self.cost is not None):
            raise InputError(f"{self.kind} is about travel time, so it has no worst case and no cost.")
        if self.kind == "LATE":
            object.__setattr__(self, "deadline", checked_deadline(self.deadline))
        elif self.deadline is not None:
            raise InputError("Only LATE has a deadline.")
        if self.kind in ("PCT", "CVAR"):
            object.__setattr__(self, "level", _checked_level(self.kind, self.level))
        elif self.level is not None:
            raise InputError("Only PCT and CVAR have a level.")

    @classmethod
    def parse(cls, text: "str | Criterion") -> "Criterion":
        """Read "MET", "MMT", "MEC:<cost>", "MMC:<cost>", "LATE:<deadline>", "PCT:95" or "CVAR:95"."""
        if isinstance(text, Criterion):
            return text
        code, colon, rest = str(text).partition(":")
        code = code.strip().upper()
        if code in ("MET", "MMT") and not colon:
            return cls(code == "MMT")
        if code in ("MEC", "MMC") and rest:
            return cls(code == "MMC", rest)
        if code == "LATE" and rest:
            return cls(False, kind="LATE", deadline=rest)
        if code in ("PCT", "CVAR") and (level := re.fullmatch(r" *([0-9]*\.?[0-9]+) *%? *", rest)):
            return cls(False, kind="PCT" if code == "PCT" else "CVAR", level=float(level[1]))
        raise InputError(
            f'"{text}" is no criterion. Use MET, MMT, MEC:<cost name>, MMC:<cost name>, '
            "LATE:<step or time of day>, PCT:<percent> or CVAR:<percent>."
        )

    @classmethod
    def all_for(cls, network: Network) -> list["Criterion"]:
        """The paper's criteria for this network: time first, then each cost."""
        return [cls(worst, cost) for cost in (None, *network.cost_names) for worst in (False, True)]

    @classmethod
    def defaults_for(cls, network: Network) -> tuple["Criterion", "Criterion"]:
        """Expected time, against the last cost that adds up along a route, or else worst-case time.

        A cost that is 0 everywhere comes last.
        """
        cost = default_cost(network.charged_costs) or default_cost(network.cost_names)
        return MET, MMT if cost is None else cls(False, cost)

    @classmethod
    def pair_for(
        cls, network: Network, criteria: "Sequence[str | Criterion] | None" = None
    ) -> tuple["Criterion", "Criterion"]:
        """The two criteria that `solve` takes for this argument: checked, or else the network's default."""
        return criterion_pair(network, criteria)

    def fitted(self, network: Network) -> "Criterion":
        """This criterion in a network's terms: the cost's own name, and the deadline as a step."""
        if self.cost is not None:
            return dataclasses.replace(self, cost=network.cost_names[network.cost_index(self.cost)])
        if self.deadline is not None:
            return dataclasses.replace(self, deadline=deadline_step(network, self.deadline))
        return self

    def for_departure(self, network: Network, departure: int) -> "Criterion":
        """Internal: this criterion for one of many trips. Its deadline is the next day's if that is nearer.

        So 00:10 is ahead of a trip that leaves at 23:50, while one that leaves at 09:00 has missed 08:00.
        """
        if self.deadline is None or not (network.clock and network.repeats):
            return self
        day, step = round(24 * 60 / network.clock.minutes(1)), deadline_step(network, self.deadline)
        return dataclasses.replace(self, deadline=step + day) if departure - step > day / 2 else self

    def unit_in(self, network: Network) -> tuple[float, str]:
        """The factor that takes a value to the unit that people use, and that unit: (0.5, "min"), say."""
        if self.kind == "LATE":
            return 100.0, "%"
        if self.cost is not None:
            return 1.0, network.cost_unit(self.cost)
        return (network.clock.minutes(1), "min") if network.clock else (1.0, "steps")

    def label_in(self, network: Network) -> str:
        """The `label`, which calls exposure an estimate if the network's people are estimated."""
        if self.cost == EXPOSURE and network.people and network.people.estimated:
            return f"{'Worst-case estimated' if self.worst_case else 'Estimated'} {self.cost} ({self.code})"
        return self.label

    def title_in(self, network: Network) -> str:
        """For an axis or a column whose values are in `unit_in`: "Expected travel time (MET), min"."""
        label, (_, unit) = self.label_in(network), self.unit_in(network)
        if self.deadline is not None:
            when = network.time_of_day(deadline_step(network, self.deadline))
            label = f"Chance of arriving after {when if network.clock else f'time {when}'} (LATE)"
        return f"{label}, {unit}" if unit else label

    @property
    def code(self) -> str:
        """The abbreviation: MET, MMT, MEC or MMC as in the paper, or LATE, PCT or CVAR."""
        return self.kind or f"M{'M' if self.worst_case else 'E'}{'T' if self.cost is None else 'C'}"

    @property
    def label(self) -> str:
        """Words first, symbol second: "Expected travel time (MET)"."""
        if self.kind == "LATE":
            return "Chance of arriving late (LATE)"
        if self.kind == "PCT":
            return f"{_ordinal(f'{self.level:.10g}')}-percentile travel time (PCT)"
        if self.kind == "CVAR":
            return f"Mean time of the slowest {100 * tail_share(self):.6g}% (CVAR)"
        return f"{'Worst-case' if self.worst_case else 'Expected'} {self.cost or 'travel time'} ({self.code})"

    def __str__(self) -> str:
        if self.kind:
            return f"LATE:{self.deadline}" if self.level is None else f"{self.kind}:{self.level:.15g}"
        return self.code if self.cost is None else f"{self.code}:{self.cost}"


MET, MMT = Criterion(worst_case=False), Criterion(worst_case=True)
"""Expected and worst-case travel time."""


def criterion_pair(
    network: Network, criteria: Sequence[str | Criterion] | None
) -> tuple[Criterion, Criterion]:
    """Two checked criteria. None stands for the network's defaults."""
    if criteria is None:
        return Criterion.defaults_for(network)
    if isinstance(criteria, str):
        # A cost's name may hold a comma, so prefer one that a criterion follows.
        parts = re.split(r",\s*(?=(?:M[EM][TC]\b|LATE:|PCT:|CVAR:))", criteria, flags=re.IGNORECASE)
        criteria = parts if len(parts) > 1 else criteria.split(",")
    if isinstance(criteria, set | frozenset):
        raise InputError("The criteria have an order, so give them as a tuple or a list, not as a set.")
    criteria = list(criteria) if isinstance(criteria, Iterable) else [criteria]
    if len(criteria) != 2:
        raise InputError(f"Give two criteria, such as MET and MEC:<cost name>; found {len(criteria)}.")
    first, second = (Criterion.parse(criterion).fitted(network) for criterion in criteria)
    return first, second


def tail_share(criterion: Criterion) -> float:
    """The share of trips that may take longer than the percentile of a PCT or CVAR: 0.05 for "PCT:95"."""
    assert criterion.level is not None
    return (100 - criterion.level) / 100


def time_value(criterion: Criterion, arrivals: Mapping[int, float], departure: int) -> float:
    """The value of a criterion without a cost, given the probability of each arrival step, in order."""
    times, probabilities = np.array(list(arrivals)), np.array(list(arrivals.values()))
    if criterion.kind is None:
        travel = times - departure
        return float(travel[-1] if criterion.worst_case else travel @ probabilities)
    if criterion.kind == "LATE":
        late = times > int(criterion.deadline or 0)
        return 1.0 if late.all() else min(float(probabilities[late].sum()), 1.0)
    tail = tail_share(criterion)
    later = np.append(np.cumsum(probabilities[:0:-1])[::-1], 0.0)
    if criterion.kind == "PCT":
        return float(times[np.argmax(later <= tail + CHANCE_TOLERANCE)] - departure)
    threshold = times[np.argmax(later <= tail)]
    return float(threshold - departure + np.maximum(times - threshold, 0) @ probabilities / tail)


def _ordinal(number: str) -> str:
    is_regular = "." in number or number[-2:-1] == "1"
    return number + ("th" if is_regular else {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th"))


def _checked_level(kind: str, level: object) -> float:
    if not (isinstance(level, numbers.Real) and 1 <= float(level) < 100):
        raise InputError(
            f"The level of {kind} is in percent, from 1 to under 100, as in {kind}:95; "
            f"found {quoted(level)}. For the worst case, use MMT."
        )
    return float(level)
