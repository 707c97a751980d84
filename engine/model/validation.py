"""The rules that every network obeys, whatever it was made from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.model.clock import Clock
from engine.model.limits import MAX_HORIZON_BY_PERIOD, check_size
from engine.model.periods import OverTime, PeriodTable, mapped

if TYPE_CHECKING:
    from engine.model.network import Network

MAX_COST = 1e100
"""Greater costs could overflow when they are weighted and added up."""
_PER_RULE = 10


def known_arc(network: Network, arc: Any) -> int:
    """The index of an arc of this network, or an InputError."""
    if not is_whole_in(arc, 0, network.arc_count - 1):
        raise InputError(
            f"There is no arc {quoted(arc)}; the arcs are numbered 0 to {network.arc_count - 1}."
        )
    return int(arc)


def whole_step(time: Any) -> int:
    """A time step, which may lie outside the horizon, or an InputError."""
    if not is_whole_in(time, -MAX_HORIZON_BY_PERIOD, 2 * MAX_HORIZON_BY_PERIOD):
        raise InputError(f"The time must be a whole step, not {quoted(time)}.")
    return int(time)


def check_shapes(network: Network) -> None:
    """Raise InputError unless the network's arrays fit each other and the size limits."""
    if network.legs.ndim != 2:
        raise InputError("`legs` must have one row for each arc and one column for each time step.")
    sizes = len(network.nodes), network.arc_count, network.horizon, len(network.cost_names)
    check_size(*sizes, by_period=network.by_period)
    if problems := list(_shape_problems(network)):
        raise InputError(problems)


def check_network(network: Network) -> None:
    """Raise one InputError that lists what is wrong with the network, if anything is."""
    check_shapes(network)
    if problems := [*_name_problems(network), *_leg_problems(network), *_wait_and_cost_problems(network)]:
        raise InputError(problems)
    if network.bans:
        network.bans.check(network.arc_count, network.clock is not None)


def _shape_problems(network: Network) -> Iterator[str]:
    nodes, arcs = len(network.nodes), network.arc_count
    costs, horizon = len(network.cost_names), network.horizon
    shapes = {
        "heads": (arcs,),
        "legs": (arcs, horizon),
        "costs": (costs, arcs, horizon),
        "wait_steps": (nodes, horizon),
        "wait_costs": (costs, nodes, horizon),
        "penalties": (costs, nodes, horizon),
        "positions": (nodes, 2),
        "added_steps": (arcs,),
    }
    for name, shape in shapes.items():
        array = getattr(network, name)
        if array is not None and array.shape != shape:
            yield f"`{name}` must have the shape {shape}, not {array.shape}."
    for name, size in (
        ("cost_units", costs),
        *((name, arcs) for name in ("arc_names", "arc_classes", "arc_shapes")),
    ):
        if len(getattr(network, name)) not in (0, size):
            yield f"`{name}` must be empty or have {size} entries."
    repeats = network.repeats
    if repeats is not None and not (
        isinstance(repeats, range) and repeats.step == 1 and 0 <= repeats.start < repeats.stop <= horizon
    ):
        yield f"`repeats` must be None or a range of steps within the horizon, not {quoted(repeats)}."
    if not is_whole_in(network.departure, 0, last := network.last_step):
        yield f"The departure {quoted(network.departure)} is outside the times 0 to {last}."
    if not isinstance(network.clock, Clock | None):
        yield f"`clock` must be a Clock, such as Clock(step_seconds=60), not {quoted(network.clock)}."
    ends = np.concatenate([network.tails, network.heads])
    if ((ends < 0) | (ends >= nodes)).any():
        yield "An arc ends at a node that does not exist."
    if not arcs or not len(network.distributions):
        yield "The network needs at least one arc with a leaving time."
    elif network.legs.min() < -1 or network.legs.max() >= len(network.distributions):
        yield "`legs` refers to a distribution that does not exist."
    elif (np.diff(network.distributions.start) <= 0).any():
        empty = _by_leg(network, np.diff(network.distributions.start) <= 0)
        for arc, time in _places(empty):
            yield f"{_leg(network, arc, time)}: no travel time has a positive probability."
        if not empty.any():
            yield "A distribution has no outcome."


