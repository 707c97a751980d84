"""Writing our JSON format, one line for each node and each arc."""

import dataclasses
import itertools
import json
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.formats.native.document import FORMAT_NAME, VERSION
from engine.model.network import Network

_NUMBERS_PER_PERIOD = 12
"""A period takes about as much room as this many numbers in a list."""


def write_json(network: Network, stream: IO[bytes]) -> None:
    """Write everything that the network holds."""
    for text in _pieces(network):
        stream.write(text.encode("utf-8", "backslashreplace"))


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
        "horizon": network.horizon,
        "clock": network.clock and dataclasses.asdict(network.clock),
        "geographic": bool(network.geographic) or None,
        "costs": [{"name": name, **unit} for name, unit in zip(network.cost_names, units, strict=True)],
    }
    yield "{\n" + ",\n".join(
        f' "{key}": {_text(value)}' for key, value in header.items() if value is not None
    )
    yield from _listing("nodes", (_node(network, node) for node in range(len(network.nodes))))
    yield from _listing("distributions", _distributions(network))
    yield from _listing("arcs", (_arc(network, arc) for arc in range(network.arc_count)))
    if network.landmarks:
        yield from _listing("landmarks", map(dataclasses.asdict, network.landmarks))
    yield "\n}\n"


def _listing(key: str, entries: Iterable[Any]) -> Iterator[str]:
    yield f',\n "{key}": ['
    for index, entry in enumerate(entries):
        yield f"{',' if index else ''}\n  {_text(entry)}"
    yield "\n ]"


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=lambda array: array.tolist())


def _distributions(network: Network) -> Iterator[dict[int, float]]:
    pool = network.distributions
    for first, end in itertools.pairwise(pool.start):
        yield dict(zip(pool.steps[first:end].tolist(), _numbers(pool.weights[first:end]), strict=True))


def _node(network: Network, node: int) -> dict[str, Any]:
    steps, penalties = network.wait_steps[node], network.penalties[:, node]
    entry = {
        "name": network.nodes[node],
        "position": network.positions is not None and network.positions[node].tolist(),
        "terminal": network.nodes[node] in network.terminals,
        "waits": _periods(steps > 0, network.wait_costs[:, node], steps=steps),
        "penalties": _periods(np.asarray(penalties.any(axis=0)), penalties),
    }
    return {key: value for key, value in entry.items() if value}


def _arc(network: Network, arc: int) -> dict[str, Any]:
    entry: dict[str, Any] = dict(zip(("from", "to"), network.arc_ends(arc), strict=True))
    if network.arc_names:
        entry["name"] = network.arc_names[arc]
    if network.arc_shapes:
        entry["shape"] = network.arc_shapes[arc]
    legs = network.legs[arc]
    return entry | {"legs": _periods(legs >= 0, network.costs[:, arc], distribution=legs)}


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
