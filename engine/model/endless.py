"""Networks that have no end of time: from some step on, a cycle of steps repeats for ever.

Solvers need a finite network. So the tables are unrolled up to a horizon, and the legs and waits that could
end past it are dropped. Only the steps before `repeats.stop` are data; the later ones are copies.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError
from engine.model.clock import DAY, Clock
from engine.model.limits import MAX_HORIZON_BY_PERIOD, MAX_PERIODS, check_size
from engine.model.periods import Array, PeriodTable, within_horizon

if TYPE_CHECKING:
    from engine.model.network import Network

TABLES = ("legs", "costs", "wait_steps", "wait_costs", "penalties")
_USUAL_TRIP = 500
_CHEAP_PERIODS = 200_000
"""Tables may be unrolled to so many periods on the mere chance that a trip needs them."""


class Extremes(NamedTuple):
    """What holds for each arc at all times. An arc that is never open takes infinitely long."""

    quickest: Floats
    slowest: Floats
    least_mean: Floats
    most_mean: Floats
    always_open: Flags
    least_costs: Floats
    """[cost, arc]. It is 0 for an arc that closes."""
    most_costs: Floats
    longest_move: int
    """The most steps that any leg or wait takes."""
    longest_path: int
    """No loopless path takes more steps, even in its worst case."""
    cheap_horizon: int
    """Up to here, unrolling makes few periods."""

    def worst_of(self, arcs: Sequence[int]) -> int:
        """The most steps that a path can take, as far as its arcs are ever open."""
        return int(np.nan_to_num(self.slowest[list(arcs)], posinf=0).sum())

    @classmethod
    def of(cls, network: Network, repeats: range) -> Extremes:
        """The extremes of a network's data."""
        legs, costs = PeriodTable.of(network.legs), PeriodTable.of(network.costs)
        pool = network.distributions

        def by_row(extreme: np.ufunc, table: PeriodTable, values: Array) -> Array:
            data = np.where(table.times < repeats.stop, values, np.nan)
            return extreme.reduceat(data, table.start[:-1])[table.profile]

        quickest = by_row(np.fmin, legs, np.append(pool.shortest, np.inf)[legs.values])
        slowest = by_row(np.fmax, legs, np.append(pool.longest, 0)[legs.values])
        by_tail = np.zeros(len(network.nodes))
        np.maximum.at(by_tail, network.tails, slowest)
        changes = _changes(legs, repeats) + _changes(costs, repeats)
        return cls(
            quickest,
            np.where(slowest > 0, slowest, np.inf),
            by_row(np.fmin, legs, np.append(pool.mean, np.inf)[legs.values]),
            by_row(np.fmax, legs, np.append(pool.mean, 0)[legs.values]),
            by_row(np.fmin, legs, legs.values) >= 0,
            by_row(np.fmin, costs, costs.values),
            by_row(np.fmax, costs, costs.values),
            int(max(slowest.max(), network.wait_steps.max())),
            int(by_tail.sum()),
            min(repeats.start + len(repeats) * _CHEAP_PERIODS // changes, MAX_HORIZON_BY_PERIOD)
            if changes
            else MAX_HORIZON_BY_PERIOD,
        )


def _changes(table: PeriodTable, repeats: range) -> int:
    """How many periods begin within the cycle."""
    return int(np.count_nonzero((table.times > repeats.start) & (table.times < repeats.stop)))


def first_steps(network: Network, repeats: range) -> int:
    """How many steps hold all the data, the default departure, and a whole day if there is a clock."""
    return max(repeats.stop, len(daily(network.clock) or ()), network.departure + 1)


def usual_horizon(network: Network, repeats: range) -> int:
    """A horizon with room for most trips that leave in the first steps."""
    first, extremes = first_steps(network, repeats), network.extremes
    trip = max(first // 4, min(extremes.longest_path, _USUAL_TRIP))
    return max(min(first + trip, MAX_HORIZON_BY_PERIOD), repeats.stop + extremes.longest_move)


def unrolled(network: Network, repeats: range, horizon: int) -> dict[str, Any]:
    """The network's five tables up to a horizon."""
    tables = {name: PeriodTable.of(getattr(network, name)) for name in TABLES}
    periods = sum(_changes(table, repeats) for table in tables.values()) * horizon // len(repeats)
    if periods > MAX_PERIODS:
        raise InputError(
            f"Repeating {len(repeats):,} steps up to step {horizon:,} would make {periods:,} periods; "
            f"the limit is {MAX_PERIODS:,}. Leave earlier, or use a longer step."
        )
    check_size(0, 0, horizon, 0, by_period=True)
    tables = {name: table.repeated(repeats, horizon) for name, table in tables.items()}
    legs, waits = tables["legs"], tables["wait_steps"]
    tables["legs"] = within_horizon(legs, network.distributions.longest)
    if longest := int(waits.values.max()):
        kept = within_horizon(waits.with_values(waits.values - 1), np.arange(1, longest + 1, dtype=np.int32))
        tables["wait_steps"] = kept.with_values(kept.values + 1)
    return tables


def daily(clock: Clock | None) -> range | None:
    """The steps of one day, if there is a clock and a day is not too many steps to repeat."""
    steps = max(round(DAY / clock.step_seconds), 1) if clock else 0
    return range(steps) if 0 < steps <= MAX_HORIZON_BY_PERIOD // 2 else None


def over_time(
    tables: dict[str, PeriodTable], longest: Ints, cycle: range | None, least_horizon: int = 1
) -> dict[str, Any]:
    """The five tables and `repeats` of a network, from tables that each keep their last step for ever.

    A cycle in which nothing changes counts as none. With none, time ends if nothing is left on offer, and the
    horizon then holds the latest arrival.
    """
    if cycle:
        tables = {name: table.held(cycle.stop) for name, table in tables.items()}
    tables = {name: table.compacted().merged() for name, table in tables.items()}
    if cycle and any(table.times.max(initial=0) > cycle.start for table in tables.values()):
        return tables | {"repeats": cycle}
    legs, waits, penalties = tables["legs"], tables["wait_steps"], tables["penalties"]
    lengths = legs.with_values(np.append(longest, 0)[legs.values]), waits
    if any(table.values[table.start[1:] - 1].any() for table in (*lengths, penalties)):
        last = max(int(table.times.max(initial=0)) for table in tables.values())
        return {name: table.held(last + 1) for name, table in tables.items()} | {
            "repeats": range(last, last + 1)
        }
    ends = [(table.ends + table.values)[table.values > 0] for table in lengths]
    horizon = int(np.concatenate([*ends, penalties.times, [least_horizon]]).max())
    return {name: table.held(horizon) for name, table in tables.items()} | {"repeats": None}


def data_tables(network: Network) -> dict[str, PeriodTable]:
    """The five tables without the steps that are copies."""
    end = network.repeats.stop if network.repeats else network.horizon
    return {name: PeriodTable.of(getattr(network, name)).between(0, end) for name in TABLES}
