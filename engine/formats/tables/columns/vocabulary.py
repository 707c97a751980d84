"""Which headers mean which role."""

import itertools
import re
from collections.abc import Mapping, Sequence

from engine.formats.tables.columns.units import plain, spellings, unit_of

Vocabulary = Mapping[str, Mapping[str, int]]
"""Role → each header that means it → its rank, likeliest first. Roles pick their column in this order.

A header that ends in "*" means the role only if it also names a fitting unit, as "mean (km/h)" does.
"""

COST_PREFIX = "cost:"
"""Marks a cost whose name would otherwise be taken for a role."""
DURATION_ROLES = ("travel_time", "mean", "likeliest", "least", "greatest", "sd", "reverse_time")
TIME_ROLES = ("depart", "until", "arrival")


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
    f"{_joined('time', 'period interval slot window bin')} "
    f"{_joined('measurement observation reading start pickup', 'tstamp timestamp datetime')} tstamp"
)
_UNTIL = "until till departuntil validuntil validto endtime periodend totime timeto untiltime end"
_TRAVEL = "traveltime duration tt timetaken " + _joined(
    "travel trav journey trip drive driving transit run running link arc observed elapsed freeflow",
    "time duration steps minutes seconds",
)
_TIMES = f"{_TRAVEL} time"
_MEAN, _SD = "mean average avg expected", "sd std stdev stddev standarddeviation variance var"
_X, _Y = "x lon lng long longitude easting xcoord", "y lat latitude northing ycoord"
_NODE = "node nodeid nodename name id place at stop station location junction"
_PLACE = (
    "node nodeid nodename id name stop stopid station stationid stationname location place point zone city"
)
_OTHER_PLACE = (
    "nodeno nodenumber no vertex vertexid junction junctionid intersection intersectionid town zoneid "
    "locationid locationname stopname site siteid sensor sensorid reader readerid readeridentifier"
)
_FROM, _TO = "from source origin start src tail init", "to target destination dest dst end head term"
_ENDS = _words(
    from_=f"from fromnode tail source origin {_joined(_FROM, _PLACE)} src orig node1 nodea anode start u "
    f"{_joined(_FROM, _OTHER_PLACE)} {_joined('begin starting initial upstream', _PLACE)} "
    f"{_joined('node', _FROM)} fnode inode nodei",
    to=f"to tonode head target destination {_joined(_TO, _PLACE)} dest dst node2 nodeb bnode end v "
    f"{_joined(_TO, _OTHER_PLACE)} {_joined('ending terminal final downstream', _PLACE)} "
    f"{_joined('node', _TO)} tnode jnode nodej",
    arc="arc arcname arcid link linkid edge edgeid segment tmccode tmc road street segmentid",
)


def _statistic(words: str) -> str:
    return words + _joined(words, _TIMES) + _joined(words, "of", _TIMES) + _joined(_TIMES, words)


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
"""The roles of a main table that do not depend on its other columns."""

_LENGTH = "length distance dist len"
_SPEED = "speed velocity"
FURTHER: Vocabulary = _words(
    least=_statistic("min minimum least lowest low best bestcase fastest shortest optimistic lower"),
    greatest=_statistic(
        "max maximum greatest highest high worst worstcase slowest longest pessimistic upper"
    ),
    likeliest=_statistic("likeliest mostlikely likely mode modal typical usual normal bestguess"),
    sd="cv coefficientofvariation " + _joined(_SD, _SPEED) + _joined(_SPEED, _SD),
    reverse_time=_joined("reverse backward back return ba tf", _TIMES)
    + _joined(_TIMES, "reverse backward back ba")
    + "reversecost* reverse* return* tf* ba* reverseminutes",
    speed=f"{_SPEED} {_joined(f'{_MEAN} travel link observed', _SPEED)} {_joined(_SPEED, _MEAN)} mean* avg* "
    f"average* * {_joined('free freeflow ff', _SPEED)} ffs speedlimit postedspeed maxspeed maxspeedforward "
    "speedab abspeed speedforward forwardspeed ftspeed",
    length=f"{_LENGTH} {_joined('arc link edge road segment trip shape', _LENGTH)} shapeleng * cost* weight*",
    date="date tripdate traveldate startdate departuredate servicedate day",
    two_way="isoneway istwoway directed isdirected undirected direction dir",
    from_x=_joined(_FROM, _X) + _joined("startstation", _X) + _joined(_X, f"1 {_FROM}"),
    from_y=_joined(_FROM, _Y) + _joined("startstation", _Y) + _joined(_Y, f"1 {_FROM}"),
    to_x=_joined(_TO, _X) + _joined("endstation", _X) + _joined(_X, f"2 {_TO}"),
    to_y=_joined(_TO, _Y) + _joined("endstation", _Y) + _joined(_Y, f"2 {_TO}"),
)
"""Roles that a column of a main table has if its cells and the other columns agree: see `roles`."""

