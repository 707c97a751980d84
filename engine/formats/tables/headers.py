"""What each column means, going by its header."""

import itertools
import re
import unicodedata
from collections.abc import Mapping, Sequence

Vocabulary = Mapping[str, Mapping[str, int]]
"""Role → each header that means it → its rank, likeliest first. Roles pick their column in this order."""

COST_PREFIX = "cost:"
"""Marks a cost whose name would otherwise be taken for a role."""


def _words(**roles: str) -> Vocabulary:
    return {
        role.rstrip("_"): {word: rank for rank, word in enumerate(dict.fromkeys(words.split()))}
        for role, words in roles.items()
    }


def _joined(*parts: str) -> str:
    """Every word of the first part followed by every word of the next, and so on."""
    return "".join(f" {''.join(words)} " for words in itertools.product(*map(str.split, parts)))


_LEAVING = "depart departure departing departed departs dep leave leaving start started entry enter entered"
_DEPART = (
    f"depart departure {_joined(_LEAVING, 'time at step period hour slot')} departs leave leaving timestamp "
    f"datetime departed {_joined('timeof', _LEAVING)} periodstart fromtime timefrom validfrom dep timeofday "
    f"start begin time t timestep step hour hourofday hod period interval slot when "
    f"{_joined('time', 'period interval slot window bin')}"
)
_UNTIL = "until till departuntil validuntil validto endtime periodend totime timeto untiltime end"
_TRAVEL = "traveltime duration tt timetaken " + _joined(
    "travel trav journey trip drive driving transit run running link arc observed elapsed freeflow",
    "time duration steps minutes seconds",
)
_MEAN, _SD = "mean average avg expected", "sd std stdev stddev standarddeviation variance var"
_X, _Y = "x lon lng long longitude easting xcoord", "y lat latitude northing ycoord"
_NODE = "node nodeid nodename name id place at stop station location junction"
_PLACE = (
    "node nodeid nodename id name stop stopid station stationid stationname location place point zone city"
)
_ENDS = _words(
    from_=f"from fromnode tail source origin {_joined('from source origin start src tail init', _PLACE)} "
    "src orig node1 nodea anode start u",
    to=f"to tonode head target destination {_joined('to target destination dest dst end head term', _PLACE)} "
    "dest dst node2 nodeb bnode end v",
    arc="arc arcname arcid link linkid edge edgeid segment road street",
)


def _statistic(words: str) -> str:
    times = f"{_TRAVEL} time"
    return words + _joined(words, times) + _joined(words, "of", times) + _joined(times, words)


LEGS: Vocabulary = {
    **_ENDS,
    **_words(
        depart=_DEPART,
        until=_UNTIL,
        mean=_statistic(_MEAN) + "mu",
        sd=_statistic(_SD) + "sigma deviation",
        travel_time=_TRAVEL + "travel time minutes seconds takes tau",
        arrival="arrival arrivaltime arrive arrives arrived arrivedat timeofarrival arrtime endedat exittime",
        probability="probability prob p pr probabilities proba chance likelihood percent percentage share "
        "outcomeprobability probabilityofoutcome",
        two_way="twoway bothways bothdirections bidirectional oneway",
        from_x="fromx fromlon fromlongitude",
        from_y="fromy fromlat fromlatitude",
        to_x="tox tolon tolongitude",
        to_y="toy tolat tolatitude",
    ),
}
_LETTER_PAIRS = (("i", "j"), ("a", "b"), ("o", "d"))
VOCABULARIES: Mapping[str, Vocabulary] = {
    "legs": LEGS,
    "nodes": _words(node=_NODE, x=_X, y=_Y, through="through passthrough"),
    "arcs": {**_ENDS, **_words(name="name", bends="bends")},
    "waits": _words(
        node=_NODE, depart=_DEPART + " from", until=_UNTIL + " to", duration="duration wait waitingtime steps"
    ),
    "penalties": _words(
        node=_NODE + " destination", depart=f"arrival arrivaltime arrive {_DEPART} from", until=_UNTIL + " to"
    ),
    "landmarks": _words(name="name landmark", kind="kind", points="points"),
    "costs": _words(name="name", unit="unit"),
    "settings": _words(setting="setting key option", value="value"),
}
_NEVER_COSTS = re.compile(
    r"unnamed\d*|index|row|no|nr|id|(trip|vehicle|record|driver|outcome|scenario)(id|no|nr|number)?"
    r"|date|day|weekday|dayofweek|month|year|notes?|comments?|remarks?|description"
)
_UNIT = re.compile(
    r"(?:^|[\W_])(?:in[ _])?(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|steps?)[\s)\]]*$", re.IGNORECASE
)
_BRACKETS = re.compile(r"\(.*?\)|\[.*?]")


