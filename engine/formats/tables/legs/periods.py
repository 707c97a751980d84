"""The steps for which each row holds, and the repeating of a table's day."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Longs
from engine.errors import InputError
from engine.formats.tables.columns.amounts import Times, is_next_day, read_times
from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.legs import Arcs
from engine.formats.tables.legs.timeline import NO_END, NO_END_TEXT, OwnedPeriods, Timeline, snapped
from engine.formats.tables.problems import MOST_PER_RULE
from engine.model.clock import DAY
from engine.model.endless import daily
from engine.model.periods import spans

MAX_PIECES = 10_000_000
"""Most periods that a table's rows may come to, once they are repeated daily and cut where they overlap."""


def check_pieces(place: str, count: int) -> None:
    """Raise InputError if there are too many periods."""
    if count > MAX_PIECES:
        raise InputError(f"{place}: its rows come to {count:,} periods, and the limit is {MAX_PIECES:,}.")


def always(table: Table, arcs: Arcs) -> OwnedPeriods:
    """For a table with no leaving times: every row holds at all times."""
    if "probability" in table:
        sums = np.bincount(arcs.of_row, np.nan_to_num(table.numbers(table["probability"], 1.0)))
        if ((sums > 1.5) & (np.abs(sums - 100) > 5)).any():  # several times, in a column that has no role
            table.require("depart")
            table.findings.check()
    table.note("no-leaving-times", "There are no leaving times, so every row holds at all times.")
    return OwnedPeriods(np.arange(len(table)), np.zeros(len(table), np.int64), np.full(len(table), NO_END))


def open_periods(
    table: Table, arcs: Arcs, timeline: Timeline, departs: Times
) -> tuple[Timeline, OwnedPeriods]:
    """With no "until", a row holds until the arc's next leaving time. Times of day repeat daily."""
    exact = timeline.steps(table, departs)
    rows = np.flatnonzero(~np.isnan(exact))
    exact, end, lasts = exact[rows], NO_END, "has no end"
    if _is_daily(table, departs) and (cycle := daily(timeline.clock)):
        timeline, end = replace(timeline, cycle=cycle), cycle[-1]
        lasts = "until its first of the next day"
        rows, (exact,) = _on_days(timeline, rows, range(-1, 2), exact)
    table.note("open-periods", f"Each row holds until the arc's next one, and the last {lasts}.")
    first = np.ceil(exact).astype(np.int64)
    last = np.fmin(_following(arcs.of_row[rows], first) - 1, end).astype(np.int64)
    kept = (last >= 0) & (first <= end)
    return timeline, OwnedPeriods(rows[kept], first[kept].clip(0), last[kept])


def _following(owners: Longs, first: Longs) -> Floats:
    """For each period, when the owner's next one starts, or NaN."""
    rows = pd.DataFrame({"owner": owners, "first": first})
    starts = rows.drop_duplicates().sort_values(["owner", "first"])
    starts["next"] = starts.groupby("owner")["first"].shift(-1)
    return rows.merge(starts, "left")["next"].to_numpy(float)


def stated_periods(
    table: Table, arcs: Arcs, timeline: Timeline, departs: Times, longest: Floats
) -> tuple[Timeline, OwnedPeriods]:
    """The main table's steps from "depart" to "until". Its day repeats if a trip can run into the next."""
    first, last, untils = _spans(table, timeline, departs, arcs.of_row)
    if _is_daily(table, departs) and np.isfinite(np.fmax.reduce(last)) and daily(timeline.clock):
        night = np.nanmin(first) + timeline.steps_per_day - np.nanmax(last)
        is_longer = night < 0 and (untils.values > DAY).any()
        if not is_longer and night <= max(np.fmax.reduce(longest), timeline.steps_per_day / 1440):
            table.note("daily", "The table's day repeats, so trips can run on into the next.")
            timeline = replace(timeline, cycle=daily(timeline.clock))
    return timeline, _whole_steps(table, timeline, first, last, untils, arcs.of_row)


def node_periods(table: Table, timeline: Timeline, owners: Longs) -> OwnedPeriods:
    """The steps of waits or penalties. They repeat daily if the main table does."""
    first, last, untils = _spans(table, timeline, read_times(table, "depart"), owners)
    return _whole_steps(table, timeline, first, last, untils, owners)


def _is_daily(table: Table, departs: Times) -> bool:
    """Whether all leaving times are times of day, with no date."""
    return bool(not table.literal and (departs.timed & np.isnan(departs.day) & (departs.values < DAY)).all())


def _on_days(timeline: Timeline, rows: Longs, days: range, *times: Floats) -> tuple[Longs, list[Floats]]:
    """The rows once for each of these days, with their times moved by so many days."""
    shifts = np.array(days) * timeline.steps_per_day
    return np.tile(rows, len(days)), [snapped((each + shifts[:, None]).ravel()) for each in times]


