"""The label search behind `pairs`. A label holds the expected time and cost to go, as two curves.

It stands for a set of ways to finish the trip, and is at no time above any of them. So labels that nearly
agree can be merged into their pointwise minimum, as A*pex does with numbers. An arc only adds and averages,
which keeps that order. Times are in blocks from the departure, and values are shares of their ceilings.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit import heap
from engine.jit.decorators import inline, kernel
from engine.solvers.city import blocks, curves
from engine.solvers.city.blocks import Graph
from engine.solvers.city.curves import Curve, Pool
from engine.solvers.city.labels import with_room
from engine.solvers.run import Run

SAMPLES = 3
_MOVES_PER_CALL = 4096
_CLOSED_KEPT = 3
_QUEUED, _LINKS, _FOUND, _EXTENDED, _WORK, _MOVES = range(6)
# The numbers of a label: its delay, by how much its own path exceeds each curve, and the curves' samples.
_DELAY, _EXCESS, _VALUES = 0, 1, 3
_NODE, _NEXT, _LINK, _ROUND = range(4)
_CLOSED = -1


class Pruning(NamedTuple):
    """Potentials that show that a label leads to no point under a target.

    Attributes:
        weights: [weighting] → of the two curves.
        values: [weighting] → the curves of its potential.
        leads: [move, weighting] → its lead in that potential.
        levels: [target, weighting] → its weight.
    """

    weights: Floats
    values: Curve
    leads: Floats
    levels: Floats


class Guide(NamedTuple):
    """The order of the search, and when to merge. It affects how tight the bound is, but not its truth.

    Attributes:
        delays: [arc] → what it loses against the quickest way from the origin, in rounds.
        coarseness: the tolerance for time is this many times that for cost.
        depths: [node] → twice its distance from the origin, in rounds. Within a round, labels are taken by
            their delay less this, so that none overtakes the label that it came from.
        samples: [node] → the entries at which its labels are compared for merging.
        before: [node] → the least time and cost on the way there.
        tolerances: [node] → how far a merged label may lie under its own path, as a share of the whole trip.
    """

    delays: Floats
    coarseness: float
    depths: Floats
    samples: Ints
    before: Floats
    tolerances: Floats


class _Store(NamedTuple):
    pool: Pool
    numbers: Floats
    fields: Ints
    labels: Ints
    """[node] → the slot of its newest label, or -1. Each has the next one in its fields."""
    links: Ints
    queue: Floats
    found: Floats
    source: Curve
    """[time or cost] → the curve that is being extended, and then the lesser of each two neighbours in it."""
    target: Curve
    new: Floats
    surplus: Floats
    counts: Longs


def search(
    graph: Graph, scales: Floats, pruning: Pruning, guide: Guide, run: Run, most_effort: float
) -> tuple[Floats, Ints] | None:
    """The time, cost and link of each label at the origin; and [link] → the link after it, and its arc.

    None if memory runs out, or the run's effort reaches `most_effort`.
    """
    fan_in, width = int(np.diff(graph.states.entering.start).max()), graph.width
    room = _MOVES_PER_CALL + fan_in
    store = _Store(
        pool=Pool.empty(1),
        numbers=np.empty((1, _VALUES + 2 * SAMPLES)),
        fields=np.empty((1, 4), np.int32),
        labels=np.full(len(graph.first), -1, np.int32),
        links=np.empty((1, 2), np.int32),
        queue=np.empty((1, heap.COLUMNS)),
        found=np.empty((0, 3)),
        source=np.empty((2, 2 * width), np.float32),
        target=np.zeros(width, np.float32),
        new=np.zeros(_VALUES + 2 * SAMPLES),
        surplus=np.zeros(len(pruning.weights)),
        counts=np.zeros(6, np.int64),
    )
    counts = store.counts
    _open(graph, guide, store, graph.states.destination, -1, -1, 0)
    while counts[_QUEUED]:
        run.check()
        if run.effort >= most_effort or not curves.has_room(store.pool, fan_in * width):
            return None
        slots = store.pool.slot_count
        store = store._replace(
            pool=store.pool.with_slots(room),
            numbers=with_room(store.numbers, slots, room),
            fields=with_room(store.fields, slots, room),
            links=with_room(store.links, counts[_LINKS], room),
            queue=with_room(store.queue, counts[_QUEUED], room),
            found=with_room(store.found, counts[_FOUND], room),
        )
        counts[_EXTENDED:] = 0
        _search(graph, scales, pruning, guide, store, fan_in * width)
        run.stats.prefixes += int(counts[_EXTENDED])
        run.extra_effort += int(counts[_WORK]) // blocks.WORK_PER_PREFIX
    return store.found[: counts[_FOUND]], store.links


@kernel
def _search(graph: Graph, scales: Floats, pruning: Pruning, guide: Guide, store: _Store, room: int) -> None:
    """Round by round, sweep towards the origin, so that labels meet while they are still open."""
    counts, queue, states, new = store.counts, store.queue, graph.states, store.new
    while counts[_QUEUED] and counts[_MOVES] < _MOVES_PER_CALL and curves.has_room(store.pool, room):
        now, slot = int(queue[0, 0]), int(queue[0, 2])
        counts[_QUEUED] = heap.pop(queue, counts[_QUEUED])
        node, link, own = store.fields[slot, _NODE], store.fields[slot, _LINK], store.numbers[slot]
        delay, new[_EXCESS], new[_EXCESS + 1] = own[_DELAY], own[_EXCESS], own[_EXCESS + 1]
        both = curves.curve(store.pool, slot)
        _find_surplus(graph, pruning, store, node, both)
        for which in range(2):
            blocks.load(graph, node, both[which * len(both) // 2 :], store.source[which])
        _close(store, slot, node)
        for move in range(states.entering.start[node], states.entering.start[node + 1]):
            tail, arc = states.tails[move], states.arcs[move]
            counts[_MOVES] += 1
            if not _can_matter(pruning, store.surplus, move):
                continue
            length = graph.last[tail] - graph.first[tail] + 1
            for which in range(2):
                curve = store.target[which * length : (which + 1) * length]
                per_step, per_cost = scales[which, 0], scales[which, 1]
                counts[_WORK] += blocks.extend(graph, move, per_step, per_cost, store.source[which], curve)
                for sample in range(SAMPLES):
                    new[_VALUES + which * SAMPLES + sample] = curve[guide.samples[tail, sample]]
            new[_DELAY] = further = delay + guide.delays[arc]
            counts[_EXTENDED] += 1
            if tail == 0:
                found = store.found[counts[_FOUND]]
                found[0], found[1], found[2] = store.target[0], store.target[1], _link(store, link, arc)
                counts[_FOUND] += 1
            elif not _is_dominated(store, tail, 2 * length):
                due = max(now, int(further))
                if not _merge(guide, store, tail, link, arc, due):
                    _open(graph, guide, store, tail, link, arc, due)


@inline
def _find_surplus(graph: Graph, pruning: Pruning, store: _Store, node: int, both: Curve) -> None:
    """Note the least by which a label's curves exceed each potential."""
    length = len(both) // 2
    times, costs, above = both[:length], both[length:], store.target[:length]
    for row in range(len(pruning.weights)):
        first, second = np.float32(pruning.weights[row, 0]), np.float32(pruning.weights[row, 1])
        potential = pruning.values[row, graph.start[node] :]
        for index in range(length):
            above[index] = first * times[index] + second * costs[index] + (np.float32(1) - potential[index])
        store.surplus[row] = curves.least(above) - 1 - 4 * curves.ROUNDING
    store.counts[_WORK] += 3 * length * len(pruning.weights)


