"""What a front is worth: exact or within what ε, and its warnings. All of it is plain, unescaped text."""

from collections.abc import Collection
from typing import cast

from engine import Front, Network, Note, Strategy
from explorer import text
from explorer.text.units import moment

_POINTS_TRIED = 8
_FAR_MINUTES = 120
_IDLE = 0.25
"""A trip that spends this share of its time waiting is idling."""
_STOPPED = {
    "time limit": "The time limit ended the search after {seconds} s. ",
    "cancelled": "The search was stopped. ",
    "memory limit": "The search ran out of room. ",
    "stalled": "The search ended because it had stopped gaining. ",
}


def noun(front: Front, *, plural: bool = False) -> str:
    """What the front's points stand for: "route" or "strategy"."""
    if front.routing == "a-priori":
        return "routes" if plural else "route"
    return "strategies" if plural else "strategy"


def verdict(front: Front) -> str:
    """In a few words: "Exact", "Within ε = 0.8%" or "Nothing proven"."""
    if front.epsilon is None:
        return "Nothing proven"
    return "Exact" if front.exact else f"Within ε = {text.proven_percent(front.epsilon)}"


def narrowing(front: Front) -> Note | None:
    """The note that says to which routes the search has kept, if it has left out slow ones."""
    return next((note for note in front.notes if note.kind == "narrowed"), None)


def arrival_limit(front: Front) -> Note | None:
    """The note that says how soon a route must be sure to arrive, if the trip's horizon was capped."""
    return next((note for note in front.notes if note.kind == "unrolled"), None)


def _is_far_off(limit: Note, front: Front) -> bool:
    """Whether both ends of the front arrive hours before this limit, even in their worst case."""
    clock, ends = front.network.clock, {0, len(front.points) - 1}
    if not (clock and front.points):
        return False
    slowest = max(front.points[end].strategy.value("MMT") for end in ends)
    return clock.minutes(cast("int", limit.values["steps"]) - slowest) >= _FAR_MINUTES


def small_print(*fronts: Front) -> list[str]:
    """What must stand under a picture of these fronts. What differs between them is told once for all."""
    notes = [note for front in fronts for note in front.caveats]
    said = [note.message for note in notes if note.kind not in ("narrowed", "unrolled")]
    if limits := list(filter(None, map(arrival_limit, fronts))):
        said.insert(0, min(limits, key=lambda note: cast("int", note.values["steps"])).message)
    if note := next(filter(None, map(narrowing, fronts)), None):
        most = note.values["slowdown"]
        said.insert(0, f"The search kept to routes of at most {most:g} times the least expected travel time.")
    return list(dict.fromkeys(said))


def headline(front: Front) -> str:
    """The `meaning` for a status line, which leaves a far-off `arrival_limit` to its tooltip."""
    return meaning(front, brief=True)


def meaning(front: Front, *, brief: bool = False) -> str:
    """One sentence on what the front's quality means, after one on why the search ended early."""
    found = text.count(len(front.points), noun(front), noun(front, plural=True))
    note = narrowing(front)
    scope = f" of at most {note.values['slowdown']:g} times the least travel time" if note else ""
    if (limit := arrival_limit(front)) and not (brief and _is_far_off(limit, front)):
        scope += f" that is sure to arrive within {limit.values['within']}"
    if front.exact and len(front.points) == 1:
        return f"One {noun(front)}{scope} is best in both criteria, so there is nothing to trade off."
    if front.exact:
        others = f"every other{scope} is matched or beaten by at least one"
        return f"These {found} are all the best trade-offs: {others}."
    reason = _STOPPED.get(front.stopped or "", "").format(seconds=text.number(front.stats.seconds, 2))
    if front.epsilon is None:
        return f"{reason}{found} found so far; better ones may exist."
    return (
        f"{reason}{found} found. Every other {noun(front)}{scope} is matched, to within "
        f"{text.proven_percent(front.epsilon)}, by at least one of them."
    )


def warnings(*fronts: Front | None) -> list[str]:
    """Every reason why one of these fronts may be far off. A reason that they share comes once."""
    known = [front for front in fronts if front]
    messages = [*(note.message for front in known for note in front.warnings), *map(_horizon, known)]
    return list(dict.fromkeys(filter(None, messages)))


def _horizon(front: Front) -> str:
    """A warning if the horizon is what ends the waiting, as seen on some points across the front."""
    if not front.waiting or front.stopped == "running" or front.network.repeats:
        return ""
    tried = (*front.points[:: len(front.points) // _POINTS_TRIED + 1], *front.points[-1:])
    if not any(_waits_to_the_end(point.strategy) for point in tried):
        return ""
    return (
        f"Some {noun(front, plural=True)} wait for as long as the horizon allows. It ends at "
        f"{moment(front.network, front.network.horizon - 1)}, and with a longer one they might wait on. "
        "A higher cost of waiting ends it sooner."
    )


def _waits_to_the_end(strategy: Strategy) -> bool:
    """Whether much of a trip is spent waiting, and its latest arrival is in the horizon's last hundredth."""
    network = strategy.network
    if strategy.departure + strategy.value("MMT") < network.horizon - 1 - network.horizon // 100:
        return False
    waits = (rule for rule in strategy.rules() if rule.arc is None)
    steps = sum(
        rule.probability * network.wait_steps[network.node_index(rule.node), rule.first] for rule in waits
    )
    return bool(steps >= _IDLE * strategy.value("MET"))


def independence(network: Network) -> str:
    """What to say beside a chance on modelled roads; "" for other networks."""
    if any(note.kind == "independent-arcs" for note in network.notes):
        return "Arcs are taken as independent, which makes long trips look surer than they are."
    return ""


def about_the_town(network: Network) -> str:
    """For OpenStreetMap's roads: whose bans the routes keep, and why exposure is missing, if it is."""
    return " ".join(note.message for note in network.notes if note.kind in ("vehicle", "exposure-missing"))


def independence_for(front: Front) -> str:
    """`independence`, if the front's own values rest on chances: those of LATE, PCT or CVAR."""
    return independence(front.network) if any(criterion.kind for criterion in front.criteria) else ""


def assumptions(network: Network, without: Collection[str] = ()) -> str:
    """A network's description and its notes, but for those of these kinds. Warnings are shown apart."""
    words = network.description
    for note in network.notes:
        if note.level == "warning" or note.kind in without:
            words = words.replace(f"{note.message} ", "").replace(note.message, "")
        elif note.message not in words:
            words += f" {note.message}"
    return words.strip()
