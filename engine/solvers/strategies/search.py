"""Best-first branch and bound over sets of strategies.

The subproblem with the greatest gap is always next, so at any moment that gap is the proven ε.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.solvers.archive import Archive
from engine.solvers.bounds import sweep
from engine.solvers.hypergraph import Hypergraph, state_count
from engine.solvers.run import Run, StoppedError
from engine.solvers.strategies import staircases
from engine.solvers.strategies.budgeted import Budgeting, BudgetProblem, new_budgeting
from engine.solvers.strategies.notes import lower_edge_note, rounding_note, stall_note
from engine.solvers.strategies.policies import new_workspace
from engine.solvers.strategies.subproblem import Search, Subproblem
from engine.solvers.strategies.waits import PrefixProblem
from engine.solvers.strategies.weighted import WeightedProblem
from engine.solvers.strategies.weightings import fitted_weights

_MOST_QUEUED = 200_000
_FIRST_DIVES, _TURNS_BETWEEN_DIVES = 24, 50
_DESCENTS_ON_A_PATH = 10
"""A path leaves only its waits to choose, so splitting soon does more than further descents."""
_STEPS_PER_STATE = 6
"""Staircases that are no longer than this, on average, cost about as much as the prefixes' own bounds."""
# Work is counted in legs swept, so that a search ends at the same place in every run.
_WORK_PER_TURN = 20_000
_WORK_BEFORE_A_STALL = 150_000_000
_TURNS_BEFORE_A_STALL = 16
_LEAST_PROGRESS, _DOUBLINGS_AHEAD = 0.1, 3
_WORK_OF_A_SHORT_SEARCH = 60_000_000