@inline
def _can_matter(pruning: Pruning, surplus: Floats, move: int) -> bool:
    """Whether some walk that ends with the move, and goes on with such a surplus, may be under a target."""
    for levels in pruning.levels:
        for row in range(len(levels)):
            if pruning.leads[move, row] + surplus[row] >= levels[row]:
                break
        else:
            return True
    return False


@inline
def _is_dominated(store: _Store, node: int, length: int) -> bool:
    """Whether a label of the node is at no time above the one in `target`."""
    slot, new = store.labels[node], store.target[:length]
    while slot >= 0:
        above = 0
        for column in range(_VALUES, _VALUES + 2 * SAMPLES):
            above += store.numbers[slot, column] > store.new[column]
        store.counts[_WORK] += 200 if above else 2 * length
        if not above and not curves.is_ever_above(curves.curve(store.pool, slot), new):
            return True
        slot = store.fields[slot, _NEXT]
    return False


@inline
def _merge(guide: Guide, store: _Store, node: int, link: int, arc: int, due: int) -> bool:
    """Merge the label in `target` into an open one, if the path of either then stays within the tolerance.

    The tolerance grows with the number of labels that are due in the same round, which keeps them few.
    """
    slot, new, best, chosen, keeps_own, rivals = store.labels[node], store.new, np.inf, -1, True, 0
    time = (guide.before[node, 0] + new[_VALUES]) * guide.coarseness
    cost = max(guide.before[node, 1] + new[_VALUES + SAMPLES], 1e-30)
    while slot >= 0:
        own, own_round = store.numbers[slot], store.fields[slot, _ROUND]
        if own_round != _CLOSED and abs(own_round - due) <= 1:
            rivals += own_round == due
            for is_own in (True, False):
                kept, other = (own, new) if is_own else (new, own)
                share = max(_excess(kept, other, 0) / time, _excess(kept, other, 1) / cost)
                if share <= best:
                    best, chosen, keeps_own = share, slot, is_own
        slot = store.fields[slot, _NEXT]
    if best > guide.tolerances[node] * max(rivals, 1):
        return False
    own, curve = store.numbers[chosen], curves.curve(store.pool, chosen)
    for which in range(2):
        own[_EXCESS + which] = _excess(own, new, which) if keeps_own else _excess(new, own, which)
    for column in range(_VALUES, _VALUES + 2 * SAMPLES):
        own[column] = min(own[column], new[column])
    if not keeps_own:
        own[_DELAY], store.fields[chosen, _LINK] = new[_DELAY], _link(store, link, arc)
    curves.lower(curve, store.target)
    return True


