"""Two fronts of one trip: one under a restriction, and one free of it."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine import Front, Network, Strategy
from explorer import text
from explorer.session.solve_settings import Settings
from explorer.text.directions import goes_by_streets, node_rules
from explorer.text.units import measures

Mode = Literal["routing", "waiting"]
MODES: dict[Mode, str] = {"routing": "Fixed path or adapting", "waiting": "Waiting or not"}
NAMES: dict[Mode, tuple[str, str]] = {
    "routing": ("A priori", "Time-adaptive"),
    "waiting": ("No waiting", "With waiting"),
}
_RESTRICTIONS: dict[Mode, str] = {"routing": "Fixing the route in advance", "waiting": "Never waiting"}
_NEARLY_PROVEN = 0.02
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
    """A headline, and the rest of its sentence, whose two values give its share. Both are plain text."""
    exact, freedom = restricted.exact and free.exact, "adapting" if mode == "routing" else "waiting"
    if not price.share and (price.most is None or price.most > _NEARLY_PROVEN):
        return "The search did not get far enough to tell", f": it found no gain from {freedom} so far."
    if not price.share:
        headline = f"{_RESTRICTIONS[mode]} {'costs' if exact else 'seems to cost'} nothing"
        return headline, f": {freedom} gains nowhere on the front{'' if exact else ' that was found'}."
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
    return f"{_RESTRICTIONS[mode]} misses a saving of {price.label}", f": {detail}."


def proof_in_words(price: Price, restricted: Front, free: Front) -> str:
    """What is known of the price between the exact fronts, unless these are they."""
    if restricted.exact and free.exact:
        return ""
    if price.most is None or price.least is None:
        return "Nothing is proven yet about the exact fronts."
    least, most = math.floor(1000 * price.least + 1e-9) / 10, math.ceil(1000 * price.most - 1e-9) / 10
    return f"With exact fronts, the greatest saving would lie between {least:g}% and {most:g}%."


def nodes_told(strategy: Strategy) -> list[str]:
    """The nodes on the way that the words for a route name, those that a map needs most first."""
    rules = sorted(node_rules(strategy), key=lambda rule: -round(rule.visits, 9))
    by_streets = goes_by_streets(strategy.network, strategy.arcs or ())
    passed = () if by_streets else (strategy.path or ())[1:-1]
    return list(dict.fromkeys([*(rule.node for rule in rules), *passed]))
