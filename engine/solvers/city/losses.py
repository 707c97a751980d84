"""Bounds on expected time and on punctuality, from bounds on a loss on arrival.

For expected time, the loss is the time of arrival, up to a *cap*. For punctuality, it is 1 after the
deadline. Each bound gives back what the search may have overlooked: the tolerance of its dominance rule, its
rounding, and the risk of being somewhere earlier than it reckons with.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from engine.arrays import Flags, Floats, Ints, Longs
from engine.model.criteria import CHANCE_TOLERANCE, MET, Criterion
from engine.results.pareto import FAR, TINY, TOLERANCE
from engine.solvers.city import curves
from engine.solvers.city.earliest import earliest_times
from engine.solvers.city.envelopes import Answer, Question, bound_losses
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import OutOfScopeError, Scope
from engine.solvers.run import Run

Guess = Callable[[Floats, Callable[[int], tuple[int, ...]]], None]
"""Gets the rows of a floor, and a function from a row to a walk that may come near it."""

_CAP_DEVIATIONS = 2.0
"""The cap lies so many standard deviations after the expected arrival, where few trips feel it."""
_BAND_DEVIATIONS = 8.0
"""One search serves the points whose times lie within so many standard deviations."""


class LossBounds:
    """Times are in steps from the departure, and points are (time, cost). The bounds hold for `scope`.

    A search that takes the run past `most_effort` proves only what it has by then.
    """

    def __init__(
        self,
        roads: Roads,
        scope: Scope,
        deviation: float,
        aim: float,
        run: Run,
        most_effort: float = math.inf,
    ) -> None:
        self._roads, self._scope, self._run, self._deviation = roads, scope, run, deviation
        self._departure, self._risk, self._tolerance = roads.trip.departure, aim / 40, aim / 4
        self._earliest_by_risk: dict[float, Ints] = {}
        self._most_effort = most_effort

    def mean_times(self, cost: Criterion, points: Floats, is_open: Flags, share: float) -> Iterator[Floats]:
        """Floors for expected time against a cost, which together come within `share` of the points.

        `is_open` tells, from the cheapest point on, whether the corner above it still needs a proof.
        """
        times, costs = points[::-1].T
        base, begin = self._least(cost), 0
        levels = np.maximum(costs * (1 - share) - base, 0)
        while is_open[begin:].any():
            begin += int(np.argmax(is_open[begin:]))
            in_band = times >= times[begin] - _BAND_DEVIATIONS * self._deviation
            end = int(np.flatnonzero(in_band & is_open)[-1]) + 1
            budget = levels[end] if end < len(times) else np.inf
            useful = np.append(0.0, levels[begin + 1 : end]), times[begin:end] * (1 - share)
            answer = self._for_time(self._cap(times[begin]), self._budgeted(cost), budget, useful)
            yield np.column_stack([answer.losses, np.minimum(answer.costs + base, FAR)])
            begin = end

    def weighted(self, cost: Criterion | None, price: float, best: float) -> Floats:
        """For each first arc, a bound on expected time plus `price` × cost. Some route has `best`."""
        roads, charged = self._roads, (cost, price) if cost is not None and price > 0 else None
        fixed = price * self._least(cost) if cost is not None else 0.0
        answer = self._for_time(self._cap(1.02 * best - fixed), self._free, np.inf, None, charged)
        first_arcs = roads.leaving.arc[slice(*roads.leaving.start[roads.trip.origin :][:2])]
        counts = (answer.costs == 0) & ((answer.arcs == first_arcs[:, None]) | (answer.arcs < 0))
        return np.asarray(fixed + np.where(counts, answer.losses, np.inf).min(axis=1))

    def least_lateness(self, deadline: int, about: float, guess: Guess | None = None) -> float:
        """A bound on the chance of arriving after the deadline. It is sharp if that is `about` so much."""
        answer = self._for_chance(deadline, about, self._free, np.inf, None)
        losses = np.where(answer.costs == 0, answer.losses, np.inf)
        if guess:
            best = int(losses.argmin())
            guess(np.array([[losses[best], FAR]]), lambda _row: answer.walk(best))
        return float(losses.min())

    def lateness(self, deadline: int, cost: Criterion, points: Floats, share: float, guess: Guess) -> Floats:
        """A floor for the chance of arriving after the deadline against a cost, below the dearest point."""
        (chances, costs), base = points[::-1].T, self._least(cost)
        levels = np.maximum(costs * (1 - share) - base, 0)
        useful = np.append(0.0, levels[1:]), chances * (1 - share)
        about = chances[max(len(chances) - 2, 0)]
        answer = self._for_chance(deadline, about, self._budgeted(cost), levels[-1], useful)
        floor = np.column_stack([answer.losses, answer.costs + base])
        guess(floor, answer.walk)
        return floor

    def cost_of_punctuality(self, deadline: int, tail: float, cost: Criterion, most: float) -> float:
        """A bound, of at most `most`, on the cost of being late with a chance of at most `tail`."""
        base, tail = self._least(cost), tail + 2 * CHANCE_TOLERANCE
        useful = np.zeros(1), np.array([tail * 1.001])
        answer = self._for_chance(deadline, tail, self._budgeted(cost), max(most - base, 0), useful)
        return float((answer.costs[answer.losses <= tail] + base).min(initial=most))

    def lateness_by_departure(
        self, deadline: int, about: float, budget: tuple[Criterion, float] | None
    ) -> Floats:
        """[steps after the departure] → a bound on the chance of being late when leaving then.

        A budget is a cost, and the most that a route may have of it.
        """
        costs, spare = self._free, np.inf
        if budget is not None:
            cost, most = budget
            costs, spare = self._budgeted(cost), max(most - self._least(cost), 0) + TOLERANCE * most + TINY
        return self._for_chance(deadline, about, costs, spare, None).envelope(self._roads.trip.origin)

    def travel_times(self, about: float) -> Callable[[int, Longs], Floats]:
        """Gives for a node and steps a bound on the whole travel time. It holds in a route's mean."""
        envelope = self._for_time(self._cap(about), self._free, np.inf, None).envelope
        earliest = self._earliest(self._risk)
        return lambda node, times: np.take(envelope(node), times - earliest[node], mode="clip")

    @property
    def _free(self) -> Floats:
        return np.zeros(self._roads.network.arc_count)

    def _least(self, cost: Criterion) -> float:
        return self._roads.all_day(cost).least + self._roads.least_penalty(cost)

    def _cap(self, time: float) -> int:
        steps = self._roads.network.horizon - self._departure
        return math.ceil(min(time + _CAP_DEVIATIONS * self._deviation + 1, steps))

    def _earliest(self, risk: float) -> Ints:
        if risk not in self._earliest_by_risk:
            roads = self._roads
            self._earliest_by_risk[risk] = earliest_times(roads, self._deviation, risk, roads.network.horizon)
        return self._earliest_by_risk[risk]

    def _rounding(self, steps: int) -> float:
        return self._roads.rounding(steps, loopless=self._scope <= Scope.PATHS)

    def _budgeted(self, cost: Criterion) -> Floats:
        """[arc] → its reduced cost, for a search that holds every single trip to a budget."""
        if self._scope > Scope.of_budget(cost):
            raise OutOfScopeError(f"A budget on {cost} does not bind each trip of {self._scope.name}.")
        return np.asarray((self._roads.all_day(cost).weights + self._potential(cost)).clip(0))

    def _potential(self, cost: Criterion) -> Floats:
        """[arc] → what to add to its cost, so that a path's add up to its excess over the cheapest one."""
        network, before = self._roads.network, self._roads.all_day(cost).before.distance
        known = np.isfinite(before[network.tails] + before[network.heads])
        return np.subtract(before[network.tails], before[network.heads], where=known, out=self._free + np.inf)

    def _for_time(
        self,
        cap: int,
        costs: Floats,
        budget: float,
        useful: tuple[Floats, Floats] | None,
        charged: tuple[Criterion, float] | None = None,
    ) -> Answer:
        """The answer, with bounds on the expected time as its losses. Its envelopes end with the cap."""
        roads, earliest = self._roads, self._earliest(self._risk)
        soonest = min(int(earliest[roads.trip.destination]) - self._departure, cap)
        kept, lost, stretch = max(1 - self._rounding(cap), 1e-9), self._risk * cap, 1 + self._tolerance
        if useful is not None:
            useful = useful[0], ((useful[1] * stretch + lost - soonest) / kept).clip(0)
        tolerances = self._tolerance * roads.all_day(MET).weights
        question = self._question(earliest, cap - soonest, costs, budget, useful, tolerances, self._free)
        if charged is not None:
            cost, price = charged
            charges = price * self._potential(cost)
            question = question._replace(charges=charges, price=price, first_row=roads.first_cost_row(cost))
        answer = bound_losses(
            roads, question, np.arange(cap - soonest, dtype=float), self._run, self._most_effort
        )

        def time(losses: Floats) -> Floats:
            return np.asarray((losses * kept + soonest - lost).clip(0) / stretch)

        return answer._replace(
            losses=time(answer.losses),
            envelope=lambda node: time(np.append(answer.envelope(node), cap - soonest)),
        )

    def _for_chance(
        self, deadline: int, about: float, costs: Floats, budget: float, useful: tuple[Floats, Floats] | None
    ) -> Answer:
        """The answer, with bounds on the chance of being late as its losses and its envelope."""
        roads, about = self._roads, max(about, CHANCE_TOLERANCE)
        deadline = min(deadline, roads.network.horizon - 1)
        steps, earliest = max(deadline - self._departure + 1, 1), self._earliest(self._risk * about)
        kept = max(1 - self._tolerance / 2 - self._rounding(steps), 1e-9)
        lost = (self._risk + self._tolerance / 2) * about + curves.LEAST * steps
        if useful is not None:
            useful = useful[0], (useful[1] + lost) / kept
        shares = self._tolerance / 2 * (self._roads.shortest / steps).clip(0, 1)
        question = self._question(earliest, 1, costs, budget, useful, shares * about, shares)
        on_time = np.zeros(max(deadline + 1 - int(earliest[roads.trip.destination]), 0))
        answer = bound_losses(roads, question, on_time, self._run, self._most_effort)

        def chance(losses: Floats) -> Floats:
            return np.asarray((losses * kept - lost).clip(0))

        return answer._replace(
            losses=chance(answer.losses),
            envelope=lambda node: chance(np.append(answer.envelope(node), np.ones(steps))[:steps]),
        )

    def _question(
        self,
        earliest: Ints,
        ceiling: float,
        costs: Floats,
        budget: float,
        useful: tuple[Floats, Floats] | None,
        tolerances: Floats,
        shares: Floats,
    ) -> Question:
        # A strategy can keep a poor label for the days on which it is the best.
        if useful is None or self._scope == Scope.STRATEGIES:
            useful = np.zeros(1), np.array([float(ceiling)])
        levels, losses = (np.ascontiguousarray(own) for own in (useful[0], useful[1].clip(0, ceiling)))
        costs, waiting = np.where(np.isfinite(self._roads.shortest), costs, np.inf), self._roads.trip.waiting
        return Question(
            earliest, float(ceiling), costs, float(budget), levels, losses,
            self._free, 0.0, 0, tolerances, shares, waiting,
        )  # fmt: skip
