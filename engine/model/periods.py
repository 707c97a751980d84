"""Tables over time that are stored by period, so that their memory does not grow with the horizon."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.arrays import Ints, Longs
from engine.errors import InputError
from engine.model import limits

Array = NDArray[Any]
Axes = int | tuple[int, ...] | None


class PeriodTable:
    """A read-only array whose last axis is time, such as [arc, time] or [cost, arc, time].

    A *period* is a run of steps with one value. A *profile* is the periods of one row, from step 0 to
    the horizon. Rows may share a profile.

    Indexing builds only the cells asked for, and `any`, `min` and `max` work on the periods. `np.asarray`
    builds the whole array, if that is within the size limit.

    Attributes:
        profile: [row] → its profile. It has the shape of the table without the time axis.
        start: profile p has the periods `start[p]` to `start[p + 1] - 1`.
        times: [period] → its first step.
        values: [period] → its value.
    """

    def __init__(
        self, profile: ArrayLike, start: ArrayLike, times: ArrayLike, values: Array, horizon: int
    ) -> None:
        self.profile: Ints = np.require(profile, np.int32, ["C", "W"])
        self.start: Longs = np.require(start, np.int64, ["C", "W"])
        self.times: Ints = np.require(times, np.int32, ["C", "W"])
        self.values: Array = np.require(values, None, ["C", "W"])
        self.horizon = int(horizon)
        self.shape = (*self.profile.shape, self.horizon)
        self.ndim, self.size, self.dtype = len(self.shape), math.prod(self.shape), self.values.dtype

    @classmethod
    def filled(cls, shape: Sequence[int], value: float = 0) -> "PeriodTable":
        """A table with one value everywhere."""
        return cls(np.zeros(shape[:-1], np.int32), [0, 1], [0], np.array([value]), shape[-1])

    @classmethod
    def of(cls, table: "OverTime") -> "PeriodTable":
        """The table by period, whether it is dense or not."""
        if isinstance(table, PeriodTable):
            return table
        return cls.on_grid(np.arange(table.shape[-1]), table, table.shape[-1])

    @classmethod
    def on_grid(cls, times: ArrayLike, values: Array, horizon: int) -> "PeriodTable":
        """A table whose rows all change at the same rising times, from 0. `values` is [..., period]."""
        rows = values.reshape(-1, values.shape[-1])
        begins = np.ones(rows.shape, bool)
        begins[:, 1:] = rows[:, 1:] != rows[:, :-1]
        profile = np.arange(len(rows)).reshape(values.shape[:-1])
        start = np.append(0, np.cumsum(np.count_nonzero(begins, axis=1)))
        firsts = np.broadcast_to(np.asarray(times, np.int32), rows.shape)[begins]
        return cls(profile, start, firsts, rows[begins], horizon)

    @classmethod
    def from_periods(
        cls, shape: tuple[int, int], rows: Array, first: Array, end: Array, values: Array, blank: float = 0
    ) -> "PeriodTable":
        """A table that has `values[..., i]` in `rows[i]` from `first[i]` to `end[i] - 1`, and else `blank`.

        `shape` is (rows, horizon), and `values` is [period] or [cost, period]. The periods may come in
        any order, but must not overlap. Whatever lies past the horizon is left out.
        """
        count, horizon = shape
        kept = np.flatnonzero(first < np.minimum(end, horizon))
        base = rows[kept].astype(np.int64) * horizon
        begins, ends = base + first[kept], base + np.minimum(end[kept], horizon)
        keys = _distinct(np.concatenate([np.arange(count) * horizon, begins, ends[ends < count * horizon]]))
        layers = np.full((math.prod(values.shape[:-1]), len(keys)), blank, values.dtype)
        layers[:, np.searchsorted(keys, begins)] = values[..., kept]
        keys = np.arange(len(layers))[:, None] * (count * horizon) + keys
        profile = np.arange(len(layers) * count).reshape(*values.shape[:-1], count)
        return cls._from_keys(profile, keys.ravel(), layers.ravel(), horizon)

    @classmethod
    def _from_keys(cls, profile: Array, keys: Longs, values: Array, horizon: int) -> "PeriodTable":
        times = keys % horizon
        begins = times == 0
        begins[1:] |= values[1:] != values[:-1]
        times = times[begins]
        return cls(profile, np.append(np.flatnonzero(times == 0), len(times)), times, values[begins], horizon)

    @classmethod
    def joined(cls, tables: Sequence["PeriodTable"]) -> "PeriodTable":
        """The rows of these tables, one table after the other. They must have the same horizon."""
        profiles = np.cumsum([0, *(len(table.start) - 1 for table in tables)])
        periods = np.cumsum([0, *(len(table.times) for table in tables)])
        return cls(
            np.concatenate([table.profile + profiles[at] for at, table in enumerate(tables)], axis=-1),
            np.concatenate([[0], *(table.start[1:] + periods[at] for at, table in enumerate(tables))]),
            np.concatenate([table.times for table in tables]),
            np.concatenate([table.values for table in tables]),
            tables[0].horizon,
        )

    def extended(self, horizon: int, blank: float) -> "PeriodTable":
        """The table with `blank` from its own horizon up to a later one."""
        if horizon == self.horizon:
            return self
        times, values = (
            np.insert(self.times, self.start[1:], self.horizon),
            np.insert(self.values, self.start[1:], blank),
        )
        return PeriodTable(
            self.profile, self.start + np.arange(len(self.start)), times, values, horizon
        ).merged()

    def between(self, first: int, end: int) -> "PeriodTable":
        """The steps from `first` to `end - 1`, counted from 0."""
        used = self.compacted()
        kept = (used.ends > first) & (used.times < end)
        times = (used.times[kept] - first).clip(0)
        start = np.append(np.flatnonzero(times == 0), len(times))
        return PeriodTable(used.profile, start, times, used.values[kept], min(end, self.horizon) - first)

    def held(self, horizon: int) -> "PeriodTable":
        """The table with another horizon. If that is later, each row keeps its last value."""
        if horizon < self.horizon:
            return self.between(0, horizon)
        return PeriodTable(self.profile, self.start, self.times, self.values, horizon)

    def repeated(self, cycle: range, horizon: int) -> "PeriodTable":
        """The steps before `cycle.stop`, and then the cycle again and again, up to a horizon."""
        data = self.between(0, min(cycle.stop, horizon))
        keys = data.owners * horizon + data.times
        # A profile with one period in the cycle just goes on.
        varies = data.times[data.start[1:] - 1] > cycle.start
        again = np.flatnonzero(varies[data.owners] & (data.ends > cycle.start))
        shifts = np.arange(len(cycle), max(horizon - cycle.start, 0), len(cycle)) if len(again) else again
        times = data.times[again].clip(cycle.start) + shifts[:, None]
        inside = times < horizon
        keys = np.append(keys, (data.owners[again] * horizon + times)[inside])
        values = np.append(data.values, np.broadcast_to(data.values[again], times.shape)[inside])
        order = np.argsort(keys, kind="stable")
        return self._from_keys(data.profile, keys[order], values[order], horizon)

    def merged(self) -> "PeriodTable":
        """The table with neighbouring periods of the same value made one."""
        return self._from_keys(self.profile, self._keys, self.values, self.horizon)

    def with_rows(self, rows: Any) -> "PeriodTable":
        """The table of these rows, which share their periods with this one. `rows` indexes `profile`."""
        return PeriodTable(self.profile[rows], self.start, self.times, self.values, self.horizon)

    def with_values(self, values: Array) -> "PeriodTable":
        """The same periods with other values."""
        return PeriodTable(self.profile, self.start, self.times, values, self.horizon)

    @cached_property
    def ends(self) -> Ints:
        """[period] → the step after its last."""
        ends = np.roll(self.times, -1)
        ends[self.start[1:] - 1] = self.horizon
        return ends

    @property
    def owners(self) -> Longs:
        """[period] → its profile."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def periods_of(self, profiles: Array) -> tuple[Longs, Longs]:
        """All periods of these profiles in order: the position in `profiles`, and the period."""
        sizes = self.start[profiles + 1] - self.start[profiles]
        return np.repeat(np.arange(len(profiles)), sizes), spans(self.start[profiles], sizes)

    def compacted(self) -> "PeriodTable":
        """The table without the profiles that no row uses."""
        used, profile = np.unique(self.profile, return_inverse=True)
        if len(used) == len(self.start) - 1:
            return self
        owners, periods = self.periods_of(used)
        start = np.searchsorted(owners, np.arange(len(used) + 1))
        profile = profile.reshape(self.profile.shape)
        return PeriodTable(profile, start, self.times[periods], self.values[periods], self.horizon)

    def has_same_rows(self, other: "PeriodTable") -> Array:
        """[row] → whether the other table, of the same shape, has the same values there at all times."""
        mine, theirs = self.merged(), other.merged()
        pairs, pair = np.unique(mine.profile.astype(np.int64) << 32 | theirs.profile, return_inverse=True)
        left, right = pairs >> 32, pairs & (2**32 - 1)
        same = np.diff(mine.start)[left] == np.diff(theirs.start)[right]
        alike = np.flatnonzero(same)
        (owners, own), (_, their) = mine.periods_of(left[alike]), theirs.periods_of(right[alike])
        differs = (mine.times[own] != theirs.times[their]) | (mine.values[own] != theirs.values[their])
        same[alike[owners[differs]]] = False
        return same[pair].reshape(self.profile.shape)  # type: ignore[no-any-return]

    def look_up(self, profiles: Array, times: Array) -> Array:
        """The value of each profile at each time."""
        keys = profiles.astype(np.int64) * self.horizon + times
        return self.values[np.searchsorted(self._keys, keys, side="right") - 1]

    @cached_property
    def _keys(self) -> Longs:
        return self.owners * self.horizon + self.times

    @cached_property
    def _steps(self) -> Longs:
        return np.arange(self.horizon)

    @property
    def nbytes(self) -> int:
        """The memory that the table takes."""
        return sum(part.nbytes for part in (self.profile, self.start, self.times, self.values))

    def any(self, axis: Axes = None) -> Any:
        """As `numpy.any`, over time and perhaps other axes."""
        return self.with_values(self.values != 0).max(axis, initial=False)

    def min(self, axis: Axes = None, **initial: float) -> Any:
        """As `numpy.min`, over time and perhaps other axes."""
        return self._reduce(np.minimum, axis, initial)

    def max(self, axis: Axes = None, **initial: float) -> Any:
        """As `numpy.max`, over time and perhaps other axes."""
        return self._reduce(np.maximum, axis, initial)

    def _reduce(self, operation: np.ufunc, axis: Axes, initial: dict[str, Any]) -> Any:
        axes = set(range(self.ndim)) if axis is None else {each % self.ndim for each in np.ravel(axis)}
        axes.remove(self.ndim - 1)
        by_row = operation.reduceat(self.values, self.start[:-1])[self.profile]
        return operation.reduce(by_row, tuple(axes), **initial)

    def steps_with(self, present: Array) -> Array:
        """[time] → whether some row is then in one of the periods that are marked as present."""
        present = present & np.isin(self.owners, self.profile)
        begun, ended = (
            np.bincount(each[present], minlength=self.horizon + 1) for each in (self.times, self.ends)
        )
        return np.cumsum(begun - ended)[:-1] > 0

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"<PeriodTable of shape {self.shape}, in {len(self.times):,} periods>"

    def __getitem__(self, key: Any) -> Any:
        parts = key if isinstance(key, tuple) else (key,)
        plain = all(part is not Ellipsis and part is not None and np.ndim(part) <= 1 for part in parts)
        if plain and len(parts) < self.ndim:
            rows = self.with_rows(key)
            # A choice of costs is still a whole table, as in costs[cost][arc, time].
            return rows if self.ndim == 3 and len(parts) == 1 else np.asarray(rows)
        profiles = np.broadcast_to(self.profile[..., None], self.shape)[key]
        _check_cells(profiles.size)
        return self.look_up(profiles, np.broadcast_to(self._steps, self.shape)[key])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        _check_cells(self.size)
        _, periods = self.periods_of(self.profile.ravel())
        ends = np.append(self.times[periods[1:]], 0)[: len(periods)]
        lengths = np.where(ends > 0, ends, self.horizon) - self.times[periods]
        return np.asarray(np.repeat(self.values[periods], lengths).reshape(self.shape), dtype)


