"""Whether a quantity adds up along a route, going by its name.

Tolls and kilometres add up. Capacities, lanes and speeds do not, so they are never a default criterion.
"""

import re
from collections.abc import Sequence

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]+|%")
_PER_LENGTH_OR_HOUR = re.compile(r"(?:/|(?<![a-z])per[ _]?)(?:km|kilomet|mi\b|mile|m\b|h\b|hr|hour|lane|sq)")
_NEVER = re.compile(
    r"\w*(?:capacity|lanes|speed)\w*|capacities|cap|lane|velocity|mph|kph|kmh|kmph|width|clearance|limit"
    r"|samples?|obs|observations?|records|readings|volumes?|vol|aadt|adt|density|occupancy|headway|frequency"
    r"|ids?|\w*(?:osm|link|node|edge|way|zone|object)id|[fgu]id|uuid|code|zip|type|class|category|priority|rank"
    r"|lat|latitude|lon|lng|longitude|coord|easting|northing|bearing|heading|azimuth|direction|dir"
    r"|grade|gradient|slope|incline|ratio|percentile|median|std|stdev|stddev|confidence|temperature|year|vdf"
    r"|los|tti|pti|frc|rating|reliability|district|county|height|deviation|variance|cv|capclass|flags|clazz"
)
_ALONE = re.compile(
    r"n|counts?|(?:n|num|number ?of|no ?of) ?(?:trips|vehicles)|(?:trip|vehicle|traffic) counts?|flow|traffic"
    r"|[xyz][12]|(?:start|end|from|to) [xyz]|alpha|beta|power|level|layer|ele|elevation|height|sd|zone|status"
    r"|highway|one ?way|reversed|version|(?:max|min|est) ?(?:height|weight|width|length|axleload)"
    r"|v c|key|trips|vehicles|p\d\d|.*\b\d\d?th\b.*|(?:route|road|line) (?:number|no|nr)"
)
_SURELY = re.compile(
    r"\w*(?:cost|toll|risk|length|distance)s?|price|fares?|fees?|charges?|eur|euros?|usd|gbp|dollars?"
    r"|dist|len|kms?|kilomet(?:er|re)s?|mi|miles?|met(?:er|re)s?|feet|ft|fuel|energy|kwh|co|ghg|nox|emissions?"
    r"|exposure|exposed|population|people|consequences?|accidents?|crash(?:es)?|hazard|noise|damage|penalty"
    r"|delay|climb|ascent|gain|stops|signals?|crossings|turns|transfers"
)


def adds_up(name: str) -> bool:
    """Whether the sum of a quantity of this name over a route means something. Unknown names do."""
    words = [word.casefold() for word in _WORD.findall(name)]
    whole = re.sub(r"[\W_]+", " ", re.sub(r"\(.*?\)|\[.*?]", "", name)).strip().casefold()
    is_rate = _PER_LENGTH_OR_HOUR.search(name.casefold())
    return not (is_rate or _ALONE.fullmatch(whole) or any(map(_NEVER.fullmatch, words)))


def surely_adds_up(name: str) -> bool:
    """Whether the name is known as that of a quantity which adds up, such as a toll or a length."""
    return adds_up(name) and any(_SURELY.fullmatch(word.casefold()) for word in _WORD.findall(name))


def default_cost(names: Sequence[str]) -> str | None:
    """The last cost that surely adds up, or else the last that may, or else None."""
    candidates = list(filter(surely_adds_up, names)) or list(filter(adds_up, names))
    return candidates[-1] if candidates else None
