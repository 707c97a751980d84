"""The sweeps of the smoothed descent, for a pack of eight strategies at once.

Each strategy has a budget on one worst-case criterion. The *other* criterion may be of either kind.
These values only guide the descent: a strategy that it finds is evaluated again, on its own.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.jit.decorators import inline, kernel
from engine.jit.simd import WIDTH, Pack, greater, greatest, lesser, load, repeat, store, where_less
from engine.results.pareto import FAR
from engine.solvers.hypergraph import Hypergraph, outcomes, state_count

_DETOUR = 0.05
"""The chance with which a leg off the strategy is imagined to be taken."""
_NEGLIGIBLE = 0.01
"""A state off all eight strategies is left as it is, unless detours make it more likely than this."""
_TINY = 1e-100
_BUDGET, _OTHER = 1, 2


class Sweeps(NamedTuple):
    """Tables of packs by state. `past` and `detour` have `parts` packs for each state."""

    budget: int
    """Which criterion is the budget."""
    parts: int
    choice: Floats
    """The arc, or -1 if the destination cannot be reached."""
    future: Floats
    """The value of the budget's criterion from the state on, then that of the other."""
    past: Floats
    """The state's probability, then the greatest cost so far in each worst-case criterion."""
    detour: Floats
    """The same if detours are taken too, with the sum of probability × cost in place of the greatest cost."""
    aims: Floats
    """Four packs: the budget B, the aim for the other criterion, the sharpness θB, and the price κ."""
    found: Floats
    """Two packs: the values of the strategies that were last followed forwards. FAR if one strands."""


def new_sweeps(graph: Hypergraph, budget: int) -> Sweeps:
    """Room for this hypergraph and its parts. Only what is used takes memory."""
    states, parts = state_count(graph), 1 + int(graph.worst.sum())
    return Sweeps(
        budget=budget,
        parts=parts,
        choice=_packs(states),
        future=_packs(2 * states),
        past=_packs(parts * states),
        detour=_packs(parts * states),
        aims=_packs(4),
        found=_packs(2),
    )


