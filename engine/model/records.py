"""The dated trips that a network's distributions were made from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.errors import InputError
from engine.model.clock import DAY

ArcName = tuple[str, str, str]
USUAL_REACH = 3 * 3600.0


def nearest_in_reach(moments: Floats, times: Floats | float, reach: float = np.inf) -> Longs:
    """The record that speaks for each time: the nearest of the rising moments, or -1 if none is in reach.

    Of two that are equally near, it is the earlier. The model and `replay` both go by this rule.
    """
    if not len(moments):
        return np.full(np.shape(times), -1)
    after = np.searchsorted(moments, times).clip(max=len(moments) - 1)
    before = (after - 1).clip(0)
    nearest = np.where(times - moments[before] <= moments[after] - times, before, after)
    return np.where(np.abs(moments[nearest] - times) <= reach, nearest, -1)


@dataclass(frozen=True, eq=False, repr=False)
class Records:
    """One record for each observed passage of an arc. The four arrays have one entry for each record.

    Arcs are known by name, not by index, so that the records also fit another reading of the same roads.

    Attributes:
        arcs: the tail, the head and the name ("" for none) of each arc that has records.
        arc: the record's index into `arcs`.
        day: the date on which the arc was entered, in days since 1970-01-01, by the local clock.
        entered: when it was entered, in seconds after that date's midnight.
        seconds: how long it took.
        edits: for an arc whose travel times were edited, the rising steps from 0 at which a period begins,
            and the factor on its mean travel time in each.
    """

    arcs: tuple[ArcName, ...]
    arc: Ints
    day: Ints
    entered: Floats
    seconds: Floats
    edits: Mapping[ArcName, tuple[Floats, Floats]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "arcs", tuple(tuple(map(str, arc)) for arc in self.arcs))
        for name in ("arc", "day"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), np.int32))
        for name in ("entered", "seconds"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), np.float64))
        if problems := list(self._problems()):
            raise InputError(problems)

    def __len__(self) -> int:
        return len(self.arc)

    def __repr__(self) -> str:
        return f"<Records: {len(self):,} trips on {len(self.arcs):,} arcs, {len(np.unique(self.day)):,} days>"

    def passages(self, arc: ArcName) -> tuple[Floats, Floats]:
        """An arc's records: the rising seconds since 1970, and the durations."""
        return self._by_arc.get(arc, (np.empty(0), np.empty(0)))

    def factor(self, arc: ArcName, steps: Longs | int) -> Floats:
        """What edits have multiplied an arc's travel time by, at these steps."""
        starts, factors = self.edits.get(arc, (np.zeros(1), np.ones(1)))
        return factors[np.searchsorted(starts, steps, side="right") - 1]

    @cached_property
    def _by_arc(self) -> dict[ArcName, tuple[Floats, Floats]]:
        moments = self.day * float(DAY) + self.entered
        order = np.lexsort((moments, self.arc))
        groups = np.split(order, np.searchsorted(self.arc[order], np.arange(1, len(self.arcs))))
        return {arc: (moments[own], self.seconds[own]) for arc, own in zip(self.arcs, groups, strict=True)}

    def _problems(self) -> Iterable[str]:
        shapes = {column.shape for column in (self.arc, self.day, self.entered, self.seconds)}
        if len(shapes) > 1 or self.arc.ndim != 1 or not len(self):
            yield "There must be at least one record, and each needs an arc, a day, a time and a duration."
            return
        if any(len(arc) != 3 for arc in self.arcs) or len(set(self.arcs)) < len(self.arcs):
            yield "The records must list each of their arcs once, as a tail, a head and a name."
        rules = (
            ((self.arc >= 0) & (self.arc < len(self.arcs)), "its arc is not listed."),
            (np.abs(self.day) < 100_000, "its date must lie between the years 1700 and 2240."),
            ((self.entered >= 0) & (self.entered < DAY), "its time must lie within the day."),
            ((self.seconds > 0) & (self.seconds <= DAY), "it must last more than no time and at most a day."),
        )
        for holds, rule in rules:
            if not holds.all():
                yield f"Record {holds.argmin() + 1:,}: {rule}"
