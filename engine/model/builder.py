"""Building a small network piece by piece."""

import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, cast

import numpy as np

from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.model.distributions import DistributionPool
from engine.model.limits import MAX_HORIZON, check_size
from engine.model.network import Network

Times = int | Iterable[int]


class NetworkBuilder:
    """Collects legs, waits and penalties. Nodes and arcs come into being when first named.

    A number given as a node stands for the name that spells it. Mistakes are reported by `build`.

    >>> builder = NetworkBuilder(["toll"])
    >>> builder.leg("a", "b", range(3), {1: 0.5, 2: 0.5}, [4])
    >>> builder.build(origin="a", destination="b").horizon
    5
    """

    def __init__(self, cost_names: Sequence[str] = ()) -> None:
        self._cost_names = (cost_names,) if isinstance(cost_names, str) else tuple(cost_names)
        self._nodes: dict[str, int] = {}
        self._positions: dict[str, tuple[float, float]] = {}
        self._arcs: dict[tuple[int, int, str], int] = {}
        self._pool = DistributionPool()
        self._legs: dict[tuple[int, int], tuple[int, Sequence[float]]] = {}
        self._waits: dict[tuple[int, int], tuple[int, Sequence[float]]] = {}
        self._penalties: dict[tuple[int, int], tuple[int, Sequence[float]]] = {}
        self._last_time = 0
        self._problems: list[str] = []

    def node(self, name: str, position: tuple[float, float] | None = None) -> None:
        """Add a node, or give it a position. Positions count only if every node has one."""
        self._index(name)
        if position is None:
            return
        if _are_numbers(position) and len(position) == 2:
            self._positions[str(name)] = position
        else:
            self._problems.append(f'Node "{name}": its position must be two numbers, not {quoted(position)}.')

    def leg(
        self,
        tail: str,
        head: str,
        times: Times,
        travel_times: Mapping[int, float],
        costs: Sequence[float] = (),
        *,
        name: str = "",
    ) -> None:
        """Let an arc be entered at these times. `travel_times` maps steps to weights.

        Arcs with the same ends and another `name` are parallel arcs.
        """
        place = f'Arc "{tail}" → "{head}"'
        arc = self._arcs.setdefault((self._index(tail), self._index(head), str(name)), len(self._arcs))
        if not (isinstance(travel_times, Mapping) and _are_numbers(travel_times.values())):
            self._problems.append(
                f"{place}: travel times must map steps to weights, as in {{2: 0.5, 3: 0.5}}; "
                f"found {quoted(travel_times)}."
            )
        elif all(self._is_whole(place, "a travel time", steps, 1) for steps in travel_times):
            longest = max((int(steps) for steps, weight in travel_times.items() if weight), default=0)
            self._put(self._legs, place, arc, times, (self._pool.add(travel_times), costs), longest)

    def wait(self, node: str, times: Times, costs: Sequence[float] = (), *, steps: int = 1) -> None:
        """Offer a wait at a node, starting at these times."""
        place = f'Wait at node "{node}"'
        if self._is_whole(place, "its length", steps, 1):
            self._put(self._waits, place, self._index(node), times, (steps, costs), int(steps))

    def penalty(self, node: str, times: Times, costs: Sequence[float]) -> None:
        """Charge for arriving at these times, when the node is the destination."""
        self._put(self._penalties, f'Penalty at node "{node}"', self._index(node), times, (0, costs), 0)

    def build(self, *, origin: str, destination: str, horizon: int | None = None, **details: Any) -> Network:
        """The network. The horizon is by default just long enough; `details` are fields of Network."""
        horizon = self._last_time + 1 if horizon is None else horizon
        if not isinstance(horizon, numbers.Integral):
            raise InputError(f"The horizon must be a whole number of steps, not {quoted(horizon)}.")
        horizon = int(horizon)
        nodes, arcs, costs = len(self._nodes), len(self._arcs), len(self._cost_names)
        check_size(nodes, arcs, horizon, costs)
        latest = max((time for _, time in (*self._legs, *self._waits, *self._penalties)), default=0)
        problems = list(self._problems)
        if latest >= horizon:
            problems.append(f"Step {latest} is past the horizon, which ends at {horizon - 1}.")
        if problems:
            raise InputError(problems)
        tables = []
        for entries, rows, blank in (
            (self._legs, arcs, -1),
            (self._waits, nodes, 0),
            (self._penalties, nodes, 0),
        ):
            values, amounts = np.full((rows, horizon), blank, np.int32), np.zeros((costs, rows, horizon))
            for (row, time), (value, amount) in entries.items():
                values[row, time], amounts[:, row, time] = value, amount
            tables.append((values, amounts))
        if nodes and len(self._positions) == nodes:
            details.setdefault("positions", np.array([self._positions[name] for name in self._nodes], float))
        if any(name for _, _, name in self._arcs):
            details.setdefault("arc_names", tuple(name for _, _, name in self._arcs))
        return Network(
            nodes=tuple(self._nodes),
            tails=np.array([tail for tail, _, _ in self._arcs], np.int32),
            heads=np.array([head for _, head, _ in self._arcs], np.int32),
            distributions=self._pool.freeze(),
            legs=tables[0][0],
            cost_names=self._cost_names,
            costs=tables[0][1],
            wait_steps=tables[1][0],
            wait_costs=tables[1][1],
            penalties=tables[2][1],
            origin=str(origin),
            destination=str(destination),
            **details,
        )

    def _index(self, name: str) -> int:
        return self._nodes.setdefault(str(name), len(self._nodes))

    def _is_whole(self, place: str, what: str, value: float, least: int) -> bool:
        fits = is_whole_in(value, least, MAX_HORIZON)
        if not fits:
            self._problems.append(
                f"{place}: {what} must be in whole steps from {least} to {MAX_HORIZON:,}, "
                f"not {quoted(value)}."
            )
        return fits

    def _put(
        self,
        entries: dict[tuple[int, int], tuple[int, Sequence[float]]],
        place: str,
        row: int,
        times: Times,
        entry: tuple[int, Sequence[float]],
        length: int,
    ) -> None:
        if not (_are_numbers(entry[1]) and len(entry[1]) == len(self._cost_names)):
            self._problems.append(
                f"{place}: the costs must be a list with one number for each of {list(self._cost_names)}, "
                f"not {quoted(entry[1])}."
            )
            return
        for time in times if isinstance(times, Iterable) and not isinstance(times, str) else [times]:
            if not self._is_whole(place, "a time", time, 0):
                return
            if (row, time) in entries:
                self._problems.append(f"{place}: step {time} is given twice.")
            entries[row, int(time)] = entry[0], tuple(entry[1])
            self._last_time = max(self._last_time, int(time) + length)


def _are_numbers(values: object) -> bool:
    listed = isinstance(values, Collection) and not isinstance(values, Mapping)
    return listed and all(
        isinstance(value, (int, float, numbers.Real)) for value in cast("Collection[object]", values)
    )
