"""Writing TEGP XML, which has two costs and one trip: from the last node to node 1, at time 0."""

import itertools
import re
from collections.abc import Iterator
from typing import IO
from xml.sax.saxutils import quoteattr

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.losses import losses
from engine.formats.tegp.elements import COST_NAMES
from engine.model.distributions import Distributions
from engine.model.grid_layout import grid_positions, node_numbers
from engine.model.limits import MAX_FILE_BYTES, check_size
from engine.model.network import Network
from engine.model.periods import PeriodTable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PIECES_AT_ONCE = 500
_LEG_BYTES = 100
"""A leg's two tags, with its time and costs, take at most about so many."""


def write_tegp(network: Network, stream: IO[bytes]) -> list[str]:
    """Write a file whose trip has the same fronts as the network's, and say what is not kept."""
    if len(network.cost_names) > len(COST_NAMES):
        raise InputError(
            f"TEGP XML holds two costs, and the network has {len(network.cost_names)}: "
            f"{', '.join(network.cost_names)}. Keep two of them, or save it as JSON."
        )
    if network.origin == network.destination:
        raise InputError("TEGP XML needs an origin that is not the destination.")
    writer = _Writer(network)
    pieces = writer.pieces()
    while text := "".join(itertools.islice(pieces, _PIECES_AT_ONCE)):
        stream.write(text.encode("ascii", "xmlcharrefreplace"))
    return list(writer.notes())


class _Writer:
    def __init__(self, network: Network) -> None:
        self._given = network
        self._network = network = _finite(network)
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
        self._outcomes = _outcome_tags(network.distributions)
        self._check_size()

    def _check_size(self) -> None:
        """Refuse, before anything is written, a file that could not be read back."""
        network = self._network
        legs = PeriodTable.of(network.legs).with_rows(self._arcs).between(network.departure, network.horizon)
        if legs.max(initial=-1) < 0:
            raise InputError("TEGP XML holds only the network's own trip, which can use none of its arcs.")
        sizes = np.array([*(len(tags) + _LEG_BYTES for tags in self._outcomes), 0])[legs.values]
        size = np.add.reduceat(sizes * (legs.ends - legs.times), legs.start[:-1])[legs.profile].sum()
        if size > MAX_FILE_BYTES:
            raise _unreadable(f"It would take {size / 2**30:,.0f} GB; the limit is {MAX_FILE_BYTES >> 30}.")

    def pieces(self) -> Iterator[str]:
        network = self._network
        name = f" name={_quoted(network.name)}" if network.name else ""
        yield '<?xml version="1.0" encoding="ISO-8859-1"?>\n'
        yield (
            f'<stdn nodes="{len(network.nodes)}" arcs="{len(self._arcs)}" '
            f'timeHorizon="{network.horizon - network.departure}"{name}>\n'
        )
        yield from map(self._node, self._order)
        for arc in self._arcs:
            legs = network.legs[arc, self._times]
            head, tail = self._numbers[[network.heads[arc], network.tails[arc]]]
            yield f'  <arc head="{head}" tail="{tail}">\n'
            for time, costs in self._entries(legs >= 0, network.costs[:, arc]):
                outcomes = self._outcomes[legs[time]]
                yield f'    <leavingTime t="{time}" {costs}>\n{outcomes}    </leavingTime>\n'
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
        if np.delete(network.penalties.any(axis=(0, 2)), self._destination).any():
            yield "The penalties at other nodes than the destination are left out."
        yield from losses("TEGP XML", self._given, ["name", *(["positions"] if self._grid else [])])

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


def _finite(network: Network) -> Network:
    """The network up to a horizon. An endless one gets time for any loopless path, and a cycle of waiting."""
    steps = network.horizon - network.departure
    if network.repeats:
        steps = network.extremes.longest_path + network.has_waits * network.repeats.stop + 1
    try:
        check_size(len(network.nodes), network.arc_count, steps, len(COST_NAMES))
    except InputError as error:
        raise _unreadable(str(error)) from None
    return network.until(network.departure + steps) if network.repeats else network


def _unreadable(reason: str) -> InputError:
    return InputError(
        f"TEGP XML lists every arc at every step, so the file could not be read back. {reason} "
        "Save it as JSON."
    )


def _outcome_tags(pool: Distributions) -> list[str]:
    """Each distribution as XML."""
    lines = [
        f'      <travelTime t="{steps}" prob="{_number(weight)}"/>\n'
        for steps, weight in zip(pool.steps.tolist(), pool.weights.tolist(), strict=True)
    ]
    return ["".join(lines[first:end]) for first, end in itertools.pairwise(pool.start)]


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _quoted(text: str) -> str:
    return quoteattr(_NOT_IN_XML.sub("\ufffd", text))
