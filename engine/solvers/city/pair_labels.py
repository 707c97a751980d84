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
from engine.kernels.shortest_paths import Star
from engine.kernels.tables import Periods, periods_within
from engine.solvers.city import curves
from engine.solvers.city.curves import Curve, Pool
from engine.solvers.city.labels import with_room
from engine.solvers.run import Run

SAMPLES = 3
COARSE = 8
"""Where the front is flat, rounds are this many times as long, and so is the tolerance for time."""
_LABELS_PER_CALL = 2048
_CLOSED_KEPT = 3
_WORK_PER_PREFIX = 1200
_QUEUED, _LINKS, _FOUND, _EXTENDED, _WORK = range(5)
# The numbers of a label: its delay, by how much its own path exceeds each curve, and the curves' samples.
_DELAY, _EXCESS, _VALUES = 0, 1, 3
_NODE, _NEXT, _LINK, _ROUND = range(4)
_CLOSED = -1


class Graph(NamedTuple):
    """What is searched. Node 0 is the origin.

    Attributes:
        outcomes: in blocks. One that may fall in either of two blocks has `spread(last)` added.
        longest, means: [distribution] → its longest outcome in blocks, and its mean in steps.
        first_row: that of arc 0 in `prices`.
        scales: what takes a time and a cost to shares of their ceilings.
        first, last: [node] → its window.
    """

    entering: Star
    destination: int
    legs: Periods
    prices: Periods
    first_row: int
    outcomes: curves.CurveWeights
    longest: Ints
    means: Floats
    scales: Floats
    first: Ints
    last: Ints
    departure: int
    block: int


class Pruning(NamedTuple):
    """Half-planes that show that a label leads to no point under a corner. The first two are the axes.

    Attributes:
        least: [arc] → the least time and cost that it adds.
        prefixes, levels: [node or corner, weighting] → the least weight on the way there, or its own.
    """

    least: Floats
    weights: Floats
    prefixes: Floats
    levels: Floats


class Guide(NamedTuple):
    """The order of the search, and when to merge. It affects how tight the bound is, but not its truth.

    Attributes:
        delays: [arc] → what it loses against the quickest way from the origin, in rounds.
        flat: the delay from which on the front is flat.
        depths: [node] → twice its distance from the origin, in rounds. Within a round, labels are taken by
            their delay less this, so that none overtakes the label that it came from.
        samples: [node] → the entries at which its labels are compared for merging.
        tolerances: [node] → how far a merged label may lie under its own path, as a share of the whole trip.
    """

    delays: Floats
    flat: float
    depths: Floats
    samples: Ints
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
    counts: Longs


def spread(last: Ints) -> int:
    """Room for every window, and for the longest outcome after it."""
    return 2 * max(int(last.max()), 0) + 4


def search(
    graph: Graph, pruning: Pruning, guide: Guide, run: Run, most_effort: float
) -> tuple[Floats, Ints] | None:
    """The time, cost and link of each label at the origin; and [link] → the link after it, and its arc.

    None if memory runs out, or the run's effort reaches `most_effort`.
    """
    fan_in, width = int(np.diff(graph.entering.start).max()), spread(graph.last)
    room = _LABELS_PER_CALL * fan_in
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
        counts=np.zeros(5, np.int64),
    )
    counts = store.counts
    if graph.destination >= 0:
        _open(graph, guide, store, graph.destination, -1, -1, 0)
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
        _search(graph, pruning, guide, store, fan_in * width)
        run.stats.prefixes += int(counts[_EXTENDED])
        run.extra_effort += int(counts[_WORK]) // _WORK_PER_PREFIX
    return store.found[: counts[_FOUND]], store.links


@kernel
def _search(graph: Graph, pruning: Pruning, guide: Guide, store: _Store, room: int) -> None:
    """Round by round, sweep towards the origin, so that labels meet while they are still open."""
    counts, queue, star, new = store.counts, store.queue, graph.entering, store.new
    for _ in range(_LABELS_PER_CALL):
        if not counts[_QUEUED] or not curves.has_room(store.pool, room):
            return
        now, slot = int(queue[0, 0]), int(queue[0, 2])
        counts[_QUEUED] = heap.pop(queue, counts[_QUEUED])
        node, link, own = store.fields[slot, _NODE], store.fields[slot, _LINK], store.numbers[slot]
        delay, new[_EXCESS], new[_EXCESS + 1] = own[_DELAY], own[_EXCESS], own[_EXCESS + 1]
        time, cost = _load(graph, store, slot, node, 0), _load(graph, store, slot, node, 1)
        _close(store, slot, node)
        for place in range(star.start[node], star.start[node + 1]):
            tail, arc = star.other_end[place], star.arc[place]
            if not _can_matter(pruning, tail, time + pruning.least[arc, 0], cost + pruning.least[arc, 1]):
                continue
            length = graph.last[tail] - graph.first[tail] + 1
            for which in range(2):
                curve = store.target[which * length : (which + 1) * length]
                _extend(graph, store, tail, node, arc, which, curve)
                for sample in range(SAMPLES):
                    new[_VALUES + which * SAMPLES + sample] = curve[guide.samples[tail, sample]]
            new[_DELAY] = further = delay + guide.delays[arc]
            counts[_EXTENDED] += 1
            if tail == 0:
                found = store.found[counts[_FOUND]]
                found[0], found[1], found[2] = store.target[0], store.target[1], _link(store, link, arc)
                counts[_FOUND] += 1
            elif not _is_dominated(store, tail, 2 * length):
                due = max(now, int(min(further, guide.flat + (further - guide.flat) / COARSE)))
                if not _merge(pruning, guide, store, tail, link, arc, due):
                    _open(graph, guide, store, tail, link, arc, due)


