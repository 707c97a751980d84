"""How an edited network differs from the one before. All of it is plain, unescaped text."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine import Network
from explorer.text import edits
from explorer.text.directions import arc_label


class ArcChange(NamedTuple):
    """An arc that differs.

    Attributes:
        arc: its index in the edited network, or None if it was removed.
        label: its ends and its name.
        words: what happened to it: "closed from 07:00 to 09:00", say.
        closed: whether there is a time at which it can no longer be entered.
    """

    arc: int | None
    label: str
    words: str
    closed: bool = False


def changed_arcs(before: Network, after: Network) -> list[ArcChange]:
    """The arcs that were closed, opened, changed, added or removed. An arc is known by its ends."""
    old_arcs, new_arcs = _arcs(before), _arcs(after)
    horizon, known = max(before.horizon, after.horizon), dict[Any, int]()
    old_ids, new_ids = _distribution_ids(before, known), _distribution_ids(after, known)
    costs = {
        name: (before.costs[before.cost_index(name)], after.costs[after.cost_index(name)])
        for name in after.cost_names
        if name in before.cost_names
    }
    changes = []
    for key, arc in new_arcs.items():
        if key not in old_arcs:
            changes.append(ArcChange(arc, arc_label(after, arc), "added"))
            continue
        old = old_arcs[key]
        was, now = _padded(old_ids[before.legs[old]], horizon), _padded(new_ids[after.legs[arc]], horizon)
        both, closed = (was > 0) & (now > 0), (was > 0) & (now == 0)
        times = {"closed": closed, "opened": (was == 0) & (now > 0)}
        if (at := both & (was != now)).any():
            steps = np.flatnonzero(at)
            means = (
                before.distributions.mean[before.legs[old, steps]],
                after.distributions.mean[after.legs[arc, steps]],
            )
            times[f"travel time {edits.shift(*means)}"] = at
        for name, (old_costs, new_costs) in costs.items():
            if (at := both & _differ(old_costs[old], new_costs[arc], horizon)).any():
                steps = np.flatnonzero(at)
                times[f"{name} {edits.shift(old_costs[old, steps], new_costs[arc, steps])}"] = at
        words = [
            what + edits.periods(after, at, (was > 0) | (now > 0)) for what, at in times.items() if at.any()
        ]
        if words:
            changes.append(ArcChange(arc, arc_label(after, arc), "; ".join(words), bool(closed.any())))
    gone = [arc for key, arc in old_arcs.items() if key not in new_arcs]
    return changes + [ArcChange(None, arc_label(before, arc), "removed", True) for arc in gone]


def other_changes(before: Network, after: Network) -> Iterator[tuple[str, str]]:
    """What else bears on routes and differs: the clock, a cost or a node, each with what happened to it."""
    if before.clock != after.clock:
        yield "The clock", "changed"
    for kind, old, new in (
        ("Cost", before.cost_names, after.cost_names),
        ("Node", before.nodes, after.nodes),
    ):
        yield from ((f"{kind} {name}", "added") for name in sorted({*new} - {*old}))
        yield from ((f"{kind} {name}", "removed") for name in sorted({*old} - {*new}))
    horizon = max(before.horizon, after.horizon)
    costs = [name for name in after.cost_names if name in before.cost_names]
    for node in sorted({*before.nodes} & {*after.nodes}):
        was, now = _at_node(before, node, costs), _at_node(after, node, costs)
        words = [f"{what} changed" for what in was if _differ(was[what], now[what], horizon).any()]
        if (node in before.terminals) != (node in after.terminals):
            words.append(f"{'closed' if node in after.terminals else 'opened'} to through traffic")
        if words:
            yield f"Node {node}", "; ".join(words)


def _arcs(network: Network) -> dict[tuple[tuple[str, str], str, int], int]:
    """Each arc by its ends. Parallel arcs are told apart by their names, and then by their order."""
    ends = [network.arc_ends(arc) for arc in range(network.arc_count)]
    seen, arcs = Counter[Any](), {}
    for arc, key in enumerate(zip(ends, network.arc_names or [""] * len(ends), strict=True)):
        arcs[(*key, seen[key])] = arc
        seen[key] += 1
    return arcs


def _distribution_ids(network: Network, known: dict[Any, int]) -> NDArray[np.int64]:
    """A number from 1 for each distribution, the same for equal ones, and a last 0 that stands for no leg."""
    pool = network.distributions
    outcomes = list(zip(pool.steps.tolist(), pool.probabilities.round(12).tolist(), strict=True))
    keys = (tuple(outcomes[first:end]) for first, end in zip(pool.start[:-1], pool.start[1:], strict=True))
    return np.array([*(known.setdefault(key, len(known) + 1) for key in keys), 0])


def _at_node(network: Network, name: str, cost_names: list[str]) -> dict[str, NDArray[Any]]:
    node, costs = network.node_index(name), [network.cost_index(cost) for cost in cost_names]
    return {
        "waits": np.vstack([network.wait_steps[node], network.wait_costs[costs, node]]),
        "penalties": network.penalties[costs, node],
    }


def _padded(values: NDArray[Any], horizon: int) -> NDArray[Any]:
    return np.concatenate([values, np.zeros((*values.shape[:-1], horizon - values.shape[-1]))], axis=-1)


def _differ(old: NDArray[Any], new: NDArray[Any], horizon: int) -> NDArray[np.bool_]:
    return np.asarray(~np.isclose(_padded(old, horizon), _padded(new, horizon), rtol=1e-12, atol=0))
