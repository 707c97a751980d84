"""Which arcs and steps a corridor holds."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Longs
from engine.errors import InputError
from engine.model.criteria import MET, Criterion
from engine.model.limits import MAX_CELLS, MAX_HORIZON, dense_cells
from engine.solvers.city.corridor import Corridor
from engine.solvers.city.proposals import Path
from engine.solvers.city.roads import Roads
from engine.solvers.city.windows import Beaten, Criteria, least_values, window_for

MOST_LEGS = 12_000_000
"""The most arcs × steps in a corridor."""
EASY_LEGS = 4_000_000
"""What a corridor is filled up to, if the choice is free."""


class Region(NamedTuple):
    """Arcs, and the last step. Shortcuts, if there are any, open at the step `opening`."""

    roads: Roads
    arcs: Longs
    until: int
    opening: int | None = None

    @property
    def steps(self) -> int:
        """The length of its horizon."""
        return self.until + 1 - self.roads.trip.departure

    @property
    def legs(self) -> int:
        """Arcs × steps."""
        return len(self.arcs) * self.steps

    @property
    def fits(self) -> bool:
        """Whether it is small enough to be made dense and solved."""
        cells = dense_cells(len(self.arcs), len(self.arcs), self.steps, len(self.roads.network.cost_names))
        return self.legs <= MOST_LEGS and self.steps <= MAX_HORIZON and cells <= MAX_CELLS

    def corridor(self) -> Corridor:
        """The dense network."""
        roads = self.roads
        corridor = Corridor.cut(roads.trip, self.arcs, self.until)
        if self.opening is None:
            return corridor
        to_go = [roads.all_day(Criterion(False, name)).after.distance for name in roads.network.cost_names]
        return corridor.with_shortcuts(self.opening, np.array(to_go).reshape(-1, len(roads.network.nodes)))

    def too_large(self, what: str, remedy: str = "") -> InputError:
        """The refusal of a request that needs this region."""
        return InputError(
            f"This trip is too large for {what}: it needs {len(self.arcs):,} arcs × {self.steps:,} steps, "
            f"and the limit is {MOST_LEGS:,}. {remedy}Choose ends that lie closer together, or load the "
            "network with a longer step or a shorter window."
        )


def everything(roads: Roads) -> Region:
    """Every arc on some way to the destination, for the rest of the horizon."""
    return Region(roads, np.flatnonzero(_on_some_way(roads)), roads.network.horizon - 1)


def for_paths(roads: Roads, criteria: Criteria, beaten: Beaten, kept: list[Path]) -> Region:
    """A region that holds the kept paths, and every path without waits that is not beaten."""
    window = window_for(roads, criteria, beaten, roads.span_of(kept))
    sums = np.column_stack([roads.through(distances) for distances in window.distances])
    matters = np.asarray(np.isfinite(sums).all(axis=1))
    matters[matters] = ~beaten(least_values(roads, criteria, sums[matters]))
    matters[[arc for path in kept for arc in path]] = True
    return Region(roads, np.flatnonzero(matters), window.until)


def for_strategies(roads: Roads, criteria: Criteria, span: int) -> Region:
    """A region whose best strategies are at least as good as any on the whole network.

    A traveller who takes far longer than `span` gets a shortcut. That is a gain only if arriving early is.
    """
    whole = everything(roads)
    if roads.network.has_penalties or all(criterion.cost is not None for criterion in criteria):
        return whole
    deadlines = [int(criterion.deadline) + 1 for criterion in criteria if criterion.deadline is not None]
    opening = max([roads.trip.departure + span * 3 // 2, *deadlines])
    longest = max(roads.slowest(opening)[whole.arcs].max(), roads.network.wait_steps.max())
    until = opening + int(longest) + 1
    return whole if until >= whole.until else Region(roads, whole.arcs, until, opening)


def around(roads: Roads, criteria: Criteria, paths: list[Path], *, patient: bool) -> Region:
    """The first paths that fit, and the arcs that make the least detours. It proves nothing about the rest.

    A `patient` region spends its room on time to wait, not on arcs.
    """
    departure, last = roads.trip.departure, roads.network.horizon - 1
    chosen, span = np.zeros(roads.network.arc_count, bool), 0
    for path, own in zip(paths, roads.spans_of(paths) * 21 // 20 + 1, strict=True):
        legs = (chosen.sum() + (~chosen[list(path)]).sum()) * min(max(span, own), last + 1 - departure)
        if legs <= MOST_LEGS // 2 or not span:
            chosen[list(path)], span = True, max(span, int(own))
    if patient:
        span = max(span, min(EASY_LEGS // int(chosen.sum()), MAX_HORIZON - 1))
    until = min(departure + span, last)
    weights = [roads.least(MET if criterion.kind else criterion, until) for criterion in criteria]
    scaled = [own / np.clip(roads.distances(own).least, 1e-300, 1e300) for own in weights]
    detours = np.full(len(chosen), np.inf)
    for share in (0.1, 0.5, 0.9) if np.isfinite(roads.distances(weights[0]).least) else ():
        distances = roads.distances(share * scaled[0] + (1 - share) * scaled[1])
        detours = np.minimum(detours, roads.through(distances) - distances.least)
    room = min(EASY_LEGS // (until + 1 - departure) - int(chosen.sum()), int(chosen.sum()))
    best = np.argsort(np.where(chosen, np.inf, detours), kind="stable")[: max(room, 0)]
    chosen[best[np.isfinite(detours[best])]] = True
    return Region(roads, np.flatnonzero(chosen), until)


def _on_some_way(roads: Roads) -> Flags:
    return np.isfinite(roads.through(roads.all_day(MET)))
