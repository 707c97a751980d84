"""Reading cells as clock times, dates, periods and durations."""

import datetime as dt
import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.arrays import Floats
from engine.formats.tables.cells.sheet import Cells, Objects
from engine.formats.tables.cells.values import number, text
from engine.model.clock import DAY as DAY
from engine.model.clock import Clock

DAY_PART = re.compile(
    r"(?<![a-z])(am|pm|md|peak|(?:off|inter).?peak|midday|morning|afternoon|evening|night)(?![a-z])",
    re.IGNORECASE,
)
LATE_IN_THE_DAY = re.compile(r"(?<![a-z])(pm|afternoon|evening)(?![a-z])", re.IGNORECASE)

_STAMP = (
    r"(?s)^(?:(?P<date>\D{0,12}\d.{4,30}?)(?:[Tt]|,?\pZ+)(?P<clock>\d\d?[:h]\d\d|\d\d? ?[AaPp])"
    r"(?::(?P<seconds>[0-5]\d(?:[.,]\d{1,12})?))?)?(?P<rest>.*)$"
)
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_ZONES |= {"AEST": 10, "AEDT": 11}
"""Hours ahead of UTC. Only the differences within one table count."""
_ZONE = re.compile(rf"(.*?)\s*({'|'.join(_ZONES)})?\s*(?:([+-])(\d\d):?(\d\d)?)?")
_HALF = r"(?:[ap]\.?\s?m\.?|[ap])"
_NAMED_TIMES = "noon|midday|midnight"
_END = rf"\d[\d:.h]*(?:\s*{_HALF})?|{_NAMED_TIMES}"
_PERIOD = re.compile(rf"({_END})\s*(?:-|–|—|to|\.\.)\s*({_END})", re.IGNORECASE)
_NAMED_PERIOD = re.compile(r"([A-Za-z][A-Za-z -]*?):?[ (]+(\d[^()]*)\)?")
_DOTTED = re.compile(r"(?:[01]?\d|2[0-4])\.[0-5]\d")
_COLONS = re.compile(r"(\d{1,4}):([0-5]\d)([.,]\d+)?")
_WITH_SECONDS = re.compile(r"\d+:\d\d:\d\d(?:[.,]\d+)?")
_DURATION = re.compile(r"PT[\d.HMS]+|\d+ days?,? \d+:[0-5]\d:[0-5]\d(?:\.\d+)?|(?:[\d.]+ ?[a-zD]+ ?)+")


class Moments(NamedTuple):
    """Timestamps, taken apart.

    Attributes:
        dates: as they are written, or "".
        seconds: after midnight, or NaN for a cell that is no clock time.
        offset: the seconds by which the clock is ahead of UTC, or NaN.
    """

    dates: Cells
    seconds: Floats
    offset: Floats


def moments(texts: Objects) -> Moments:
    """Cells such as 08:30, 7am or 2025-03-01T08:30+01:00. A million have few dates and times of day."""
    timed = pc.replace_substring_regex(pa.array(texts, pa.string()), r"^(\d{4}-\d\d-\d\d)$", r"\1 00:00")
    date, clock, past_minute, rest = pc.extract_regex(timed, _STAMP).flatten()
    dates, clocks = date.dictionary_encode(), pc.binary_join_element_wise(clock, rest, "").dictionary_encode()
    zoned = np.reshape([_zoned(each) for each in clocks.dictionary.to_pylist()], (-1, 2))
    seconds, offset = zoned[np.asarray(clocks.indices)].T
    seconds += np.asarray(
        pc.utf8_lpad(pc.replace_substring(past_minute, ",", "."), 1, "0").cast(pa.float64())
    ).round(3)
    is_period = np.asarray(pc.and_(pc.equal(date, ""), pc.match_substring_regex(rest, r"[\dmM] ?-\d")))
    written = Cells.of(np.array(dates.dictionary.to_pylist(), object), np.asarray(dates.indices))
    return Moments(written, np.where(is_period, np.nan, seconds), offset)


