"""Small helpers for checking an argument, and for naming it in a message."""

import numbers
from typing import Any


def is_whole_in(value: Any, least: int, most: int) -> bool:
    """Whether the value is a whole number in this range, whatever its numeric type."""
    number: Any = value
    return isinstance(value, numbers.Real) and least <= number <= most and number == int(number)


def quoted(value: object) -> str:
    """A value for a message. Text stands in quotes, so that "0" does not pass for the number."""
    return f'"{value}"' if isinstance(value, str) else str(value)
