"""The public face of editing."""

import dataclasses
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from engine.arrays import Longs
from engine.editing import lists, schedules
from engine.editing.parts import Parts
from engine.editing.rows import DenseRow, Schedule
from engine.errors import InputError
from engine.model.distributions import DistributionPool, Distributions
from engine.model.endless import daily
from engine.model.limits import LAST_DEPARTURE
from engine.model.network import Network, cost_index

Kind = Literal["nodes", "arcs", "costs", "legs", "waits", "penalties"]
MAX_FACTOR = 1000

_LISTS = {
    "nodes": (lists.nodes_table, lists.with_nodes),
    "arcs": (lists.arcs_table, lists.with_arcs),
    "costs": (lists.costs_table, lists.with_costs),
}


@dataclass(frozen=True, eq=False, repr=False)
class Draft:
    """A network that is being edited, and need not be complete. Every edit returns a new draft.

    Arcs and nodes have the same indices as in `network()`. A period is a range of leaving steps,
    and None is all of them. On an endless network with a clock, a period comes again every day. An edit that
    breaks a rule raises InputError.
    """

    _parts: Parts

    @classmethod
    def of(cls, network: Network) -> Self:
        """A draft that starts as this network."""
        return cls(Parts.of(network))

    @classmethod
    def blank(cls, cost_names: Sequence[str] = ()) -> Self:
        """A draft with no nodes or arcs."""
        return cls(Parts(cost_names=tuple(cost_names), cost_units=("",) * len(cost_names)))

    @property
    def is_complete(self) -> bool:
        """Whether there is an arc with a travel time, without which there is no network."""
        return any(arc.legs.has_any for arc in self._parts.arcs)

    def network(self) -> Network:
        """The network as it stands."""
        if not self.is_complete:
            raise InputError("The network needs at least one arc with a travel time.")
        return self._parts.network()

    def table(self, kind: Kind, only: int | None = None) -> pd.DataFrame:
        """One of the draft's tables. `only` keeps to one arc's legs, or one node's waits or penalties."""
        if kind == "legs":
            return schedules.legs_table(self._parts, only)
        if kind in ("waits", "penalties"):
            return schedules.stops_table(self._parts, kind, only)
        if kind not in _LISTS:
            raise InputError(f'There is no table "{kind}".')
        return _LISTS[kind][0](self._parts)

    def row_count(self, kind: Literal["legs", "waits", "penalties"]) -> int:
        """About how many rows the whole table has, without making it."""
        return schedules.row_count(self._parts, kind)

    def with_table(self, kind: Kind, table: pd.DataFrame, only: int | None = None) -> Self:
        """Take in what `table(kind, only)` gave, with rows added, changed or removed.

        A node, an arc or a cost is known by its index label, so it can be renamed. Messages count
        rows from 1.
        """
        if missing := [str(name) for name in self.table(kind, only).columns if name not in table.columns]:
            raise InputError(f"The table of {kind} lacks its columns {', '.join(missing)}.")
        if kind == "legs":
            return type(self)(schedules.with_legs(self._parts, table, only))
        if kind in ("waits", "penalties"):
            return type(self)(schedules.with_stops(self._parts, kind, table, only))
        return type(self)(_LISTS[kind][1](self._parts, table))

    def close(self, arc: int, period: range | None = None) -> Self:
        """Forbid entering an arc."""
        legs, times = self._legs(arc, period)
        legs.values[times], legs.costs[:, times] = -1, 0
        return self._with_legs(arc, period, legs)

    def scale_time(self, arc: int, factor: float, period: range | None = None) -> Self:
        """Multiply an arc's travel times.

        A result between two steps is shared between them, which keeps its mean. None gets under one step.
        """
        _check_factor(factor)
        legs, times = self._legs(arc, period)
        old, pool = self._parts.distributions, DistributionPool()
        used, of_time = np.unique(legs.values[times], return_inverse=True)
        new = []
        for index in used.tolist():
            outcomes = []
            for steps, chance in old[index].items():
                whole, part = divmod(max(round(steps * factor, 9), 1), 1)
                outcomes += [(int(whole), chance * (1 - part)), (int(whole) + 1, chance * part)]
            new.append(pool.add(outcomes))
        legs.values[times] = np.array(new, np.int32)[of_time] + len(old)
        return self._with_legs(arc, period, legs, pool.freeze())

    def scale_cost(self, arc: int, cost: str, factor: float, period: range | None = None) -> Self:
        """Multiply one of an arc's costs."""
        _check_factor(factor)
        index = cost_index(self._parts.cost_names, cost)
        legs, times = self._legs(arc, period)
        legs.costs[index, times] *= factor
        return self._with_legs(arc, period, legs)

    def _legs(self, arc: int, period: range | None) -> tuple[DenseRow, Longs]:
        """A copy of an arc's legs, and the times in the period at which it has one."""
        if arc not in range(len(self._parts.arcs)):
            raise InputError(f"There is no arc {arc}; the draft has {len(self._parts.arcs)}.")
        schedule, cycle = self._parts.arcs[arc].legs, self._cycle(period)
        horizon = cycle.stop if cycle else schedule.tables.values.horizon
        if (
            isinstance(period, range) and not cycle
        ):  # The last step stands for all later ones, so it must lie past the period's ends.
            ends = (step for step in (period.start, period.stop) if step <= LAST_DEPARTURE)
            horizon = max(horizon, max(ends, default=0) + 1)
        legs = schedule.row(horizon)
        times = np.flatnonzero(legs.values >= 0)
        if period is not None:
            steps = np.fromiter(itertools.islice(period, 2 * horizon), np.int64)
            if cycle:
                steps = np.minimum(steps, cycle.start + (steps - cycle.start) % len(cycle))
            times = np.intersect1d(times, steps)
        return legs, times

    def _cycle(self, period: range | None) -> range | None:
        """The cycle after an edit of this period. A network that was the same all day becomes daily."""
        parts = self._parts
        if period is None or parts.cycle:
            return parts.cycle
        stops = (schedule for node in parts.nodes for schedule in (node.waits, node.penalties))
        schedules = [*(arc.legs for arc in parts.arcs), *stops]
        return None if any(each.tables.values.horizon > 1 for each in schedules) else daily(parts.clock)

    def _with_legs(
        self, arc: int, period: range | None, legs: DenseRow, more: Distributions | None = None
    ) -> Self:
        arcs = list(self._parts.arcs)
        arcs[arc] = arcs[arc]._replace(legs=Schedule.of_row(legs))
        return type(self)(dataclasses.replace(self._parts.with_arcs(arcs, more), cycle=self._cycle(period)))


def _check_factor(factor: float) -> None:
    if not (math.isfinite(factor) and 0 <= factor <= MAX_FACTOR):
        raise InputError(f"The factor must be from 0 to {MAX_FACTOR}, not {factor}.")
