"""The lower bounds on the whole network, each with its scope, and the order in which they are tried.

docs/algorithms-cities.md argues each scope.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.model.criteria import CHANCE_TOLERANCE, MET, MMT, Criterion, tail_share
from engine.results.pareto import FAR, corners
from engine.solvers.city import labels, quick_paths
from engine.solvers.city.labels import PathSum
from engine.solvers.city.proofs import Proof
from engine.solvers.city.scope import OutOfScopeError, Scope
from engine.solvers.city.windows import beaten_by, least_values, window_for
from engine.solvers.effort import Effort
from engine.solvers.run import StoppedError

_SPENT = 0.9
"""The share of ε that the bounds may give away. The rest is for what relaxing the problem loses."""
ROUGH = 0.04
"""The ε that is proven first, where a finer proof takes long."""
_ROUGH_NARROWED = 0.0295
"""The same for `within_limit`."""
_TAIL_DEVIATIONS = 0.55
"""CVAR lies about so many standard deviations above the percentile of its level."""
_NEAR_HULL = 0.8
"""A corner that is within this share of ε from the hull can be cut by a half-plane."""

ScopeRule = Callable[[Criterion, Criterion], Scope | None]
"""Given the criteria, a time before a cost: the routes for which a bound holds, or None for none."""


class Bound(NamedTuple):
    """A lower bound. Calling it adds it to a proof, and raises OutOfScopeError if it does not hold there."""

    scope: ScopeRule
    compute: Callable[[Proof], None]

    def holds_for(self, proof: Proof) -> bool:
        """Whether it bounds all the routes of the proof, under its criteria."""
        scope = self.scope(*proof.criteria)
        return scope is not None and proof.scope <= scope

    def __call__(self, proof: Proof) -> None:
        if not self.holds_for(proof):
            raise OutOfScopeError(f"{self.compute.__name__} for {proof.scope.name}, {proof.criteria}")
        self.compute(proof)


BOUNDS: dict[str, Bound] = {}
"""All of them by name. The tests check each one alone, throughout its scope."""


def _bound(scope: ScopeRule) -> Callable[[Callable[[Proof], None]], Bound]:
    return lambda compute: BOUNDS.setdefault(compute.__name__, Bound(scope, compute))


def prove(proof: Proof, effort: Effort) -> None:
    """Try the bounds that hold, cheapest first, until ε is at most the aim or the effort is spent."""
    ideal_point(proof)
    if proof.epsilon == 0:
        return
    crowded, first = proof.proposals.crowded, proof.first
    if crowded or (proof.scope == Scope.STRATEGIES and first.cost is not None):
        _attempt(weighted_sums, proof)
    # In a crowd, the exact sums are dear, and expected time has a cheaper proof.
    searches, aims = _searches_for(proof), [proof.aim]
    is_narrowed = searches == [within_limit]
    can_wait = crowded and (first == MET or proof.epsilon <= proof.aim)
    if effort.epsilon == 0 or not (can_wait or (is_narrowed and not _suits_budgets(proof))):
        _attempt(least_sums, proof)
    if effort.may_give_up:
        proof.most_effort = proof.run.effort + effort.bound_prefixes
    # A rough proof is quick, and covers the whole front in case the finer one is cut short.
    if first.kind or is_narrowed:
        aims.insert(0, max(ROUGH if first.kind else _ROUGH_NARROWED, proof.aim))
    if (
        first.kind == "CVAR" and effort.may_give_up
    ):  # It is bounded by its percentile, which is this much less.
        aims[-1] = max(aims[-1], _TAIL_DEVIATIONS * proof.proposals.deviation / proof.points[0, 0])
    for proof.aim in dict.fromkeys(aims):
        for bound in searches:
            if proof.epsilon > proof.aim and proof.run.effort < proof.most_effort:
                _attempt(bound, proof)
        if effort.may_give_up and is_narrowed and proof.epsilon <= _ROUGH_NARROWED:
            proof.most_effort = min(proof.most_effort, proof.run.effort + effort.refining_prefixes)


def _searches_for(proof: Proof) -> list[Bound]:
    """The dearer bounds that suit a proof."""
    if within_limit.holds_for(proof):
        return [within_limit]
    if half_planes.holds_for(proof) and not _suits_budgets(proof):
        return [half_planes]
    by_budget = [bound for bound in (mean_times, lateness, percentiles) if bound.holds_for(proof)]
    if by_budget:
        return [half_planes, *by_budget] if proof.proposals.crowded else by_budget
    return [] if proof.first == MMT and least_sums.holds_for(proof) else [each_time_alone]


def _suits_budgets(proof: Proof) -> bool:
    """Whether a search by rising cost can be tight: it knows one price for each arc."""
    return proof.scope <= Scope.of_budget(proof.second) and proof.roads.is_constant(proof.second)


def _attempt(bound: Bound, proof: Proof) -> None:
    """Apply a bound if it holds. If it runs out of memory, others may still succeed."""
    try:
        if bound.holds_for(proof):
            bound(proof)
    except StoppedError as stop:
        if stop.reason != "memory limit":
            raise


@_bound(lambda first, second: Scope.STRATEGIES)
def ideal_point(proof: Proof) -> None:
    """Each criterion by itself is at least its lightest path of least weights."""
    ideal = [proof.roads.all_day(criterion).least for criterion in proof.criteria]
    proof.add_floor(least_values(proof.roads, proof.criteria, np.array([ideal])))


def _scope_of_weighted_sums(first: Criterion, second: Criterion) -> Scope | None:
    if first.kind or second.kind:
        return None
    # Longest times add up on one branch of a strategy, and an expectation comes mostly from the others.
    if MMT in (first, second) and not (first.worst_case and second.worst_case):
        return Scope.PATHS_WITH_WAITS
    return Scope.STRATEGIES


@_bound(_scope_of_weighted_sums)
def weighted_sums(proof: Proof) -> None:
    """No route weighs less than the lightest path of least weights, under any weighting."""
    roads, weights = proof.roads, proof.weightings()
    arcs = np.array([roads.all_day(criterion).weights for criterion in proof.criteria])
    least = [
        roads.distances(np.where(np.isfinite(arcs[0]), pair @ arcs.clip(0, FAR), np.inf)).least
        for pair in weights
    ]
    proof.add_half_planes(weights, np.array(least)[:, None])


def _scope_of_least_sums(first: Criterion, second: Criterion) -> Scope | None:
    if second.cost is None:
        return None
    return max(Scope.of_budget(cost) for cost in (first, second) if cost.cost is not None)


@_bound(_scope_of_least_sums)
def least_sums(proof: Proof) -> None:
    """Solve the problem in which every arc adds its least weight, or its worst time with free waits."""
    roads, criteria, pool = proof.roads, proof.criteria, proof.roads.network.distributions
    if proof.first.kind and (pool.shortest < pool.longest).any():
        return  # they tell next to nothing about reliability
    distances = roads.all_day(criteria[0]), roads.all_day(criteria[1])
    if proof.scope <= Scope.PATHS:
        distances = window_for(roads, criteria, beaten_by(proof.points), proof.proposals.span).distances
    first, second = (PathSum.of(roads, own) for own in distances)
    if proof.first == MMT:
        first = PathSum.worst_time(roads, distances[0])
    elif proof.first == MET and proof.points[0, 0] * (1 - proof.aim / 2) > distances[0].least:
        return  # travel times change too much for their least values to prove anything
    sums, paths = labels.search(roads, first, second, proof.run)
    proof.proposals.offer(paths)
    # A path that can outlast the window is no better than one of the points.
    proof.add_floor(np.vstack([least_values(roads, criteria, sums), proof.points]))


@_bound(lambda first, second: Scope.STRATEGIES if first.cost is None else None)
def each_time_alone(proof: Proof) -> None:
    """Bound each criterion of time by itself."""
    for index, criterion in enumerate(proof.criteria):
        if criterion.cost is None:
            box = np.full((1, 2), FAR)
            box[0, index] = _least_alone(proof, criterion, float(proof.points[:, index].min()))
            proof.rule_out(box)


def _least_alone(proof: Proof, criterion: Criterion, best: float) -> float:
    roads = proof.roads
    if criterion.worst_case:
        time = PathSum.worst_time(roads, roads.all_day(criterion))
        nothing = PathSum.of(roads, roads.distances(np.zeros(roads.network.arc_count)))
        return float(labels.search(roads, time, nothing, proof.run)[0][0, 0])
    if criterion.kind == "LATE":
        return proof.losses().least_lateness(int(criterion.deadline or 0), best)
    if criterion.kind:
        tail, losses = tail_share(criterion), proof.losses()
        for steps in (_under(proof, best), math.ceil(_under(proof, best) * (1 - _SPENT * proof.aim))):
            if losses.least_lateness(roads.trip.departure + steps - 1, tail) > tail + CHANCE_TOLERANCE:
                return steps
        return 0.0
    return float(proof.losses().weighted(None, 0.0, best).min())


@_bound(lambda first, second: Scope.STRATEGIES if first == MET and second.cost is not None else None)
def half_planes(proof: Proof) -> None:
    """Expected time plus a price on cost. No chance decides the first arc, so each has its own levels."""
    if _suits_budgets(proof):  # `mean_times` can see to the other corners
        weights = proof.fewest_weightings(_NEAR_HULL * proof.aim)
    else:
        weights, (time, cost) = np.vstack([[1.0, 0.0], proof.weightings()]), proof.points[-1]
        if (
            time < proof.limit < FAR and cost > 0
        ):  # These cut the corner between the last point and the limit.
            weights = np.vstack([weights, [[1.0, (proof.limit - time) / cost / gap] for gap in (0.15, 0.04)]])
    if len(weights):
        losses = proof.losses(proof.roads.whole)
        levels = [losses.weighted(proof.second, row[1], float((proof.points @ row).min())) for row in weights]
        proof.add_half_planes(weights, np.array(levels))


@_bound(lambda first, second: Scope.QUICK_PATHS if first == MET and second.cost is not None else None)
def within_limit(proof: Proof) -> None:
    """Follow time and cost as functions of the leaving time, on the arcs that may lead under a corner."""
    quick_paths.prove(proof)


def _by_budget(is_served: Callable[[Criterion], bool]) -> ScopeRule:
    """The scope of a search by rising cost, for these criteria of time."""
    return lambda time, cost: Scope.of_budget(cost) if is_served(time) and cost.cost is not None else None


@_bound(_by_budget(lambda time: time == MET))
def mean_times(proof: Proof) -> None:
    """The least expected time within each budget of cost."""
    is_open = proof.open_corners()[::-1][1:]
    for floor in proof.losses().mean_times(proof.second, proof.points, is_open, _SPENT * proof.aim):
        proof.add_floor(floor)


@_bound(_by_budget(lambda time: time.kind == "LATE"))
def lateness(proof: Proof) -> None:
    """The least chance of being late within each budget of cost."""
    deadline, losses = int(proof.first.deadline or 0), proof.losses()
    if proof.points[0, 0] > CHANCE_TOLERANCE:
        proof.rule_out(
            np.array([[losses.least_lateness(deadline, proof.points[0, 0], proof.try_walks), FAR]])
        )
    proof.add_floor(
        losses.lateness(deadline, proof.second, proof.points, _SPENT * proof.aim, proof.try_walks)
    )


@_bound(_by_budget(lambda time: time.level is not None))
def percentiles(proof: Proof) -> None:
    """For the corners that are still open, the least cost of keeping a slightly shorter time."""
    losses, share, points, tried = proof.losses(), _SPENT * proof.aim, proof.points, 0
    for index, (time, cost) in enumerate(corners(points)[:-1].tolist()):
        if index == 0:
            each_time_alone(proof)
            continue
        # The longest time that no much cheaper point keeps may serve the next corners too.
        cheaper = points[
            min(np.searchsorted(-points[:, 1], -cost * (1 - share / 2), "right"), len(points) - 1)
        ]
        for steps in (_under(proof, cheaper[0] * (1 - share / 4)), _under(proof, time * (1 - share / 2))):
            if proof.open_corners()[index] and steps != tried and proof.run.effort < proof.most_effort:
                deadline, tried = proof.roads.trip.departure + steps - 1, steps
                least = losses.cost_of_punctuality(
                    deadline, tail_share(proof.first), proof.second, cost * (1 - share)
                )
                proof.rule_out(np.array([[steps, least]]))


def _under(proof: Proof, value: float) -> int:
    """A whole number of steps just under the percentile that goes with a PCT or CVAR of this value."""
    has_tail = any(criterion.kind == "CVAR" for criterion in proof.criteria)
    return max(math.floor(value - proof.proposals.deviation * (_TAIL_DEVIATIONS if has_tail else 0.1)), 1)
