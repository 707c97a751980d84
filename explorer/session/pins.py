"""Pinned routes. A pin holds the route, not its values, so it can be judged under other settings."""

from dataclasses import dataclass, replace
from typing import Self

from engine import Front, Network, StdnError, Strategy

PIN_LETTERS = "ABCDE"


@dataclass(frozen=True)
class Pin:
    """A path without waits, given by `arcs`; or any other strategy, given by `rules`.

    A rule is (node, first time, last time, arc), with None as the arc of a wait.
    """

    arcs: tuple[int, ...] = ()
    rules: tuple[tuple[str, int, int, int | None], ...] = ()

    @classmethod
    def of(cls, strategy: Strategy) -> Self:
        """The pin for a strategy."""
        rules = tuple((rule.node, rule.first, rule.last, rule.arc) for rule in strategy.rules())
        if strategy.arcs is not None and all(rule[3] is not None for rule in rules):
            return cls(arcs=strategy.arcs)
        return cls(rules=rules)

    def strategy(self, front: Front) -> Strategy | None:
        """The route on the front's trip, or None if it cannot be followed there."""
        network = front.network
        try:
            if self.arcs:
                route = Strategy.from_path(network, self.arcs, departure=front.departure)
                return (
                    route if (route.origin, route.destination) == (front.origin, front.destination) else None
                )
            decisions = {
                (node, time): arc
                for node, first, last, arc in self.rules
                for time in range(max(first, 0), min(last + 1, network.horizon))
            }
            return Strategy.from_decisions(
                network,
                decisions,
                origin=front.origin,
                destination=front.destination,
                departure=front.departure,
            )
        except StdnError:
            return None

    def moved(self, old: Network, new: Network) -> Self | None:
        """The same route in an edited network, or None if one of its arcs is gone."""

        def renumber(arc: int) -> int:
            ends = old.arc_ends(arc)
            return new.arcs_between(*ends)[old.arcs_between(*ends).index(arc)]

        try:
            return replace(
                self,
                arcs=tuple(renumber(arc) for arc in self.arcs),
                rules=tuple(
                    (node, first, last, None if arc is None else renumber(arc))
                    for node, first, last, arc in self.rules
                ),
            )
        except (StdnError, IndexError):
            return None