LAST_RESORT: Vocabulary = _words(
    travel_time=f"{_statistic('median')} {_joined('freeflow free ff uncongested base congested', _TIMES)} "
    f"{_joined(_TIMES, 'freeflow ff ab forward')} {_joined('ab forward walk walking edge total', _TIMES)} "
    "fft fftt t0 p50 freeflow* drive* driving* car* ft* ab* * cost* weight* impedance*",
    arrival="stoptime stoppedat finishtime finishedat enddatetime endtimestamp dropoffdatetime ended arr",
)
"""Headers that mean a travel time only where no other column gives one."""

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
_MEASURES = {
    **dict.fromkeys((*DURATION_ROLES, *TIME_ROLES), ("time", "steps")),
    "sd": ("time", "steps", "share", "speed"),
    "length": ("length",),
    "speed": ("speed",),
}
_NEVER_COSTS = re.compile(
    r"unnamed\d*|index(level\d)?|row|no|nr|id|(trip|vehicle|record|driver|outcome|scenario)(id|no|nr|number)?"
    r"|date|day|weekday|dayofweek|month|year|notes?|comments?|remarks?|description"
)


def matching(headers: Mapping[int, str], vocabulary: Vocabulary, taken: Sequence[str]) -> dict[int, str]:
    """Place → role, for the best header of each role that is not `taken`. Its unit must fit the role."""
    roles: dict[int, str] = {}
    described = [(place, spellings(header), unit_of(header)) for place, header in headers.items()]
    for role, words in vocabulary.items():
        matches = []
        for place, own, unit in described if role not in taken else ():
            fits = unit is not None and unit.measure in _MEASURES.get(role, ())
            if place not in roles and (fits or unit is None or role not in _MEASURES):
                known = [*own, *(f"{word}*" for word in own if fits)]
                matches += [(words[word], not fits, place) for word in known if word in words]
        if matches:
            roles[min(matches)[-1]] = role
    return roles


def assign_roles(headers: Sequence[str], vocabulary: Vocabulary, chosen: Mapping[int, str]) -> list[str]:
    """Each column's role. Those that are neither `chosen` nor in the vocabulary are costs."""
    roles = {place: "cost" for place, header in enumerate(headers) if cost_name(header) != header}
    roles |= chosen
    free = {place: header for place, header in enumerate(headers) if place not in roles}
    roles |= matching(free, vocabulary, list(roles.values()))
    if vocabulary is LEGS and len(headers) > 2:
        roles |= _fill_gaps([spellings(header) for header in headers], roles, chosen)
    return [
        roles.get(place, "ignore" if _is_bookkeeping(header) else "cost")
        for place, header in enumerate(headers)
    ]


def _fill_gaps(
    spelt: Sequence[set[str]], roles: Mapping[int, str], chosen: Mapping[int, str]
) -> dict[int, str]:
    """Roles that a header has only where the table would otherwise lack them."""
    taken, found = set(roles.values()), {}
    free = {word: at for at, own in enumerate(spelt) for word in own if at not in roles}
    for tail, head in _LETTER_PAIRS if not taken & {"from", "to", "arc"} else ():
        if tail in free and head in free:
            found = {free[tail]: "from", free[head]: "to"}
    if not taken & {"travel_time", "mean", "arrival"}:
        for at in roles.keys() - chosen.keys():
            if roles[at] == "until" and spelt[at] & {"end", "endtime"}:
                found[at] = "arrival"
            elif roles[at] == "depart" and spelt[at] & {"time", "t"} and "until" not in taken:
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
