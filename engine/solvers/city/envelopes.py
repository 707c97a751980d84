"""An upper bound on the expected reward for arriving, for every budget of cost.

The search runs backwards from the destination, by rising cost. A label stands for a way to finish the trip
from its node, and holds its expected reward for each time of leaving. A node keeps the *envelope*: the best
reward at each time among its labels so far. A label that beats the envelope nowhere is dominated, whatever
the times at which the traveller gets there, so the rule needs no assumption about how travel times change.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Longs
from engine.jit import heap
from engine.jit.decorators import inline, kernel
from engine.kernels.shortest_paths import Star
from engine.kernels.tables import Periods, periods_within
from engine.solvers.city.roads import Roads
from engine.solvers.run import Run, StoppedError

Rewards = NDArray[np.float32]
ROUNDING = 2.0**-23
"""The most that one operation on rewards errs, as a share of the greatest."""

_MOST_BYTES, _MOST_BYTES_PER_ARC = 600_000_000, 8000
"""A store that exceeds both is not doubled again."""
_WORK_PER_CALL = 100_000_000
_QUEUED, _FREE, _FOUND, _EXTENDED, _USED = range(5)


class Question(NamedTuple):
    """What to bound.

    Attributes:
        earliest, latest: [node] → the times that count. The reward is 0 after the latest.
        costs: [arc] → what it takes of the budget. Labels are taken in the order of these sums.
        charges: [arc] → what it takes off the reward.
        tolerances: [arc] → a label that begins with it must beat the envelope by more than this.
        levels, needs: a label that costs `levels[i]` or more is dropped unless its reward exceeds
            `needs[i]` at some time. Levels rise from 0, and needs do not fall. A need between 0 and
            infinity holds for paths only.
        waiting: whether the traveller may wait, which is taken as free and allowed everywhere.
    """

    earliest: Ints
    latest: Ints
    costs: Floats
    charges: Floats
    tolerances: Floats
    levels: Floats
    needs: Floats
    waiting: bool


class Answer(NamedTuple):
    """The labels that reached the origin, by rising cost: the reward at the departure, and the first arc."""

    costs: Floats
    rewards: Floats
    arcs: Longs
    envelope: Rewards
    """The origin's, from the departure on. Past its end it is 0."""


class _Network(NamedTuple):
    entering: Star
    heads: Ints
    legs: Periods
    start: Ints
    steps: Ints
    probabilities: Rewards
    origin: int


class _Store(NamedTuple):
    envelopes: Rewards
    offset: Longs
    """[node] → where its envelope begins, or -1 while it has none."""
    length: Ints
    """[node] → how many entries of its envelope are above 0."""
    copies: Rewards
    """[slot] → an envelope as it was when a label joined it, kept until all its arcs have been taken."""
    slots: Ints
    """[slot] → the length of the copy, and how many entries of the queue refer to it."""
    free: Ints
    queue: Floats
    """The cost, minus a guess at the reward, the slot, and the place of the arc in the star."""
    found: Floats
    source: Rewards
    target: Rewards
    counts: Longs


def bound_rewards(roads: Roads, question: Question, rewards: Floats, run: Run) -> Answer:
    """Search, given the reward for arriving at each time from the destination's earliest to its latest."""
    network, tables, end = roads.network, roads.tables, roads.trip.destination
    chances = tables.probabilities.astype(np.float32)
    chances[chances < 1e-20] = 0  # within the rounding; products of them would be slow
    graph = _Network(
        roads.entering, network.heads, tables.legs, tables.start, tables.steps, chances, roads.trip.origin
    )
    width = max(int((question.latest - question.earliest).max()) + 1, 1)
    fan_in = int(np.diff(roads.entering.start).max())
    store = _Store(
        envelopes=np.zeros(256 * width, np.float32),
        offset=np.full(len(network.nodes), -1),
        length=np.zeros(len(network.nodes), np.int32),
        copies=np.empty((256, width), np.float32),
        slots=np.zeros((256, 2), np.int32),
        free=np.arange(256, dtype=np.int32),
        queue=np.empty((4096 + fan_in, heap.COLUMNS)),
        found=np.empty((256, 3)),
        source=np.zeros(network.horizon + 1, np.float32),
        target=np.zeros(width, np.float32),
        counts=np.array([0, 256, 0, 0, 0]),
    )
    store.target[: len(rewards)] = rewards
    _admit(graph, question, store, end, len(rewards), 0.0)
    while store.counts[_QUEUED]:
        run.check()
        store = _with_room(store, fan_in, max(_MOST_BYTES, _MOST_BYTES_PER_ARC * network.arc_count))
        _search(graph, question, store, fan_in)
    run.stats.prefixes += int(store.counts[_EXTENDED])
    costs, reached, arcs = store.found[: store.counts[_FOUND]].T
    envelope = store.envelopes[store.offset[graph.origin] :][: store.length[graph.origin]]
    return Answer(costs, reached, arcs.astype(np.int64), envelope.copy())