class StrategySearch:
    """The search on one hypergraph. `prove` may be called again with a smaller ε."""

    def __init__(self, graph: Hypergraph, archive: Archive, run: Run, *, adaptive: bool) -> None:
        self._archive, self._run, self._space = archive, run, new_workspace(graph)
        certain = bool((np.diff(graph.start)[graph.distribution[graph.distribution >= 0]] == 1).all())
        if certain:  # Without chance, an expectation is a worst case, and staircases are exact.
            graph = graph._replace(worst=np.array([True, True]))
        shared = new_budgeting(graph, certain=certain) if graph.worst.any() else None
        self._out_of_reach = shared is not None and not shared.attainable
        self._root = _root(graph, Search(archive, run, self._space, 0.0), shared, adaptive=adaptive)
        self._queue: list[tuple[float, int, Subproblem]] = []
        self._order = itertools.count(0, -1)
        self._closed_gap = self._current_gap = 0.0
        self.turns = 0

    def prove(self, epsilon: float, most_turns: float = math.inf, *, may_stall: bool = False) -> None:
        """Search until the archive is proven to be within ε, or briefly if the turns are limited.

        With `may_stall`, raise StoppedError once doubling the work has hardly narrowed the gap.
        It is raised in any case if rounding has left a gap, so that no caller takes that for a proof.
        """
        search, root = Search(self._archive, self._run, self._space, epsilon), self._root()
        self._queue, self._closed_gap, self._current_gap = [(-1.0, 0, root)], 0.0, 0.0
        self._archive.proof = partial(self._room, root)
        self.turns = 0
        most_work = math.inf if most_turns == math.inf else _WORK_OF_A_SHORT_SEARCH
        progress = _Progress(epsilon)
        try:
            while self._queue and self.turns < most_turns and search.work < most_work:
                self._take_next(search)
                if (
                    may_stall
                    and self._queue
                    and progress.has_stalled(search.work, self.turns, -self._queue[0][0])
                ):
                    self._run.notes.append(stall_note(self._archive.epsilon(), worst_case=self._out_of_reach))
                    raise StoppedError("stalled")
            if not search.is_closed(self._closed_gap):
                self._run.notes.append(rounding_note())
                raise StoppedError("stalled")
            self._archive.complete = not self._queue and epsilon == 0
        finally:
            # The proof refers to this search, and would keep its tables alive.
            corners = self._archive.corners
            self._archive.rule_out(corners * self._room(root, corners)[:, None])
            self._archive.proof = None
            if self._out_of_reach:
                self._explain_lower_edge()

    def _explain_lower_edge(self) -> None:
        """Keep that note in the run just if there is a band."""
        notes, note = self._run.notes, lower_edge_note()
        if note in notes:
            notes.remove(note)
        if 0 < self._archive.epsilon() < 1:
            notes.append(note)

    def _take_next(self, search: Search) -> None:
        """Work on the subproblem with the greatest gap, unless new points have narrowed it."""
        self._run.check()
        if len(self._queue) > _MOST_QUEUED:
            raise StoppedError("memory limit")
        key, _, problem = heapq.heappop(self._queue)
        self._current_gap = -key
        gap = min(-key, problem.gap(self._archive))
        if search.is_closed(gap) or (self._queue and gap < -0.9 * self._queue[0][0]):
            self._file(search, problem, gap)
        else:
            self._work_on(search, problem, gap)
        self._current_gap = 0.0

    def _work_on(self, search: Search, problem: Subproblem, gap: float) -> None:
        """One turn. Now and then a prefix is followed down to a path, to find strategies early."""
        self.turns += 1
        dive = (
            self.turns <= _FIRST_DIVES or self.turns % _TURNS_BETWEEN_DIVES == 0 or not search.archive.routes
        )
        while True:
            search.work += _WORK_PER_TURN
            parts = [(min(gap, part.gap(search.archive)), part) for part in problem.improve(search)]
            parts.sort(key=lambda pair: (pair[0], -pair[1].planes[:, 2].sum()))
            deeper = (
                dive and isinstance(problem, PrefixProblem) and parts and not search.is_closed(parts[-1][0])
            )
            if deeper:
                gap, problem = parts.pop()
            for part_gap, part in parts:
                self._file(search, part, part_gap)
            if not deeper:
                return
            self._run.check()

    def _file(self, search: Search, problem: Subproblem, gap: float) -> None:
        if search.is_closed(gap) or problem.exhausted:
            self._closed_gap = max(self._closed_gap, gap)
        else:
            heapq.heappush(self._queue, (-gap, next(self._order), problem))

    def _room(self, root: Subproblem, corners: Floats) -> Floats:
        """Gaps only shrink as the archive grows, so the greatest one on record still holds."""
        gap = max(self._closed_gap, self._current_gap, -self._queue[0][0] if self._queue else 0.0)
        return np.maximum(root.room(corners), 1 - gap)


class _Progress:
    """Compares the gap with what it was after half the work."""

    def __init__(self, goal: float) -> None:
        self._goal, self._work, self._gap = goal, _WORK_BEFORE_A_STALL // 4, math.inf

    def has_stalled(self, work: int, turns: int, gap: float) -> bool:
        """Whether the gap falls slowly, and would not reach the goal in a few more doublings either."""
        if work < 2 * self._work or turns < _TURNS_BEFORE_A_STALL:
            return False
        left = gap / self._gap
        self._work, self._gap = work, gap
        return left > 1 - _LEAST_PROGRESS and gap * left**_DOUBLINGS_AHEAD > self._goal


def _root(
    graph: Hypergraph, search: Search, shared: Budgeting | None, *, adaptive: bool
) -> Callable[[], Subproblem]:
    """What makes the subproblem of all strategies."""
    restricted: Callable[..., Subproblem] = (
        partial(BudgetProblem, shared=shared) if shared else WeightedProblem
    )
    if adaptive:
        return partial(restricted, graph=graph)
    floor = None
    if shared:
        restricted = partial(restricted, most_descents=_DESCENTS_ON_A_PATH)
        # Half-planes cannot follow a front of a few high steps, as where a toll is paid or not.
        most = min(_STEPS_PER_STATE * state_count(graph), staircases.MOST_STEPS)
        floor = staircases.build(graph, search, shared.stairs, most)
    bounds, sheets = sweep(graph, fitted_weights(graph, search.space, search.run), search.run)
    return partial(
        PrefixProblem, graph=graph, floor=floor, weights=bounds.weights, sheets=sheets, on_path=restricted
    )
