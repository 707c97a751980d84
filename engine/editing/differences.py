"""Which arcs and nodes of an edited network differ from the one before. Tables are compared by period."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.arrays import Flags, Longs
from engine.model.endless import data_tables
from engine.model.network import Network
from engine.model.periods import PeriodTable


def differences(before: Network, after: Network) -> tuple[list[tuple[int | None, int | None]], list[str]]:
    """The arcs that differ at some time, and the names of the nodes whose waits or penalties do.

    An arc is known by its ends, and then by its name. It is given as its index before and after, with None
    if it was added or removed. Only the nodes and the costs that both networks have are compared.
    """
    tables = _comparable(before, after)
    old_arcs, new_arcs = _arcs(before), _arcs(after)
    shared = [name for name in after.cost_names if name in before.cost_names]
    costs = [(before.cost_index(name), after.cost_index(name)) for name in shared]

    def same(table: str, rows: Longs) -> Flags:
        old, new = tables[0][table], tables[1][table]
        if old.ndim == 2:
            return _same_rows(old.with_rows(rows[0]), new.with_rows(rows[1]))
        layers = (
            _same_rows(old.with_rows((was, rows[0])), new.with_rows((now, rows[1]))) for was, now in costs
        )
        return np.asarray(np.all([np.ones(rows.shape[1], bool), *layers], axis=0))

    arcs = _as_rows((old_arcs[key], arc) for key, arc in new_arcs.items() if key in old_arcs)
    known: dict[bytes, int] = {}
    legs = [
        _by_content(network, own["legs"], known).with_rows(rows)
        for network, own, rows in zip((before, after), tables, arcs, strict=True)
    ]
    changed = set(arcs[1, ~(_same_rows(*legs) & same("costs", arcs))].tolist())
    pairs: list[tuple[int | None, int | None]] = [
        (old_arcs.get(key), arc) for key, arc in new_arcs.items() if arc in changed or key not in old_arcs
    ]
    pairs += [(arc, None) for key, arc in old_arcs.items() if key not in new_arcs]

    old_nodes = {name: node for node, name in enumerate(before.nodes)}
    nodes = _as_rows((old_nodes[name], node) for node, name in enumerate(after.nodes) if name in old_nodes)
    kept = same("wait_steps", nodes) & same("wait_costs", nodes) & same("penalties", nodes)
    return pairs, [after.nodes[node] for node in nodes[1, ~kept]]


def _comparable(*networks: Network) -> list[dict[str, PeriodTable]]:
    """Each network's tables. Those of an endless one go on until both networks have ended or repeated."""
    end = max(each.repeats.stop + len(each.repeats) if each.repeats else each.horizon for each in networks)
    return [
        {
            name: table.repeated(each.repeats, end) if each.repeats else table
            for name, table in data_tables(each).items()
        }
        for each in networks
    ]


def _as_rows(pairs: Iterable[tuple[int, int]]) -> Longs:
    return np.array(list(pairs), np.int64).reshape(-1, 2).T


def _same_rows(old: PeriodTable, new: PeriodTable) -> Flags:
    """[row] → whether the tables agree. Past its horizon, a table is 0."""
    horizon = max(old.horizon, new.horizon)
    return old.extended(horizon, 0).has_same_rows(new.extended(horizon, 0))


def _arcs(network: Network) -> dict[tuple[str, str, str, int], int]:
    """Each arc by its ends. Parallel arcs are told apart by their names, and then by their order."""
    tails, heads = (
        [network.nodes[node] for node in ends.tolist()] for ends in (network.tails, network.heads)
    )
    seen, arcs = Counter[Any](), {}
    for arc, key in enumerate(zip(tails, heads, network.arc_names or [""] * len(tails), strict=True)):
        arcs[(*key, seen[key])] = arc
        seen[key] += 1
    return arcs


def _by_content(network: Network, legs: PeriodTable, known: dict[bytes, int]) -> PeriodTable:
    """The legs, with one number from 1 for distributions that are equal, and 0 where there is no leg."""
    pool = network.distributions
    outcomes = np.column_stack([pool.steps, pool.probabilities.round(12)])
    keys = (outcomes[first:end].tobytes() for first, end in zip(pool.start[:-1], pool.start[1:], strict=True))
    numbers = np.array([*(known.setdefault(key, len(known) + 1) for key in keys), 0])
    return legs.with_values(numbers[legs.values])
