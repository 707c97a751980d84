"""What the nodes, costs, times and routes of a network have become after an edit or another reading."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine import Criterion, Network
from explorer.session.pins import Pin


@dataclass(frozen=True)
class Counterparts:
    """Each method takes a part of the old network. It gives that of the new one, or None if it is gone."""

    old: Network
    new: Network

    @cached_property
    def nodes(self) -> dict[str, str]:
        """Old name → new name. A new name in the place of a lost one, on the same arcs, is a renaming."""
        old, new = self.old, self.new
        same_arcs = np.array_equal(old.tails, new.tails) and np.array_equal(old.heads, new.heads)
        return _matched(old.nodes, new.nodes, range(len(old.nodes) if same_arcs else 0))

    @cached_property
    def costs(self) -> dict[str, str]:
        """Old name → new name. A new name in the place of a lost one, for equal amounts, is a renaming."""
        old, new = self.old, self.new
        time = min(old.departure, old.horizon - 1, new.horizon - 1)
        shared = range(min(len(old.cost_names), len(new.cost_names)))
        alike = (at for at in shared if np.array_equal(old.costs[at, :, time], new.costs[at, :, time]))
        return _matched(old.cost_names, new.cost_names, alike)

    @property
    def steps_per_step(self) -> float:
        """The length of an old step, in new ones."""
        old, new = self.old.clock, self.new.clock
        return old.step_seconds / new.step_seconds if old and new else 1.0

    def time(self, step: int) -> int:
        """The step at the same time of day. It may lie past the horizon."""
        old, new = self.old.clock, self.new.clock
        if not (old and new) or old == new:
            return step
        return max(round(new.step_at(old.start_seconds + step * old.step_seconds)), 0)

    def criterion(self, given: str) -> str | None:
        """The criterion with its cost's new name, or its deadline's new step."""
        own = Criterion.parse(given)
        if own.cost is not None:
            return str(replace(own, cost=self.costs[own.cost])) if own.cost in self.costs else None
        return f"LATE:{self.time(own.deadline)}" if isinstance(own.deadline, int) else given

    def value(self, criterion: str, value: float) -> float:
        """A value of an old criterion, in the new network's units."""
        own = Criterion.parse(criterion)
        return value * self.steps_per_step if own.cost is None and own.kind != "LATE" else value

    def wait_costs(self, prices: tuple[tuple[str, float], ...]) -> tuple[tuple[str, float], ...]:
        """The costs of waiting for one step, so that a minute costs the same."""
        known = ((self.costs[name], price) for name, price in prices if name in self.costs)
        return tuple(sorted((name, price / self.steps_per_step) for name, price in known))

    def pin(self, pin: Pin) -> Pin | None:
        """The same route. Rules go by the step, so they are lost with a change of the clock."""
        if pin.rules and self.old.clock != self.new.clock:
            return None
        try:
            return Pin(
                tuple(map(self._arc, pin.arcs)),
                tuple(
                    (self.nodes[node], first, last, None if arc is None else self._arc(arc))
                    for node, first, last, arc in pin.rules
                ),
                None if pin.wait_costs is None else self.wait_costs(pin.wait_costs),
            )
        except LookupError:
            return None

    def _arc(self, arc: int) -> int:
        tail, head = self.old.arc_ends(arc)
        place = self.old.arcs_between(tail, head).index(arc)
        return self.new.arcs_between(self.nodes[tail], self.nodes[head])[place]


def _matched(old: tuple[str, ...], new: tuple[str, ...], alike: Iterable[int]) -> dict[str, str]:
    """The names that both have, and the renamings at those indices where the things named are `alike`."""
    kept = {*old} & {*new}
    renamed = {old[at]: new[at] for at in alike if at < len(new) and kept.isdisjoint((old[at], new[at]))}
    return {name: name for name in kept} | renamed
