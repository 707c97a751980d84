"""The least weighted sum of time and cost to go, from every state at every time: a *potential*.

A traveller who may turn by the clock can reach it, so no path weighs less. What a move weighs beyond the
fall in potential is its *reduced weight*. A path weighs at least the origin's potential plus these.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit import heap
from engine.jit.decorators import inline, kernel
from engine.kernels.shortest_paths import shortest_paths
from engine.kernels.tables import LegTables, period_at
from engine.solvers.city import blocks, curves
from engine.solvers.city.blocks import Graph
from engine.solvers.city.curves import Curve
from engine.solvers.run import Run

_STATES_PER_CALL = 2048
_PASSES = 6
"""The curves are slow to settle if the states have been corrected so often on average."""
_GROUPS = 32
"""States are corrected group by group, from the destination on. Those of one group take turns."""
_LAPS = 8
"""A state that has improved so often, and now does by way of itself, may wait. That saves the laps."""
_LOOP_ARCS = 64
_QUEUED, _WORK = range(2)


class Potential(NamedTuple):
    """The result for one weighting.

    Attributes:
        weights: of a step and of a unit of cost.
        values: the curves of all states.
        lead, through: [move] → the origin's potential plus the least reduced weight of a walk up to and
            with the move; and the same for a whole walk that makes it.
    """

    weights: Floats
    values: Curve
    lead: Floats
    through: Floats


class Limits(NamedTuple):
    """What a search may give away, and when it gives up.

    Attributes:
        steps: the most that the least times of a path add up to.
        share: a move must lower a curve by a tolerance. Along a path, these add up to this share of the
            least weight.
        effort: it gives up when the run reaches this.
        is_impatient: whether it also does when the curves are slow to settle.
    """

    steps: float
    share: float
    effort: float
    is_impatient: bool


class _Search(NamedTuple):
    values: Curve
    ranks: Floats
    """[state] → its place in the order of work: near the destination first."""
    tolerances: Floats
    """[move] → by how much it must lower a curve."""
    waits: Floats
    """[state] → what waiting for one block weighs."""
    laps: Ints
    next: Ints
    """[state] → the one through which it last improved, or -1."""
    is_queued: Flags
    queue: Floats
    source: Curve
    target: Curve
    counts: Longs


def find(
    graph: Graph, weights: Floats, least: Floats, limits: Limits, run: Run, values: Curve
) -> Potential | None:
    """The potential, with its curves in `values`. None if it is given up.

    `least` is [move] → the least time and cost that it adds.
    """
    states, lightest = graph.states, (least @ weights).clip(0, 1)
    ranks = shortest_paths(states.entering, lightest, states.destination).distance.clip(0, 1)
    rates, lost = np.full(len(ranks), np.inf), limits.share * ranks[0]
    np.minimum.at(rates, states.tails, lightest / least[:, 0])
    search = _Search(
        values=values,
        ranks=(ranks * _GROUPS / max(ranks[0], 1e-30)).clip(0, 1e9),
        tolerances=lost * least[:, 0] / limits.steps,
        waits=rates * graph.block,
        laps=np.zeros(len(rates), np.int32),
        next=np.full(len(rates), -1, np.int32),
        is_queued=np.zeros(len(rates), bool),
        queue=np.zeros((len(rates), heap.COLUMNS)),
        source=np.empty(2 * graph.width, np.float32),
        target=np.empty(graph.width, np.float32),
        counts=np.array([1, 0]),
    )
    values[:] = 1
    values[graph.start[states.destination] : graph.start[states.destination + 1]] = 0
    search.queue[0, 2] = states.destination
    while search.counts[_QUEUED]:
        run.check()
        if run.effort >= limits.effort or (limits.is_impatient and search.laps.mean() > _PASSES):
            return None
        _correct(graph, search, *weights)
        run.extra_effort += int(search.counts[_WORK]) // blocks.WORK_PER_PREFIX
        search.counts[_WORK] = 0
    reduced = np.empty(len(least))
    run.extra_effort += _reduce(graph, search, weights[0], weights[1], reduced) // blocks.WORK_PER_PREFIX
    lead = values[0] - lost + shortest_paths(states.leaving, reduced, 0).distance[states.tails] + reduced
    after = shortest_paths(states.entering, reduced, states.destination).distance
    return Potential(weights, values, lead, lead + after[states.heads])


@kernel
def _correct(graph: Graph, search: _Search, per_step: float, per_cost: float) -> None:
    states, counts = graph.states, search.counts
    for _ in range(_STATES_PER_CALL):
        if not counts[_QUEUED]:
            return
        head = int(search.queue[0, 2])
        counts[_QUEUED] = heap.pop(search.queue, counts[_QUEUED])
        search.is_queued[head] = False
        search.laps[head] += 1
        after = search.values[graph.start[head] : graph.start[head + 1]]
        if search.laps[head] > _LAPS and _is_on_loop(search.next, head):
            for index in range(len(after) - 2, -1, -1):
                after[index] = min(after[index], after[index + 1] + search.waits[head])
        blocks.load(graph, head, after, search.source)
        for move in range(states.entering.start[head], states.entering.start[head + 1]):
            tail, margin, better = states.tails[move], np.float32(search.tolerances[move]), False
            own = search.values[graph.start[tail] : graph.start[tail + 1]]
            new = search.target[: len(own)]
            counts[_WORK] += 2 * blocks.extend(graph, move, per_step, per_cost, search.source, new)
            for index in range(len(own)):
                better |= own[index] - new[index] > margin
            if better:
                curves.lower(own, new)
                search.next[tail] = head
                if not search.is_queued[tail]:
                    search.is_queued[tail] = True
                    group = int(search.ranks[tail])
                    turn = search.laps[tail] + search.ranks[tail] - group
                    counts[_QUEUED] = heap.push(search.queue, counts[_QUEUED], group, turn, tail, 0)


@inline
def _is_on_loop(following: Ints, state: int) -> bool:
    other = following[state]
    for _ in range(_LOOP_ARCS):
        if other < 0 or other == state:
            break
        other = following[other]
    return bool(other == state)


@kernel
def _reduce(graph: Graph, search: _Search, per_step: float, per_cost: float, reduced: Floats) -> int:
    """Find each move's least reduced weight within its window. Return the work done."""
    states, work = graph.states, 0
    for head in range(len(states.nodes)):
        blocks.load(graph, head, search.values[graph.start[head] : graph.start[head + 1]], search.source)
        for move in range(states.entering.start[head], states.entering.start[head + 1]):
            own = search.values[graph.start[states.tails[move]] : graph.start[states.tails[move] + 1]]
            new = search.target[: len(own)]
            work += 2 * blocks.extend(graph, move, per_step, per_cost, search.source, new)
            for index in range(len(own)):
                new[index] = max(new[index] - own[index], np.float32(0))
            reduced[move] = curves.least(new)
    return work


