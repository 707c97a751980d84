"""Keeping text as text in spreadsheets.

A spreadsheet runs a CSV cell that starts with = + - or @ as a formula, and our reader trims
spaces. An apostrophe at the endangered end prevents both, and `unguard` takes it off again.
"""

import re
from collections.abc import Callable

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@")
_RISKY_START = re.compile(r"'*[=+\-@\s]")
_RISKY_END = re.compile(r"\s'*\Z")


def guard(text: str) -> str:
    """The text as it is safe to write in a cell."""
    return "'" * bool(_RISKY_START.match(text)) + text + "'" * bool(_RISKY_END.search(text))


def guard_spaces(text: str) -> str:
    """As `guard`, for a cell that is typed as text and so cannot be a formula."""
    return guard(text)[text.startswith(FORMULA_STARTS) :]


def unguard(text: str) -> str:
    """The inverse of `guard`. Text that `guard` cannot have changed is returned as it is."""
    if text.startswith("'") and _RISKY_START.match(text):
        text = text[1:]
    return text[:-1] if text.endswith("'") and _RISKY_END.search(text) else text


def guarded(frame: pd.DataFrame, how: Callable[[str], str] = guard) -> pd.DataFrame:
    """A copy with every header and text cell guarded."""

    def safe_cell(cell: object) -> object:
        return how(cell) if isinstance(cell, str) else cell

    safe = frame.copy()
    for place, (_, column) in enumerate(frame.items()):
        if isinstance(column.dtype, pd.CategoricalDtype):
            safe.isetitem(place, column.cat.rename_categories(safe_cell).array)
        elif not pd.api.types.is_numeric_dtype(column):
            safe.isetitem(place, column.map(safe_cell).array)
    return safe.set_axis([how(str(header)) for header in frame.columns], axis="columns")


def safe_csv(frame: pd.DataFrame) -> bytes:
    """A table as a CSV file in which no text runs as a formula. The index is left out.

    It is UTF-8 with a byte-order mark, without which Excel garbles names such as Århus.
    """
    return guarded(frame).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")
