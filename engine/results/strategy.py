"""Strategies (Definitions 1 to 3): one choice for each node and time, and what follows from them."""

import itertools
import math
import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.errors import InputError, NoRouteError
from engine.kernels.tables import LegTables
from engine.model.ban_messages import broken_rule
from engine.model.checks import is_whole_in, quoted
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.model.periods import spans
from engine.model.trip import Trip, Waiting
from engine.model.validation import known_arc, whole_step
from engine.results.evaluation import (
    NO_CHOICE,
    WAIT,
    Decisions,
    Flow,
    Outcome,
    along_path,
    check_terminals,
    follow,
    windows,
)
from engine.results.pareto import TOLERANCE
from engine.results.path_evaluation import PathEvaluator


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

    leeway: int = 0
    """For a route from `latest_departure`: no departure that is more steps later will do."""

    def __init__(self, trip: Trip, nodes: Ints, choices: Ints, times: Ints | None = None) -> None:
        """At `nodes[i]` at `times[i]`, take the arc `choices[i]`, or WAIT.

        Without times, the choices are the arcs of a path, or else a table [i, time] with NO_CHOICE for none.
        """
        self.network = trip.given
        self.origin = trip.network.nodes[trip.origin]
        self.destination = trip.network.nodes[trip.destination]
        self.departure = trip.departure
        if choices.ndim == 2:
            rows, steps = np.nonzero(choices != NO_CHOICE)
            nodes, choices, times = nodes[rows], choices[rows, steps], steps.astype(np.int32)
        self._trip, self._choices = trip, choices
        self._decisions = None if times is None else Decisions(nodes, times, choices)
        self._outcome = self._evaluate()

    def _evaluate(self) -> Outcome:
        """A path by period can have a million states, so they are listed only when they are needed."""
        if not self._is_path_by_period:
            return self._flow.outcome
        network = self._trip.network
        check_terminals(self._trip, network.tails[self._choices])
        return PathEvaluator(self._trip, LegTables.of(network)).outcome(self._choices.tolist())

    @property
    def _is_path_by_period(self) -> bool:
        return self._decisions is None and self._trip.network.by_period

    @cached_property
    def _flow(self) -> Flow:
        return follow(self._trip, self._decisions or along_path(self._trip, self._choices))

    def __repr__(self) -> str:
        route = " → ".join(self.path) if self.path else f"{self.origin} to {self.destination}, time-adaptive"
        return f"<Strategy {route}>"

    @classmethod
    def from_path(
        cls, network: Network, path: Sequence[str] | Sequence[int], *, departure: int | None = None
    ) -> "Strategy":
        """Follow a loopless path without waiting. Give node names, or arc indices as integers.

        It must keep the network's bans, and may pass a junction twice to get round one.
        """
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
        hint = "" if named else ' Numbers are arc indices; write node names as text, such as "7".'
        no_path = InputError(f"The arcs of a path must follow each other, and no node may come twice.{hint}")
        if (tails[1:] != heads[:-1]).any() or heads[-1] in tails:
            raise no_path
        ends = network.nodes[tails[0]], network.nodes[heads[-1]]
        trip = Trip.of(network, *ends, departure, room=lambda _trip: network.extremes.worst_of(arcs))
        laid = trip.layout.followed(trip.origin, arcs) if trip.layout else arcs
        if len(laid) < len(arcs):
            raise NoRouteError(f"The route is not legal: {broken_rule(network, arcs, len(laid))}")
        if len(set(trip.network.tails[laid].tolist())) < len(laid):
            raise no_path
        return cls(trip, trip.network.tails[laid], np.array(laid, np.int32))

    @classmethod
    def from_decisions(
        cls,
        network: Network,
        decisions: Mapping[tuple[str, int], str | int | None] | Sequence[Decision],
        *,
        origin: str | None = None,
        destination: str | None = None,
        departure: int | None = None,
        waiting: bool | Waiting = True,
    ) -> "Strategy":
        """Map (node, time) to the next node's name, an arc's index, or None to wait.

        What another strategy's `decisions()` gives will do too. A `Waiting` replaces the network's waits.
        """
        listed: list[tuple[tuple[str, int], str | int | None]]
        if isinstance(decisions, Sequence) and all(isinstance(one, Decision) for one in decisions):
            listed = [((one.node, one.time), one.arc) for one in decisions]
        elif isinstance(decisions, Mapping) and all(
            isinstance(state, tuple) and len(state) == 2 for state in decisions
        ):
            listed = list(decisions.items())
        else:
            raise InputError('Each decision needs a node and a time as its key, as in {("a", 0): "b"}.')
        rows = []
        for (name, time), choice in listed:
            if not is_whole_in(time, 0, network.last_step):
                raise InputError(
                    f'The decision at node "{name}" has the time {quoted(time)}, not a step of the horizon.'
                )
            if isinstance(choice, str):
                choice = _only_arc(network, name, choice)
            elif choice is not None and network.arc_ends(known_arc(network, choice))[0] != str(name):
                raise InputError(f'Arc {choice} does not leave node "{name}".')
            rows.append((network.node_index(name), int(time), WAIT if choice is None else choice))

        def room(trip: Trip) -> int:
            last = max((time for _, time, _ in rows), default=0)
            return max(last - trip.departure, 0) + network.extremes.longest_move

        trip = Trip.of(network, origin, destination, departure, waiting or True, room)
        rows = rows if trip.layout else list({row[:2]: row for row in rows}.values())
        nodes, times, choices = np.array(rows, np.int32).reshape(-1, 3).T
        if trip.layout:
            nodes, times, choices = trip.layout.at_copies(nodes, times, choices)
        return cls(trip, nodes, choices, times)

    def value(self, criterion: str | Criterion) -> float:
        """The strategy's value under one criterion. Travel time is in steps from the departure."""
        criterion = Criterion.parse(criterion).fitted(self.network)
        value = self._outcome.value(self._trip, criterion)
        # It is NaN for a worst-case cost that changes on the way.
        return self._flow.outcome.value(self._trip, criterion) if np.isnan(value) else value

    def values(self) -> dict[str, float]:
        """The values of the paper's criteria: "MET", "MMT", "MEC:<cost name>", "MMC:<cost name>"."""
        return {str(criterion): self.value(criterion) for criterion in Criterion.all_for(self.network)}

    def arrivals(self) -> dict[int, float]:
        """Time step → probability of reaching the destination then, for every possible time."""
        return self._outcome.arrivals()

    def chance_by(self, time: float) -> float:
        """The probability of arriving at this time step or earlier. It is 1 only if that is certain."""
        return chance_by(self.arrivals(), time)

    def decisions(self) -> list[Decision]:
        """The choice at every (node, time) that can occur, by time.

        A state has two where it depends on the road that the traveller came by, because of a turn ban.
        """
        names = self.network.nodes
        columns = (column.tolist() for column in self._visits)
        return [
            Decision(names[node], time, None if choice == WAIT else choice, probability)
            for node, time, choice, probability in zip(*columns, strict=True)
        ]

    def to_frame(self) -> pd.DataFrame:
        """The `decisions` as a table, with their fields as its columns. A wait's arc is missing."""
        nodes, times, choices, probability = self._visits
        names = np.array(self.network.nodes, object)[nodes]
        arcs = pd.arrays.IntegerArray(choices.astype(np.int64), choices == WAIT)
        return pd.DataFrame({"node": names, "time": times, "arc": arcs, "probability": probability})

    def rules(self) -> list[Rule]:
        """The decisions, merged where a node keeps its choice. Nodes come in order of first visit."""
        if self._is_path_by_period:
            arcs, (firsts, lasts) = (
                self._trip.roads(self._choices).tolist(),
                windows(self._trip, self._choices),
            )
            ends = zip(arcs, firsts, lasts, strict=True)
            return [Rule(self.network.arc_ends(arc)[0], first, last, arc, 1.0) for arc, first, last in ends]
        nodes, times, choices, probability = self._visits
        _, first_visit, of_node = np.unique(nodes, return_index=True, return_inverse=True)
        # Where the choice at one time depends on the way in, each choice makes its own rules.
        twice = nodes[1:][(np.diff(nodes) == 0) & (np.diff(times) == 0)]
        order = np.lexsort((choices * np.isin(nodes, twice), first_visit[of_node]))
        nodes, times, choices = nodes[order], times[order], choices[order]
        begins = np.flatnonzero(np.append(True, (np.diff(nodes) != 0) | (np.diff(choices) != 0)))
        ends, sums = np.append(begins[1:], len(order)) - 1, np.add.reduceat(probability[order], begins)
        columns = (
            column.tolist() for column in (nodes[begins], times[begins], times[ends], choices[begins], sums)
        )
        return [
            Rule(self.network.nodes[node], first, last, None if choice == WAIT else choice, total)
            for node, first, last, choice, total in zip(*columns, strict=True)
        ]

    def arc_use(self) -> dict[int, float]:
        """Arc → how often a trip takes it, on average. Unless it can take it twice, that is a chance."""
        if self._decisions is None:
            passages = Counter(self._trip.roads(self._choices).tolist())
            return {arc: float(passages[arc]) for arc in sorted(passages)}
        _, _, choices, probability = self._visits
        moves = choices != WAIT
        use = np.bincount(choices[moves], probability[moves])
        return {int(arc): float(use[arc]) for arc in np.unique(choices[moves])}

    def whereabouts(self, time: int) -> tuple[dict[str, float], dict[int, float]]:
        """Where the traveller may be at a time: node → probability, and arc → probability."""
        network, time = self.network, whole_step(time)
        at_nodes = {self.destination: float(self._outcome.probabilities[self._outcome.times <= time].sum())}
        if time < self.departure:
            at_nodes[self.origin] = 1.0
        nodes, times, choices, probability = self._visits
        under_way = (times < time) & (self._latest_ends > time)
        for index in np.flatnonzero((times == time) | (under_way & (choices == WAIT))).tolist():
            name = network.nodes[nodes[index]]
            at_nodes[name] = at_nodes.get(name, 0.0) + float(probability[index])
        moves, pool = np.flatnonzero(under_way & (choices != WAIT)), network.distributions
        legs = network.legs[choices[moves], times[moves]]
        sizes = pool.start[legs + 1] - pool.start[legs]
        moves, outcomes = np.repeat(moves, sizes), spans(pool.start[legs], sizes)
        shares = (
            probability[moves] * pool.probabilities[outcomes] * (times[moves] + pool.steps[outcomes] > time)
        )
        arcs, of_outcome = np.unique(choices[moves], return_inverse=True)
        on_arcs = dict(zip(arcs.tolist(), np.bincount(of_outcome, shares).tolist(), strict=True))
        return {k: p for k, p in at_nodes.items() if p > 0}, {k: p for k, p in on_arcs.items() if p > 0}

    @cached_property
    def arcs(self) -> tuple[int, ...] | None:
        """The arcs in order if the strategy is a path (waits aside), else None."""
        used = self._choices if self._decisions is None else self._flow.visits.choices
        return as_path(self._trip, np.unique(used[used != WAIT]).tolist())

    @property
    def path(self) -> tuple[str, ...] | None:
        """The node names in order if the strategy is a path (waits aside), else None."""
        if self.arcs is None:
            return None
        return self.origin, *(self.network.arc_ends(arc)[1] for arc in self.arcs)

    @cached_property
    def _visits(self) -> tuple[Ints, Ints, Ints, Floats]:
        """Node, time, choice and probability of every decision that can occur, by time."""
        trip, (nodes, times, choices) = self._trip, self._flow.visits
        if trip.layout is None:
            return nodes, times, choices, self._flow.probabilities
        # One number for each state sorts far faster than three.
        sizes = int(times.max()) + 1, len(self.network.nodes), self.network.arc_count - WAIT
        states = np.ravel_multi_index((times, trip.junctions(nodes), trip.roads(choices) - WAIT), sizes)
        states, of_copy = np.unique(states, return_inverse=True)
        times, nodes, choices = (own.astype(np.int32) for own in np.unravel_index(states, sizes))
        choices += WAIT
        return nodes, times, choices, np.asarray(np.bincount(of_copy, self._flow.probabilities), float)

    @cached_property
    def _latest_ends(self) -> Ints:
        """For every decision that can occur, the latest time at which its move or wait ends."""
        network, (nodes, times, choices, _) = self.network, self._visits
        moves = network.distributions.longest[network.legs[np.maximum(choices, 0), times]]
        return times + np.where(choices == WAIT, network.wait_steps[nodes, times], moves)