@inline
def _excess(kept: Floats, other: Floats, which: int) -> float:
    """By how much the path of one label would exceed a curve, once that is merged with the other's."""
    most = 0.0
    for column in range(_VALUES + which * SAMPLES, _VALUES + (which + 1) * SAMPLES):
        most = max(most, kept[column] - other[column])
    return float(kept[_EXCESS + which] + most)


@inline
def _link(store: _Store, after: int, arc: int) -> int:
    link = store.counts[_LINKS]
    store.links[link, 0], store.links[link, 1] = after, arc
    store.counts[_LINKS] += 1
    return int(link)


@kernel
def _open(graph: Graph, guide: Guide, store: _Store, node: int, after: int, arc: int, due: int) -> None:
    """Make a label of the curves in `target`, and queue it for a round."""
    length = 2 * (graph.last[node] - graph.first[node] + 1)
    slot = curves.allocate(store.pool, length)
    curves.copy(store.target[:length], curves.curve(store.pool, slot))
    for column in range(len(store.new)):
        store.numbers[slot, column] = store.new[column]
    fields = store.fields[slot]
    fields[_NODE], fields[_NEXT], fields[_ROUND] = node, store.labels[node], due
    fields[_LINK], store.labels[node] = _link(store, after, arc), slot
    rank = store.new[_DELAY] - guide.depths[node]
    store.counts[_QUEUED] = heap.push(store.queue, store.counts[_QUEUED], due, rank, slot, 0)


@inline
def _close(store: _Store, slot: int, node: int) -> None:
    """Close a label. Of the node's closed ones, only the cheapest few are kept."""
    fields, costs = store.fields, store.numbers[:, _VALUES + SAMPLES + SAMPLES // 2]
    fields[slot, _ROUND] = _CLOSED
    count, dearest, before_dearest, before, slot = 0, -1, -1, -1, store.labels[node]
    while slot >= 0:
        if fields[slot, _ROUND] == _CLOSED:
            count += 1
            if dearest < 0 or costs[slot] > costs[dearest]:
                dearest, before_dearest = slot, before
        before, slot = slot, fields[slot, _NEXT]
    if count > _CLOSED_KEPT:
        if before_dearest < 0:
            store.labels[node] = fields[dearest, _NEXT]
        else:
            fields[before_dearest, _NEXT] = fields[dearest, _NEXT]
        curves.release(store.pool, dearest)
