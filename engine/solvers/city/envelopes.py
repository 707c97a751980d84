"""A lower bound on the expected loss on arrival, for every budget of cost.

The search runs backwards from the destination, by rising cost. A label stands for a way to finish the trip
from its node, and holds its expected loss for each time of leaving. A node keeps the *envelope*: the least
loss at each time among its labels so far. A label that beats the envelope nowhere is dominated, whatever
the times at which the traveller gets there, so the rule needs no assumption about how travel times change.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit import heap
from engine.jit.decorators import inline, kernel
from engine.kernels.shortest_paths import Star
from engine.kernels.tables import Periods, periods_within
from engine.solvers.city import curves
from engine.solvers.city.curves import Curve, Pool
from engine.solvers.city.labels import trace, with_room
from engine.solvers.city.roads import Roads
from engine.solvers.run import Run

_LABELS_PER_CALL = 4096
_WORK_PER_PREFIX = 500
_QUEUED, _LABELS, _FOUND, _EXTENDED, _WORK = range(5)


class Question(NamedTuple):
    """What to bound.

    Attributes:
        earliest: [node] → the first time that counts. An earlier arrival is treated as one at that time.
        ceiling: the loss of every arrival that is later than those listed. No label has more.
        costs: [arc] → what it takes of the budget. Labels are taken in the order of these sums.
        budget: labels that cost this much are dropped.
        levels, useful: a label that costs `levels[i]` or more is dropped unless its loss is under `useful[i]`
            at some time. Levels rise from 0. Dropping labels under the ceiling holds for paths only.
        charges, price, first_row: an arc adds its charge to the loss, and `price` times its row of the costs.
        tolerances, shares: [arc] → a label that begins with it must beat the envelope by this much, plus
            this share of the envelope.
        waiting: whether the traveller may wait, which is taken as free and allowed everywhere.
    """

    earliest: Ints
    ceiling: float
    costs: Floats
    budget: float
    levels: Floats
    useful: Floats
    charges: Floats
    price: float
    first_row: int
    tolerances: Floats
    shares: Floats
    waiting: bool


class Answer(NamedTuple):
    """Every route has at least the loss and the cost of one row, up to the tolerances.

    Attributes:
        arcs: [row] → the first arc of its routes, or -1 for any.
        labels, links: [row] → its label, or -1; and [label] → the label after it, and its arc.
        envelope: gives a node's, from its earliest time on. Past its end it is the ceiling.
    """

    losses: Floats
    costs: Floats
    arcs: Longs
    labels: Longs
    links: Ints
    envelope: Callable[[int], Floats]

    def walk(self, row: int) -> tuple[int, ...]:
        """The arcs of the labels that led to a row. They make a good guess at a route, but may loop."""
        return trace(self.links, int(self.labels[row]))[::-1]


class _Network(NamedTuple):
    entering: Star
    heads: Ints
    legs: Periods
    prices: Periods
    outcomes: curves.CurveWeights
    origin: int


class _Store(NamedTuple):
    pool: Pool
    """The envelopes. An old one is kept until all arcs into its node have been extended with it."""
    current: Ints
    """[node] → the slot of its envelope, or -1 while it has none."""
    levels: Floats
    """[node] → the cost of its last label."""
    links: Ints
    queue: Floats
    """The cost, a guess at how poor the label will be, the slot, and the place of the arc in the star."""
    found: Floats
    source: Curve
    target: Curve
    counts: Longs


def bound_losses(roads: Roads, question: Question, losses: Floats, run: Run, most_effort: float) -> Answer:
    """Search, given the loss of arriving at each time from the destination's earliest on.

    When memory runs out, or the run's effort reaches `most_effort`, it tells what it has proven by then.
    """
    network, tables = roads.network, roads.tables
    graph = _Network(
        roads.entering, network.heads, tables.legs, tables.costs, roads.outcomes, roads.trip.origin
    )
    fan_in = int(np.diff(roads.entering.start).max())
    store = _Store(
        pool=Pool.empty(_LABELS_PER_CALL),
        current=np.full(len(network.nodes), -1, np.int32),
        levels=np.zeros(len(network.nodes)),
        links=np.empty((1, 2), np.int32),
        queue=np.empty((fan_in, heap.COLUMNS)),
        found=np.empty((0, 4)),
        source=np.empty(network.horizon + 1, np.float32),
        target=np.empty(network.horizon + 1, np.float32),
        counts=np.zeros(5, np.int64),
    )
    store.target[: len(losses)], counts = losses, store.counts
    _admit(graph, question, store, roads.trip.destination, len(losses), 0.0, -1, -1)
    while counts[_QUEUED] and run.effort < most_effort and curves.has_room(store.pool, len(store.target)):
        run.check()
        store = store._replace(
            pool=store.pool.with_slots(_LABELS_PER_CALL),
            links=with_room(store.links, counts[_LABELS], _LABELS_PER_CALL),
            queue=with_room(store.queue, counts[_QUEUED], _LABELS_PER_CALL * fan_in),
            found=with_room(store.found, counts[_FOUND], _LABELS_PER_CALL),
        )
        counts[_EXTENDED:] = 0
        _search(graph, question, store)
        run.stats.prefixes += int(counts[_EXTENDED])
        run.extra_effort += int(counts[_WORK]) // _WORK_PER_PREFIX
    is_cut = bool(counts[_QUEUED])
    dropped = [*zip(question.useful, question.levels, strict=True)]
    dropped.append((0.0, store.queue[0, 0] if is_cut else question.budget))
    rows = np.vstack([store.found[: counts[_FOUND]], [(loss, cost, -1, -1) for loss, cost in dropped]])

    def envelope(node: int) -> Floats:
        if is_cut or store.current[node] < 0:
            return np.zeros(network.horizon if is_cut else 0)
        return store.pool.copy_of(store.current[node]).astype(float)

    arcs, labels = rows[:, 2:].astype(np.int64).T
    return Answer(rows[:, 0], rows[:, 1], arcs, labels, store.links, envelope)


@kernel
def _search(graph: _Network, question: Question, store: _Store) -> None:
    counts, queue, pool = store.counts, store.queue, store.pool
    for _ in range(_LABELS_PER_CALL):
        if not counts[_QUEUED] or not curves.has_room(pool, len(store.target)):
            return
        cost, slot, place = queue[0, 0], int(queue[0, 2]), int(queue[0, 3])
        counts[_QUEUED] = heap.pop(queue, counts[_QUEUED])
        node, arc = graph.entering.other_end[place], graph.entering.arc[place]
        head, after = graph.heads[arc], pool.slots[slot, curves.TAG]
        # A better envelope of the same cost has its own entry in the queue.
        is_stale = store.current[head] != slot and store.levels[head] + question.costs[arc] <= cost
        length = 0 if is_stale else _extend(graph, question, store, node, arc, curves.curve(pool, slot))
        curves.release(pool, slot)
        if not length:
            continue
        label = -1
        if _is_needed(question, store, node, length, cost, arc):
            label = counts[_LABELS]
            _admit(graph, question, store, node, length, cost, after, arc)
        if node == graph.origin:
            found = store.found[counts[_FOUND]]
            found[0], found[1], found[2], found[3] = store.target[0], cost, arc, label
            counts[_FOUND] += 1


@inline
def _extend(graph: _Network, question: Question, store: _Store, node: int, arc: int, after: Curve) -> int:
    """Put the losses before the arc in `target`, given those after. Return how many are under the ceiling."""
    legs, prices, outcomes, source = graph.legs, graph.prices, graph.outcomes, store.source
    first, begin = question.earliest[node], question.earliest[graph.heads[arc]]
    end, ceiling = begin + len(after), np.float32(question.ceiling)
    if end - 2 < first:
        return 0
    curves.fill(source[min(first, begin) : begin], after[0])
    curves.copy(after, source[begin:end])
    losses = store.target[: end - 1 - first]
    curves.fill(losses, ceiling)
    cleared, work = end, 4 * len(losses) + curves.WORK_PER_LABEL
    for period in periods_within(legs, arc, first, end - 2):
        if legs.values[period] < 0:
            continue
        start, stop = outcomes.start[legs.values[period]], outcomes.start[legs.values[period] + 1]
        low, high = max(first, legs.first[period]), min(legs.end[period], end - outcomes.steps[start])
        if low >= high:
            continue
        reach = max(cleared, high + outcomes.steps[stop - 1])
        curves.fill(source[cleared:reach], ceiling)
        cleared, work = reach, work + (high - low) * (stop - start)
        part = losses[low - first : high - first]
        if question.price > 0:
            for priced in periods_within(prices, question.first_row + arc, low, high - 1):
                charge = max(question.charges[arc] + question.price * prices.values[priced], 0.0)
                charge = min(charge, question.ceiling)
                curves.fill(part[max(prices.first[priced] - low, 0) : prices.end[priced] - low], charge)
        else:
            curves.fill(part, curves.LEAST)
        curves.add_expectation(outcomes, start, stop, source[low:], part)
    store.counts[_EXTENDED] += 1
    store.counts[_WORK] += work
    length, limit = len(losses), ceiling * (1 - question.shares[arc]) - question.tolerances[arc]
    while length and losses[length - 1] >= limit:
        length -= 1
    if question.waiting:
        for index in range(length - 2, -1, -1):
            losses[index] = min(losses[index], losses[index + 1])
    return length


@inline
def _is_needed(question: Question, store: _Store, node: int, length: int, cost: float, arc: int) -> bool:
    """Whether the label in `target` is useful at some time, and beats the envelope at some time."""
    losses, worthy = store.target[:length], False
    useful = np.float32(question.useful[_level(question.levels, cost)])
    for index in range(len(losses)):
        worthy |= losses[index] < useful
    slot = store.current[node]
    if not worthy or slot < 0 or length > store.pool.slots[slot, curves.LENGTH]:
        return worthy
    envelope, better = curves.curve(store.pool, slot), False
    margin, share = np.float32(question.tolerances[arc]), np.float32(question.shares[arc])
    for index in range(len(losses)):
        better |= envelope[index] - losses[index] > margin + share * envelope[index]
    return better


@inline
def _level(levels: Floats, cost: float) -> int:
    low, high = 0, len(levels) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if levels[middle] <= cost else (low, middle - 1)
    return low


@kernel
def _admit(
    graph: _Network,
    question: Question,
    store: _Store,
    node: int,
    length: int,
    cost: float,
    after: int,
    arc: int,
) -> None:
    """Join the label in `target` to the node's envelope, and queue the arcs into the node."""
    counts, star, pool, old = store.counts, graph.entering, store.pool, store.current[node]
    if not length:
        return
    known, ceiling = (pool.slots[old, curves.LENGTH] if old >= 0 else 0), np.float32(question.ceiling)
    slot = curves.allocate(pool, max(length, known))
    envelope, losses = curves.curve(pool, slot), store.target[:length]
    curves.fill(envelope[known:], ceiling)
    if old >= 0:
        curves.copy(curves.curve(pool, old), envelope)
        curves.release(pool, old)
    room = np.float32(0)
    curves.lower(envelope[:length], losses)
    for index in range(len(envelope)):
        room += ceiling - envelope[index]
    # About how many steps the traveller can spare. Trying those with most first saves repeating the work.
    spare = float(room if question.ceiling <= 1 else ceiling - envelope[0])
    store.current[node], store.levels[node], pool.slots[slot, curves.TAG] = slot, cost, counts[_LABELS]
    store.links[counts[_LABELS], 0], store.links[counts[_LABELS], 1] = after, arc
    counts[_LABELS] += 1
    begin = question.earliest[node]
    for place in range(star.start[node], star.start[node + 1]):
        tail, further = star.other_end[place], cost + question.costs[star.arc[place]]
        if further < question.budget and question.earliest[tail] < begin + len(envelope) - 1:
            guess = max(question.earliest[tail] - begin, 0) - spare
            counts[_QUEUED] = heap.push(store.queue, counts[_QUEUED], further, guess, slot, place)
            pool.slots[slot, curves.USERS] += 1