def chance_by(arrivals: Mapping[int, float], time: float) -> float:
    """`Strategy.chance_by`, given a strategy's arrivals."""
    if not isinstance(time, numbers.Real) or math.isnan(time):
        hint = " network.time_step() finds the step of a clock time." if ":" in str(time) else ""
        raise InputError(f"The time must be a step, not {quoted(time)}.{hint}")
    if max(arrivals) <= time:
        return 1.0
    in_time = math.fsum(probability for step, probability in arrivals.items() if step <= time)
    return min(in_time, 1 - TOLERANCE)


def as_path(trip: Trip, arcs: Sequence[int]) -> tuple[int, ...] | None:
    """The roads that a feasible strategy uses, put in order; None if it leaves a node in two ways."""
    network = trip.network
    leaving = {int(network.tails[arc]): arc for arc in arcs}
    if len(leaving) < len(arcs):
        return None
    path = [leaving[trip.origin]]
    while len(path) < len(arcs):
        path.append(leaving[int(network.heads[path[-1]])])
    return tuple(trip.roads(path).tolist())


def _only_arc(network: Network, tail: str, head: str) -> int:
    arcs = network.arcs_between(tail, head)
    if not arcs:
        raise NoRouteError(f'There is no arc from "{tail}" to "{head}".')
    if len(arcs) > 1:
        raise InputError(
            f'The arcs {arcs} all lead from "{tail}" to "{head}". Give an index in place of names.'
        )
    return arcs[0]
