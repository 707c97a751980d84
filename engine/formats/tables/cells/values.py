"""Reading one cell as a name, an answer or a number."""

import datetime as dt
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.formats.tables.guard import unguard

NO_VALUE = frozenset(("", "-", "–", "—", '"', "〃", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"))
"""What people and programs write, in lower case, where they have no number."""
SPREADSHEET_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"))
YES, NO = ("yes", "y", "true", "t", "1", "1.0"), ("no", "n", "false", "f", "0", "0.0")

_LONGEST_NUMBER = 400
_DECIMAL_SAMPLE = 5000
_PADDING = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)|^[€$£¥]\s*|\s*[€$£¥]$")
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_NOTATIONS = {
    ".": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_QUANTITY = re.compile(r"(.*\d)\s*([^\W\d_]{1,10}(?:/[^\W\d_]{1,4})?\.?)")


class CellError(ValueError):
    """A cell cannot be read. The message goes on from the cell's value: "is not a number"."""


class AmbiguousNumberError(CellError):
    """A number such as 1,234 depends on the decimal mark, which nothing has shown."""


def text(cell: object) -> str:
    """A cell as a name. The number 7 is "7", and the text "007" stays "007"."""
    if isinstance(cell, str):
        return unguard(cell.strip()) if "'" in cell else cell.strip()
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def answer(cell: object) -> bool:
    """A cell as yes or no."""
    if (word := text(cell).casefold()) not in YES + NO:
        raise CellError("is neither yes nor no")
    return word in YES


def readings(cell: str) -> dict[str, float]:
    """Decimal mark → the number that this text is with that mark."""
    if len(cell) > _LONGEST_NUMBER:
        return {}
    digits = _PADDING.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-"))
    return {
        mark: float(digits.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark, notation in _NOTATIONS.items()
        if notation.fullmatch(digits)
    }


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in one way only."""
    found = (readings(text(cell).rstrip("% ")) for cell in cells)
    return {mark for ways in found if len(ways) == 1 for mark in ways}


def decimal_mark(columns: Sequence[NDArray[np.object_]], delimiter: str) -> str | None:
    """The decimal mark as the numbers show it, or else as the delimiter implies. None leaves it open."""
    sample = min(_DECIMAL_SAMPLE, 10 * _DECIMAL_SAMPLE // max(len(columns), 1))
    cells = (cell for column in columns for cell in column[:sample] if isinstance(cell, str))
    written = [(quantity(cell) or (cell,))[0] for cell in cells if "." in cell or "," in cell]
    if marks := decimal_marks(written):
        return marks.pop() if len(marks) == 1 else None
    usual, other = (",", ".") if delimiter == ";" else (".", ",")
    return None if any(other in cell and readings(cell.strip()) for cell in written) else usual


def number(cell: object, decimal: str | None, otherwise: str = "is not a number") -> float:
    """A finite number, percentage or fraction. `decimal` settles "1,234" and "1.234"."""
    if isinstance(cell, float):
        value = float(cell)
    elif isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        value = float(cell) if abs(cell) < 1e300 else math.inf  # type: ignore[operator]
    elif (written := text(cell)).endswith("%"):
        value = _plain_number(written[:-1].rstrip(), decimal, otherwise) / 100
    elif fraction := re.fullmatch(r"(\d{1,15})\s*/\s*([1-9]\d{0,14})", written):
        value = int(fraction[1]) / int(fraction[2])
    else:
        value = _plain_number(written, decimal, otherwise)
    if not math.isfinite(value):
        raise CellError("is not a finite number")
    return value


def _plain_number(written: str, decimal: str | None, otherwise: str) -> float:
    ways = readings(written)
    if not ways:
        if written.startswith("="):
            raise CellError("is a formula with no stored result. Save the file from a spreadsheet program")
        raise CellError("is the error of a formula" if written in SPREADSHEET_ERRORS else otherwise)
    if len(set(ways.values())) == 1:
        return next(iter(ways.values()))
    if decimal is None:
        raise AmbiguousNumberError(
            f"may mean {min(ways.values()):g} or {max(ways.values()):g}. Which is the decimal mark?"
        )
    return ways[decimal]


def quantity(cell: object) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "3 km"."""
    found = _QUANTITY.fullmatch(text(cell)[:80])
    return (found[1], found[2]) if found and readings(found[1]) else None


def is_meant_as_number(written: str) -> bool:
    """Whether the text is a number, with or without a unit, or a formula that was to give one."""
    return bool(
        written.startswith(("=", "#"))
        or written.lower() in ("inf", "infinity")
        or readings(written.rstrip("% "))
        or quantity(written)
        or re.fullmatch(r"\d+/\d+", written)
    )
