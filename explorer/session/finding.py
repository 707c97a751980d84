"""What the user types in place of picking from a long list: a node, a crossing or a time."""

import re

import numpy as np

from engine import Clock, InputError, Network
from explorer import text

_MOST_SUGGESTED = 6
_AND = re.compile(r"\s+(?:&|and|/)\s+")
_TIME = re.compile(r"(\d\d?)(?:[:.](\d\d))?(?::(\d\d))?\s*(\+\d+d)?")
_DAY = 86_400


def shown_node(network: Network, name: str) -> str:
    """The text that `find_node` reads as this node: its label, unless other nodes have that too."""
    label = network.node_label(name)
    try:
        return label if network.nodes[network.node_index(label)] == name else name
    except InputError:
        return name


def find_node(network: Network, typed: str) -> str:
    """The node with this name or label, the only one whose label holds the text, or a crossing: "A & B".

    Case does not count. Raises InputError, which names the candidates, if there is not just one.
    """
    try:
        return network.nodes[network.node_index(typed)]
    except InputError:
        wanted = typed.strip().casefold()
    if not wanted:
        raise InputError("Type the name of a node.")
    labels = {name: network.node_label(name).casefold() for name in network.nodes}
    found = [name for name, label in labels.items() if wanted in (label, name.casefold())]
    if not found and not wanted.isdigit():  # Part of a number is another number.
        found = [name for name, label in labels.items() if wanted in label] or _crossings(network, wanted)
    if len(found) == 1:
        return found[0]
    if not found:
        hint = ' A crossing is typed as two streets: "Mill Road & High Street".' if network.arc_names else ""
        raise InputError(f'There is no node "{typed.strip()}".{hint}')
    named = [
        name if network.node_label(name) == name else f"{name} ({network.node_label(name)})"
        for name in found[:_MOST_SUGGESTED]
    ]
    raise InputError(
        f'"{typed.strip()}" fits {text.count(len(found), "node")}. '
        f"Type one by its name{', such as' if len(found) > len(named) else ':'} {', '.join(named)}."
    )


def _crossings(network: Network, wanted: str) -> list[str]:
    """The nodes where two streets meet, if the text names two."""
    streets = _AND.split(wanted)
    if len(streets) != 2 or not network.arc_names:
        return []
    names = [name.casefold() for name in network.arc_names]
    ends = []
    for street in streets:
        whole = street in names
        arcs = [arc for arc, name in enumerate(names) if (name == street if whole else street in name)]
        ends.append(np.union1d(network.tails[arcs], network.heads[arcs]))
    return [network.nodes[node] for node in np.intersect1d(ends[0], ends[1])]


def shown_time(network: Network, step: int) -> str:
    """A step's label, less any ":00" seconds."""
    return re.sub(r"(?<=\d\d:\d\d):00", "", network.time_label(step))


def find_time(network: Network, typed: str, times: range) -> int:
    """The step among `times` that is nearest to a typed time. A time of day is the first such among them."""
    given, clock = typed.strip(), network.clock
    if clock:
        step = _step_at(clock, given, times[0])
    else:
        step = int(given) if re.fullmatch("[0-9]{1,9}", given) else None
    if step is None or step not in times:
        first, last = shown_time(network, times[0]), shown_time(network, times[-1])
        raise InputError(f'"{given}" is no time from {first} to {last}.')
    return step


def _step_at(clock: Clock, given: str, first: int) -> int | None:
    if not (match := _TIME.fullmatch(given)):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if hours > 24 or minutes > 59 or seconds > 59:
        return None
    since_start = 3600 * hours + 60 * minutes + seconds - clock.start_seconds
    if match[4]:
        since_start += _DAY * int(match[4][1:-1][:6])
    else:
        since_start += _DAY * max(np.ceil(((first - 0.5) * clock.step_seconds - since_start) / _DAY), 0)
    return round(since_start / clock.step_seconds)
