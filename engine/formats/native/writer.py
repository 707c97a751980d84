"""Writing our JSON format, one line for each node and each arc."""

import dataclasses
import itertools
import json
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.formats.losses import losses
from engine.formats.native.document import FORMAT_NAME, VERSION
from engine.formats.native.extras import EXTRAS
from engine.formats.native.packing import table_entry
from engine.formats.native.profiles import run_entry
from engine.model.endless import TABLES, data_tables
from engine.model.network import Network

KEPT_FIELDS = (
    *("name", "description", "clock", "geographic", "cost_units", "terminals", "positions", "node_labels"),
    *("arc_names", "arc_shapes", "added_steps", *EXTRAS),
)
_NUMBERS_PER_PERIOD = 12
"""A period takes about as much room as this many numbers in a list."""


def write_json(network: Network, stream: IO[bytes]) -> list[str]:
    """Write everything that the network holds."""
    for text in _pieces(network):
        stream.write(text.encode("utf-8", "backslashreplace"))
    return losses("JSON", network, KEPT_FIELDS)


def _pieces(network: Network) -> Iterator[str]:
    units = [{"unit": unit} for unit in network.cost_units] or [{}] * len(network.cost_names)
    header = {
        "format": FORMAT_NAME,
        "version": VERSION,
        "name": network.name,
        "description": network.description or None,
        "origin": network.origin,
        "destination": network.destination,
        "departure": network.departure,
        "horizon": None if network.repeats else network.horizon,
        "clock": network.clock and dataclasses.asdict(network.clock),
        "geographic": bool(network.geographic) or None,
        "costs": [{"name": name, **unit} for name, unit in zip(network.cost_names, units, strict=True)],
    }
    yield "{\n" + ",\n".join(
        f' "{key}": {_text(value)}' for key, value in header.items() if value is not None
    )
    nodes, arcs = _nodes(network), (_arc(network, arc) for arc in range(network.arc_count))
    if network.by_period:
        tables = {name: table_entry(table) for name, table in data_tables(network).items()}
        yield f',\n "tables": {_text(tables)}'
    else:
        end = network.repeats.stop if network.repeats else network.horizon
        legs, costs, waits, wait_costs, penalties = (getattr(network, name)[..., :end] for name in TABLES)
        arcs = (
            arc | {"legs": _periods(legs[row] >= 0, costs[:, row], distribution=legs[row])}
            for row, arc in enumerate(arcs)
        )
        nodes = (
            node
            | {
                "waits": _periods(waits[row] > 0, wait_costs[:, row], steps=waits[row]),
                "penalties": _periods(penalties[:, row].any(axis=0), penalties[:, row]),
            }
            for row, node in enumerate(nodes)
        )
    yield from _listing("nodes", ({key: value for key, value in node.items() if value} for node in nodes))
    yield from _listing("distributions", _distributions(network))
    yield from _listing("arcs", arcs)
    for key, extra in EXTRAS.items():
        value = getattr(network, key)
        if isinstance(value, np.ndarray) or value:
            data = extra.write(value)
            yield from _listing(key, data) if isinstance(data, Iterator) else [f',\n "{key}": {_text(data)}']
    yield "\n}\n"


def _listing(key: str, entries: Iterable[Any]) -> Iterator[str]:
    yield f',\n "{key}": ['
    for index, entry in enumerate(entries):
        yield f"{',' if index else ''}\n  {_text(entry)}"
    yield "\n ]"


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=lambda array: array.tolist())


def _distributions(network: Network) -> Iterator[dict[Any, Any]]:
    pool = network.distributions
    for first, end in itertools.pairwise(pool.start):
        steps, weights = pool.steps[first:end], pool.weights[first:end]
        run = run_entry(steps, weights) if network.by_period else None
        yield run or dict(zip(steps.tolist(), _numbers(weights), strict=True))


def _nodes(network: Network) -> Iterator[dict[str, Any]]:
    for node, name in enumerate(network.nodes):
        yield {
            "name": name,
            "label": network.node_labels.get(name),
            "position": network.positions is not None and network.positions[node].tolist(),
            "terminal": name in network.terminals,
        }


def _arc(network: Network, arc: int) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "from": network.nodes[network.tails[arc]],
        "to": network.nodes[network.heads[arc]],
    }
    if network.arc_names:
        entry["name"] = network.arc_names[arc]
    if network.arc_shapes:
        entry["shape"] = network.arc_shapes[arc]
    if network.added_steps is not None and network.added_steps[arc]:
        entry["added_steps"] = float(network.added_steps[arc])
    return entry


def _periods(present: Flags, costs: Floats, **others: Ints) -> list[dict[str, Any]]:
    """The times that are present: as periods of constant values, or with lists where that is shorter."""
    if not present.any():
        return []
    rows = np.vstack([*others.values(), costs])
    periods = []
    for first, end in np.flatnonzero(np.diff(present, prepend=False, append=False)).reshape(-1, 2).tolist():
        changes = np.diff(rows[:, first:end]) != 0
        cuts = (first + 1 + np.flatnonzero(changes.any(axis=0))).tolist()
        if len(cuts) * _NUMBERS_PER_PERIOD > (end - first) * changes.any(axis=1).sum():
            cuts = []
        for start, stop in itertools.pairwise([first, *cuts, end]):
            values = [_series(row) for row in rows[:, start:stop]]
            times = {"at": start} if stop == start + 1 else {"at": start, "through": stop - 1}
            periods.append(times | dict(zip(others, values, strict=False)) | {"costs": values[len(others) :]})
    return periods


def _series(values: Floats) -> Any:
    """One number if all are the same, or else all of them."""
    return _numbers(values[:1])[0] if (values == values[0]).all() else _numbers(values)


def _numbers(values: Floats) -> list[float]:
    are_whole = (np.floor(values) == values).all() and values.max() < 2**53
    return list((values.astype(np.int64) if are_whole else values).tolist())
