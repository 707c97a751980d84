"""Arcs, paths and a strategy's rules in words. All of it is plain, unescaped text."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from engine import Network, Rule, Strategy
from explorer import text
from explorer.text.turns import compass, has_turns, line_of, turns
from explorer.text.units import moment

MOST_STAGES = 14
"""A line of more names than this is hard to read."""
_MAIN_STREETS = 7
_Spans = list[tuple[int, int]]
"""The first and the last time of each period in which a choice holds."""


def arc_label(network: Network, arc: int) -> str:
    """An arc's ends, and its name if it has one: "a → b (Old Bridge)". In a town, its street comes first."""
    name = network.arc_names[arc] if network.arc_names else ""
    if name and has_turns(network):  # Both ends would repeat its name.
        crossing = [network.node_label(end).split(" & ") for end in network.arc_ends(arc)]
        start, end = (" & ".join(own for own in streets if own != name) for streets in crossing)
        stretch = f" from {start}" * bool(start) + f" to {end}" * bool(end)
        return f"{name}{stretch}, going {_heading(network, arc)}"
    return " → ".join(map(network.node_label, network.arc_ends(arc))) + (f" ({name})" if name else "")


def goes_by_streets(network: Network, arcs: Sequence[int]) -> bool:
    """Whether a path is best told by its streets: most have names, and its nodes are many or only numbers."""
    if has_turns(network):
        return True
    if not network.arc_names or 2 * sum(bool(network.arc_names[arc]) for arc in arcs) <= len(arcs):
        return False
    return (
        len(arcs) >= MOST_STAGES
        or network.places.by_streets
        or all(node.isdigit() for node in _nodes(network, arcs))
    )


def stages(network: Network, arcs: Sequence[int]) -> list[str]:
    """The names that tell a path: its two ends with the streets between them, or else all its nodes."""
    nodes = _nodes(network, arcs)
    if not goes_by_streets(network, arcs):
        return nodes
    if has_turns(network):
        named = [nodes[0], *(turn.street for turn in turns(network, arcs) if turn.street), nodes[-1]]
        return [name for name, _ in itertools.groupby(named)]
    streets = itertools.groupby(network.arc_names[arc] for arc in arcs)
    return [nodes[0], *(street or "unnamed road" for street, _ in streets), nodes[-1]]


