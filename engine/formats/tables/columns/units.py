"""The unit that a header names."""

import re
import unicodedata
from functools import lru_cache

from engine.roads.units import MINUTE, UNITS, Unit

_NO_UNIT_AFTER = r"(?<!\bper )(?<!\bpeak )(?<!\brush )"
_AT_END = [(re.compile(rf"(?:^| ){_NO_UNIT_AFTER}(?:in )?(?:{words})$"), unit) for words, unit, _ in UNITS]
_ANYWHERE = [(re.compile(rf"\b(?:in )?(?:{words})\b"), unit) for words, unit, anywhere in UNITS if anywhere]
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


def spellings(header: str) -> set[str]:
    """A header in plain form, with and without its unit. One that is only a unit has the spelling ""."""
    header = header[:_LONGEST_HEADER]
    rest, unit = _split(header)
    bare = _BRACKETS.sub("", header)
    found = {plain(header), plain(bare), plain(rest)}
    return found if unit and not plain(rest) else found - {""}
