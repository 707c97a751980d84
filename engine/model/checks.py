"""Small helpers for checking an argument, and for naming it in a message."""

import numbers
from collections.abc import Sequence
from typing import Any


def is_whole_in(value: Any, least: int, most: int) -> bool:
    """Whether the value is a whole number in this range, whatever its numeric type."""
    number: Any = value
    # To ask for `int` first is several times quicker.
    return isinstance(value, (int, numbers.Real)) and least <= number <= most and number == int(number)


def quoted(value: object) -> str:
    """A value for a message. Text stands in quotes, so that "0" does not pass for the number."""
    return f'"{value}"' if isinstance(value, str) else str(value)


def some(names: Sequence[str], total: int | None = None) -> str:
    """The first of so many names, in quotes, for a message."""
    shown = names[:8]
    more = (len(names) if total is None else total) - len(shown)
    return ", ".join(f'"{name}"' for name in shown) + (f" and {more:,} more" if more else "")
