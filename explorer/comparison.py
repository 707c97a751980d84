"""Two fronts of one trip: one under a restriction, and one free of it."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine import Front, Network, Strategy
from explorer import text
from explorer.directions import rules_in_words
from explorer.settings import Settings
from explorer.units import measures

Mode = Literal["routing", "waiting"]
MODES: dict[Mode, str] = {"routing": "Fixed path or adapting", "waiting": "Waiting or not"}
NAMES: dict[Mode, tuple[str, str]] = {
    "routing": ("A priori", "Time-adaptive"),
    "waiting": ("No waiting", "With waiting"),
}
_RESTRICTIONS: dict[Mode, str] = {"routing": "Fixing the route in advance", "waiting": "Never waiting"}
ONLY_WAY: dict[Mode, str] = {
    "routing": "Only adapting makes this trip possible: no fixed path is sure to arrive in time.",
    "waiting": "Only waiting makes this trip possible: without it, no route is sure to arrive in time.",
}


def questions(mode: Mode, settings: Settings, network: Network) -> tuple[Settings, Settings]:
    """The restricted and the free settings. If waiting is off, the network's waits are used, or else any."""
    settings = replace(settings, method="auto")
    if mode == "routing":
        return replace(settings, routing="a-priori"), replace(settings, routing="adaptive")
    if settings.waiting == "off":
        settings = replace(settings, waiting="network" if network.has_waits else "all")
    return replace(settings, waiting="off", wait_nodes=(), wait_costs=()), settings


def coinciding(values: ArrayLike, others: ArrayLike) -> NDArray[np.bool_]:
    """For each of these points, whether it is among the others, up to rounding."""
    close = np.isclose(np.asarray(values)[:, None], np.asarray(others), rtol=1e-9, atol=0)
    return np.asarray(close.all(axis=2).any(axis=1))


class Pair(NamedTuple):
    """A point of each front, by index."""

    restricted: int
    free: int


@dataclass(frozen=True)
class Price:
    """Where the restriction costs most: the ε with which its front ε-dominates the free one (section 4.7).

    Attributes:
        at: the free point that is hardest to match, and the restricted point that comes closest.
        axis: the criterion in which that one falls short by `share` of its own value.
        least, most: bounds on the share between the true fronts; None unless both have a proven ε.
    """

    share: float
    at: Pair
    axis: int
    least: float | None
    most: float | None

    @property
    def label(self) -> str:
        """The share as a percentage, to about one decimal."""
        return text.percent(self.share, 3 if self.share >= 0.1 else 2)

    @classmethod
    def of(cls, restricted: Front, free: Front) -> Self:
        """The price between two fronts that have points."""
        shortfalls = restricted.shortfalls(free)
        share = float(shortfalls.max())
        target = int(shortfalls.argmax()) if share else len(shortfalls) // 2
        own = restricted.values
        gaps = 1 - np.divide(free.values[target], own, out=np.ones_like(own), where=own > 0)
        closest = int(gaps.max(axis=1).argmin())
        least = most = None
        if restricted.epsilon is not None and free.epsilon is not None and restricted.epsilon < 1:
            least = max(1 - (1 - share) / (1 - restricted.epsilon), 0)
            most = 1 - (1 - share) * (1 - free.epsilon)
        return cls(share, Pair(closest, target), int(gaps[closest].argmax()), least, most)


def price_in_words(mode: Mode, price: Price, restricted: Front, free: Front) -> tuple[str, str]:
    """A headline, and the rest of its sentence. Both are plain text."""
    exact, freedom = restricted.exact and free.exact, "adapting" if mode == "routing" else "waiting"
    if price.most is None or price.least is None:
        proof = " Nothing is proven yet."
    else:
        least, most = math.floor(1000 * price.least + 1e-9) / 10, math.ceil(1000 * price.most - 1e-9) / 10
        proof = "" if exact else f" Proven: {least:g}% to {most:g}%."
    if not price.share:
        headline = f"{_RESTRICTIONS[mode]} {'costs' if exact else 'seems to cost'} nothing"
        return headline, f": {freedom} gains nowhere on the front{'' if exact else ' that was found'}.{proof}"
    axis, rest = price.axis, 1 - price.axis
    gained, other = measures(free)[axis], measures(free)[rest]
    better, worse = free.values[price.at.free], restricted.values[price.at.restricted]
    gain = (
        f"{freedom} cuts {gained.name} from "
        f"{text.number(worse[axis] * gained.scale)} to {gained.show(better[axis])}"
    )
    # If the closest restricted point keeps within the free point's other value, it is the best that does.
    if worse[rest] <= better[rest]:
        detail = f"with {other.name} at most {other.show(better[rest])}, {gain}"
    else:
        detail = f"at the mark, {gain}, and {other.name} too"
    return f"{_RESTRICTIONS[mode]} costs up to {price.label}", f": {detail}.{proof}"


def itinerary(strategy: Strategy) -> str:
    """A path by its nodes; or by its streets, where those have names and the nodes only numbers."""
    nodes, names = strategy.path or (), strategy.network.arc_names
    streets = [names[arc] for arc in strategy.arcs or ()] if names else []
    if any(streets) and all(node.isdigit() for node in nodes):
        return " → ".join(street or "unnamed road" for street, _ in itertools.groupby(streets))
    return " → ".join(nodes)


class NodeRule(NamedTuple):
    """A node's rule in words, and how many times a trip passes the node on average."""

    node: str
    words: str
    visits: float


def likely_rules(strategy: Strategy) -> list[NodeRule]:
    """The rules of the nodes where the time matters, the likeliest first."""
    visits: dict[str, float] = defaultdict(float)
    for arc, share in strategy.arc_use().items():
        visits[strategy.network.arc_ends(arc)[0]] += share
    rules = (NodeRule(node, words, visits[node]) for node, words in rules_in_words(strategy).items())
    return sorted(rules, key=lambda rule: -round(rule.visits, 9))