OverTime = Array | PeriodTable
"""A table whose last axis is time, in either storage.

Both have a `shape`, can be indexed, and give `any`, `min` and `max` over time. `PeriodTable.of` gives the
periods of either, and `mapped` changes the values of either.
"""


class Timetable(NamedTuple):
    """A table [row, time] and its costs [cost, row, time], cut into the periods in which neither changes.

    Row r has the periods `start[profile[r]]` to `start[profile[r] + 1] - 1`. `costs` is [cost, period].
    """

    profile: Longs
    start: Longs
    first: Ints
    end: Ints
    values: Array
    costs: Array

    @classmethod
    def of(cls, values: OverTime | None, costs: OverTime) -> "Timetable":
        """Join two tables, dense or not. Rows that share all their profiles share their periods.

        With no values, as for penalties, a period's value is 1 if it costs something, and else 0.
        """
        priced = PeriodTable.of(costs)
        main = PeriodTable.filled(priced.shape[1:]) if values is None else PeriodTable.of(values)
        kinds, profile = np.unique(np.vstack([main.profile, priced.profile]), axis=1, return_inverse=True)
        tables, keys = [main, *[priced] * len(priced)], []
        for table, profiles in zip(tables, kinds, strict=True):
            owners, periods = table.periods_of(profiles)
            keys.append(owners * main.horizon + table.times[periods])
        owners, first = np.divmod(_distinct(np.concatenate(keys)), main.horizon)
        start = np.searchsorted(owners, np.arange(kinds.shape[1] + 1))
        joint = PeriodTable(profile, start, first, main.look_up(kinds[0, owners], first), main.horizon)
        amounts = priced.look_up(kinds[1:, owners], first)
        own = np.asarray(amounts.any(axis=0), np.int32) if values is None else joint.values
        return cls(profile.ravel(), start, joint.times, joint.ends, own, amounts)


