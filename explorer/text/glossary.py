"""The terms of art, and the sentences that say what a front is. All of it is plain, unescaped text."""

from engine import Front
from explorer import text

KINDS = {"extreme": "Extreme", "non-extreme": "Non-extreme", "unsupported": "Unsupported"}

TERMS = {
    "criterion": "What to keep low: travel time or a cost, on average or in the worst case that can occur.",
    "routing": "A priori: one path, fixed before leaving. Time-adaptive: each turn may depend on the time.",
    "waiting": "Whether the traveller may stand still at a node, to let a peak pass, say.",
    "efficient": "A route is efficient if no other is better in one criterion and no worse in the other.",
    "extreme": "A corner of the hull: the one best point for some weighting of the two criteria.",
    "non-extreme": "On the hull between two corners: it ties with them for one weighting.",
    "unsupported": "Inside a triangle: efficient, yet best for no weighting. A budget finds it.",
    "epsilon": "A proven bound: no route beats every point shown by more than this share in some criterion.",
    "knee": "The point that lies furthest below the line between the two ends of the front.",
}

GLOSSARY = {label: TERMS[kind] for kind, label in KINDS.items()} | {"ε": TERMS["epsilon"]}
"""What a reader of criterion space needs to know."""

_STOPPED = {
    "time limit": "The time limit ended the search after {seconds} s. ",
    "cancelled": "The search was stopped. ",
    "memory limit": "The search ran out of room. ",
    "stalled": "The search ended because it had stopped gaining. ",
}


def quality(front: Front) -> str:
    """In a few words: "Exact", "Within ε = 0.8%" or "Nothing proven"."""
    if front.epsilon is None:
        return "Nothing proven"
    return "Exact" if front.exact else f"Within ε = {text.proven_percent(front.epsilon)}"


def meaning(front: Front) -> str:
    """One sentence on what the front's quality means, after one on why the search ended early."""
    nouns = ("route", "routes") if front.routing == "a-priori" else ("strategy", "strategies")
    found = text.count(len(front.points), *nouns)
    if front.exact and len(front.points) == 1:
        return f"One {nouns[0]} is best in both criteria, so there is nothing to trade off."
    if front.exact:
        return f"These {found} are all the best trade-offs: one of them matches or beats any other."
    reason = _STOPPED.get(front.stopped or "", "").format(seconds=text.number(front.stats.seconds, 2))
    if front.epsilon is None:
        return f"{reason}{found} found so far; better ones may exist."
    return (
        f"{reason}{found} found: take {text.proven_percent(front.epsilon)} off their values, "
        f"and one of them matches or beats any other {nouns[0]}."
    )
