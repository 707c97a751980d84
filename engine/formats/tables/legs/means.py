"""The second form: a typical travel time for each arc and period, with its deviation or its range."""

import re
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.formats.tables.cells.sheet import Cells
from engine.formats.tables.columns.amounts import Durations, read_durations, read_times
from engine.formats.tables.columns.roles import TRAVEL_ROLES
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.legs import shapes
from engine.formats.tables.legs.costs import of_rows, read_costs
from engine.formats.tables.legs.legs import Arcs, Legs, at_least_one_step, note_shared, read_travel_times
from engine.formats.tables.legs.periods import always, in_order, open_periods, stated_periods
from engine.formats.tables.legs.timeline import ROUND_STEPS, Timeline, exact_step, modelled_step, snapped

_MOST_SD = 1000


def read_means(table: Table, arcs: Arcs, step: float | None, start: float | None) -> Legs:
    """The legs of a table of means or ranges. `step` and `start` are in seconds, if they are stated."""
    departs = read_times(table, "depart")
    role = "least" if "least" in table else table.first_role(*TRAVEL_ROLES) or "mean"
    given = read_travel_times(table, role, in_minutes=bool(departs.timed.any()), whole=False)
    in_minutes = bool(given.timed.any())
    may_lengthen = step is None and bool(given.timed.all())
    if step is None and in_minutes:
        step = (
            modelled_step(given.values[given.timed]) if departs.timed.any() or "depart" not in table else 60.0
        )
        if not table.first_role("sd", "least"):  # certain times stay certain if they are whole steps
            step = min(step, exact_step([given]))
    timeline = Timeline.fitted(departs, step, start)
    typical = timeline.lengths(table, given)
    remedy = f'For minutes, head it "{table[role].header} (min)".'
    table.complain((typical < 1) & ~given.timed, f"the travel time is under one step. {remedy}")
    has_range = "least" in table
    shape = (_read_range if has_range else _read_deviations)(table, timeline, typical, in_minutes)
    span = _range_span if has_range else _bell_span
    if may_lengthen:
        timeline, shape = _within_limit(table, timeline, shape, np.subtract(*span(shape)))
    added = at_least_one_step(table, arcs, timeline, shape[0])
    longest, shortest = span(shape := np.maximum(shape, 1) if has_range else shape)
    if "depart" not in table:
        periods = always(table, arcs)
    elif "until" in table:
        timeline, periods = stated_periods(table, arcs, timeline, departs, longest)
    else:
        timeline, periods = open_periods(table, arcs, timeline, departs)
    periods = in_order(table, periods, arcs.of_row, "one arc's travel time")
    rows = periods.owner
    costs = read_costs(table, of_rows(rows))
    table.findings.check()
    make = shapes.ranges if has_range else shapes.bells
    indices, distributions = shapes.shaped(make, longest - shortest, *shape)
    if not has_range:
        _note_bells(table, timeline, shape, shapes.deviations(distributions)[indices])
    return Legs(
        timeline, periods._replace(owner=arcs.of_row[rows]), indices[rows], distributions, costs, added
    )


def _within_limit(table: Table, timeline: Timeline, steps: Floats, widths: Floats) -> tuple[Timeline, Floats]:
    """A longer step, and `steps` in it, if distributions of these widths would have too many outcomes."""
    if timeline.clock is None or np.nansum(widths) <= shapes.MAX_OUTCOMES:
        return timeline, steps
    step = timeline.clock.step_seconds
    count = shapes.distinct_rows(*np.nan_to_num([*steps, widths]))[0][-1].sum()
    fitting = [longer for longer in ROUND_STEPS if count * step / longer <= shapes.MAX_OUTCOMES / 2]
    if count <= shapes.MAX_OUTCOMES or not fitting:
        return timeline, steps
    longer = min(fitting)
    table.note("longer-step", f"A step lasts {longer:g} s, as a shorter one gives too many outcomes.")
    clock = replace(timeline.clock, step_seconds=longer)
    return replace(timeline, clock=clock), snapped(steps * step / longer)


