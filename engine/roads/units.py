"""The one table of units, and the words by which files name them."""

import re
from typing import Literal, NamedTuple

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
"""The units of length that an option may name → their metres."""
LENGTH_WORDS = {"m": "metres", "km": "kilometres", "mi": "miles", "ft": "feet"}
TIME_WORDS: dict[float, str] = {1: "seconds", 60: "minutes", 3600: "hours"}
MPH = METRES["mi"] / 1000

Measure = Literal["time", "steps", "length", "speed", "share", "money"]


class Unit(NamedTuple):
    """A unit. Its `size` is in seconds, metres or km/h, whichever fits its measure."""

    measure: Measure
    size: float = 1.0


MINUTE, HOUR = Unit("time", 60), Unit("time", 3600)
_PER_HOUR = "(?:per )?(?:h|hr|hour)"
UNITS = (
    (f"(?:km|kms|kilomet(?:er|re)s?) {_PER_HOUR}|kmh|kph|kmph", Unit("speed"), True),
    (f"(?:mi|miles?) {_PER_HOUR}|mph", Unit("speed", MPH), True),
    ("(?:m|met(?:er|re)s?) (?:per )?(?:s|sec|second)|mps", Unit("speed", 3.6), False),
    ("knots|kn", Unit("speed", 1.852), False),
    ("hh? mm(?: ss)?", HOUR, False),
    ("mm? ss", MINUTE, False),
    ("ms|msecs?|millis|milliseconds?", Unit("time", 0.001), False),
    ("seconds|secs", Unit("time"), True),
    ("s|sec|second|sek|sekund(?:en|er|y)|secondes|secondi|segundos", Unit("time"), False),
    ("minutes|mins", MINUTE, True),
    ("min|minut(?:e|en|er|ter|i|os|y)", MINUTE, False),
    ("h|hrs?|hours?|stunden|(?<=zeit )std|(?<=dauer )std|heures|horas", HOUR, False),
    ("days", Unit("time", 86_400), False),
    ("steps?", Unit("steps"), False),
    ("nmi?|nautical miles", Unit("length", 1852), False),
    ("kms?|kilomet(?:er|re)s?", Unit("length", METRES["km"]), False),
    ("mi|miles?", Unit("length", METRES["mi"]), False),
    ("m|met(?:er|re)s?", Unit("length"), False),
    ("ft|feet|foot", Unit("length", METRES["ft"]), False),
    ("yds?|yards", Unit("length", 3 * METRES["ft"]), False),
    ("%|pct|percent", Unit("share", 0.01), False),
    ("[€$£¥]|eur|euros?|usd|gbp|dkk|chf|dollars?", Unit("money"), False),
)
"""The words for each unit, and whether they mean it wherever they stand in a header. The first fit counts."""


def unit_named(text: str) -> Unit | None:
    """The unit that this text is, with nothing else in it: "km/h", "Miles"."""
    words = " ".join(re.findall(r"[^\W_]+|[%€$£¥]", text[:80].casefold().replace("/", " per ")))
    return next((unit for pattern, unit, _ in UNITS if re.fullmatch(f"(?:in )?(?:{pattern})", words)), None)


def size_named(text: str, measure: Measure) -> float | None:
    """The size of the unit that this text is, if it is one of this measure."""
    unit = unit_named(text)
    return unit.size if unit and unit.measure == measure else None


def length_symbol(metres: float | None) -> str:
    """The key of `METRES` for a unit of this size, or ""."""
    return next((symbol for symbol, size in METRES.items() if size == metres), "")


def duration(seconds: float) -> str:
    """A length of time in words: "5 s", "2.5 min"."""
    return f"{seconds:.3g} s" if seconds < 60 else f"{round(seconds / 60, 1):,g} min"
