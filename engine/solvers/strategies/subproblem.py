"""What all subproblems share: a bound, the corners that it leaves open, and how to split."""

import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Longs
from engine.results.pareto import NO_GAP, gaps_of, share_proven_by_floor, share_proven_by_half_planes
from engine.solvers.archive import Archive
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.run import Run, StoppedError
from engine.solvers.strategies.policies import Policy, Workspace, leg_count

_MOST_BYTES = 2**31
_BYTES_PER_DECISION = 20


class _Memory:
    """Counts the bytes that the search holds, by watching when arrays are freed."""

    def __init__(self) -> None:
        self._bytes = 0

    def watch(self, array: NDArray[Any], size: int) -> None:
        self._bytes += size
        weakref.finalize(array, self._release, size)
        if self._bytes > _MOST_BYTES:
            raise StoppedError("memory limit")

    def _release(self, size: int) -> None:
        self._bytes -= size


@dataclass
class Search:
    """The surroundings of a subproblem."""

    archive: Archive
    run: Run
    space: Workspace
    epsilon: float
    work: int = 0
    """The work done, in legs of a plain sweep. Unlike seconds, it is the same in every run."""
    _memory: _Memory = field(default_factory=_Memory)

    def count_sweeps(self, graph: Hypergraph, sweeps: int) -> None:
        """Record work that takes about as long as so many plain sweeps of the hypergraph."""
        self.run.stats.sweeps += sweeps
        self.work += sweeps * leg_count(graph)

    def keep(self, floor: Floats) -> Floats:
        """Count a floor towards the memory limit for as long as it lives, and return it."""
        self._memory.watch(floor, floor.nbytes)
        return floor

    def is_closed(self, gap: float) -> bool:
        """Whether a gap is small enough."""
        return gap <= max(self.epsilon * (1 - 1e-6), NO_GAP)

    def offer(self, graph: Hypergraph, policy: Policy) -> None:
        """Add a strategy to the archive, if it is new. While it lives, it counts towards the memory limit."""
        self.archive.add(policy.values, partial(policy.decisions, graph))
        self._memory.watch(policy.times, len(policy.times) * _BYTES_PER_DECISION)


@dataclass(kw_only=True)
class Subproblem(ABC):
    """A set of strategies, with a lower bound on all of them."""

    graph: Hypergraph
    planes: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """Rows (w1, w2, level): every strategy has w1 W1 + w2 W2 ≥ level."""
    floor: Floats | None = None
    """A staircase that weakly dominates every strategy."""
    exhausted: bool = False
    """Whether rounding keeps more work from narrowing the gap. The gap then stays in ε."""

    def room(self, corners: Floats) -> Floats:
        """For each corner, the greatest share of it that has none of the strategies strictly below."""
        room = share_proven_by_half_planes(self.planes[:, :2], self.planes[:, 2], corners)
        return room if self.floor is None else np.maximum(room, share_proven_by_floor(self.floor, corners))

    def gap(self, archive: Archive) -> float:
        """The ε that the archive is proven to have on these strategies."""
        return self.widest_gap(archive)[1]

    def widest_gap(self, archive: Archive) -> tuple[Floats, float]:
        """The corner that decides the gap, and the gap."""
        room = self.room(archive.corners)
        widest = room.argmin()
        return archive.corners[widest], float(gaps_of(room[widest]))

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