def _spans(table: Table, timeline: Timeline, departs: Times, owners: Longs) -> tuple[Floats, Floats, Times]:
    """Each row's first and last step, which need not be whole, and its "until" as it is written."""
    if departs.timed.any():
        mixed = ~departs.timed & ~np.isnan(departs.values)
        table.complain(mixed, f'"{table["depart"].header}" has clock times in other rows, but not here.')
        departs = departs._replace(values=np.where(mixed, np.nan, departs.values))
    first = last = timeline.steps(table, departs)
    if "until" not in table:
        return first, last, read_times(table, "until")
    cells = table["until"].cells
    has_no_end = cells.where(lambda cell: cell.casefold() == NO_END_TEXT)
    untils = read_times(table.showing("until", has_no_end, table["depart"].cells), "until", optional=True)
    closes_the_day = (untils.values < departs.values) & _is_among(owners, untils.values, departs.values)
    overnight = (
        untils.timed & np.isnan(untils.day) & (is_next_day(departs.values, untils.values) | closes_the_day)
    )
    day = np.where(np.isnan(untils.day), departs.day, untils.day)
    ends = timeline.steps(table, untils._replace(values=untils.values + overnight * DAY, day=day))
    last = np.where(cells.blank, first, ends)
    last[has_no_end] = timeline.cycle[-1] if timeline.cycle else math.inf
    table.complain(last < first, "the period ends before it starts.")
    return first, last, untils


def _is_among(owners: Longs, times: Floats, starts: Floats) -> Flags:
    """Whether each time is one of its owner's starts."""
    wanted, known = (pd.MultiIndex.from_arrays([owners, each.round(6)]) for each in (times, starts))
    return np.asarray(wanted.isin(known))


def _whole_steps(
    table: Table, timeline: Timeline, first: Floats, last: Floats, untils: Times, owners: Longs
) -> OwnedPeriods:
    """With clock times, a period that ends just when another of the same owner starts gives way to it."""
    rows, cycle = np.flatnonzero(~np.isnan(first + last)), timeline.cycle
    first, last = first[rows], last[rows]
    if cycle and timeline.clock and cycle == daily(timeline.clock):
        rows, (first, last) = _on_days(timeline, rows, range(-1, 2), first, last)
        table.complain(
            rows[last > 2 * cycle.stop + timeline.steps_per_day], "this is past the day that repeats."
        )
    elif cycle:
        table.complain(rows[last >= cycle.stop], f"this is past the steps that repeat, up to {cycle[-1]}.")
    if untils.timed.any() and timeline.clock:
        minute = 60 / timeline.clock.step_seconds
        if minute > 1 and not table.literal:  # 07:59 stands for all of its minute, if 08:00 follows
            ends_a_minute_early = _is_among(owners[rows], last + minute, first) & (last > first)
            last = np.where(
                ends_a_minute_early & ~_is_among(owners[rows], last, first), snapped(last + minute), last
            )
        last = np.where(_is_among(owners[rows], last, first) & (last > first), np.ceil(last) - 1, last)
    if timeline.clock and not cycle:
        table.complain(rows[last < 0], f"this is before the first step, at {timeline.clock.label(0)}.")
    if timeline.clock:
        table.complain(
            rows[(last >= first) & (np.floor(last) < np.ceil(first))],
            f"no step falls on this time. Steps last {timeline.clock.minutes(1):g} min "
            f"from {timeline.clock.label(0)}; choose a shorter step.",
        )
    first, last = np.maximum(np.ceil(first), 0), np.minimum(np.floor(last), cycle[-1] if cycle else NO_END)
    kept = first <= last
    return OwnedPeriods(rows[kept], first[kept].astype(np.int64), last[kept].astype(np.int64))


def in_order(table: Table, periods: OwnedPeriods, owners: Longs, what: str) -> OwnedPeriods:
    """The rows' periods by owner and time. Rows that cover the same owner at one step are reported."""
    order = np.lexsort((periods.first, owners[periods.owner]))
    rows, first, last = (each[order] for each in periods)
    again = np.flatnonzero((np.diff(owners[rows]) == 0) & (first[1:] <= last[:-1]))
    for at in again[:MOST_PER_RULE]:
        message = f'these rows both give {what} at one time. A period includes its last step, "until".'
        table.complain(rows[at : at + 2], message)
    return OwnedPeriods(rows, first, last)


def cut(table: Table, periods: OwnedPeriods, owners: Longs) -> tuple[OwnedPeriods, Longs, Longs]:
    """The rows' periods, cut wherever one of the same owner starts or ends.

    Returns:
        The pieces, by owner and time, and `start` and `rows`: piece p is in `rows[start[p]:start[p + 1]]`.
    """
    stride = int(periods.last.max(initial=0)) + 2
    begins, ends = (owners[periods.owner] * stride + step for step in (periods.first, periods.last + 1))
    cuts = np.unique(np.append(begins, ends))
    first_piece = np.searchsorted(cuts, begins)
    sizes = np.searchsorted(cuts, ends) - first_piece
    check_pieces(table.place, int(sizes.sum()))
    pieces, rows = spans(first_piece, sizes), np.repeat(periods.owner, sizes)
    order = np.lexsort((rows, pieces))
    used, start = np.unique(pieces[order], return_index=True)
    owner, first = np.divmod(cuts[used], stride)
    return OwnedPeriods(owner, first, cuts[used + 1] % stride - 1), np.append(start, len(order)), rows[order]
