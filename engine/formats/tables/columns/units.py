"""The unit that a header names."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.formats.speeds import METRES

Measure = Literal["time", "steps", "length", "speed", "share", "money"]


class Unit(NamedTuple):
    """A unit. Its `size` is in seconds, metres or km/h, whichever fits its measure."""

    measure: Measure
    size: float = 1.0


MINUTE, HOUR = Unit("time", 60), Unit("time", 3600)
_PER_HOUR = "(?:per )?(?:h|hr|hour)"
# The first that fits counts. True marks the words that are a unit wherever they stand in a header.
_UNITS = (
    (f"(?:km|kms|kilomet(?:er|re)s?) {_PER_HOUR}|kmh|kph|kmph", Unit("speed"), True),
    (f"(?:mi|miles?) {_PER_HOUR}|mph", Unit("speed", METRES["mi"] / 1000), True),
    ("(?:m|met(?:er|re)s?) (?:per )?(?:s|sec|second)|mps", Unit("speed", 3.6), False),
    ("knots|kn", Unit("speed", 1.852), False),
    ("hh? mm(?: ss)?", HOUR, False),
    ("mm? ss", MINUTE, False),
    ("ms|msecs?|millis|milliseconds?", Unit("time", 0.001), False),
    ("seconds|secs", Unit("time"), True),
    ("s|sec|second|sek|sekund(?:en|er|y)|secondes|secondi|segundos", Unit("time"), False),
    ("minutes|mins", MINUTE, True),
    ("min|minut(?:e|en|er|ter|i|os|y)", MINUTE, False),
    ("h|hrs?|hours?|stunden|heures|horas", HOUR, False),
    ("days", Unit("time", 86_400), False),
    ("steps?", Unit("steps"), False),
    ("nmi?|nautical miles", Unit("length", 1852), False),
    ("kms?|kilomet(?:er|re)s?", Unit("length", METRES["km"]), False),
    ("mi|miles?", Unit("length", METRES["mi"]), False),
    ("m|met(?:er|re)s?", Unit("length"), False),
    ("ft|feet", Unit("length", METRES["ft"]), False),
    ("yds?|yards", Unit("length", 3 * METRES["ft"]), False),
    ("%|pct|percent", Unit("share", 0.01), False),
    ("[€$£¥]|eur|euros?|usd|gbp|dkk|chf|dollars?", Unit("money"), False),
)
_NO_UNIT_AFTER = r"(?<!\bper )(?<!\bpeak )(?<!\brush )"
_AT_END = [(re.compile(rf"(?:^| ){_NO_UNIT_AFTER}(?:in )?(?:{words})$"), unit) for words, unit, _ in _UNITS]
_ANYWHERE = [(re.compile(rf"\b(?:in )?(?:{words})\b"), unit) for words, unit, anywhere in _UNITS if anywhere]
_ANYWHERE += [
    (re.compile(r"(?<=time)(?:seconds|secs?)$"), Unit("time")),
    (re.compile("(?<=time)minutes$"), MINUTE),
]
_BRACKETS = re.compile(r"\(.*?\)|\[.*?]")
_LONGEST_HEADER = 200


def plain(header: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header).casefold())


def words_of(header: str) -> str:
    """A header in lower case, with one space between its words: "travelTime (km/h)" has five."""
    narrow = unicodedata.normalize("NFKC", header[:_LONGEST_HEADER]).replace("/", " per ")
    return " ".join(re.findall(r"[^\W_]+|[%€$£¥]", re.sub("(?<=[a-z])(?=[A-Z])", " ", narrow).casefold()))


@lru_cache(2**12)
def _split(header: str) -> tuple[str, Unit | None]:
    """The words of a header without its unit, and the unit."""
    header = header[:_LONGEST_HEADER]
    parts = [header, _BRACKETS.sub("", header), *_BRACKETS.findall(header)]
    for words in map(words_of, parts):
        for pattern, unit in (*_AT_END, *_ANYWHERE):
            if found := pattern.search(words):
                is_minutes = found[0] == " m" and re.search(r"time|duration|\btt\b", words)
                return pattern.sub("", words_of(header)), MINUTE if is_minutes else unit
    return words_of(header), None


def unit_of(header: str) -> Unit | None:
    """The unit in a header such as "mean (km/h)", "length_m" or "TravelTimeSeconds"."""
    return _split(header)[1]


def unit_named(word: str) -> Unit | None:
    """The unit that this text is, with nothing else in it."""
    rest, unit = _split(word)
    return None if rest else unit


def spellings(header: str) -> set[str]:
    """A header in plain form, with and without its unit. One that is only a unit has the spelling ""."""
    header = header[:_LONGEST_HEADER]
    rest, unit = _split(header)
    bare = _BRACKETS.sub("", header)
    found = {plain(header), plain(bare), plain(rest)}
    return found if unit and not plain(rest) else found - {""}
