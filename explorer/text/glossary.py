"""The terms of art, each explained once. All of it is plain, unescaped text."""

KINDS = {
    "extreme": "Supported, extreme",
    "non-extreme": "Supported, non-extreme",
    "unsupported": "Unsupported",
}
KINDS_EXPLAINED = {
    KINDS["extreme"]: "Supported: best for some weighting",
    KINDS["non-extreme"]: "Supported, in a tie",
    KINDS["unsupported"]: "Unsupported: best within some budget",
}
"""For a legend that a reader may see before any of these terms."""

TERMS = {
    "criterion": "What to keep low: a mean or a worst case of travel time or a cost, or a risk of delay.",
    "routing": "A priori: one path, fixed before leaving. Time-adaptive: each turn may depend on the time.",
    "waiting": "Whether the traveller may stand still at a node, to let a peak pass, say.",
    "node, arc": "A place in the network, and a one-way connection between two places.",
    "expected": "On average over many trips.",
    "worst-case": "The most that can occur on any trip, however unlikely.",
    "LATE": "The chance of arriving after the Arrive by time.",
    "PCT": "The time that this share of trips take at most: 19 in 20 for the 95th percentile. It ignores "
    "how slow the others are.",
    "CVAR": "The mean travel time of the slowest trips. It counts how slow they are.",
    "a priori": "One path, fixed before leaving.",
    "time-adaptive": "Each turn may depend on the time at which the traveller gets there.",
    "strategy": "A plan with one choice for each node and time. A path is a strategy that ignores the time.",
    "dominated": "Another point is better in one criterion and no worse in the other.",
    "front": "The best trade-offs: nothing else is better in one criterion and no worse in the other.",
    "hull": "The line that a string takes when it is pulled tight around the points, from the lower left.",
    "pin": "A route that was kept for comparison, under a letter.",
    "efficient": "A route is efficient if no other is better in one criterion and no worse in the other.",
    "supported": "On the hull: the best point, alone or in a tie, for some weight λ in λ × first + second.",
    "extreme": "A corner of the hull: the one best point for some weighting of the two criteria.",
    "non-extreme": "On the hull between two corners: it ties with them for one weighting.",
    "unsupported": "As valid as any other point: no weighting picks it, but a budget does.",
    "epsilon": "A proven bound: no route beats every point shown by more than this share in some criterion.",
    "budget": "The most that one criterion may be. Within it, the other is kept as low as it can be.",
    "saving": "How much the other criterion falls within a budget, once the restriction is lifted: as a "
    "share, or for a chance in percentage points.",
    "mixing": "Sending some trips by one route and the rest by another, decided before leaving. "
    "On average that reaches the hull, with no adapting or waiting at all.",
    "the paper's ε": "Take this share off both values of the restricted front's points, and they match every "
    "point of the other. It lets the budget grow too, so it is not the greatest saving.",
    "knee": "The point that lies furthest below the line between the two ends of the front.",
}


def heading(term: str) -> str:
    """A key of TERMS as it stands before its meaning."""
    return "ε" if term == "epsilon" else KINDS.get(term, term[0].upper() + term[1:])
