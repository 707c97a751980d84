"""How an edited network differs from the one before. All of it is plain, unescaped text."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import engine
from engine import Network
from explorer.session.cache import kept_with_owner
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
    changes = []
    for old, arc in _differences(after, before)[0]:
        if old is not None and arc is not None:
            changes.append(_change(before, old, after, arc))
        elif arc is not None:
            changes.append(ArcChange(arc, arc_label(after, arc), "added"))
        elif old is not None:
            changes.append(ArcChange(None, arc_label(before, old), "removed", True))
    return [change for change in changes if change.words]


def by_road(network: Network, changes: Iterable[ArcChange]) -> list[tuple[str, str]]:
    """Each change's label and words. Where more than two arcs of one name changed alike, they come as one."""
    roads = dict[tuple[str, str], list[ArcChange]]()
    for change in changes:
        name = network.arc_names[change.arc] if network.arc_names and change.arc is not None else ""
        roads.setdefault((name or change.label, change.words), []).append(change)
    lines = []
    for (name, words), alike in roads.items():
        labels = [f"{name}, {len(alike):,} arcs"] if len(alike) > 2 else [own.label for own in alike]
        lines += [(label, words) for label in labels]
    return lines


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
    horizon = _compared_steps(before, after)
    costs = [name for name in after.cost_names if name in before.cost_names]
    turned = (before.terminals ^ after.terminals) & {*before.nodes} & {*after.nodes}
    for node in sorted({*_differences(after, before)[1], *turned}):
        was, now = (_at_node(each, node, costs, _steps(each, horizon)) for each in (before, after))
        words = [f"{what} changed" for what in was if _differ(was[what], now[what], horizon).any()]
        if node in turned:
            words.append(f"{'closed' if node in after.terminals else 'opened'} to through traffic")
        if words:
            yield f"Node {node}", "; ".join(words)


@kept_with_owner
def _differences(after: Network, before: Network) -> tuple[list[tuple[int | None, int | None]], list[str]]:
    return engine.differences(before, after)


def _change(before: Network, old: int, after: Network, arc: int) -> ArcChange:
    """What happened to an arc that both networks have."""
    horizon, known = _compared_steps(before, after), dict[Any, int]()
    old_steps, new_steps = _steps(before, horizon), _steps(after, horizon)
    old_legs, new_legs = before.legs[old][old_steps], after.legs[arc][new_steps]
    was = _padded(_distribution_ids(before, old_legs, known), horizon)
    now = _padded(_distribution_ids(after, new_legs, known), horizon)
    both, closed = (was > 0) & (now > 0), (was > 0) & (now == 0)
    times = {"closed": closed, "opened": (was == 0) & (now > 0)}
    if (at := both & (was != now)).any():
        steps = np.flatnonzero(at)
        means = before.distributions.mean[old_legs[steps]], after.distributions.mean[new_legs[steps]]
        times[f"travel time {edits.shift(*means)}"] = at
    for name in (name for name in after.cost_names if name in before.cost_names):
        old_costs, new_costs = (
            before.costs[before.cost_index(name), old][old_steps],
            after.costs[after.cost_index(name), arc][new_steps],
        )
        if (at := both & _differ(old_costs, new_costs, horizon)).any():
            steps = np.flatnonzero(at)
            times[f"{name} {edits.shift(old_costs[steps], new_costs[steps])}"] = at
    words = [what + edits.periods(after, at, (was > 0) | (now > 0)) for what, at in times.items() if at.any()]
    return ArcChange(arc, arc_label(after, arc), "; ".join(words), bool(closed.any()))


def _compared_steps(before: Network, after: Network) -> int:
    return max(len(before.departures), len(after.departures))


def _steps(network: Network, count: int) -> NDArray[Any]:
    """Where the network's tables hold its first steps, as far as it has so many."""
    return network.data_steps(np.arange(count if network.repeats else min(count, network.horizon)))


def _distribution_ids(network: Network, legs: NDArray[Any], known: dict[Any, int]) -> NDArray[np.int64]:
    """For each leg, a number from 1 that is the same for equal distributions; and 0 where there is none."""
    pool = network.distributions
    numbers = np.zeros(len(pool) + 1, np.int64)
    for index in np.unique(legs[legs >= 0]):
        own = slice(pool.start[index], pool.start[index + 1])
        key = tuple(pool.steps[own].tolist()), pool.probabilities[own].round(12).tobytes()
        numbers[index] = known.setdefault(key, len(known) + 1)
    return np.asarray(numbers[legs])


def _at_node(
    network: Network, name: str, cost_names: list[str], steps: NDArray[Any]
) -> dict[str, NDArray[Any]]:
    node, costs = network.node_index(name), [network.cost_index(cost) for cost in cost_names]
    return {
        "waits": np.vstack([network.wait_steps[node], network.wait_costs[costs, node]])[:, steps],
        "penalties": network.penalties[costs, node][:, steps],
    }


def _padded(values: NDArray[Any], horizon: int) -> NDArray[Any]:
    return np.concatenate([values, np.zeros((*values.shape[:-1], horizon - values.shape[-1]))], axis=-1)


def _differ(old: NDArray[Any], new: NDArray[Any], horizon: int) -> NDArray[np.bool_]:
    return np.asarray(~np.isclose(_padded(old, horizon), _padded(new, horizon), rtol=1e-12, atol=0))
