"""Subproblems with a worst-case criterion, which is treated as a budget.

Their bound is the front of a traveller who also tracks what has been spent. Staircases give it exactly
where they are short, and a budget table nearly so elsewhere. A descent finds the strategies. When it
finds no more, the subproblem is split, and staircases bound its parts.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import shortfalls
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.run import StoppedError
from engine.solvers.strategies import staircases
from engine.solvers.strategies.budget_table import most_units, table_floor
from engine.solvers.strategies.descent import descend, new_teams
from engine.solvers.strategies.descent_sweeps import Sweeps
from engine.solvers.strategies.policies import best_policy, chosen_policy
from engine.solvers.strategies.staircases import MOST_STEPS, Pivot, Stairs, new_stairs
from engine.solvers.strategies.subproblem import Restricted, Search, Subproblem

_FEW_STEPS = 2**16
_PATIENCE = 4
_GRAINS_IN_A_GAP = 25


class Budgeting(NamedTuple):
    """What all the subproblems of one search share."""

    budget: int
    """Which criterion is the budget."""
    attainable: bool
    """Whether the state tells what has been spent, so that strategies reach the bound."""
    stairs: Stairs
    teams: list[Sweeps]


def new_budgeting(graph: Hypergraph, *, certain: bool) -> Budgeting:
    """Choose the budget: if possible a criterion that, like worst-case time, depends on the arrival alone."""
    at_arrival = graph.worst & ~graph.cost.any(axis=1)
    budget = int(at_arrival.argmax() if at_arrival.any() else graph.worst.argmax())
    attainable = certain or bool(at_arrival.any())
    return Budgeting(budget, attainable, new_stairs(graph, budget), new_teams(graph, budget))


@dataclass(kw_only=True)
class BudgetProblem(Subproblem):
    """All the strategies of a hypergraph, or of one path with its waits."""

    shared: Budgeting
    most_descents: float = math.inf
    legs: float = 0.0
    """About how many legs a trip takes."""
    exact: bool = False
    """Whether the floor is that of the staircases."""
    tables: list[tuple[float, float]] = field(default_factory=list)
    """The unit and the greatest budget of each table that has raised the floor."""
    descents: int = 0
    last_gain: int = 0
    """How many descents it took to find the latest point."""

    def improve(self, search: Search) -> list[Subproblem]:
        """Raise the floor or look for strategies, whichever is due. When neither helps, go on to split."""
        if self.floor is None:
            self._find_ends(search)
            if not search.is_closed(self.gap(search.archive)):
                self._try_staircases(search)
        elif table := self._table_due(search):
            self._raise_floor(search, *table)
        elif self.descents < min(self.most_descents, _PATIENCE * (self.last_gain + 1)):
            self.descents += 1
            if descend(self.graph, search, self.shared.teams, 1 - self.room(search.archive.corners)):
                self.last_gain = self.descents
        else:
            return [self._ready_to_split()]
        return [self]

    def _ready_to_split(self) -> "StaircaseProblem":
        # Merging can lose a grain on each leg.
        grain = 0.0 if self.exact else 1 / max(_GRAINS_IN_A_GAP, self.legs)
        return StaircaseProblem(
            graph=self.graph, planes=self.planes, floor=self.floor, stairs=self.shared.stairs, grain=grain
        )

    def _find_ends(self, search: Search) -> None:
        """Find the best strategy for each criterion alone. Their two values are the first floor."""
        ideal = []
        for worst, weights in zip(self.graph.worst, ((1, 0), (0, 1)), strict=True):
            # A sweep treats both criteria as one kind, and the other has no weight.
            alike = self.graph._replace(worst=np.full(2, worst))
            level, policy = best_policy(alike, search.space, weights, search.run)
            ideal.append(level)
            if policy is None:
                self.floor = np.zeros((0, 2))
                return
            search.offer(self.graph, chosen_policy(self.graph, search.space, search.run))
            self.legs = max(self.legs, float(policy.masses.sum()))
        search.count_sweeps(self.graph, 2)
        self.floor = np.array([ideal])

    def _try_staircases(self, search: Search) -> None:
        most = MOST_STEPS if self.shared.attainable else _FEW_STEPS
        floor = staircases.build(self.graph, search, self.shared.stairs, most)
        if floor is not None:
            self.floor, self.exact = floor, True
            _reach(self.graph, search, self.shared.stairs, floor)

    def _table_due(self, search: Search) -> tuple[float, int] | None:
        """The unit and the width of a table that would narrow the widest gap by enough, if there is one.

        A table loses about half a unit on each leg. That may be a quarter of the gap at first, and less
        with each descent, so that tables and descents share the time.
        """
        if self.exact:
            return None
        corner, gap = self.widest_gap(search.archive)
        budget = float(corner[self.shared.budget])
        most = most_units(self.graph)
        wanted = budget * max(2 * gap / (4 + self.descents) / self.legs, 3 / max(most, 1))
        if not 1e-300 < wanted < budget:
            return None
        unit = 2.0 ** math.floor(math.log2(wanted))
        if any(known <= 2 * unit and budget <= greatest for known, greatest in self.tables):
            return None
        return unit, min(most, math.ceil(2 * budget / unit))

    def _raise_floor(self, search: Search, unit: float, units: int) -> None:
        assert self.floor is not None
        floor = table_floor(self.graph, search, self.shared.budget, unit, units)
        self.floor = search.keep(_higher(self.floor, floor))
        self.tables.append((unit, unit * units))


@dataclass(kw_only=True)
class StaircaseProblem(Restricted):
    """Some of the strategies, bounded by staircases."""

    stairs: Stairs
    grain: float
    """The share of the gap within which steps are merged."""

    def improve(self, search: Search) -> list[Subproblem]:
        """Build the staircases, look for strategies, and split if a gap stays."""
        assert self.floor is not None
        corner, gap = self.widest_gap(search.archive)
        first, second = (corner * gap * self.grain).tolist()
        with self.applied(search.space):
            floor = staircases.build(self.graph, search, self.stairs, MOST_STEPS, (first, second))
            if floor is None:
                raise StoppedError("memory limit")
            if not len(floor):
                return []
            self.floor = search.keep(_higher(self.floor, floor))
            pivot = _reach(self.graph, search, self.stairs, self.floor)
        if pivot is None:
            self.exhausted = True
            return [self]
        if pivot.regret < 0:
            return []
        if self.grain and self.gap(search.archive) < 0.6 * gap:  # A finer grain may close the rest.
            return [self]
        search.run.stats.subproblems += 2
        return list(self.split(pivot.arc, pivot.time))


def _reach(graph: Hypergraph, search: Search, stairs: Stairs, floor: Floats) -> Pivot | None:
    """Aim at the open steps, the worst first. Returns where to branch, or None if none stays open."""
    pivots: dict[int, Pivot] = {}
    untried = np.ones(len(floor), bool)
    while True:
        gaps = shortfalls(search.archive.values, floor)
        if search.is_closed(gaps.max(initial=0.0)):
            return None
        step = int((gaps * untried).argmax())
        # Closing a small gap is of no use while a far greater one stays.
        if not untried[step] or search.is_closed(gaps[step]) or gaps[step] < gaps.max() * 0.7:
            return pivots[max(pivots, key=gaps.__getitem__)]
        budget = float(floor[step, stairs.budget])
        policy, pivots[step] = staircases.follow(graph, search, stairs, budget)
        search.offer(graph, policy)
        untried[np.abs(floor[:, stairs.budget] - budget) <= budget * gaps[step] * 0.01] = False


def _higher(one: Floats, other: Floats) -> Floats:
    """The staircase that weakly dominates just those points that both staircases do."""
    firsts = np.union1d(one[:, 0], other[:, 0])
    firsts = firsts[firsts >= max(one[0, 0], other[0, 0])]
    seconds = np.maximum(*(own[np.searchsorted(own[:, 0], firsts, "right") - 1, 1] for own in (one, other)))
    falls = np.diff(seconds, prepend=np.inf) < 0
    return np.column_stack([firsts[falls], seconds[falls]])
