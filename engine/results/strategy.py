"""Strategies (Definitions 1 to 3): one choice for each node and time, and what follows from them."""

import itertools
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError, NoRouteError
from engine.model.checks import is_whole_in, quoted
from engine.model.criteria import Criterion, time_value
from engine.model.network import Network
from engine.model.trip import Trip
from engine.model.validation import known_arc, whole_step
from engine.results.evaluation import NO_CHOICE, WAIT, follow
from engine.results.pareto import TOLERANCE


class Decision(NamedTuple):
    """At `node` at `time`, take `arc`, or wait if it is None. The traveller is there with `probability`."""

    node: str
    time: int
    arc: int | None
    probability: float


class Rule(NamedTuple):
    """At `node`, at every possible time from `first` to `last`, take `arc`, or wait if it is None.

    `probability` is the sum over those times, so a wait counts once for each step.
    """

    node: str
    first: int
    last: int
    arc: int | None
    probability: float


class Strategy:
    """A feasible strategy. Get one from a point of a front, `from_path` or `from_decisions`."""

    def __init__(self, trip: Trip, nodes: Ints, choices: Ints) -> None:
        """`choices[row, time]` is an arc, WAIT or NO_CHOICE for the node `nodes[row]`."""
        self.network = trip.network
        self.origin = trip.network.nodes[trip.origin]
        self.destination = trip.network.nodes[trip.destination]
        self.departure = trip.departure
        self._nodes, self._choices = nodes, choices
        self._flow = follow(trip, nodes, choices)

    def __repr__(self) -> str:
        route = " → ".join(self.path) if self.path else f"{self.origin} to {self.destination}, time-adaptive"
        return f"<Strategy {route}>"

    @classmethod
    def from_path(
        cls, network: Network, path: Sequence[str] | Sequence[int], *, departure: int | None = None
    ) -> "Strategy":
        """Follow a loopless path without waiting. Give node names, or arc indices as integers."""
        if not isinstance(path, Iterable):
            raise InputError(f"A path is a list of node names or arc indices, not {quoted(path)}.")
        items = list(path)
        named = all(isinstance(item, str) for item in items)
        if named:
            arcs = [_only_arc(network, str(tail), str(head)) for tail, head in itertools.pairwise(items)]
        else:
            arcs = [known_arc(network, arc) for arc in items]
        if not arcs:
            raise InputError("A path needs at least one arc.")
        tails, heads = network.tails[arcs], network.heads[arcs]
        if (tails[1:] != heads[:-1]).any() or len({*tails, heads[-1]}) <= len(arcs):
            hint = "" if named else ' Numbers are arc indices; write node names as text, such as "7".'
            raise InputError(f"The arcs of a path must follow each other, and no node may come twice.{hint}")
        trip = Trip.of(network, network.nodes[tails[0]], network.nodes[heads[-1]], departure)
        return cls(trip, tails, np.repeat(np.array(arcs, np.int32)[:, None], network.horizon, axis=1))

    @classmethod
    def from_decisions(
        cls,
        network: Network,
        decisions: Mapping[tuple[str, int], str | int | None] | Sequence[Decision],
        *,
        origin: str | None = None,
        destination: str | None = None,
        departure: int | None = None,
    ) -> "Strategy":
        """Map (node, time) to the next node's name, an arc's index, or None to wait.

        What another strategy's `decisions()` gives will do too.
        """
        if isinstance(decisions, Sequence) and all(isinstance(one, Decision) for one in decisions):
            decisions = {(one.node, one.time): one.arc for one in decisions}
        if not isinstance(decisions, Mapping) or not all(
            isinstance(state, tuple) and len(state) == 2 for state in decisions
        ):
            raise InputError('Each decision needs a node and a time as its key, as in {("a", 0): "b"}.')
        rows = {name: row for row, name in enumerate(dict.fromkeys(name for name, _ in decisions))}
        choices = np.full((len(rows), network.horizon), NO_CHOICE, np.int32)
        for (name, time), choice in decisions.items():
            if not is_whole_in(time, 0, network.horizon - 1):
                raise InputError(
                    f'The decision at node "{name}" has the time {quoted(time)}, not a step of the horizon.'
                )
            if isinstance(choice, str):
                choice = _only_arc(network, name, choice)
            elif choice is not None and network.arc_ends(known_arc(network, choice))[0] != str(name):
                raise InputError(f'Arc {choice} does not leave node "{name}".')
            choices[rows[name], int(time)] = WAIT if choice is None else choice
        nodes = np.array([network.node_index(name) for name in rows], np.int32)
        return cls(Trip.of(network, origin, destination, departure, waiting=True), nodes, choices)

    def value(self, criterion: str | Criterion) -> float:
        """The strategy's value under one criterion. Travel time is in steps from the departure."""
        criterion, flow = Criterion.parse(criterion).fitted(self.network), self._flow
        if criterion.cost is not None:
            cost = self.network.cost_index(criterion.cost)
            return float((flow.worst if criterion.worst_case else flow.expected)[cost])
        return time_value(criterion, self.arrivals(), self.departure)

    def values(self) -> dict[str, float]:
        """The values of the paper's criteria: "MET", "MMT", "MEC:<cost name>", "MMC:<cost name>"."""
        return {str(criterion): self.value(criterion) for criterion in Criterion.all_for(self.network)}

    def arrivals(self) -> dict[int, float]:
        """Time step → probability of reaching the destination then, for every possible time."""
        times = np.flatnonzero(self._flow.reached[-1])
        return dict(zip(times.tolist(), self._flow.probability[-1, times].tolist(), strict=True))

    def chance_by(self, time: float) -> float:
        """The probability of arriving at this time step or earlier. It is 1 only if that is certain."""
        if not isinstance(time, numbers.Real) or math.isnan(time):
            hint = " network.time_step() finds the step of a clock time." if ":" in str(time) else ""
            raise InputError(f"The time must be a step, not {quoted(time)}.{hint}")
        arrivals = self.arrivals()
        if max(arrivals) <= time:
            return 1.0
        in_time = math.fsum(probability for step, probability in arrivals.items() if step <= time)
        return min(in_time, 1 - TOLERANCE)

    def decisions(self) -> list[Decision]:
        """The choice at every (node, time) that can occur, by time."""
        names = self.network.nodes
        columns = (column.tolist() for column in self._visits)
        return [
            Decision(names[node], time, None if choice == WAIT else choice, probability)
            for node, time, choice, probability in zip(*columns, strict=True)
        ]

    def rules(self) -> list[Rule]:
        """The decisions, merged where a node keeps its choice. Nodes come in order of first visit."""
        by_node: dict[str, list[Decision]] = {}
        for decision in self.decisions():
            by_node.setdefault(decision.node, []).append(decision)
        runs = (list(run) for own in by_node.values() for _, run in itertools.groupby(own, lambda d: d.arc))
        return [
            Rule(run[0].node, run[0].time, run[-1].time, run[0].arc, sum(d.probability for d in run))
            for run in runs
        ]

    def arc_use(self) -> dict[int, float]:
        """Arc → probability that it is used. A strategy that can loop counts every passage."""
        _, _, choices, probability = self._visits
        moves = choices != WAIT
        use = np.bincount(choices[moves], probability[moves])
        return {int(arc): float(use[arc]) for arc in np.unique(choices[moves])}

    def whereabouts(self, time: int) -> tuple[dict[str, float], dict[int, float]]:
        """Where the traveller may be at a time: node → probability, and arc → probability."""
        network, time = self.network, whole_step(time)
        at_nodes = {self.destination: float(self._flow.probability[-1, : max(time + 1, 0)].sum())}
        if time < self.departure:
            at_nodes[self.origin] = 1.0
        on_arcs: dict[int, float] = {}
        longest = max(network.distributions.longest.max(), network.wait_steps[self._nodes].max())
        recent = slice(*np.searchsorted(self._visits[1], [time - longest, time + 1]))
        for node, left, choice, probability in zip(*(c[recent].tolist() for c in self._visits), strict=True):
            if left == time or (choice == WAIT and left + network.wait_steps[node, left] > time):
                at_nodes[network.nodes[node]] = at_nodes.get(network.nodes[node], 0.0) + probability
            elif choice != WAIT:
                share = sum(
                    p for steps, p in network.travel_times(choice, left).items() if left + steps > time
                )
                on_arcs[choice] = on_arcs.get(choice, 0.0) + probability * share
        return {k: p for k, p in at_nodes.items() if p > 0}, {k: p for k, p in on_arcs.items() if p > 0}

    @cached_property
    def arcs(self) -> tuple[int, ...] | None:
        """The arcs in order if the strategy is a path (waits aside), else None."""
        return as_path(self.network, self.network.node_index(self.origin), list(self.arc_use()))

    @property
    def path(self) -> tuple[str, ...] | None:
        """The node names in order if the strategy is a path (waits aside), else None."""
        if self.arcs is None:
            return None
        return self.origin, *(self.network.arc_ends(arc)[1] for arc in self.arcs)

    @cached_property
    def _visits(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Node, time, choice and probability of every decision that can occur, by time."""
        times, rows = np.nonzero(self._flow.reached[:-1].T)
        return (
            self._nodes[rows],
            times.astype(np.int32),
            self._choices[rows, times],
            self._flow.probability[rows, times],
        )


def as_path(network: Network, origin: int, arcs: Sequence[int]) -> tuple[int, ...] | None:
    """The arcs that a feasible strategy uses, put in order; None if it leaves a node in two ways."""
    leaving = {int(network.tails[arc]): arc for arc in arcs}
    if len(leaving) < len(arcs):
        return None
    path = [leaving[origin]]
    while len(path) < len(arcs):
        path.append(leaving[int(network.heads[path[-1]])])
    return tuple(path)


def _only_arc(network: Network, tail: str, head: str) -> int:
    arcs = network.arcs_between(tail, head)
    if not arcs:
        raise NoRouteError(f'There is no arc from "{tail}" to "{head}".')
    if len(arcs) > 1:
        raise InputError(
            f'The arcs {arcs} all lead from "{tail}" to "{head}". Give an index in place of names.'
        )
    return arcs[0]
