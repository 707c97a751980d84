"""The dated trips that a network's distributions were made from."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.model.clock import DAY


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
    """

    arcs: tuple[tuple[str, str, str], ...]
    arc: Ints
    day: Ints
    entered: Floats
    seconds: Floats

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

    def passages(self, arc: tuple[str, str, str], first: int, last: int) -> tuple[list[float], list[float]]:
        """An arc's records from day `first` to `last`: the rising seconds since 1970, and the durations."""
        moments, seconds = self._by_arc.get(arc, (np.empty(0), np.empty(0)))
        start, stop = np.searchsorted(moments, [first * DAY, (last + 1) * DAY])
        return moments[start:stop].tolist(), seconds[start:stop].tolist()

    @cached_property
    def _by_arc(self) -> dict[tuple[str, str, str], tuple[Floats, Floats]]:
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
