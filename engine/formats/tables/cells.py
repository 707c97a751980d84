"""Reading one cell as a name, an answer, a number, a time or a duration."""

import datetime as dt
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable

from engine.formats.tables.guard import unguard

DAY = 86_400
UNIT_SECONDS = {"s": 1.0, "m": 60.0, "h": 3600.0}

_PADDING = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)|^[€$£¥]\s*|\s*[€$£¥]$")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_NOTATIONS = {
    ".": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_CLOCK = re.compile(
    r"(?:(?P<date>.*?\S)(?:T|,?\s+))??(?P<h>\d{1,4})[:h](?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?:\+(?P<days>\d{1,4})d|Z|UTC|GMT|(?(date)[+-]|\+)\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
_ISO_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_PERIOD = re.compile(
    r"(\d[\d:.h]*(?:\s*[ap]m)?)\s*(?:-|–|—|to|\.\.)\s*(\d[\d:.h]*(?:\s*[ap]m)?)", re.IGNORECASE
)
_QUANTITY = re.compile(r"(.*\d)\s*([^\W\d_]{1,10}\.?)")
_WITH_UNIT = re.compile(r"(.*\d)\s*(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?)", re.IGNORECASE)
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")


class CellError(ValueError):
    """A cell cannot be read. The message goes on from the cell's value: "is not a number"."""


def text(cell: object) -> str:
    """A cell as a name. The number 7 is "7", and the text "007" stays "007"."""
    if isinstance(cell, str):
        return unguard(cell.strip())
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def answer(cell: object) -> bool:
    """A cell as yes or no."""
    if (word := text(cell).casefold()) not in _YES + _NO:
        raise CellError("is neither yes nor no")
    return word in _YES


def readings(cell: str) -> dict[str, float]:
    """Decimal mark → the number that this text is with that mark."""
    digits = _PADDING.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-"))
    return {
        mark: float(digits.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, notation in _NOTATIONS.items()
        if notation.fullmatch(digits)
    }


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks of those cells that can be read in one way only."""
    found = (readings(text(cell).rstrip("% ")) for cell in cells if isinstance(cell, str))
    return {mark for ways in found if len(ways) == 1 for mark in ways}


def number(cell: object, decimal: str | None) -> float:
    """A finite number, percentage or fraction. `decimal` settles "1,234" and "1.234"."""
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        value = float(cell)
    elif (written := text(cell)).endswith("%"):
        value = _plain_number(written[:-1].rstrip(), decimal) / 100
    elif fraction := re.fullmatch(r"(\d{1,15})\s*/\s*([1-9]\d{0,14})", written):
        value = int(fraction[1]) / int(fraction[2])
    else:
        value = _plain_number(written, decimal)
    if not math.isfinite(value):
        raise CellError("is not a finite number")
    return value


def _plain_number(written: str, decimal: str | None) -> float:
    ways = readings(written)
    if not ways:
        if written.startswith("="):
            raise CellError("is a formula with no stored result. Save the file from a spreadsheet program")
        raise CellError("is not a number")
    if len(set(ways.values())) == 1:
        return next(iter(ways.values()))
    if decimal is None:
        raise CellError(
            f"is ambiguous: it may mean {min(ways.values()):g} or {max(ways.values()):g}. "
            "Leave out thousands separators, or state the decimal mark"
        )
    return ways[decimal]


def clock_time(cell: object) -> tuple[dt.date | str | None, float] | None:
    """The date, if any, and the seconds after midnight; or None if the cell is no clock time.

    A date that does not start with the year is left as text, because 01/02/2024 has two readings.
    """
    if isinstance(cell, dt.timedelta):
        return None, round(cell.total_seconds(), 3)
    if isinstance(cell, dt.datetime | dt.time):
        seconds = cell.hour * 3600 + cell.minute * 60 + cell.second + round(cell.microsecond / 1e6, 3)
        if not isinstance(cell, dt.datetime):
            return None, seconds
        if cell.year == 1900:  # how Excel stores 25:00
            return None, cell.timetuple().tm_yday * DAY + seconds
        return cell.date(), seconds
    if not (
        isinstance(cell, str)
        and len(cell) < 80
        and (found := _CLOCK.fullmatch(unicodedata.normalize("NFKC", text(cell))))
    ):
        return None
    hours = int(found["h"])
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].lower() == "p")
    seconds = hours * 3600 + int(found["m"]) * 60 + float((found["s"] or "0").replace(",", "."))
    return _date(found["date"]), int(found["days"] or 0) * DAY + seconds


def _date(written: str | None) -> dt.date | str | None:
    if written and not re.search(r"\d.*[-/. ].*\d", written):
        raise CellError("is not a time such as 08:30 or 2025-03-01 08:30")
    if not (written and (found := _ISO_DATE.fullmatch(written))):
        return written
    try:
        return dt.date(*map(int, found.groups()))
    except ValueError:
        raise CellError("has a date that does not exist") from None


def period(cell: object) -> tuple[str, str] | None:
    """The two ends of a cell such as "07:00-09:00" or "0 to 5"."""
    found = _PERIOD.fullmatch(text(cell)[:80])
    return (found[1], found[2]) if found else None


def quantity(cell: object) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "3 km"."""
    found = _QUANTITY.fullmatch(text(cell)[:80])
    return (found[1], found[2]) if found and readings(found[1]) else None


def duration_seconds(cell: object, decimal: str | None) -> float | None:
    """The length of "0:12:30", "1:05" (h:mm) or "12 min"; None if the cell names no unit."""
    if (clock := clock_time(cell)) and clock[0] is None:
        return clock[1]
    if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(text(cell))):
        return number(found[1], decimal) * UNIT_SECONDS[found[2][0].lower()]
    return None