def _name_problems(network: Network) -> Iterator[str]:
    for what, names in (("node", network.nodes), ("cost", network.cost_names)):
        for name, count in Counter(names).items():
            if not isinstance(name, str) or not name.strip():
                yield f"A {what} name must be text and not blank; found {name!r}."
            elif count > 1:
                yield f'The {what} name "{name}" is used {count} times.'
    for field in ("name", "description"):
        if not isinstance(getattr(network, field), str):
            yield f"`{field}` must be text, not {getattr(network, field)!r}."
    known = set(network.nodes)
    ends = [("origin", network.origin), ("destination", network.destination)]
    for role, name in [*ends, *(("terminal", name) for name in sorted(network.terminals))]:
        if name not in known:
            yield f'The {role} "{name}" is not a node of the network.'
    if network.positions is not None:
        for (node,) in _places(~np.isfinite(network.positions.sum(axis=1))):
            yield f'Node "{network.nodes[node]}": its position must be two finite numbers.'


def _leg_problems(network: Network) -> Iterator[str]:
    pool = network.distributions
    bad_weight = np.logical_or.reduceat(~(np.isfinite(pool.weights) & (pool.weights > 0)), pool.start[:-1])
    rules = (
        (bad_weight, "a probability is negative or not finite."),
        (pool.shortest < 1, "a travel time is under one step."),
    )
    for broken, rule in rules:
        if broken.any():
            for arc, time in _places(_by_leg(network, broken)):
                yield f"{_leg(network, arc, time)}: {rule}"
    longest = _by_leg(network, pool.longest)
    for arc, time in _past_horizon(longest):
        yield (
            f"{_leg(network, arc, time)}: it may arrive at step {time + int(longest[arc, time])}, past the "
            f"horizon, whose last step is {network.horizon - 1}. Extend the horizon or drop this leg."
        )


def _wait_and_cost_problems(network: Network) -> Iterator[str]:
    for node, time in [*_places(mapped(network.wait_steps, np.signbit)), *_past_horizon(network.wait_steps)]:
        yield (
            f'Wait at node "{network.nodes[node]}" at step {time}: it must last at least one step and end '
            f"by step {network.horizon - 1}, but lasts {network.wait_steps[node, time]}."
        )
    rule = f"must be a finite number from 0 to {MAX_COST:g}"
    for cost, arc, time in _bad_costs(network.costs):
        value = network.costs[cost, arc, time]
        yield f'{_leg(network, arc, time)}: the cost "{network.cost_names[cost]}" {rule}, not {value:g}.'
    for what, table in (("Wait", network.wait_costs), ("Penalty", network.penalties)):
        for cost, node, time in _bad_costs(table):
            yield (
                f'{what} at node "{network.nodes[node]}" at step {time}: the cost '
                f'"{network.cost_names[cost]}" {rule}, not {table[cost, node, time]:g}.'
            )


def _bad_costs(table: OverTime) -> list[list[int]]:
    if not table.size or (table.min() >= 0 and table.max() <= MAX_COST):
        return []
    return _places(mapped(table, lambda costs: ~((costs >= 0) & (costs <= MAX_COST))))


def _by_leg(network: Network, by_distribution: Any) -> Any:
    """[arc, time] → the entry of the leg's distribution, and 0 where there is no leg."""
    return mapped(network.legs, np.append(by_distribution, np.zeros(1, by_distribution.dtype)).take)


def _past_horizon(lengths: OverTime) -> list[list[int]]:
    """The first few places at which something of this length would end past the horizon."""
    horizon = lengths.shape[1]
    if not isinstance(lengths, PeriodTable):
        return _places(lengths >= horizon - np.arange(horizon, dtype=np.int32))
    places = _places(lengths.with_values(lengths.values > horizon - lengths.ends))
    return [[row, max(time, horizon - int(lengths[row, time]))] for row, time in places]


def _places(broken: OverTime) -> list[list[int]]:
    """The first few indices at which a rule is broken."""
    if isinstance(broken, PeriodTable):
        rows = np.argwhere(broken.any(axis=-1))[:_PER_RULE].tolist()
        return [[*row, int(broken[tuple(row)].argmax())] for row in rows]
    first = np.flatnonzero(broken)[:_PER_RULE]
    return [[int(index) for index in np.unravel_index(flat, broken.shape)] for flat in first]


def _leg(network: Network, arc: int, time: int) -> str:
    tail, head = network.arc_ends(arc)
    return f'Arc "{tail}" → "{head}" leaving at step {time}'
