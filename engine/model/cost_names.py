"""Whether a quantity adds up along a route, going by its name.

Tolls and kilometres add up. Rates, capacities and speeds do not, so they are never a default criterion. The
last known noun decides, as in English: "county population" adds up, and "population density" does not.
"""

import re
from collections.abc import Sequence

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+")
_RATE_OR_LIMIT = re.compile(r"(?:/|(?<![a-z])per[ _]?)(?:km|kilomet|mi\b|mile|m\b|h\b|hr|hour|lane|sq)|^max")
_AMOUNT = re.compile(
    r"\w*(?:cost|toll|risk|length|distance)s?|price|fares?|fees?|charges?|dist|len|fuel|energy|co|ghg|nox"
    r"|emissions?|exposure|exposed|population|people|consequences?|accidents?|crash(?:es)?|hazard|noise"
    r"|damage|penalty|delay|climb|ascent|gain|stops|signals?|crossings|turns|transfers"
)
_PROPERTY = re.compile(
    r"\w*(?:capacit|lanes|speed|class)\w*|\w*(?:osm|link|node|edge|way|zone|object)id|[fgu]?ids?|cap"
    r"|lane|mph|kph|kmh|velocity|width|height|limit|rate|ratio|density|frequency|samples?|obs(?:ervations?)?"
    r"|volumes?|vol|a?adt|code|type|category|rank|rating|lat|latitude|lon|lng|longitude|coord|bearing"
    r"|grade|gradient|slope|percentile|median|std|stdev|deviation|variance|confidence|year|vdf|direction"
)
_UNIT = re.compile(r"eur|euros?|usd|gbp|dollars?|kms?|mi|miles?|(?:kilo)?met(?:er|re)s?|feet|ft|kwh")
_VAGUE = re.compile(
    r"n|num|number|counts?|flow|traffic|trips|vehicles|level|layer|zone|key|alpha|beta|power|elevation|sd"
    r"|(?:one|high)?way|flag|reversed|priority"
)


def _adds_up(name: str) -> bool | None:
    """None if the name does not tell. A unit or a vague word counts only where no noun is known."""
    words = [word.casefold() for word in _WORD.findall(name)]
    if _RATE_OR_LIMIT.search(name.casefold()) or re.fullmatch(r"(?:\w+_)?[xyz][12]|p\d\d", name.casefold()):
        return False
    for amounts, others in ((_AMOUNT, _PROPERTY), (_UNIT, _VAGUE)):
        if known := [word for word in words if amounts.fullmatch(word) or others.fullmatch(word)]:
            return not others.fullmatch(known[-1])
    return None


def adds_up(name: str) -> bool:
    """Whether the sum of a quantity of this name over a route means something. Unknown names do."""
    return _adds_up(name) is not False


def surely_adds_up(name: str) -> bool:
    """Whether the name is known as that of a quantity which adds up, such as a toll or a length."""
    return _adds_up(name) is True


def default_cost(names: Sequence[str]) -> str | None:
    """The last cost that surely adds up, or else the last that may, or else None."""
    candidates = list(filter(surely_adds_up, names)) or list(filter(adds_up, names))
    return candidates[-1] if candidates else None
