"""One step backwards along an arc, for a curve that has one entry for each block of steps in a window.

A curve bounds a weighted sum of the expected time and cost to go, as a share of a ceiling. Each entry is at
most the value at any step of its block. Times are in blocks from the departure.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import inline
from engine.kernels.tables import Periods, periods_within
from engine.model.criteria import Criterion
from engine.solvers.city import curves
from engine.solvers.city.curves import Curve
from engine.solvers.city.loops import States
from engine.solvers.city.narrowing import NarrowedRoads

WORK_PER_PREFIX = 1200
"""So many operations on an entry take as long as a prefix, which is the unit of effort."""
_WORK_PER_PERIOD = 1000


class Graph(NamedTuple):
    """The states, with their windows and the tables of their arcs.

    Attributes:
        first_row: that of arc 0 in `prices`.
        outcomes: in blocks. One that may fall in either of two blocks has `width` added.
        longest, means: [distribution] → its longest outcome in blocks, and its mean in steps.
        first, last: [state] → its window.
        start: [state] → where its curve begins if all are in one array, and at the end their length.
        width: room for every window, and for the longest outcome after it.
    """

    states: States
    legs: Periods
    prices: Periods
    first_row: int
    outcomes: curves.CurveWeights
    longest: Ints
    means: Floats
    first: Ints
    last: Ints
    start: Longs
    width: int
    departure: int
    block: int

    @classmethod
    def of(cls, roads: NarrowedRoads, states: States, cost: Criterion, block: int) -> "Graph":
        """The graph with blocks of so many steps."""
        departure, pool = roads.trip.departure, roads.network.distributions
        first, last = ((times[states.nodes] - departure) // block for times in (roads.earliest, roads.latest))
        last[0] = 0
        entries = int(last.max()) + 1
        width = 2 * entries + 2
        blocks, rest = np.divmod(roads.outcomes.steps, block)
        steps = np.minimum(blocks, entries) + np.where(rest > 0, width, 0)
        return cls(
            states=states,
            legs=roads.tables.legs,
            prices=roads.tables.costs,
            first_row=roads.first_cost_row(cost),
            outcomes=roads.outcomes._replace(steps=steps.astype(np.int32)),
            longest=np.minimum(pool.longest // block, entries).astype(np.int32),
            means=pool.mean,
            first=first.astype(np.int32),
            last=last.astype(np.int32),
            start=np.append(0, np.cumsum(last - first + 1, dtype=np.int64)),
            width=width,
            departure=departure,
            block=block,
        )


@inline
def load(graph: Graph, state: int, curve: Curve, source: Curve) -> None:
    """Put a state's curve in the first half of `source`, and the lesser of its neighbours in the second."""
    begin, length = graph.first[state], graph.last[state] - graph.first[state] + 1
    plain = source[begin : begin + length]
    curves.copy_up_to_one(curve, plain)
    if graph.block > 1:
        lesser = source[graph.width + begin :]
        curves.lesser(plain, plain[1:], lesser[: length - 1])
        lesser[length - 1] = plain[length - 1]


@inline
def extend(graph: Graph, move: int, per_step: float, per_cost: float, source: Curve, curve: Curve) -> int:
    """Put the curve before a move in `curve`, given the loaded one after it. Return the work done.

    A block that spans two periods gets the better one, and a closed arc counts as the ceiling.
    """
    legs, states, block, lesser = graph.legs, graph.states, graph.block, source[graph.width :]
    arc, offset = states.arcs[move], graph.first[states.tails[move]]
    begin, end = graph.first[states.heads[move]], graph.last[states.heads[move]] + 1
    zero = graph.departure + offset * block
    last = zero + len(curve) * block - 1
    # Outside its window, a curve stays as it is at that end.
    curves.fill(source[offset:begin], source[begin])
    curves.fill(lesser[offset:begin], source[begin])
    done, filled, work = 0, end, 0
    for period in periods_within(legs, arc, zero, last):
        kind, low, high = legs.values[period], max(zero, legs.first[period]), min(last, legs.end[period] - 1)
        if kind < 0 or low > high:
            continue
        start, stop = (low - zero) // block, (high - zero) // block + 1
        curves.fill(curve[done:start], 1)
        shared, part = curve[start] if start < done else np.float32(np.inf), curve[start:stop]
        if per_cost > 0:
            _charge(graph, arc, low, high, zero + start * block, graph.means[kind] * per_step, per_cost, part)
        else:
            curves.fill(part, graph.means[kind] * per_step)
        reach = max(filled, offset + stop + graph.longest[kind])
        curves.fill(source[filled:reach], source[end - 1])
        curves.fill(lesser[filled:reach], source[end - 1])
        outcome, outcomes_end = graph.outcomes.start[kind], graph.outcomes.start[kind + 1]
        curves.add_expectation(graph.outcomes, outcome, outcomes_end, source[offset + start :], part)
        curve[start], done, filled = min(curve[start], shared), stop, reach
        work += len(part) * (outcomes_end - outcome + 6) + _WORK_PER_PERIOD
    curves.fill(curve[done:], 1)
    return work


@inline
def _charge(
    graph: Graph, arc: int, low: int, high: int, zero: int, base: float, per_cost: float, part: Curve
) -> None:
    """Fill the blocks of the steps `low` to `high` with the weighted price. The first begins at `zero`."""
    prices, done = graph.prices, 0
    for period in periods_within(prices, graph.first_row + arc, low, high):
        start = (max(low, prices.first[period]) - zero) // graph.block
        shared = part[start] if start < done else np.float32(np.inf)
        done = (min(high, prices.end[period] - 1) - zero) // graph.block + 1
        price = min(base + prices.values[period] * per_cost, 1.0)
        curves.fill(part[start:done], price if price > curves.LEAST else 0.0)
        part[start] = min(part[start], shared)