def _zoned(written: str) -> tuple[float, float]:
    """The seconds after midnight, and the offset from UTC."""
    if (seconds := clock_time(written)) is not None or not (found := _ZONE.fullmatch(written[:40].upper())):
        return math.nan if seconds is None else seconds, math.nan
    clock, zone, sign, hours, minutes = found.groups()
    ahead = (int(hours) * 60 + int(minutes or 0)) * int(f"{sign}60") if sign else _ZONES.get(zone, 0) * 3600
    return math.nan if (seconds := clock_time(clock)) is None else seconds, ahead


def clock_time(cell: object) -> float | None:
    """The seconds after midnight of a cell such as 08:30 or 7am. 8.30 is a number, and gives None."""
    written = unicodedata.normalize("NFKC", text(cell)[:80])
    return None if _DOTTED.fullmatch(written) else Clock.parse(written)


def days_of(dates: Objects, *, day_first: bool) -> Floats:
    """Dates such as 2025-03-01, 01/03/2025 or "Sat 1 March 2025" as days since 1970, or NaN."""
    days = np.full(len(dates), np.nan)
    starts_with_year = np.array([date[:4].isdigit() for date in dates], bool)
    is_whole = np.array([bool(re.search(r"\d\D+\d|\d{8}", date[:40])) for date in dates], bool)
    for part, dayfirst in ((starts_with_year & is_whole, False), (~starts_with_year & is_whole, day_first)):
        read = pd.to_datetime(dates[part], format="mixed", dayfirst=dayfirst, errors="coerce", utc=True)
        days[part] = read.tz_localize(None).to_numpy("datetime64[D]").astype(np.int64)
        days[np.flatnonzero(part)[read.isna() | (read.year < 1900)]] = np.nan
    return days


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
    if _has_half(last) and _lacks_half(first):
        return min(((f"{first} {half}", last) for half in ("am", "pm")), key=_lasts)
    if _has_half(first) and _lacks_half(last):
        return min(((first, f"{last} {half}") for half in ("am", "pm")), key=_lasts)
    return (f"{first}:00" if first.isdigit() and clock_time(last) is not None else first), last


def _has_half(time: str) -> bool:
    return bool(re.search(f"(?:{_HALF}|{_NAMED_TIMES})$", time, re.IGNORECASE))


def _lacks_half(time: str) -> bool:
    return bool(re.fullmatch(r"(0?[1-9]|1[0-2])([:.][0-5]\d)?", time))


def _lasts(ends: tuple[str, str]) -> float:
    return ((clock_time(ends[1]) or 0) - (clock_time(ends[0]) or 0)) % DAY or DAY


def duration_seconds(cell: object, decimal: str | None, *, colon_unit: float = 3600) -> float | None:
    """The length of "0:12:30", "1:05", "12 min", "1h 30min" or "PT5M"; None if the cell names no unit.

    `colon_unit` is the seconds in the 1 of "1:05".
    """
    if isinstance(cell, dt.timedelta):
        return round(cell.total_seconds(), 3)
    written = unicodedata.normalize("NFKC", text(cell)[:80])
    if found := _COLONS.fullmatch(written):
        amount = int(found[1]) * 60 + float(found[2] + (found[3] or "").replace(",", "."))
        return amount if colon_unit < 3600 or found[3] else amount * 60
    if _WITH_SECONDS.fullmatch(written):
        return Clock.parse(written)
    if not (written := written.upper()).startswith("PT"):  # pandas knows no "1,5 h", "mins" or "1h30"
        written = re.sub(r"(?<=hr)s|(?<=min|sec)s|(?<=[a-z])[.,]| and", "", written.lower())
        written = re.sub(
            r"\d[\d.,]*(?= ?[a-z])",
            lambda amount: f"{number(amount[0], decimal):f}".removesuffix(".000000"),
            written,
        )
        written = re.sub(r"(?<=h) ?[0-5]\d$", r"\g<0>min", re.sub(r"(?<=\d)( ?)d\b", r"\1D", written))
    length = pd.to_timedelta(written, errors="coerce") if _DURATION.fullmatch(written) else pd.NaT
    return None if length is pd.NaT else round(length.total_seconds(), 3)
