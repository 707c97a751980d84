"""A strategy's rules in words. All of it is plain, unescaped text."""

import math
from collections import defaultdict

from engine import Network, Strategy
from explorer import text
from explorer.figures.maps.geometry import geometry
from explorer.text.units import moment

_Spans = list[tuple[int, int]]
"""The first and the last time of each period in which a choice holds."""
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


def _heading(network: Network, arc: int) -> str:
    places = geometry(network).nodes
    east, north = places[network.heads[arc]] - places[network.tails[arc]]
    return _COMPASS[round(math.atan2(north, east) / (math.pi / 4)) % 8]


def action(network: Network, arc: int | None) -> str:
    """A choice in words: "wait", "go north" or "go to b", whichever tells it from the node's others."""
    if arc is None:
        return "wait"
    tail, head = network.arc_ends(arc)
    name = network.arc_names[arc] if network.arc_names else ""
    others = [int(other) for other in (network.tails == network.tails[arc]).nonzero()[0] if other != arc]
    # A name such as "Old Bridge" says more than a direction does, and a number says less.
    if network.positions is not None and head.isdigit():
        heading = _heading(network, arc)
        if all(_heading(network, other) != heading for other in others):
            return f"go {heading}" + (f" on {name}" if name else "")
    parallel = network.arcs_between(tail, head)
    if len(parallel) > 1 and (not name or [network.arc_names[other] for other in parallel].count(name) > 1):
        name = f"arc {arc}"
    return f"go to {head}" + (f" by {name}" if name else "")


def place(node: str) -> str:
    """A node for the middle of a sentence: "node 17", "node b" or "Old Bridge"."""
    return f"node {node}" if node.isdigit() or len(node) == 1 else node


def rules_in_words(strategy: Strategy) -> dict[str, str]:
    """Node → "at node 17, until 08:20 go north, later go west", where the time matters or there is a wait."""
    spans: dict[str, dict[int | None, _Spans]] = defaultdict(lambda: defaultdict(list))
    chances: dict[str, dict[int | None, float]] = defaultdict(lambda: defaultdict(float))
    for rule in strategy.rules():
        spans[rule.node][rule.arc].append((rule.first, rule.last))
        chances[rule.node][rule.arc] += rule.probability
    return {
        node: f"at {place(node)}, {_rule(strategy.network, own, max(own, key=chances[node].__getitem__))}"
        for node, own in spans.items()
        if len(own) > 1
    }


def _rule(network: Network, spans: dict[int | None, _Spans], usual: int | None) -> str:
    """One node's choices in order of time; or, if a choice recurs, the usual one and then its exceptions."""
    if all(len(own) == 1 for own in spans.values()):
        *early, late = spans
        untils = (f"until {moment(network, spans[arc][0][1])} {action(network, arc)}, " for arc in early)
        return f"{''.join(untils)}later {action(network, late)}"
    others = (
        f"{action(network, arc)} at {_times(network, own)}" for arc, own in spans.items() if arc != usual
    )
    return f"{action(network, usual)}, but {', and '.join(others)}"


def _times(network: Network, spans: _Spans) -> str:
    """Periods in a sentence: "06:50 and 07:00–07:20"."""
    labels = ("–".join(map(network.time_label, sorted({*span}))) for span in spans)
    return ("" if network.clock else "time ") + text.listed(labels)
