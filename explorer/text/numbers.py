"""Numbers and lists that read well."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

_ROUNDING = 1e-9
"""A sum of probabilities may be off by so much."""


def number(value: float, digits: int = 4) -> str:
    """A number with about so many significant digits, never in exponent form: 12,346 or 0.1235."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def ratio(value: float) -> str:
    """A weight: "4/3" if it is a simple fraction that decimals would round, and else "1.5"."""
    simple, rounded = Fraction(value).limit_denominator(9), number(value, 3)
    return str(simple) if math.isclose(simple, value) and 40 % simple.denominator else rounded


def pair(values: Iterable[float]) -> str:
    """A point as the paper writes it: "(6.5, 7)". Its only comma is the one between the values."""
    return "(" + ",\u00a0".join(number(value).replace(",", "") for value in values) + ")"


def decimals(values: Sequence[float], digits: int = 4, *, apart: bool = True) -> int:
    """The decimals for a column: enough for so many digits of the largest value, and to tell all `apart`."""
    most = max(digits - 1 - math.floor(math.log10(max(map(abs, values), default=0) or 1)), 0)
    places = max((len(f"{value:.{most}f}".partition(".")[2].rstrip("0")) for value in values), default=0)
    distinct = len({f"{value:.12g}" for value in values}) if apart else 0
    while places < most + 11 and len({f"{value:.{places}f}" for value in values}) < distinct:
        places += 1
    return places


def column(values: Sequence[float], digits: int = 4, *, apart: bool = True) -> list[str]:
    """Numbers that all have the same `decimals`."""
    places = decimals(values, digits, apart=apart)
    return [f"{value:,.{places}f}" for value in values]


def percent(share: float, digits: int = 2) -> str:
    """A share as "4.2%". It reads 100% only if it is, up to rounding error."""
    text = number(100 * share, digits)
    if text == "100" and share < 1 - _ROUNDING:
        return "over 99%"
    return "under 0.01%" if 0 < share < 1e-4 else f"{text}%"


def chance(share: float) -> str:
    """A chance as "12.3%", with the digits that it needs near 0 and 1. It reads 0% or 100% only if it is."""
    if share > 0.9999:
        return "over 99.99%" if share < 1 - _ROUNDING else "100%"
    return percent(share, 4 if share > 0.999 else 3 if share >= 0.01 else 2)


def points(gap: float) -> str:
    """The difference between two chances: "4.2 percentage points"."""
    amount = percent(gap, 3 if gap >= 0.1 else 2).removesuffix("%")
    return f"{amount} percentage point{'' if amount == '1' else 's'}"


def proven_percent(epsilon: float) -> str:
    """A proven ε as a percentage, rounded up so that it stays true."""
    if epsilon <= 0:
        return "0%"
    unit = 10.0 ** (math.floor(math.log10(100 * epsilon)) - 1)
    return f"{number(math.ceil(100 * epsilon / unit - 1e-9) * unit)}%"


def listed(items: Iterable[object], word: str = "and") -> str:
    """Items in a sentence: 1, 2 and 3."""
    *first, last = map(str, items)
    return f"{', '.join(first)} {word} {last}" if first else last


def count(amount: int, noun: str, plural: str = "") -> str:
    """An amount with its noun: 1 route, 1,200 routes."""
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"
