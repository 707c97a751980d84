"""What is asked of a network: the end nodes, the departure and the waits that are allowed."""

import dataclasses
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Ints
from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.model.layout import Layout
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.model.validation import MAX_COST


@dataclass(frozen=True)
class Waiting:
    """Waits of one step at any time, in place of the network's own.

    Attributes:
        cost: the cost of a step: one number for every cost, or cost name → number (0 if left out).
        nodes: where the traveller may wait; None for every node, the origin included.
    """

    cost: float | Mapping[str, float] = 0.0
    nodes: Sequence[str] | None = None


@dataclass(frozen=True)
class Trip:
    """A checked request. Nodes are indices; the network already holds the waits that were asked for.

    With a `layout`, the network also has its bans laid in, and so holds copies of nodes and arcs. Whatever
    reaches the user goes through `given`, `junctions` and `roads`.
    """

    network: Network
    origin: int
    destination: int
    departure: int
    waiting: bool
    layout: Layout | None = None

    @classmethod
    def of(
        cls,
        network: Network,
        origin: str | None = None,
        destination: str | None = None,
        departure: int | None = None,
        waiting: bool | Waiting = False,
        room: "Callable[[Trip], int] | None" = None,
    ) -> "Trip":
        """Check a request, and fill in the network's defaults.

        An endless network is unrolled so that the trip has `room(trip)` steps to arrive in. With no `room`,
        that is enough for any loopless path, as far as unrolling is cheap.
        """
        if not isinstance(network, Network):
            raise InputError(f"A Network is needed, not {network!r:.60}. Read a file with engine.load().")
        if not (isinstance(waiting, Waiting | bool | np.bool_ | None) or is_whole_in(waiting, 0, 1)):
            raise InputError(f"`waiting` must be False, True or a Waiting(...), not {quoted(waiting)}.")
        start = network.node_index(network.origin if origin is None else origin)
        end = network.node_index(network.destination if destination is None else destination)
        if start == end:
            raise InputError(
                f'The origin and the destination are both "{network.nodes[start]}". Choose two nodes.'
            )
        time = network.departure if departure is None else departure
        if not is_whole_in(time, 0, network.last_step):
            hint = " network.time_step() finds the step of a clock time." if ":" in str(time) else ""
            rule = f"The departure must be a whole step from 0 to {network.last_step}"
            raise InputError(f"{rule}, not {quoted(time)}.{hint}")
        layout = Layout.of(network, start, end)
        trip = cls(layout.laid if layout else network, start, end, int(time), bool(waiting), layout)
        if network.repeats is not None:
            network = network.reaching(int(time) + (room or _any_path)(trip))
        if isinstance(waiting, Waiting):
            network = _with_waits(network, waiting)
        if layout and network is not layout.network:
            layout = layout.over(network)
        return dataclasses.replace(trip, network=layout.laid if layout else network, layout=layout)

    @property
    def given(self) -> Network:
        """The network without copies."""
        return self.layout.network if self.layout else self.network

    def junctions(self, nodes: ArrayLike) -> Ints:
        """The nodes of `given` that these nodes stand for."""
        nodes = np.asarray(nodes, np.int32)
        return self.layout.junction[nodes] if self.layout else nodes

    def roads(self, arcs: ArrayLike) -> Ints:
        """The arcs of `given` that these arcs stand for. Negative numbers stay as they are."""
        arcs = np.asarray(arcs, np.int32)
        return np.where(arcs < 0, arcs, self.layout.road[arcs]) if self.layout else arcs


def _any_path(trip: Trip) -> int:
    extremes = trip.network.extremes
    last = max(extremes.cheap_horizon, trip.network.horizon) - 1
    return max(min(extremes.longest_path, last - trip.departure), 0)


def _with_waits(network: Network, waiting: Waiting) -> Network:
    """A copy of the network that offers these waits."""
    prices = (
        waiting.cost if isinstance(waiting.cost, Mapping) else dict.fromkeys(network.cost_names, waiting.cost)
    )
    names = network.nodes if waiting.nodes is None else waiting.nodes
    listed = isinstance(names, Iterable) and not isinstance(names, str)
    nodes = [network.node_index(name) for name in (names if listed else [str(names)])]
    amounts = np.zeros(len(network.cost_names))
    for name, price in prices.items():
        if not (isinstance(price, numbers.Real) and 0 <= price <= MAX_COST):
            raise InputError(
                f"The cost of waiting must be a finite number from 0 to {MAX_COST:g}; "
                f'"{name}" has {quoted(price)}.'
            )
        amounts[network.cost_index(name)] = price
    offered = np.zeros((len(network.nodes), 2), np.int32)  # before the last step, and at it
    offered[nodes, 0] = 1
    steps, costs = (
        PeriodTable.on_grid([0, network.horizon - 1], values, network.horizon)
        for values in (offered, amounts[:, None, None] * offered)
    )
    return dataclasses.replace(network, wait_steps=network.stored(steps), wait_costs=network.stored(costs))