def _with_room(store: _Store, fan_in: int, most_bytes: int) -> _Store:
    """The store, with every part doubled that the next label could overflow."""
    counts, slots = store.counts, len(store.slots)
    full = {
        "envelopes": counts[_USED] + len(store.target) > len(store.envelopes),
        "queue": counts[_QUEUED] + fan_in > len(store.queue),
        "found": counts[_FOUND] == len(store.found),
        **dict.fromkeys(("copies", "slots", "free"), counts[_FREE] == 0),
    }
    if store.envelopes.nbytes + store.copies.nbytes > most_bytes and (full["envelopes"] or full["copies"]):
        raise StoppedError("memory limit")
    store = store._replace(
        **{name: _doubled(getattr(store, name)) for name, is_full in full.items() if is_full}
    )
    if full["free"]:
        store.free[:slots], counts[_FREE] = np.arange(slots, 2 * slots), slots
    return store


def _doubled(array: np.ndarray) -> np.ndarray:
    grown = np.zeros((2 * len(array), *array.shape[1:]), array.dtype)
    grown[: len(array)] = array
    return grown


@kernel
def _search(graph: _Network, question: Question, store: _Store, fan_in: int) -> None:
    counts, queue, work = store.counts, store.queue, 0
    while counts[_QUEUED] and counts[_FREE] and work < _WORK_PER_CALL:
        if counts[_QUEUED] + fan_in > len(queue) or counts[_FOUND] == len(store.found):
            return
        if counts[_USED] + len(store.target) > len(store.envelopes):
            return
        cost, slot, place = queue[0, 0], int(queue[0, 2]), int(queue[0, 3])
        counts[_QUEUED] = heap.pop(queue, counts[_QUEUED])
        node, arc = graph.entering.other_end[place], graph.entering.arc[place]
        length, turns = _extend(graph, question, store, node, arc, store.copies[slot, : store.slots[slot, 0]])
        counts[_EXTENDED] += 1
        work += turns + 200
        store.slots[slot, 1] -= 1
        if store.slots[slot, 1] == 0:
            store.free[counts[_FREE]] = slot
            counts[_FREE] += 1
        if length and node == graph.origin:
            found = store.found[counts[_FOUND]]
            found[0], found[1], found[2] = cost, store.target[0], arc
            counts[_FOUND] += 1
        if _is_needed(question, store, node, length, cost, question.tolerances[arc]):
            _admit(graph, question, store, node, length, cost)


@inline
def _extend(
    graph: _Network, question: Question, store: _Store, node: int, arc: int, after: Rewards
) -> tuple[int, int]:
    """Put the rewards before the arc in `target`, given those after. Return their number, and the work."""
    legs, source, target = graph.legs, store.source, store.target
    first, begin = question.earliest[node], question.earliest[graph.heads[arc]]
    end = begin + len(after)
    last = min(question.latest[node], end - 2)
    if last < first:
        return 0, 0
    _fill(source[min(first, begin) : begin], after[0])  # the risk of being this early is paid for elsewhere
    _copy(after, source[begin:end])
    rewards = target[: last - first + 1]
    _fill(rewards, np.float32(-question.charges[arc]))
    cleared, work = end, 0
    for period in periods_within(legs, arc, first, last):
        if legs.values[period] < 0:
            continue
        outcomes = graph.start[legs.values[period]], graph.start[legs.values[period] + 1]
        low = max(first, legs.first[period])
        high = min(last + 1, legs.end[period], end - graph.steps[outcomes[0]])
        if low < high:
            reach = max(cleared, high + graph.steps[outcomes[1] - 1])
            _fill(source[cleared:reach], np.float32(0))
            _add_expectation(
                graph, outcomes[0], outcomes[1], source[low:], target[low - first : high - first]
            )
            cleared, work = reach, work + (high - low) * (outcomes[1] - outcomes[0])
    length = len(rewards)
    while length and rewards[length - 1] <= question.tolerances[arc]:
        length -= 1
    if question.waiting:
        for index in range(length - 2, -1, -1):
            rewards[index] = max(rewards[index], rewards[index + 1])
    return length, work


