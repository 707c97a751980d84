"""Recognising a table with a column for each hour or period."""

import itertools
import re
from collections import defaultdict

from engine.formats.tables.cells import times
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain, spellings
from engine.formats.tables.columns.vocabulary import FURTHER, LAST_RESORT, LEGS, matching
from engine.roads.units import unit_named

_HALF = r"\s?[ap]\.?m\.?(?![a-z])"
_CLOCK = rf"\d\d?(?:[:h]\d\d(?::00)?(?:{_HALF})?|{_HALF}|h\b)"
_END = rf"(?:{_CLOCK}|\d\d?)"
_WHEN = re.compile(
    rf"(?<![\d.])(?:(?P<period>{_END}\s*(?:-|–|to)\s*{_END})|(?P<clock>{_CLOCK})"
    r"|(?P<digits>(?:[01]\d|2[0-4])[._]?[0-5]\d)|(?P<hour>[01]?\d|2[0-4]))(?![\d.])",
    re.IGNORECASE,
)
_NO_STEM = ("", "h", "hr", "hour", "t", "time", "at", "x")
_VARYING: dict[str, dict[str, int]] = {
    role: {**LEGS.get(role, {}), **LAST_RESORT.get(role, {}), **FURTHER.get(role, {})}
    for role in ("mean", "sd", "travel_time", "speed")
}


def find_period_columns(table: Table) -> None:
    """Mark the columns with headers such as "07:00", "speed 7-9 am" or "tt_07", and give them roles."""
    if "depart" in table:
        return
    groups: dict[str, list[tuple[Column, str, bool]]] = defaultdict(list)
    for column in table.columns:
        if column.role in ("cost", *_VARYING) and (found := _period_in(column.header)):
            groups[found[0]].append((column, *found[1:]))
    roles = {stem: _role(stem, group) for stem, group in groups.items()}
    timing = [
        stem
        for stem, role in roles.items()
        if role not in ("cost", "sd") and _is_series(table, stem, groups[stem])
    ]
    if not timing:
        return
    periods = [period for _, period, _ in groups[timing[0]]]
    for stem, group in groups.items():
        if sorted(period for _, period, _ in group) == sorted(periods):
            for column, period, _ in group:
                column.period, column.stem = period, stem
                column.role = column.role if column.chosen else roles[stem]
    varying = {column.role for column in table.columns if column.period} - {"cost"}
    overruled = varying | ({"travel_time", "mean"} if varying - {"sd"} else set())
    for column in table.with_role(*overruled):
        if not (column.period or column.chosen):
            column.role = "ignore"


def with_groups(headers: list[str], above: list[str]) -> list[str]:
    """The headers, with a label such as "Speed (km/h)" from the row above put before each bare period."""
    label, labelled = "", []
    for header, cell in zip(headers, above, strict=True):
        label = _group_label(cell) if cell else label
        found = _period_in(header)
        labelled.append(f"{label} {header}" if label and found and not found[0] else header)
    return labelled


def _group_label(cell: str) -> str:
    if matching({0: cell}, _VARYING, []) and not re.search(r"\d", cell):
        return cell
    if re.search(r"(?i)\bspeeds?\b", cell):  # in a title
        unit = re.search(r"(?i)km/h|kph|mph|m/s", cell)
        return f"speed ({unit[0]})" if unit else "speed"
    return ""


def _period_in(header: str) -> tuple[str, str, bool] | None:
    """The rest of a header, its period as a cell would give it, and whether that is surely a time."""
    if len(header) > 80 or not (found := _WHEN.search(header)):
        return None
    stem = re.sub(r"\(\s*\)|\[\s*]", "", f"{header[: found.start()]} {header[found.end() :]}")
    is_late = times.LATE_IN_THE_DAY.search(stem)
    stem = " ".join(times.DAY_PART.sub("", stem).replace("_", " ").split()).strip("-–,@")
    if re.search(r"(?i)(?<![a-z/])(h|hr|hour)[ _]?$", header[: found.start()]):  # "h7" is no unit of hours
        stem = re.sub(r"(?i)(?<![a-z(/])(h|hr|hour)(?![a-z])", "", stem, count=1).strip()
    if found["digits"]:
        return stem, f"{found[0][:2]}:{found[0][-2:]}", False
    if found["hour"]:
        return stem, f"{int(found[0]) % 24}:00", False
    ends = times.period(f"pm {found[0]}" if is_late else found[0]) or (found[0],)
    is_sure = not all(end.isdigit() for end in ends)
    return stem, "-".join(f"{end}:00" if end.isdigit() else end for end in ends), is_sure


def _role(stem: str, group: list[tuple[Column, str, bool]]) -> str:
    if chosen := [column.role for column, _, _ in group if column.chosen]:
        return chosen[0]
    unit = unit_named(stem)
    if plain(stem) in _NO_STEM or (spellings(stem) & set(_NO_STEM[1:]) and not unit):
        return "travel_time"
    return matching({0: stem}, _VARYING, []).get(0, "cost")


def _is_series(table: Table, stem: str, group: list[tuple[Column, str, bool]]) -> bool:
    """Whether these columns are periods. Bare numbers must run on like hours, and be the only times."""
    if all(re.search(r"(?<!\d)(19|20)\d\d(?!\d)", column.header) for column, _, _ in group):
        return False  # years
    if all(is_sure for _, _, is_sure in group):
        return len(group) > 1 or not plain(stem)
    own = [column for column, _, _ in group]
    has_times = any(column not in own for column in table.with_role("mean", "travel_time"))
    if len(group) < 2 or (has_times and len(group) < 12):
        return False
    starts = (times.clock_time((times.period(period) or (period,))[0]) for _, period, _ in group)
    hours = [(start or 0) / 3600 for start in starts]
    # "time 1", "time 2" and "time 3" are more likely repeated measurements.
    return len(group) >= 12 or (hours[0] >= 4 and all(a <= b for a, b in itertools.pairwise(hours)))