def within_horizon(legs: PeriodTable, longest: Ints) -> PeriodTable:
    """The legs without those that may arrive past the horizon. `longest` is by distribution."""
    end = np.minimum(legs.ends, legs.horizon - np.append(longest, 0)[legs.values])
    shape = len(legs.start) - 1, legs.horizon
    return PeriodTable.from_periods(shape, legs.owners, legs.times, end, legs.values, -1).with_rows(
        legs.profile
    )


def costs_while_open(legs: PeriodTable, amounts: Array) -> PeriodTable:
    """[cost, arc, time] → `amounts[cost, arc]` where the arc has a leg, and else 0."""
    is_open = legs.with_values(legs.values >= 0).merged()
    arcs, periods = is_open.periods_of(is_open.profile)
    arcs, periods = arcs[is_open.values[periods]], periods[is_open.values[periods]]
    first, end = is_open.times[periods], is_open.ends[periods]
    return PeriodTable.from_periods((len(legs), legs.horizon), arcs, first, end, amounts[:, arcs])


def mapped(table: OverTime, function: Callable[[Array], Array]) -> Any:
    """A table, dense or not, with an elementwise function applied."""
    return table.with_values(function(table.values)) if isinstance(table, PeriodTable) else function(table)


def spans(first: Array, sizes: Array) -> Longs:
    """The ranges of `sizes[i]` numbers from `first[i]`, one after the other."""
    return np.asarray(np.repeat(first - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum()))


def _distinct(keys: Longs) -> Longs:
    """As `numpy.unique`, but quick for keys that come in a few sorted runs."""
    keys = np.sort(keys, kind="stable")
    return np.asarray(keys[np.diff(keys, prepend=-1) != 0])


def _check_cells(cells: int) -> None:
    if cells > limits.MAX_CELLS:
        raise InputError(
            f"This network is stored by period, and a dense table of {cells:,} cells is past the limit of "
            f"{limits.MAX_CELLS:,}. Index the arcs and times that you need, as in legs[arc] or legs[:, time]."
        )
