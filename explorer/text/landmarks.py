"""A few words that tell each of many routes from the others. All of it is plain, unescaped text."""

from collections import defaultdict
from collections.abc import Mapping

from engine import TOLERANCE, Network
from explorer.text.directions import goes_by_streets

_MOST_NAMES = 4


def ways(network: Network, origin: str, uses: Mapping[int, Mapping[int, float]]) -> dict[int, str]:
    """For each route, given as arc → chance of use: "via A, B", with names that few others pass all of."""
    passed = {route: _passed(network, origin, use) for route, use in uses.items()}
    users: dict[str, int] = defaultdict(int)  # A bit for each route that passes the name.
    for route, names in passed.items():
        for name in names:
            users[name] |= 1 << route
    words = {}
    for route, names in passed.items():
        telling = _telling(names, users)
        way = f"via {', '.join(name for name in names if name in telling)}" if names else "direct"
        words[route] = way if min(uses[route].values()) > 1 - TOLERANCE else f"mostly {way}"
    return words


def _telling(names: list[str], users: Mapping[str, int]) -> set[str]:
    """Take the name that rules out the most routes, until none rules out more. The middle comes first."""
    candidates = [names[at] for at in sorted(range(len(names)), key=lambda at: abs(at - len(names) // 2))]
    telling, alike = set[str](), -1
    while candidates and len(telling) < _MOST_NAMES:
        counts = [(users[name] & alike).bit_count() for name in candidates]
        best = candidates[counts.index(min(counts))]
        if users[best] & alike == alike:
            break
        telling.add(best)
        alike &= users[best]
    return telling


def _passed(network: Network, origin: str, use: Mapping[int, float]) -> list[str]:
    """The streets or the nodes on the way, in order, of one who always takes the likeliest arc."""
    leaving = {int(network.tails[arc]): arc for arc in sorted(use, key=use.__getitem__)}
    arcs, node = [], network.node_index(origin)
    while node in leaving:
        arcs.append(leaving.pop(node))
        node = int(network.heads[arcs[-1]])
    if network.arc_names and arcs and goes_by_streets(network, arcs):
        return list(dict.fromkeys(filter(None, (network.arc_names[arc] for arc in arcs))))
    return [network.node_label(network.nodes[network.heads[arc]]) for arc in arcs[:-1]]
