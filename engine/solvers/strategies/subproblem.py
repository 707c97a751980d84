"""What all subproblems share: a bound, the corners that it leaves open, and how to split."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import numpy as np

from engine.arrays import Floats, Longs
from engine.results.pareto import TOLERANCE, share_proven_by_floor, share_proven_by_half_planes
from engine.solvers.archive import Archive
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.run import Run
from engine.solvers.strategies.policies import Policy, Workspace


@dataclass(frozen=True)
class Search:
    """The surroundings of a subproblem."""

    archive: Archive
    run: Run
    space: Workspace
    epsilon: float

    def is_closed(self, gap: float) -> bool:
        """Whether a gap is small enough."""
        return gap <= max(self.epsilon * (1 - 1e-6), 1.5 * TOLERANCE)

    def offer(self, graph: Hypergraph, policy: Policy) -> None:
        """Add a strategy to the archive, if it is new."""
        self.archive.add(policy.values, partial(policy.decisions, graph))


@dataclass(kw_only=True)
class Subproblem(ABC):
    """A set of strategies, with a lower bound on all of them."""

    graph: Hypergraph
    planes: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """Rows (w1, w2, level): every strategy has w1 W1 + w2 W2 ≥ level."""
    floor: Floats | None = None
    """A staircase that weakly dominates every strategy."""

    def room(self, corners: Floats) -> Floats:
        """For each corner, the greatest share of it that has none of the strategies strictly below."""
        room = share_proven_by_half_planes(self.planes[:, :2], self.planes[:, 2], corners)
        return room if self.floor is None else np.maximum(room, share_proven_by_floor(self.floor, corners))

    def gap(self, archive: Archive) -> float:
        """The ε that the archive is proven to have on these strategies."""
        return 1 - float(self.room(archive.corners).min())

    @abstractmethod
    def improve(self, search: Search) -> list["Subproblem"]:
        """Do a little work, and return what replaces this subproblem: itself, its parts, or nothing."""


@dataclass(kw_only=True)
class Restricted(Subproblem, ABC):
    """The strategies of a hypergraph that avoid some legs."""

    banned: Longs = field(default_factory=lambda: np.zeros(0, np.int64))

    @contextmanager
    def applied(self, space: Workspace) -> Iterator[None]:
        """Ban the legs in the workspace for a while."""
        space.banned[self.banned] = True
        try:
            yield
        finally:
            space.banned[self.banned] = False

    def split(self, arc: int, time: int) -> tuple[Self, Self]:
        """The strategies that choose this leg if they reach its state, and those that never take it."""
        graph, node = self.graph, np.searchsorted(self.graph.star, arc, side="right") - 1
        siblings = graph.leg_offset[graph.star[node] : graph.star[node + 1]] + time
        leg = graph.leg_offset[arc] + time
        forced = replace(self, banned=np.append(self.banned, siblings[siblings != leg]))
        return forced, replace(self, banned=np.append(self.banned, leg))