@inline
def _add_expectation(graph: _Network, outcome: int, end: int, source: Rewards, target: Rewards) -> None:
    """Four outcomes at a time, which saves most of the reading and writing of `target`."""
    steps, chances = graph.steps, graph.probabilities
    while outcome + 4 <= end:
        p, q, r, s = chances[outcome], chances[outcome + 1], chances[outcome + 2], chances[outcome + 3]
        a, b = source[steps[outcome] :], source[steps[outcome + 1] :]
        c, d = source[steps[outcome + 2] :], source[steps[outcome + 3] :]
        for index in range(len(target)):
            target[index] += p * a[index] + q * b[index] + r * c[index] + s * d[index]
        outcome += 4
    for rest in range(outcome, end):
        p, a = chances[rest], source[steps[rest] :]
        for index in range(len(target)):
            target[index] += p * a[index]


@inline
def _is_needed(
    question: Question, store: _Store, node: int, length: int, cost: float, tolerance: float
) -> bool:
    """Whether the label in `target` is worth enough at some time, and beats the envelope at some time."""
    rewards, need, worthy = store.target[:length], np.float32(_need(question, cost)), 0
    for index in range(len(rewards)):
        worthy += rewards[index] > need
    if not worthy or length > store.length[node]:
        return worthy > 0
    envelope, margin, better = store.envelopes[store.offset[node] :], np.float32(tolerance), 0
    for index in range(len(rewards)):
        better += rewards[index] - envelope[index] > margin
    return better > 0


@inline
def _need(question: Question, cost: float) -> float:
    low, high = 0, len(question.levels) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if question.levels[middle] <= cost else (low, middle - 1)
    return float(question.needs[low])


@kernel
def _admit(graph: _Network, question: Question, store: _Store, node: int, length: int, cost: float) -> None:
    """Join the label in `target` to the node's envelope, and queue the arcs into the node."""
    counts, star, begin = store.counts, graph.entering, question.earliest[node]
    if store.offset[node] < 0:
        store.offset[node] = counts[_USED]
        counts[_USED] += question.latest[node] - begin + 1
    store.length[node] = max(store.length[node], length)
    envelope, rewards = store.envelopes[store.offset[node] :][: store.length[node]], store.target[:length]
    for index in range(len(rewards)):
        envelope[index] = max(envelope[index], rewards[index])
    slot, queued = store.free[counts[_FREE] - 1], counts[_QUEUED]
    for place in range(star.start[node], star.start[node + 1]):
        tail, arc = star.other_end[place], star.arc[place]
        further = cost + question.costs[arc]
        if (
            question.earliest[tail] <= question.latest[tail]
            and further < np.inf
            and _need(question, further) < np.inf
        ):
            guess = envelope[0] - question.charges[arc] - max(question.earliest[tail] - begin, 0)
            counts[_QUEUED] = heap.push(store.queue, counts[_QUEUED], further, -guess, slot, place)
    if counts[_QUEUED] > queued:
        counts[_FREE] -= 1
        store.slots[slot, 0], store.slots[slot, 1] = len(envelope), counts[_QUEUED] - queued
        _copy(envelope, store.copies[slot])


@inline
def _fill(target: Rewards, value: np.float32) -> None:
    for index in range(len(target)):
        target[index] = value


@inline
def _copy(source: Rewards, target: Rewards) -> None:
    for index in range(len(source)):
        target[index] = source[index]