def _packs(count: int) -> Floats:
    """Packs of zeros that each fill one cache line."""
    raw = np.zeros((count + 1) * WIDTH)
    return raw[-raw.ctypes.data // 8 % WIDTH :][: count * WIDTH]


@kernel
def forwards(graph: Hypergraph, start: int, stop: int, sweeps: Sweeps) -> None:
    """Find each state's probability and greatest costs so far, and leave them in `detour`.

    A state off the strategy gets the probability and the mean costs of the detours that lead to it.
    """
    past, detour, parts, zero = sweeps.past, sweeps.detour, sweeps.parts, repeat(0.0)
    for time in range(start, stop):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            state = graph.state_offset[node] + time
            here = parts * state
            own, rare = load(past, here), load(detour, here)
            if greatest(own) == 0 and greatest(rare) < _NEGLIGIBLE:
                _clear(sweeps, state)
                continue
            rare = rare + repeat(_TINY)
            store(detour, here, where_less(zero, own, own, lesser(rare, repeat(1.0))))
            for part in range(here + 1, here + parts):
                store(detour, part, where_less(zero, own, load(past, part), load(detour, part) / rare))
            if node == graph.destination:
                _count(graph, sweeps, state, graph.penalty, time, own)
            elif greatest(where_less(load(sweeps.choice, state), zero, own, zero)) > 0:
                store(sweeps.found, 0, where_less(zero, own, repeat(FAR), load(sweeps.found, 0)))
            for arc in range(graph.star[node], graph.star[node + 1]):
                if graph.distribution[graph.leg_offset[arc] + time] >= 0:
                    _hand_on(graph, sweeps, state, arc, time)


@inline
def _hand_on(graph: Hypergraph, sweeps: Sweeps, state: int, arc: int, time: int) -> None:
    """Pass a state's past along a leg: in full where a strategy chooses it, and as a detour elsewhere."""
    past, detour, parts, zero = sweeps.past, sweeps.detour, sweeps.parts, repeat(0.0)
    leg, now, here = graph.leg_offset[arc] + time, graph.state_offset[graph.head[arc]] + time, parts * state
    apart = load(sweeps.choice, state) - repeat(float(arc))
    own = where_less(apart * apart, repeat(0.5), load(past, here), zero)
    rare = load(detour, here) * where_less(apart * apart, repeat(0.5), repeat(1.0), repeat(_DETOUR))
    spent = load(detour, here + _BUDGET) + repeat(graph.cost[sweeps.budget, leg])
    other = load(detour, here + parts - 1) + repeat(graph.cost[1 - sweeps.budget, leg])
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later, mass = parts * (now + graph.steps[outcome]), graph.probability[outcome] * rare
        store(detour, later, load(detour, later) + mass)
        store(detour, later + _BUDGET, load(detour, later + _BUDGET) + mass * spent)
        if parts > _OTHER:
            store(detour, later + _OTHER, load(detour, later + _OTHER) + mass * other)
    if greatest(own) == 0:
        return
    _count(graph, sweeps, state, graph.cost, leg, own)
    spent, other = where_less(zero, own, spent, zero), where_less(zero, own, other, zero)
    own = where_less(zero, own, greater(own, repeat(_TINY)), zero)
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later = parts * (now + graph.steps[outcome])
        store(past, later, load(past, later) + graph.probability[outcome] * own)
        store(past, later + _BUDGET, greater(load(past, later + _BUDGET), spent))
        if parts > _OTHER:
            store(past, later + _OTHER, greater(load(past, later + _OTHER), other))


@inline
def _count(graph: Hypergraph, sweeps: Sweeps, state: int, costs: Floats, index: int, mass: Pack) -> None:
    """Add to `found` a cost that is paid at the state with this probability."""
    for place in range(2):
        cost, value = costs[sweeps.budget ^ place, index], load(sweeps.found, place)
        if 1 + place < sweeps.parts:
            total = load(sweeps.past, sweeps.parts * state + 1 + place) + repeat(cost)
            value = where_less(repeat(0.0), mass, greater(value, total), value)
        else:
            value = value + cost * mass
        store(sweeps.found, place, value)


@inline
def _clear(sweeps: Sweeps, state: int) -> None:
    for part in range(sweeps.parts * state, sweeps.parts * (state + 1)):
        store(sweeps.past, part, repeat(0.0))
        store(sweeps.detour, part, repeat(0.0))


@kernel
def backwards(graph: Hypergraph, start: int, stop: int, sweeps: Sweeps) -> None:
    """Choose anew at each state that `forwards` has visited.

    With a sharpness of 0, choose at every state instead, by the other criterion + price × budget.
    """
    future, detour, parts = sweeps.future, sweeps.detour, sweeps.parts
    sharpness, price = load(sweeps.aims, 2), load(sweeps.aims, 3)
    weighted = greatest(sharpness) == 0
    budget_rate, other_rate = sharpness / load(sweeps.aims, 0), sharpness / load(sweeps.aims, 1)
    for time in range(stop - 1, start - 1, -1):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            state = graph.state_offset[node] + time
            mass = load(detour, parts * state)
            if not weighted and greatest(mass) == 0:
                continue
            best, choice = repeat(np.inf), repeat(-1.0)
            best_budget = best_other = repeat(FAR)
            if node == graph.destination:
                best_budget = repeat(graph.penalty[sweeps.budget, time])
                best_other = repeat(graph.penalty[1 - sweeps.budget, time])
            for arc in range(graph.star[node], graph.star[node + 1]):
                if graph.distribution[graph.leg_offset[arc] + time] < 0:
                    continue
                budget, other = _leg_values(graph, sweeps, arc, time)
                if greatest(budget) >= FAR:
                    continue
                if weighted:
                    score = other + price * budget
                else:
                    spent = load(detour, parts * state + _BUDGET)
                    score = _exp((spent + budget) * budget_rate - sharpness)
                    if parts > _OTHER:
                        spent = load(detour, parts * state + _OTHER)
                        score = score + _exp((spent + other) * other_rate - sharpness)
                    else:
                        score = price * score + mass * other
                score = lesser(score, repeat(1e300))  # so that some leg is always chosen
                choice = where_less(score, best, repeat(float(arc)), choice)
                best_budget = where_less(score, best, budget, best_budget)
                best_other = where_less(score, best, other, best_other)
                best = lesser(score, best)
            store(sweeps.choice, state, choice)
            store(future, 2 * state, best_budget)
            store(future, 2 * state + 1, best_other)
            _clear(sweeps, state)


@inline
def _leg_values(graph: Hypergraph, sweeps: Sweeps, arc: int, time: int) -> tuple[Pack, Pack]:
    """The values of the budget's criterion and of the other one, from a leg on."""
    leg, now = graph.leg_offset[arc] + time, graph.state_offset[graph.head[arc]] + time
    budget = other = repeat(0.0)
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later = 2 * (now + graph.steps[outcome])
        budget = greater(budget, load(sweeps.future, later))
        if sweeps.parts > _OTHER:
            other = greater(other, load(sweeps.future, later + 1))
        else:
            other = other + graph.probability[outcome] * load(sweeps.future, later + 1)
    return budget + repeat(graph.cost[sweeps.budget, leg]), other + repeat(graph.cost[1 - sweeps.budget, leg])


@inline
def _exp(exponent: Pack) -> Pack:
    """(1 + x / 128)¹²⁸, which is near enough to eˣ, held between 10⁻⁹⁰ and 10²¹⁸."""
    power = lesser(greater(repeat(1.0) + (1 / 128) * exponent, repeat(0.2)), repeat(50.0))
    for _ in range(7):
        power = power * power
    return power
