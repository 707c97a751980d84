"""Dominance between prefixes, which keeps ties from costing exponential time.

Two prefixes are *twins* if they end at one node with the same arrival profile. Every completion then
adds the same to both, so the dearer twin is useless, provided that the cheaper one could take the
completion too. The cheaper one cannot revisit its own nodes. So each entry lists the nodes that
turned away a promising arc during its search, and serves only twins that have visited them as well.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import inline, unshared
from engine.results.pareto import TOLERANCE
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.prefixes import UNVISITED, Trail, profile_of

UNTRACKED = -100
_BLOCKERS = 6
_BUCKETS = 2**14
_ENTRIES = 2**18
_SAME = 1 + TOLERANCE / 1000
_DROPPED_BITS = 12
_USED, _CREDIT, _U_TURNS = range(3)
_CREDIT_PER_ROUND, _CREDIT_PER_HIT = 200, 30
_U_TURNS_AT_FIRST, _U_TURNS_PER_TWIN = 32, 8


class Twins(NamedTuple):
    """A hash table of finished prefixes, and for each depth of the trail the entry in the making."""

    buckets: Ints
    following: Ints
    keys: Longs
    costs: Floats
    blockers: Ints
    trail_keys: Longs
    trail_costs: Floats
    relies_on: Ints
    """[depth] → the shallowest depth whose node has turned an arc away, or UNTRACKED."""
    counts: Longs
    """Entries in use, and two credits, so that look-ups and tests of U-turns go on only if they pay.

    Hits earn the credit for look-ups. Any cheaper twin, blocked or not, earns that for U-turns.
    """


def new_twins(rows: int) -> Twins:
    """An empty table for a trail with so many rows."""
    counts = unshared(3, np.int64)
    counts[_U_TURNS] = _U_TURNS_AT_FIRST
    return Twins(
        buckets=np.full(_BUCKETS, -1, np.int32),
        following=np.empty(_ENTRIES, np.int32),
        keys=np.empty(_ENTRIES, np.int64),
        costs=np.empty((_ENTRIES, 2)),
        blockers=np.empty((_ENTRIES, _BLOCKERS), np.int32),
        trail_keys=np.zeros(rows, np.int64),
        trail_costs=np.zeros((rows, 2)),
        relies_on=np.full(rows, UNTRACKED, np.int32),
        counts=counts,
    )


def forget(twins: Twins) -> None:
    """Empty the table."""
    twins.buckets.fill(-1)
    twins.counts[_USED] = 0


def top_up(twins: Twins) -> None:
    """Allow some look-ups in the next round, and make room if the table is full."""
    twins.counts[_CREDIT] = max(twins.counts[_CREDIT], _CREDIT_PER_ROUND)
    if twins.counts[_USED] == _ENTRIES:
        forget(twins)


@inline
def has_better_twin(graph: Hypergraph, trail: Trail, twins: Twins, depth: int) -> bool:
    """Whether a finished prefix makes the trail's useless. If not, its entry is begun."""
    if twins.counts[_CREDIT] <= 0:
        twins.relies_on[depth] = UNTRACKED
        return False
    twins.counts[_CREDIT] -= 1
    costs = twins.trail_costs[depth]
    key = _fingerprint(graph, trail, depth, costs)
    entry = twins.buckets[key % _BUCKETS]
    while entry >= 0:
        known = twins.costs[entry]
        if twins.keys[entry] == key and known[0] <= costs[0] * _SAME and known[1] <= costs[1] * _SAME:
            twins.counts[_U_TURNS] += _U_TURNS_PER_TWIN
            shallowest = depth
            for node in twins.blockers[entry]:
                if node >= 0:
                    shallowest = min(shallowest, trail.depth_of[node])
            if shallowest != UNVISITED:
                twins.relies_on[depth - 1] = min(twins.relies_on[depth - 1], shallowest)
                twins.counts[_CREDIT] += _CREDIT_PER_HIT
                return True
        entry = twins.following[entry]
    twins.trail_keys[depth], twins.relies_on[depth] = key, depth
    # A U-turn is dear to test, since it must be tried on every corner. Untested, it counts as promising.
    if twins.counts[_U_TURNS] > 0:
        twins.counts[_U_TURNS] -= 1
    else:
        twins.relies_on[depth] = depth - 1
    return False


@inline
def finish(trail: Trail, twins: Twins, depth: int) -> None:
    """Enter the prefix of this depth, all of whose completions have been dealt with."""
    shallowest, entry = twins.relies_on[depth], twins.counts[_USED]
    twins.relies_on[depth - 1] = min(twins.relies_on[depth - 1], shallowest)
    if shallowest == UNTRACKED or depth - shallowest > _BLOCKERS or entry == _ENTRIES:
        return
    twins.counts[_USED] += 1
    bucket = twins.trail_keys[depth] % _BUCKETS
    twins.following[entry], twins.buckets[bucket] = twins.buckets[bucket], entry
    twins.keys[entry] = twins.trail_keys[depth]
    twins.costs[entry, 0], twins.costs[entry, 1] = twins.trail_costs[depth, 0], twins.trail_costs[depth, 1]
    for slot in range(_BLOCKERS):
        twins.blockers[entry, slot] = trail.nodes[shallowest + slot] if shallowest + slot < depth else -1


@inline
def _fingerprint(graph: Hypergraph, trail: Trail, depth: int, costs: Floats) -> np.int64:
    """A 64-bit hash of the node and the profiles, to 12 digits. `costs` gets what is left to compare."""
    key = _mix(_mix(np.int64(1), np.int64(trail.nodes[depth])), trail.span[depth, 0])
    for criterion in range(2):
        costs[criterion] = trail.spent[depth, criterion]
        base = costs[criterion] if graph.worst[criterion] else 0.0
        if criterion < trail.profile.shape[1]:
            for value in profile_of(trail, depth, criterion):
                bits = np.float64(abs(value - base)).view(np.int64)
                key = _mix(key, (bits + (1 << _DROPPED_BITS - 1)) >> _DROPPED_BITS)
    return key


@inline
def _mix(key: np.int64, word: np.int64) -> np.int64:
    mixed = (np.uint64(key) * np.uint64(0xBF58476D1CE4E5B9) + np.uint64(word)) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed ^ (mixed >> np.uint64(29)))
