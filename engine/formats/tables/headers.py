"""What each column means, going by its header."""

import re
from collections.abc import Mapping, Sequence

Vocabulary = Mapping[str, Sequence[str]]
"""Role → the headers that mean it, likeliest first. Roles pick their column in this order."""

COST_PREFIX = "cost:"
"""Marks a cost whose name would otherwise be taken for a role."""


def _words(**roles: str) -> Vocabulary:
    return {role.rstrip("_"): words.split() for role, words in roles.items()}


_DEPART = (
    "depart departure departuretime departtime departs departat leave leavetime leavingtime leaving "
    "timestamp datetime departed starttime periodstart fromtime timefrom validfrom dep deptime "
    "entrytime timeofday start begin time t timestep step hour period"
)
_UNTIL = "until till departuntil validuntil validto endtime periodend totime timeto untiltime end"
_TRAVEL = "traveltime duration journeytime triptime drivetime drivingtime transittime travel tt"
_X, _Y = "x lon lng long longitude easting xcoord", "y lat latitude northing ycoord"
_NODE = "node nodeid nodename name id place at"
_ENDS = _words(
    from_="from fromnode tail source origin startnode fromid sourcenode originnode src orig initnode start u",
    to="to tonode head target destination endnode toid targetnode destinationnode dest dst termnode end v",
    arc="arc arcname arcid link linkid edge edgeid segment road street",
)
LEGS: Vocabulary = {
    **_ENDS,
    **_words(
        depart=_DEPART,
        until=_UNTIL,
        mean="mean meantime meantraveltime traveltimemean meanduration average avg averagetime "
        "averagetraveltime avgtime avgtraveltime expectedtraveltime mu",
        sd="sd std stdev stddev standarddeviation sigma sdtraveltime traveltimesd stdtraveltime deviation",
        travel_time=_TRAVEL + " time minutes seconds",
        arrival="arrival arrivaltime arrive arrives arrived",
        probability="probability prob p pr probabilities chance likelihood percent percentage share",
        from_x="fromx fromlon fromlongitude",
        from_y="fromy fromlat fromlatitude",
        to_x="tox tolon tolongitude",
        to_y="toy tolat tolatitude",
    ),
}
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
    r"(unnamed\d*|index|row|no|nr|id|(trip|vehicle|record)id|date|notes?|comments?|remarks?)"
)
_UNIT = re.compile(
    r"(?:^|[\W_])(?:in[ _])?(s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|steps?)[\s)\]]*$", re.IGNORECASE
)
_BRACKETS = re.compile(r"\(.*?\)|\[.*?]")


def plain(header: str) -> str:
    """A header without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", header.casefold())


def unit_of(header: str) -> str | None:
    """The unit of time that ends a header: "s", "m", "h" or "steps"."""
    if not (found := _UNIT.search(header)):
        return None
    word = found[1].lower()
    return "steps" if word.startswith("step") else word[0]


def assign_roles(headers: Sequence[str], vocabulary: Vocabulary, chosen: Mapping[int, str]) -> list[str]:
    """Each column's role. Those that are neither `chosen` nor in the vocabulary are costs."""
    roles = dict(chosen)
    for place, header in enumerate(headers):
        if header.casefold().startswith(COST_PREFIX):
            roles.setdefault(place, "cost")
    spellings = [
        {plain(header), plain(_BRACKETS.sub("", header)), plain(_UNIT.sub("", header))} for header in headers
    ]
    for role, words in vocabulary.items():
        if role in roles.values():
            continue
        free = [place for place in range(len(headers)) if place not in roles]
        match = next((place for word in words for place in free if word in spellings[place]), None)
        if match is not None:
            roles[match] = role
    return [
        roles.get(place, "ignore" if _is_bookkeeping(header) else "cost")
        for place, header in enumerate(headers)
    ]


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
