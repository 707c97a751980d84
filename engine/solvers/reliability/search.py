"""How hard the searches for PCT and CVAR try."""

from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.solvers.archive import Archive
from engine.solvers.effort import Effort
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.reliability.percentile import PercentileSearch
from engine.solvers.reliability.tail_mean import TailMeanSearch
from engine.solvers.reliability.thresholds import ThresholdSearch
from engine.solvers.run import Run

_ROUGH_FOR_PATHS, _ROUGH_FOR_STRATEGIES = (0.1,), (0.3, 0.15, 0.08, 0.04, 0.02)
"""Proven one after another, so that a search that is cut short has covered the whole front."""
_SMALL_LEGS = 200_000
"""Paths on a hypergraph up to this size need no rough stages."""


def by_thresholds(criteria: tuple[Criterion, Criterion]) -> bool:
    """Whether one of the criteria is PCT or CVAR."""
    return any(criterion.level is not None for criterion in criteria)


def threshold_search(
    graph: Hypergraph,
    trip: Trip,
    criteria: tuple[Criterion, Criterion],
    archive: Archive,
    run: Run,
    *,
    adaptive: bool,
) -> ThresholdSearch:
    """The search for a pair of criteria of which one is PCT or CVAR."""
    is_percentile = any(criterion.kind == "PCT" for criterion in criteria)
    kind = PercentileSearch if is_percentile else TailMeanSearch
    return kind(graph, trip, criteria, archive, run, adaptive=adaptive)


def prove_by_stages(search: ThresholdSearch, archive: Archive, effort: Effort) -> None:
    """Prove the effort's ε, and perhaps try for the exact front, for a while."""
    epsilon, exact_if_cheap = effort.epsilon, effort.exact_if_cheap
    run, legs = search.solver.run, len(search.solver.graph.distribution)
    if search.solver.paths_only and legs <= _SMALL_LEGS:
        if exact_if_cheap:
            with run.until(lambda: run.effort > effort.cheap_threshold_prefixes):
                search.prove(0.0)
        if not archive.complete:
            search.prove(epsilon)
        return
    start = run.stats.sweeps
    for rough in _ROUGH_FOR_PATHS if search.solver.paths_only else _ROUGH_FOR_STRATEGIES:
        if rough > epsilon and archive.epsilon() > rough:
            search.prove(rough)
    search.prove(epsilon)
    spent, cheap = run.stats.sweeps - start, effort.sweeps_on(legs)
    if exact_if_cheap and archive.epsilon() > 0 and spent <= cheap:
        with run.until(lambda: run.stats.sweeps > start + spent + cheap):
            search.prove(0.0)
