"""Reading one cell as a clock time, a date, a period or a duration."""

import contextlib
import datetime as dt
import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from engine.formats.tables.cells.values import CellError, number, text

DAY = 86_400
NUMERIC_DATE = re.compile(r"(?<!\d)(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
"""A date that starts with its day or its month."""

_HALF = r"(?:[ap]\.?\s?m\.?|[ap])"
_CLOCK = re.compile(
    rf"(?P<h>\d{{1,4}})(?:(?:[:h]|\.(?=\d\d\s*{_HALF}))(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    rf"|(?P<whole>\s*(?:h|o'clock|uhr)))?\s*(?P<half>{_HALF})?\s*"
    r"(?:\+(?P<days>\d{1,4})d|(?P<utc>Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<zh>\d\d)(?::?(?P<zm>\d\d))?)?)",
    re.IGNORECASE,
)
_DATE_THEN_CLOCK = re.compile(r"(.*?\S)(?:T|,?\s+)(\d\d?(?:[:h]\d\d|\s*[ap]\.?m).*)", re.IGNORECASE)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_END = rf"\d[\d:.h]*(?:\s*{_HALF})?|{'|'.join(_NAMED_TIMES)}"
_PERIOD = re.compile(rf"({_END})\s*(?:-|–|—|to|\.\.)\s*({_END})", re.IGNORECASE)
_NAMED_PERIOD = re.compile(r"([A-Za-z][A-Za-z -]*?):?[ (]+(\d[^()]*)\)?")
_DOTTED = re.compile(r"(?:[01]?\d|2[0-4])\.[0-5]\d")
DAY_PART = re.compile(
    r"(?<![a-z])(am|pm|md|peak|(?:off|inter).?peak|midday|morning|afternoon|evening|night)(?![a-z])",
    re.IGNORECASE,
)
LATE_IN_THE_DAY = re.compile(r"(?<![a-z])(pm|afternoon|evening)(?![a-z])", re.IGNORECASE)
_ZONES = {
    "WET": 0,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "AEST": 10,
    "AEDT": 11,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
"""Hours ahead of UTC. Only the differences within one table count."""
_ISO_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = re.compile(r"(\d[\d.,]*)\s*([a-z]+)\.?[\s,]*(?:and\s+)?")
_PART_UNITS = {
    **dict.fromkeys(("d", "day", "days"), DAY),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
}
_COLONS = re.compile(r"(?:(\d{1,3}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
_SPREADSHEET_ZEROS = {1899: dt.date(1899, 12, 30), 1900: dt.date(1899, 12, 31), 1904: dt.date(1904, 1, 1)}
"""A spreadsheet stores 25:00 as a date just after the start of its calendar."""


class Moment(NamedTuple):
    """A clock time as it is written.

    Attributes:
        date: None if there is none. It is left as text unless it is in ISO form: see `date_of`.
        seconds: after that date's midnight.
        offset: the seconds by which that clock is ahead of UTC, or NaN.
    """

    date: dt.date | str | None
    seconds: float
    offset: float = math.nan


def clock_time(cell: object) -> Moment | None:
    """A cell such as 08:30, 7am or 2025-03-01T08:30+01:00; None if it is no clock time."""
    if isinstance(cell, str):
        return _written_time(cell)
    if isinstance(cell, dt.timedelta):
        return Moment(None, round(cell.total_seconds(), 3))
    if not isinstance(cell, dt.date | dt.time):
        return None
    moment = _moment(cell) if isinstance(cell, dt.datetime | dt.time) else Moment(cell, 0.0)
    if isinstance(moment.date, dt.date) and (zero := _SPREADSHEET_ZEROS.get(moment.date.year)):
        return Moment(None, (moment.date - zero).days * DAY + moment.seconds)
    return moment


def _moment(time: dt.datetime | dt.time) -> Moment:
    seconds = time.hour * 3600 + time.minute * 60 + time.second + (time.microsecond + 500) // 1000 / 1000
    offset = time.utcoffset()
    date = time.date() if isinstance(time, dt.datetime) else None
    return Moment(date, seconds, math.nan if offset is None else offset.total_seconds())


def _written_time(cell: str) -> Moment | None:
    if len(cell) > 80:
        return None
    if cell[13:14] == ":" and cell[4] == "-":
        with contextlib.suppress(ValueError):
            return _moment(dt.datetime.fromisoformat(cell))
    written = text(cell) if cell.isascii() else unicodedata.normalize("NFKC", text(cell))
    if not (found := _DATE_THEN_CLOCK.fullmatch(written)):
        return _time_of_day(written, dated=False)
    if not (time := _time_of_day(found[2], dated=True)):
        return None
    return Moment(_checked_date(found[1]), time.seconds, time.offset)


@lru_cache(2**17)
def _time_of_day(written: str, *, dated: bool) -> Moment | None:
    clock, _, zone = written.rpartition(" ")
    if zone in _ZONES:
        written = f"{clock} UTC{_ZONES[zone]:+03}"
    found = _CLOCK.fullmatch(_NAMED_TIMES.get(written.lower(), written))
    if not found or not (found["m"] or found["half"] or found["whole"]):
        return None
    if found["sign"] == "-" and not (dated or found["utc"]):
        return None  # 08:00-09:00 is a period
    hours = int(found["h"])
    if found["half"]:
        if hours > (23 if found["half"][0] in "pP" else 12):
            return None
        hours = hours % 12 + (12 if found["half"][0] in "pP" else 0)
    seconds = hours * 3600 + int(found["m"] or 0) * 60 + float((found["s"] or "0").replace(",", "."))
    offset = 0.0 if found["utc"] else math.nan
    if found["sign"]:
        offset = (int(found["zh"]) * 3600 + int(found["zm"] or 0) * 60) * (-1 if found["sign"] == "-" else 1)
    return Moment(None, int(found["days"] or 0) * DAY + seconds, offset)


@lru_cache(2**12)
def _checked_date(written: str) -> dt.date | str:
    if not re.search(r"\d.*[-/. ].*\d|^\d{8}$", written):
        raise CellError("is not a time such as 08:30 or 2025-03-01 08:30")
    if not _ISO_DATE.fullmatch(written):
        return written
    if not (date := date_of(written, day_first=False)):
        raise CellError("has a date that does not exist")
    return date


@lru_cache(2**12)
def date_of(written: str, *, day_first: bool) -> dt.date | None:
    """A date such as 2025-03-01, 01/03/2025 or "Sat 1 March 2025"; None if it is none."""
    parts: list[str] = []
    if found := _ISO_DATE.fullmatch(written):
        parts = [part for part in found.groups() if part]
    elif found := NUMERIC_DATE.search(written):
        parts = [found[4], found[3], found[1]] if day_first else [found[4], found[1], found[3]]
    else:
        months = [word[:3] for word in re.findall("[a-z]+", written.lower()) if word[:3] in _MONTHS]
        if months and len(digits := re.findall(r"\d{1,4}", written)) == 2:
            day, year = digits[::-1] if len(digits[0]) == 4 else digits
            parts = [year, str(_MONTHS.index(months[-1]) + 1), day]
    with contextlib.suppress(ValueError):
        years, month, days = map(int, parts)
        return dt.date(years + 2000 if years < 100 else years, month, days)
    return None


def period(cell: object) -> tuple[str, str] | None:
    """The two ends of a cell such as "07:00-09:00", "PM peak (4-6)" or "0 to 5".

    In "4-6 pm", both ends get a half of day.
    """
    if not isinstance(cell, str):
        return None
    written = text(cell)[:80]
    if not (found := _PERIOD.fullmatch(written)) and (named := _NAMED_PERIOD.fullmatch(written)):
        found = _PERIOD.fullmatch(named[2])
        if found and LATE_IN_THE_DAY.search(named[1]) and _lacks_half(found[1]) and _lacks_half(found[2]):
            return period(f"{named[2]} pm")
        if found and found[1].isdigit() and found[2].isdigit() and DAY_PART.search(named[1]):
            return f"{found[1]}:00", f"{found[2]}:00"
    if not found:
        return None
    first, last = found[1], found[2]
    if _DOTTED.fullmatch(first) and _DOTTED.fullmatch(last):
        return first.replace(".", ":"), last.replace(".", ":")
    if (end := _time_of_day(last, dated=False)) and _has_half(last) and _lacks_half(first):
        return min(_both_halves(first), key=lambda start: _lasts(_seconds(start), end.seconds)), last
    if (start := _time_of_day(first, dated=False)) and _has_half(first) and _lacks_half(last):
        return first, min(_both_halves(last), key=lambda end: _lasts(start.seconds, _seconds(end)))
    return (f"{first}:00" if first.isdigit() and end else first), last


def _has_half(time: str) -> bool:
    return time.lower() in _NAMED_TIMES or bool(re.search(f"{_HALF}$", time, re.IGNORECASE))


def _lacks_half(time: str) -> bool:
    return bool(re.fullmatch(r"([1-9]|0[1-9]|1[0-2])([:.][0-5]\d)?", time))


def _both_halves(time: str) -> tuple[str, str]:
    return f"{time} am", f"{time} pm"


def _seconds(time: str) -> float:
    moment = _time_of_day(time, dated=False)
    return moment.seconds if moment else math.nan


def _lasts(start: float, end: float) -> float:
    return (end - start) % DAY or DAY


def duration_seconds(cell: object, decimal: str | None, *, colon_unit: float = 3600) -> float | None:
    """The length of "0:12:30", "1:05", "12 min", "1h 30min" or "PT5M"; None if the cell names no unit.

    `colon_unit` is the seconds in the 1 of "1:05".
    """
    if not isinstance(cell, str):
        clock = clock_time(cell)
        return clock.seconds if clock and clock.date is None else None
    written = unicodedata.normalize("NFKC", text(cell)[:80]).lower()
    if found := _COLONS.fullmatch(written):
        days, first, second, third = (int(part or 0) for part in found.groups()[:4])
        fraction = float((found[5] or ".0").replace(",", "."))
        if found[4] is None and (colon_unit < 3600 or found[5]):
            return days * DAY + first * 60 + second + fraction
        return days * DAY + first * 3600 + second * 60 + third + fraction
    written = re.sub(r"^(\d+\s*h)\s*([0-5]\d)$", r"\1\2min", written.removeprefix("pt"))
    parts = _PART.findall(written)
    if not parts or _PART.sub("", written) or any(unit not in _PART_UNITS for _, unit in parts):
        return None
    return float(sum(number(amount, decimal) * _PART_UNITS[unit] for amount, unit in parts))