def walk(
    graph: Graph, tables: LegTables, potential: Potential, draws: Floats
) -> tuple[tuple[int, ...], float]:
    """The arcs and the steps of a trip that follows the potential. It may loop, and then not arrive.

    Each draw from 0 to 1 decides the time of one arc. One under 0 stands for the mean.
    """
    arcs = np.empty(len(draws), np.int32)
    count, steps = _walk(graph, tables, potential, draws, arcs)
    return tuple(arcs[:count].tolist()), steps


@kernel
def _walk(
    graph: Graph, tables: LegTables, potential: Potential, draws: Floats, arcs: Ints
) -> tuple[int, float]:
    states, legs, state, steps = graph.states, graph.legs, 0, 0.0
    for count in range(len(arcs)):
        best, chosen, time = np.inf, -1, graph.departure + int(steps)
        for place in range(states.leaving.start[state], states.leaving.start[state + 1]):
            weight = _weight(graph, tables, potential, states.leaving.arc[place], time)
            if weight < best:
                best, chosen = weight, states.leaving.arc[place]
        if chosen < 0:
            return count, steps
        arcs[count], state, draw = states.arcs[chosen], states.heads[chosen], draws[count]
        kind = legs.values[period_at(legs, arcs[count], time)]
        outcome = tables.start[kind]
        while outcome + 1 < tables.start[kind + 1] and draw > tables.probabilities[outcome]:
            draw, outcome = draw - tables.probabilities[outcome], outcome + 1
        steps += graph.means[kind] if draws[count] < 0 else tables.steps[outcome]
    return len(arcs), steps


@inline
def _weight(graph: Graph, tables: LegTables, potential: Potential, move: int, time: int) -> float:
    """What a move weighs at a time, with the potential after it."""
    arc, head = graph.states.arcs[move], graph.states.heads[move]
    kind = graph.legs.values[period_at(graph.legs, arc, time)]
    if kind < 0:
        return np.inf
    price = graph.prices.values[period_at(graph.prices, graph.first_row + arc, time)]
    weight = graph.means[kind] * potential.weights[0] + price * potential.weights[1]
    for outcome in range(tables.start[kind], tables.start[kind + 1]):
        block = min((time + tables.steps[outcome] - graph.departure) // graph.block, graph.last[head])
        entry = graph.start[head] + max(block - graph.first[head], 0)
        weight += tables.probabilities[outcome] * potential.values[entry]
    return float(weight)
