"""Writing TEGP XML, which has two costs and one trip: from the last node to node 1, at time 0."""

import re
from collections.abc import Iterator
from typing import IO
from xml.sax.saxutils import quoteattr

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.tegp.elements import COST_NAMES
from engine.model.grid_layout import grid_positions, node_numbers
from engine.model.network import Network

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_MOST_LEGS = 12_000_000


def write_tegp(network: Network, stream: IO[bytes]) -> list[str]:
    """Write a file whose trip has the same fronts as the network's, and say what is not kept."""
    if len(network.cost_names) > len(COST_NAMES):
        raise InputError(
            f"TEGP XML holds two costs, and the network has {len(network.cost_names)}: "
            f"{', '.join(network.cost_names)}. Keep two of them, or save it as JSON."
        )
    if network.origin == network.destination:
        raise InputError("TEGP XML needs an origin that is not the destination.")
    steps = network.horizon - network.departure
    if network.by_period and network.arc_count * steps > _MOST_LEGS:
        raise InputError(
            f"TEGP XML lists every arc at every step: here {network.arc_count:,} arcs × {steps:,} steps. "
            f"The limit is {_MOST_LEGS:,}. Save it as JSON, or load it with a shorter window."
        )
    writer = _Writer(network)
    for text in writer.pieces():
        stream.write(text.encode("ascii", "xmlcharrefreplace"))
    return list(writer.notes())


class _Writer:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._times = slice(network.departure, None)
        self._destination = network.node_index(network.destination)
        ends = self._destination, network.node_index(network.origin)
        between = [node for node in range(len(network.nodes)) if node not in ends]
        self._order = [ends[0], *between, ends[1]]
        self._numbers = np.argsort(self._order) + 1
        self._renamed = tuple(network.nodes[node] for node in self._order) != node_numbers(len(self._order))
        # With no way in, a terminal cannot be passed through.
        closed = [network.node_index(name) for name in network.terminals - {network.destination}]
        arcs = np.flatnonzero(~np.isin(network.heads, closed))
        self._arcs = arcs[np.argsort(self._numbers[network.tails[arcs]], kind="stable")]
        self._grid = self._grid_shape()
        if not (network.legs[self._arcs, self._times] >= 0).any():
            raise InputError("TEGP XML holds only the network's own trip, which can use none of its arcs.")

    def pieces(self) -> Iterator[str]:
        network, pool = self._network, self._network.distributions
        name = f" name={_quoted(network.name)}" if network.name else ""
        yield '<?xml version="1.0" encoding="ISO-8859-1"?>\n'
        yield (
            f'<stdn nodes="{len(network.nodes)}" arcs="{len(self._arcs)}" '
            f'timeHorizon="{network.horizon - network.departure}"{name}>\n'
        )
        yield from map(self._node, self._order)
        lines = [
            f'      <travelTime t="{steps}" prob="{_number(weight)}"/>\n'
            for steps, weight in zip(pool.steps.tolist(), pool.weights.tolist(), strict=True)
        ]
        outcomes = ["".join(lines[first:end]) for first, end in zip(pool.start, pool.start[1:], strict=False)]
        for arc in self._arcs:
            legs = network.legs[arc, self._times]
            head, tail = self._numbers[[network.heads[arc], network.tails[arc]]]
            yield f'  <arc head="{head}" tail="{tail}">\n'
            yield "".join(
                f'    <leavingTime t="{time}" {costs}>\n{outcomes[legs[time]]}    </leavingTime>\n'
                for time, costs in self._entries(legs >= 0, network.costs[:, arc])
            )
            yield "  </arc>\n"
        if self._grid:
            base, height = self._grid
            yield f'  <tegpInfo>\n    <gridInfo base="{base}" height="{height}"/>\n  </tegpInfo>\n'
        yield "</stdn>\n"

    def notes(self) -> Iterator[str]:
        network = self._network
        if self._renamed:
            yield (
                f'Nodes are numbered: the destination "{network.destination}" is 1 and the origin '
                f'"{network.origin}" is {len(network.nodes)}. Each <node> shows its name as a label.'
            )
        if network.cost_names != COST_NAMES:
            names = [*(f'"{name}"' for name in network.cost_names), "all zero", "all zero"]
            yield f"Costs have no names: c1 is {names[0]} and c2 is {names[1]}."
        if network.departure:
            yield f"Time 0 is the departure, step {network.departure}. Earlier times are left out."
        if len(self._arcs) < network.arc_count:
            yield "Arcs into nodes that a route may not pass through are left out."
        details = {
            "penalties at other nodes than the destination": np.delete(
                network.penalties.any(axis=(0, 2)), self._destination
            ).any(),
            "the marks on nodes that may not be passed through": network.terminals,
            "the clock": network.clock,
            "node positions": network.positions is not None and not self._grid,
            "cost units": any(network.cost_units),
            "node labels": bool(network.node_labels),
            "arc names": any(network.arc_names),
            "arc shapes": any(network.arc_shapes),
            "landmarks": network.landmarks,
            "the description": network.description,
        }
        if lost := [what for what, present in details.items() if present]:
            yield f"TEGP XML has no place for {', '.join(lost)}."

    def _node(self, node: int) -> str:
        network = self._network
        label = f" label={_quoted(network.nodes[node])}" if self._renamed else ""
        steps = network.wait_steps[node, self._times]
        arrivals = np.full(len(steps), node == self._destination)
        penalties = [
            f'    <penalty t="{time}" {costs}/>\n'
            for time, costs in self._entries(arrivals, network.penalties[:, node])
        ]
        waits = [
            f'    <wait t="{time}" time="{steps[time]}" {costs}/>\n'
            for time, costs in self._entries(steps > 0, network.wait_costs[:, node])
        ]
        return "".join(
            [f'  <node number="{self._numbers[node]}"{label}>\n', *penalties, *waits, "  </node>\n"]
        )

    def _entries(self, present: Flags, costs: Floats) -> Iterator[tuple[int, str]]:
        """The times that are present, each with its two cost attributes."""
        times = np.flatnonzero(present)
        both = np.zeros((len(COST_NAMES), len(times)))
        both[: len(costs)] = costs[:, self._times][:, times]
        for time, first, second in zip(times.tolist(), *both.tolist(), strict=True):
            yield time, f'c1="{_number(first)}" c2="{_number(second)}"'

    def _grid_shape(self) -> tuple[int, int] | None:
        positions = self._network.positions
        if positions is None or self._network.geographic:
            return None
        base, height = (len(np.unique(side)) for side in positions.T)
        fits = base * height == len(positions)
        return (
            (base, height)
            if fits and (positions[self._order] == grid_positions(base, height)).all()
            else None
        )


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _quoted(text: str) -> str:
    return quoteattr(_NOT_IN_XML.sub("\ufffd", text))