@inline
def _can_matter(pruning: Pruning, node: int, time: float, cost: float) -> bool:
    """Whether some way to the node, with so much after it, may end up under a corner."""
    weights = pruning.weights
    for levels in pruning.levels:
        for row in range(len(weights)):
            if pruning.prefixes[node, row] + weights[row, 0] * time + weights[row, 1] * cost >= levels[row]:
                break
        else:
            return True
    return False


@inline
def _load(graph: Graph, store: _Store, slot: int, node: int, which: int) -> float:
    """Put one of a label's curves in `source`, and return its least value."""
    begin, length = graph.first[node], graph.last[node] - graph.first[node] + 1
    own, source = curves.curve(store.pool, slot)[which * length :], store.source[which]
    plain, lesser = source[begin : begin + length], source[len(source) // 2 + begin :]
    least = curves.copy_up_to_one(own, plain)
    if graph.block > 1:
        curves.lesser(plain, plain[1:], lesser[: length - 1])
        lesser[length - 1] = plain[length - 1]
    return least


@inline
def _extend(graph: Graph, store: _Store, tail: int, head: int, arc: int, which: int, curve: Curve) -> None:
    """Put the curve before the arc in `curve`. A block that spans two periods gets the better one."""
    legs, prices, block, source = graph.legs, graph.prices, graph.block, store.source[which]
    lesser, begin, end = source[len(source) // 2 :], graph.first[head], graph.last[head] + 1
    offset, scale = graph.first[tail], graph.scales[which]
    zero = graph.departure + offset * block
    last = zero + len(curve) * block - 1
    # Outside its window, a curve stays as it is at that end.
    curves.fill(source[offset:begin], source[begin])
    curves.fill(lesser[offset:begin], source[begin])
    done, filled = 0, end
    for period in periods_within(legs, arc, zero, last):
        kind, low, high = legs.values[period], max(zero, legs.first[period]), min(last, legs.end[period] - 1)
        if kind < 0 or low > high:
            continue
        start, stop = (low - zero) // block, (high - zero) // block + 1
        curves.fill(curve[done:start], 1)
        shared, part = curve[start] if start < done else np.float32(np.inf), curve[start:stop]
        if which == 0:
            curves.fill(part, graph.means[kind] * scale)
        else:
            priced_to = 0
            for priced in periods_within(prices, graph.first_row + arc, low, high):
                at = (max(low, prices.first[priced]) - zero) // block - start
                price = min(prices.values[priced] * scale, 1.0)
                before = part[at] if at < priced_to else np.float32(np.inf)
                priced_to = (min(high, prices.end[priced] - 1) - zero) // block + 1 - start
                curves.fill(part[at:priced_to], price if price > curves.LEAST else 0.0)
                part[at] = min(part[at], before)
        reach = max(filled, offset + stop + graph.longest[kind])
        curves.fill(source[filled:reach], source[end - 1])
        curves.fill(lesser[filled:reach], source[end - 1])
        outcome, outcomes_end = graph.outcomes.start[kind], graph.outcomes.start[kind + 1]
        curves.add_expectation(graph.outcomes, outcome, outcomes_end, source[offset + start :], part)
        curve[start], done, filled = min(curve[start], shared), stop, reach
        store.counts[_WORK] += len(part) * (outcomes_end - outcome + 6) + curves.WORK_PER_LABEL // 4
    curves.fill(curve[done:], 1)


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
def _merge(pruning: Pruning, guide: Guide, store: _Store, node: int, link: int, arc: int, due: int) -> bool:
    """Merge the label in `target` into an open one, if the path of either then stays within the tolerance.

    The tolerance grows with the number of labels that are due in the same round, which keeps them few.
    """
    slot, new, best, chosen, keeps_own, rivals = store.labels[node], store.new, np.inf, -1, True, 0
    time = (pruning.prefixes[node, 0] + new[_VALUES]) * (COARSE if due > guide.flat else 1)
    cost = max(pruning.prefixes[node, 1] + new[_VALUES + SAMPLES], 1e-30)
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