def _bell_span(shape: Floats) -> tuple[Floats, Floats]:
    """About the longest and the shortest travel time of each bell."""
    means, sds = shape
    return means + shapes.REACH * sds, (means - shapes.REACH * sds).clip(0)


def _range_span(shape: Floats) -> tuple[Floats, Floats]:
    return shape[2], shape[0]


def _read_deviations(table: Table, timeline: Timeline, means: Floats, in_minutes: bool) -> Floats:
    """The means and standard deviations in steps. The column may hold variances, or shares such as 20%."""
    if "sd" not in table:
        table.note("certain-times", 'There is no column "sd", so travel times are taken as certain.')
        return np.array([means, np.zeros(len(table))])
    column = table["sd"]
    in_percent = bool(column.unit and column.unit.measure == "share")
    marked = column.cells.where(lambda cell: cell.endswith("%"))
    is_share = marked | in_percent | bool(re.match("cv|coefficient", plain(column.header)))
    zeros = Cells.of(np.zeros(len(table)))
    shares = table.numbers(replace(column, cells=column.cells.replaced(~is_share, zeros)))
    shares = np.where(in_percent & ~marked, shares / 100, shares)
    if is_share.any() and not column.derived:
        example = column.cells.names[is_share][0]
        table.note("sd-share", f'"{example}" in "{column.header}" is read as a share of the mean.')
    table = table.showing("sd", is_share, zeros)
    given = read_durations(table, "sd", in_minutes=in_minutes)
    if re.search("^var|var$|variance", plain(column.header)):
        table.note("variance", f'"{column.header}" is read as a variance.')
        bare = table.numbers(table["sd"])  # `given` is variance × unit, and the sd is √variance × unit
        given = Durations(
            np.divide(given.values, np.sqrt(bare), out=np.zeros(len(bare)), where=bare > 0), given.timed
        )
    sds = timeline.lengths(table, given) + shares * means
    table.complain(sds > _MOST_SD, f"the standard deviation is over {_MOST_SD} steps. Use a longer step.")
    return np.array([means, np.minimum(sds, _MOST_SD)])


def _note_bells(table: Table, timeline: Timeline, shape: Floats, fitted_sds: Floats) -> None:
    means, sds = shape
    if not sds.any():
        note_shared(table, timeline, means % 1 > 0)
        return
    message = f"Travel times are bell-shaped, within {shapes.REACH} standard deviations, and keep the mean."
    table.note("bell-shape", message)
    if count := int(((misses := np.abs(fitted_sds - sds)) > 0.01).sum()):
        table.note(
            "sd-missed",
            f"Whole steps cannot give the standard deviation in {count:,} of {len(table):,} rows, and "
            f"miss it by up to {misses.max():.2f} steps. A shorter step comes closer.",
        )


def _read_range(table: Table, timeline: Timeline, least: Floats, in_minutes: bool) -> Floats:
    """The least, likeliest, greatest and mean travel time of each row, in steps."""

    def steps(role: str) -> Floats:
        return timeline.lengths(table, read_durations(table, role, in_minutes=in_minutes))

    greatest, role = steps("greatest"), table.first_role("likeliest", "mean", "travel_time")
    middle = steps(role) if role else (least + greatest) / 2
    order = ", ".join(f'"{table[each].header}"' for each in ("least", role, "greatest") if each)
    table.complain(
        (least > middle) | (middle > greatest), f"the travel times must rise in the order {order}."
    )
    top = (
        "in the middle" if role is None else "set to keep the mean" if role == "mean" else "at the likeliest"
    )
    table.note(
        "triangle", f"Travel times are triangular between the least and the greatest, with the top {top}."
    )
    if role != "mean":
        return np.array([least, middle, greatest, (least + middle + greatest) / 3])
    return np.array([least, np.clip(3 * middle - least - greatest, least, greatest), greatest, middle])