def plain(header: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", _narrow(header).casefold())


def _narrow(header: str) -> str:
    return unicodedata.normalize("NFKC", header)


def unit_of(header: str) -> str | None:
    """The unit of time that ends a header: "s", "m", "h" or "steps"."""
    if not (found := _UNIT.search(_narrow(header))):
        return None
    word = found[1].lower()
    return "steps" if word.startswith("step") else word[0]


def assign_roles(headers: Sequence[str], vocabulary: Vocabulary, chosen: Mapping[int, str]) -> list[str]:
    """Each column's role. Those that are neither `chosen` nor in the vocabulary are costs."""
    roles = dict(chosen)
    for place, header in enumerate(headers):
        if header.casefold().startswith(COST_PREFIX):
            roles.setdefault(place, "cost")
    spellings = [_spellings(header) for header in headers]
    for role, words in vocabulary.items():
        if role in roles.values():
            continue
        matches = [
            (words[word], place)
            for place, own in enumerate(spellings)
            for word in own
            if word in words and place not in roles
        ]
        if matches:
            roles[min(matches)[1]] = role
    if vocabulary is LEGS and len(headers) > 2:
        roles |= _fill_gaps(spellings, roles, chosen)
    return [
        roles.get(place, "ignore" if _is_bookkeeping(header) else "cost")
        for place, header in enumerate(headers)
    ]


def _spellings(header: str) -> set[str]:
    """A header with and without its unit."""
    narrow = _narrow(header)
    return {plain(narrow), plain(_BRACKETS.sub("", narrow)), plain(_UNIT.sub("", narrow))}


def _fill_gaps(
    spellings: Sequence[set[str]], roles: Mapping[int, str], chosen: Mapping[int, str]
) -> dict[int, str]:
    """Roles that a header has only where the table would otherwise lack them."""
    taken, found = set(roles.values()), {}
    free = {word: at for at, own in enumerate(spellings) for word in own if at not in roles}
    for tail, head in _LETTER_PAIRS if not taken & {"from", "to", "arc"} else ():
        if tail in free and head in free:
            found = {free[tail]: "from", free[head]: "to"}
    if not taken & {"travel_time", "mean", "arrival"}:
        for at in roles.keys() - chosen.keys():
            if roles[at] == "until" and spellings[at] & {"end", "endtime"}:
                found[at] = "arrival"
            elif roles[at] == "depart" and spellings[at] & {"time", "t"} and "until" not in taken:
                found[at] = "travel_time"
    return found


def known_roles(headers: Sequence[str], vocabulary: Vocabulary) -> set[str]:
    """The roles that these headers name."""
    return set(assign_roles(headers, vocabulary, {})) - {"cost", "ignore"}


def cost_header(name: str, vocabulary: Vocabulary) -> str:
    """A header that reads back as the cost of this name."""
    is_safe = assign_roles([name], vocabulary, {}) == ["cost"] and cost_name(name) == name
    return name if is_safe else f"{COST_PREFIX}{name}"


def cost_name(header: str) -> str:
    """The name of the cost in a column."""
    return header[len(COST_PREFIX) :] if header.casefold().startswith(COST_PREFIX) else header


def _is_bookkeeping(header: str) -> bool:
    return header.strip() in ("", "#") or bool(_NEVER_COSTS.fullmatch(plain(header)))
