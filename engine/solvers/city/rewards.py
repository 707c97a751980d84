"""Bounds on expected time and on punctuality, from bounds on a reward for arriving.

For expected time, the reward is the number of steps by which the arrival precedes a *cap*. For punctuality,
it is 1 up to the deadline. Each bound gives back what the search may have overlooked: the tolerance of its
dominance rule, its rounding, and the risk of being somewhere earlier than it reckons with.
"""

import math
from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model.criteria import Criterion
from engine.results.pareto import FAR, TINY, TOLERANCE
from engine.solvers.city.earliest import earliest_times
from engine.solvers.city.envelopes import ROUNDING, Answer, Question, bound_rewards
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import OutOfScopeError, Scope
from engine.solvers.run import Run

_CAP_DEVIATIONS = 2.0
"""The cap lies so many standard deviations after the expected arrival, where few trips feel it."""
_BAND_DEVIATIONS = 8.0
"""One search serves the points whose times lie within so many standard deviations."""
_CHANCE_SLACK = 5e-4


class RewardBounds:
    """Times are in steps from the departure, and points are (time, cost). The bounds hold for `scope`."""

    def __init__(self, roads: Roads, scope: Scope, deviation: float, aim: float, run: Run) -> None:
        self._scope = scope
        self._roads, self._run, self._deviation = roads, run, deviation
        self._departure, self._risk, self._tolerance = roads.trip.departure, aim / 40, aim / 4
        self._earliest = earliest_times(roads, deviation, self._risk, roads.network.horizon)
        self._means = roads.all_day(Criterion(False))
        pool = roads.network.distributions
        self._surely = roads.least_of(pool.shortest.astype(float))
        self._rounding = ROUNDING * float(((np.diff(pool.start) + 3) / pool.mean).max()) / 2
        """The most that rounding errs for each step of travel, as a share of the greatest reward."""

    def mean_times(self, cost: Criterion, points: Floats, is_open: Flags, share: float) -> Iterator[Floats]:
        """Floors for expected time against a cost, which together come within `share` of the points.

        `is_open` tells, from the cheapest point on, whether the corner above it still needs a proof.
        """
        times, costs = points[::-1].T
        least, extra, begin = self._roads.all_day(cost).least, self._roads.least_penalty(cost), 0
        levels = np.maximum(costs * (1 - share) - least - extra, 0)
        while is_open[begin:].any():
            begin += int(np.argmax(is_open[begin:]))
            in_band = times >= times[begin] - _BAND_DEVIATIONS * self._deviation
            end = int(np.flatnonzero(in_band & is_open)[-1]) + 1
            cap, limit = self._cap(times[begin]), levels[end] if end < len(times) else np.inf
            lost, stretch = self._slack(cap)
            needs = (cap - lost - times[begin:end] * (1 - share) * stretch).clip(0)
            steps = np.append(0.0, levels[begin + 1 : begin + len(needs)])
            answer = self._for_time(
                cap, self._budgeted(cost), None, np.append(steps, limit), np.append(needs, np.inf)
            )
            found = cap - np.concatenate([answer.rewards, needs]) - lost
            floor = np.column_stack([found / stretch, np.concatenate([answer.costs, steps]) + least + extra])
            yield np.vstack([floor.clip(0), [0, min(limit + least + extra, FAR)]])
            begin = end

    def weighted(self, cost: Criterion | None, price: float, best: float) -> Floats:
        """For each first arc, a bound on expected time plus `price` × cost. Some route has `best`."""
        roads, charges, fixed = self._roads, None, 0.0
        if cost is not None and price > 0:
            charges, fixed = (
                price * self._reduced(cost),
                price * (roads.all_day(cost).least + roads.least_penalty(cost)),
            )
        cap = self._cap(1.02 * best - fixed)
        lost, stretch = self._slack(cap)
        answer = self._for_time(cap, np.zeros(roads.network.arc_count), charges, np.zeros(1), np.zeros(1))
        first_arcs = roads.leaving.arc[slice(*roads.leaving.start[roads.trip.origin :][:2])]
        rewards = np.array([answer.rewards[answer.arcs == arc].max(initial=0.0) for arc in first_arcs])
        return np.asarray(fixed + (cap - rewards - lost).clip(0) / stretch)

    def least_lateness(self, deadline: int) -> float:
        """A bound on the chance of arriving after the deadline."""
        answer, slack = self._for_chance(
            deadline, np.zeros(self._roads.network.arc_count), np.zeros(1), np.zeros(1)
        )
        return max(1 - float(answer.rewards.max(initial=0.0)) - slack, 0.0)

    def lateness(self, deadline: int, cost: Criterion, points: Floats, share: float) -> Floats:
        """A floor for the chance of arriving after the deadline against a cost."""
        base = self._roads.all_day(cost).least + self._roads.least_penalty(cost)
        limit = max(points[0, 1] * (1 - share) - base, 0) if points[0, 0] == 0 else np.inf
        answer, slack = self._for_chance(
            deadline, self._budgeted(cost), np.array([0, limit]), np.array([0, np.inf])
        )
        chances = 1 - np.append(answer.rewards, 0) - slack
        floor = np.column_stack([chances.clip(0), np.append(answer.costs, 0) + base])
        return np.vstack([floor, [0, min(limit + base, FAR)]])

    def cost_of_punctuality(self, deadline: int, tail: float, cost: Criterion, most: float) -> float:
        """A bound, of at most `most`, on the cost of being late with a chance of at most `tail`."""
        base = self._roads.all_day(cost).least + self._roads.least_penalty(cost)
        need = max(1 - tail - 2 * self._chance_slack(deadline), 0)
        levels, needs = np.array([0, max(most - base, 0)]), np.array([need, np.inf])
        answer, _ = self._for_chance(deadline, self._budgeted(cost), levels, needs)
        return float((answer.costs[answer.rewards > need] + base).min(initial=most)) if need else 0.0

    def punctuality(self, deadline: int, budget: tuple[Criterion, float] | None) -> Floats:
        """[steps after the departure] → a bound on the chance of being on time when leaving then.

        A budget is a cost, and the most that any path taken may have of it.
        """
        costs, levels, needs = np.zeros(self._roads.network.arc_count), np.zeros(1), np.zeros(1)
        if budget is not None:
            cost, most = budget
            spare = max(most - self._roads.all_day(cost).least - self._roads.least_penalty(cost), 0)
            costs, levels = self._budgeted(cost), np.array([0, spare + TOLERANCE * most + TINY])
            needs = np.array([0, np.inf])
        answer, slack = self._for_chance(deadline, costs, levels, needs)
        chances = np.full(self._steps_to(deadline), slack)
        chances[: len(answer.envelope)] += answer.envelope
        return chances

    def _cap(self, time: float) -> int:
        return min(
            math.ceil(time + _CAP_DEVIATIONS * self._deviation) + 1,
            self._roads.network.horizon - self._departure,
        )

    def _slack(self, cap: int) -> tuple[float, float]:
        """A true expected time is at least (the one found - the first number) / the second."""
        greatest = max(cap + self._departure - int(self._earliest[self._roads.trip.destination]), 0)
        return self._risk * cap, 1 + self._tolerance + self._rounding * greatest

    def _chance_slack(self, deadline: int) -> float:
        return self._risk + _CHANCE_SLACK + 2 * self._rounding * self._steps_to(deadline)

    def _steps_to(self, deadline: int) -> int:
        return max(deadline - self._departure + 1, 1)

    def _budgeted(self, cost: Criterion) -> Floats:
        """The reduced costs, for a search that holds every single trip to a budget."""
        if self._scope > Scope.of_budget(cost):
            raise OutOfScopeError(f"A budget on {cost} does not bind each trip of {self._scope.name}.")
        return self._reduced(cost)

    def _reduced(self, cost: Criterion) -> Floats:
        """[arc] → its reduced cost. A path's add up to what it costs more than the cheapest one."""
        network, distances = self._roads.network, self._roads.all_day(cost)
        before = distances.before.distance
        known = np.isfinite(before[network.tails] + distances.weights) & self._roads.usable
        through = np.where(known, before[network.tails] + distances.weights, np.inf)
        return np.asarray((through - np.where(known, before[network.heads], 0)).clip(0))

    def _for_time(
        self, cap: int, costs: Floats, charges: Floats | None, levels: Floats, needs: Floats
    ) -> Answer:
        end = self._departure + cap
        lightest = self._means if charges is None else self._roads.distances(self._means.weights + charges)
        latest = self._latest(end - 1, lightest.after.distance)
        tolerances = self._tolerance * self._means.weights
        rewards = end - np.arange(self._earliest[self._roads.trip.destination], end)
        return self._search(latest, costs, charges, tolerances, levels, needs, rewards.astype(float))

    def _for_chance(
        self, deadline: int, costs: Floats, levels: Floats, needs: Floats
    ) -> tuple[Answer, float]:
        """The answer, and by how much the true chance of being on time may exceed its rewards."""
        deadline = min(deadline, self._roads.network.horizon - 1)
        latest = self._latest(deadline, self._roads.distances(self._surely).after.distance)
        tolerances = _CHANCE_SLACK / 2 * self._surely / self._steps_to(deadline)
        rewards = np.ones(max(deadline + 1 - int(self._earliest[self._roads.trip.destination]), 0))
        return self._search(
            latest, costs, None, tolerances.clip(0, _CHANCE_SLACK / 2), levels, needs, rewards
        ), self._chance_slack(deadline)

    def _latest(self, last: int, ahead: Floats) -> Ints:
        return np.asarray(np.ceil(last - ahead).clip(-1), np.int32)

    def _search(
        self,
        latest: Ints,
        costs: Floats,
        charges: Floats | None,
        tolerances: Floats,
        levels: Floats,
        needs: Floats,
        rewards: Floats,
    ) -> Answer:
        charges = np.zeros(len(costs)) if charges is None else charges
        costs = np.where(np.isfinite(charges + tolerances), costs, np.inf)
        if (
            self._scope == Scope.STRATEGIES
        ):  # They can keep a poor label for the days on which it is the best.
            needs = np.where(needs < np.inf, 0.0, np.inf)
        question = Question(
            self._earliest,
            latest,
            costs,
            charges.clip(0, 1e30),
            tolerances,
            levels,
            needs,
            self._roads.trip.waiting,
        )
        return bound_rewards(self._roads, question, rewards, self._run)
