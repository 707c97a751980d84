"""Following a strategy forwards in time: where the traveller can be, how likely, and at what cost."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import NoRouteError
from engine.jit.decorators import inline, kernel
from engine.model.trip import Trip

WAIT = -1
NO_CHOICE = -2


class Flow(NamedTuple):
    """Tables over [row, time], where the last row is the destination; and totals for each cost."""

    reached: Flags
    probability: Floats
    dearest: Floats
    """[row, time, cost] → the most that getting there can have cost."""
    expected: Floats
    worst: Floats


class _Model(NamedTuple):
    heads: Ints
    legs: Ints
    costs: Floats
    wait_steps: Ints
    wait_costs: Floats
    start: Ints
    steps: Ints
    probabilities: Floats


def follow(trip: Trip, nodes: Ints, choices: Ints) -> Flow:
    """Evaluate the choices, or raise NoRouteError if they can leave the traveller stuck."""
    network, pool = trip.network, trip.network.distributions
    nodes = np.append(nodes, trip.destination).astype(np.int32)
    rows = np.full(len(network.nodes), -1, np.int32)
    rows[nodes] = np.arange(len(nodes))
    shape, costs = (len(nodes), network.horizon), len(network.cost_names)
    flow = Flow(
        np.zeros(shape, bool), np.zeros(shape), np.zeros((*shape, costs)), np.zeros(costs), np.zeros(costs)
    )
    node, time = trip.origin, trip.departure
    if rows[node] >= 0:
        flow.reached[rows[node], time], flow.probability[rows[node], time] = True, 1.0
        tables = network.legs, network.costs, network.wait_steps, network.wait_costs
        model = _Model(network.heads, *tables, pool.start, pool.steps, pool.probabilities)
        node, time = _follow(model, nodes, rows, choices, flow)
    if node >= 0:
        raise NoRouteError(
            f'The route is not feasible: the traveller can be at node "{network.nodes[node]}" at time '
            f"{network.time_label(time)}, and cannot go on from there."
        )
    for node in nodes[flow.reached.any(axis=1)]:
        if network.nodes[node] in network.terminals and node not in (trip.origin, trip.destination):
            raise NoRouteError(
                f'The route passes through "{network.nodes[node]}", where trips only start or end.'
            )
    penalties = network.penalties[:, trip.destination]
    flow.expected[:] += penalties @ flow.probability[-1]
    flow.worst[:] = (flow.dearest[-1] + penalties.T)[flow.reached[-1]].max(axis=0)
    return flow


@kernel
def _follow(model: _Model, nodes: Ints, rows: Ints, choices: Ints, flow: Flow) -> tuple[int, int]:
    """Fill in the flow. Return the node and time at which it gets stuck, or (-1, -1)."""
    for time in range(choices.shape[1]):
        for row in range(len(choices)):
            if not flow.reached[row, time]:
                continue
            node, arc = nodes[row], choices[row, time]
            if arc == WAIT and model.wait_steps[node, time] > 0:
                _move(flow, row, time, row, time + model.wait_steps[node, time], 1.0, model.wait_costs, node)
                continue
            if arc < 0 or model.legs[arc, time] < 0:
                return node, time
            leg, head = model.legs[arc, time], model.heads[arc]
            for outcome in range(model.start[leg], model.start[leg + 1]):
                arrival = time + model.steps[outcome]
                if rows[head] < 0:
                    return head, arrival
                _move(flow, row, time, rows[head], arrival, model.probabilities[outcome], model.costs, arc)
    return -1, -1


@inline
def _move(
    flow: Flow, row: int, time: int, to_row: int, arrival: int, chance: float, costs: Floats, place: int
) -> None:
    mass = flow.probability[row, time] * chance
    flow.reached[to_row, arrival] = True
    flow.probability[to_row, arrival] += mass
    for cost in range(len(costs)):
        price = costs[cost, place, time]
        flow.expected[cost] += mass * price
        so_far = flow.dearest[row, time, cost] + price
        flow.dearest[to_row, arrival, cost] = max(flow.dearest[to_row, arrival, cost], so_far)
