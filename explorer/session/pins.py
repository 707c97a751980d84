"""Pinned routes. A pin holds the route, not its values, so it can be judged under other settings."""

from dataclasses import dataclass
from typing import Self

from engine import Front, Network, StdnError, Strategy, Waiting
from explorer.session.solve_settings import Settings

PIN_LETTERS = "ABCDE"


@dataclass(frozen=True)
class Pin:
    """A path without waits, given by `arcs`; or any other strategy, given by `rules`.

    A rule is (node, first time, last time, arc), with None as the arc of a wait. A route that waits keeps
    the `wait_costs` that it was found under, as in `Settings`; None stands for the network's own waits.
    """

    arcs: tuple[int, ...] = ()
    rules: tuple[tuple[str, int, int, int | None], ...] = ()
    wait_costs: tuple[tuple[str, float], ...] | None = None

    @classmethod
    def of(cls, strategy: Strategy, settings: Settings) -> Self:
        """The pin for a strategy that was found under these settings."""
        if strategy.arcs is not None and settings.waiting == "off":
            return cls(arcs=strategy.arcs)
        rules = tuple((rule.node, rule.first, rule.last, rule.arc) for rule in strategy.rules())
        if strategy.arcs is not None and all(rule[3] is not None for rule in rules):
            return cls(arcs=strategy.arcs)
        return cls.of_rules(rules, settings)

    @classmethod
    def of_rules(cls, rules: tuple[tuple[str, int, int, int | None], ...], settings: Settings) -> Self:
        """The pin for these rules, whose waits cost what the settings say."""
        is_priced = settings.waiting in ("all", "chosen") and any(rule[3] is None for rule in rules)
        return cls(rules=rules, wait_costs=settings.wait_costs if is_priced else None)

    @property
    def used_arcs(self) -> tuple[int, ...]:
        """The arcs that the route may take."""
        return self.arcs or tuple(sorted({arc for *_, arc in self.rules if arc is not None}))

    def strategy(self, network: Network, front: Front) -> Strategy | None:
        """The route on the trip of one of the network's fronts, or None if it cannot be followed there."""
        try:
            if self.arcs:
                route = Strategy.from_path(network, self.arcs, departure=front.departure)
                return (
                    route if (route.origin, route.destination) == (front.origin, front.destination) else None
                )
            decisions = {
                (node, time): arc
                for node, first, last, arc in self.rules
                for time in range(max(first, 0), min(last + 1, network.last_step + 1))
            }
            return Strategy.from_decisions(
                network,
                decisions,
                origin=front.origin,
                destination=front.destination,
                departure=front.departure,
                waiting=True if self.wait_costs is None else Waiting(dict(self.wait_costs)),
            )
        except StdnError:
            return None