def outline(network: Network, arcs: Sequence[int]) -> str:
    """An `itinerary` that is cut short if it is long. In a town, the longest streets tell the most."""
    names = stages(network, arcs)
    if len(names) <= MOST_STAGES:
        return " → ".join(names)
    if not has_turns(network):
        return " → ".join([*names[: MOST_STAGES // 2], "…", *names[-MOST_STAGES // 2 :]])
    metres = Counter[str]()
    for turn in turns(network, arcs):
        metres[turn.street] += round(turn.metres)
    del metres[""]
    longest = dict(metres.most_common(_MAIN_STREETS))
    return f"Mainly by {text.listed(street for street in metres if street in longest)}"


def itinerary(network: Network, arcs: Sequence[int]) -> str:
    """A path's `stages` in one line: "a → b → d"."""
    return " → ".join(stages(network, arcs))


def _nodes(network: Network, arcs: Sequence[int]) -> list[str]:
    names = [network.arc_ends(arcs[0])[0], *(network.arc_ends(arc)[1] for arc in arcs)]
    return [network.node_label(name) for name in names]


def _heading(network: Network, arc: int) -> str:
    start, onward = line_of(network, arc)[:2]
    east, north = onward - start
    return compass(math.degrees(math.atan2(north, east)))


def action(network: Network, arc: int | None) -> str:
    """A choice in words: "wait", "go north" or "go to b", whichever tells it from the node's others."""
    if arc is None:
        return "wait"
    tail, head = network.arc_ends(arc)
    name = network.arc_names[arc] if network.arc_names else ""
    others = [int(other) for other in (network.tails == network.tails[arc]).nonzero()[0] if other != arc]
    # A name such as "Old Bridge" says more than a direction does, and a number says less.
    if network.positions is not None and network.node_labels.get(head, head).isdigit():
        heading = _heading(network, arc)
        if all(_heading(network, other) != heading for other in others):
            return f"go {heading}" + (f" on {name}" if name else "")
    parallel = network.arcs_between(tail, head)
    if len(parallel) > 1 and (not name or [network.arc_names[other] for other in parallel].count(name) > 1):
        name = f"arc {arc}"
    return f"go to {network.node_label(head)}" + (f" by {name}" if name else "")


def place(node: str) -> str:
    """A node for the middle of a sentence: "node 17", "node b" or "Old Bridge"."""
    return f"node {node}" if node.isdigit() or len(node) == 1 else node


def deciding_rules(strategy: Strategy) -> list[Rule]:
    """The rules that may depend on the time. A path has them only at its waits, even if it loops."""
    if not strategy.arcs:
        return strategy.rules()
    rules = strategy.rules() if strategy.network.has_waits else []
    waits = {rule.node for rule in rules if rule.arc is None}
    return [rule for rule in rules if rule.node in waits]


def rules_in_words(strategy: Strategy) -> dict[str, str]:
    """Node → "at node 17, until 08:20 go north, later go west", where the time matters or there is a wait."""
    spans: dict[str, dict[int | None, _Spans]] = defaultdict(lambda: defaultdict(list))
    chances: dict[str, dict[int | None, float]] = defaultdict(lambda: defaultdict(float))
    for rule in deciding_rules(strategy):
        spans[rule.node][rule.arc].append((rule.first, rule.last))
        chances[rule.node][rule.arc] += rule.probability
    network = strategy.network
    return {
        node: f"at {place(network.node_label(node))}, "
        + _rule(network, node, own, max(own, key=chances[node].__getitem__))
        for node, own in spans.items()
        if len(own) > 1
    }


class NodeRule(NamedTuple):
    """A node's rule in words, and how many times a trip passes the node on average."""

    node: str
    words: str
    visits: float


def node_rules(strategy: Strategy) -> list[NodeRule]:
    """The rules of the nodes where the time matters, in the order in which they can be reached."""
    visits: dict[str, float] = defaultdict(float)
    for arc, share in strategy.arc_use().items():
        visits[strategy.network.arc_ends(arc)[0]] += share
    return [NodeRule(node, words, visits[node]) for node, words in rules_in_words(strategy).items()]


def _rule(network: Network, node: str, spans: dict[int | None, _Spans], usual: int | None) -> str:
    """One node's choices in order of time; or, if a choice recurs, the usual one and then its exceptions."""

    def wait_end(last: int) -> int:
        return last + int(network.wait_steps[network.node_index(node), last])

    def exception(arc: int | None) -> str:
        if arc is not None:
            return f"{action(network, arc)} at {_times(network, spans[arc])}"
        ends = ((moment(network, first), network.time_of_day(wait_end(last))) for first, last in spans[arc])
        return f"wait {text.listed(f'from {first} to {last}' for first, last in ends)}"

    moves = [arc for arc in spans if arc is not None]
    leaving = {time for arc in moves for span in spans[arc] for time in span}
    if len(leaving) == 1:
        return f"leave at {moment(network, *leaving)} and {action(network, moves[0])}"
    if any(len(own) > 1 for own in spans.values()):
        others = (exception(arc) for arc in spans if arc != usual)
        return f"{action(network, usual)}, but {', and '.join(others)}"
    *early, late = spans
    words = ""
    for arc in early:
        last = spans[arc][0][1]
        if arc is None:
            words += f"{'later ' if words else ''}wait until {moment(network, wait_end(last))}, then "
        else:
            words += f"until {moment(network, last)} {action(network, arc)}, "
    return f"{words}{'' if early[-1] is None else 'later '}{action(network, late)}"


def _times(network: Network, spans: _Spans) -> str:
    """Periods in a sentence: "06:50 and 07:00–07:20"."""
    labels = ("–".join(dict.fromkeys(map(network.time_of_day, span))) for span in spans)
    return ("" if network.clock else "time ") + text.listed(labels)
