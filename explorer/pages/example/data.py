"""What the running example's lesson shows. The engine computes all of it."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import engine
from engine import Front, Network, Routing, Strategy
from explorer import text
from explorer.figures.two_phase_scenes import Values
from explorer.session.solve_settings import Settings
from explorer.session.worked import State, Worked, work
from explorer.text.recursion import state_name
from sample_networks import SAMPLES

SAMPLE = "running-example"
CRITERIA = SAMPLES[SAMPLE].criteria
LAMBDAS = sorted({tenths / 10 for tenths in range(1, 41)} | {4 / 3})
"""The weights on c1 that the reader can try. They include each at which two paths tie for the best."""


class Leg(NamedTuple):
    """An arc at one leaving time: an entry of Table 1. `arrivals` maps times to probabilities."""

    arc: int
    tail: str
    head: str
    time: int
    arrivals: dict[int, float]
    costs: Values


class Journey(NamedTuple):
    """One way in which a trip can go. `costs` holds those of its legs, and then the penalty if any."""

    states: tuple[State, ...]
    probability: float
    costs: tuple[Values, ...]

    @property
    def total(self) -> Values:
        """The two costs of the whole trip."""
        return sum(first for first, _ in self.costs), sum(second for _, second in self.costs)


def network() -> Network:
    """The example network."""
    return SAMPLES[SAMPLE].load()


def legs(net: Network | None = None) -> list[Leg]:
    """Table 1, or the like of it for a changed network."""
    net = net or network()
    return [
        Leg(
            arc,
            *net.arc_ends(arc),
            time,
            {time + steps: p for steps, p in own.items()},
            _pair(net.costs[:, arc, time].tolist()),
        )
        for arc in range(net.arc_count)
        for time in range(net.horizon)
        if (own := net.travel_times(arc, time))
    ]


def penalties() -> dict[int, Values]:
    """Arrival time → the penalty at the destination, where there is one."""
    table = network().penalties[:, network().node_index(network().destination)]
    return {time: _pair(costs) for time, costs in enumerate(table.T.tolist()) if any(costs)}


@functools.cache
def strategies() -> tuple[Strategy, ...]:
    """Every strategy: the paths first, and each group by its first cost."""
    return tuple(sorted(engine.all_strategies(network()), key=lambda each: (not each.path, values(each))))


def paths() -> tuple[Strategy, ...]:
    """The strategies that are paths. They have the same indices as in `strategies`."""
    return tuple(strategy for strategy in strategies() if strategy.path)


def values(strategy: Strategy) -> Values:
    """A strategy's two expected costs."""
    return _pair([strategy.value(criterion) for criterion in CRITERIA])


def worst(strategy: Strategy) -> Values:
    """A strategy's two worst-case costs."""
    return _pair([strategy.value(f"MMC:{cost}") for cost in network().cost_names])


def best_paths(slope: float) -> list[Values]:
    """The points of the paths with the least λ × c1 + c2, where λ is `slope`."""
    costs = {point: round(slope * point[0] + point[1], 9) for point in map(values, paths())}
    return [point for point, cost in costs.items() if cost == min(costs.values())]


@functools.cache
def unsupported() -> list[Values]:
    """The points of the paths that are best for no λ."""
    found = {point for slope in LAMBDAS for point in best_paths(slope)}
    return [point for point in map(values, paths()) if point not in found]


def detour() -> Strategy:
    """The strategy that always goes the same way, and yet is no path."""
    return next(each for each in strategies() if not each.path and len(ways(each)) == 1)


@functools.cache
def front(routing: Routing = "a-priori", method: str = "auto", price: float | None = None) -> Front:
    """An exact front. With a `price`, the traveller may wait anywhere, and each step costs that much."""
    waiting = False if price is None else engine.Waiting(price)
    return engine.solve(network(), CRITERIA, routing=routing, waiting=waiting, method=method, epsilon=0)


@functools.cache
def worked(criterion: str) -> Worked:
    """The backward recursion for one criterion."""
    return work(network(), Settings.default(network()), criterion)


def hull_edge(own: Front, first: float) -> tuple[Values, Values]:
    """The two corners of a front's hull between which the first cost has this value."""
    corners = [point.values for point in own.hull]
    return next((left, right) for left, right in itertools.pairwise(corners) if left[0] <= first <= right[0])


def choices(strategy: Strategy) -> dict[State, Leg]:
    """The leg that a strategy takes in each state that can occur."""
    table = {(leg.arc, leg.time): leg for leg in legs()}
    return {(node, time): table[arc, time] for node, time, arc, _ in strategy.decisions() if arc is not None}


def outcomes(strategy: Strategy) -> list[Journey]:
    """Every way in which a trip by this strategy can go, earlier arrivals at each node first."""
    chosen, fines = choices(strategy), penalties()

    def follow(trip: Journey) -> Iterator[Journey]:
        node, time = trip.states[-1]
        if node == strategy.destination:
            yield trip._replace(costs=(*trip.costs, fines[time])) if time in fines else trip
            return
        leg = chosen[node, time]
        for arrival, chance in leg.arrivals.items():
            states = (*trip.states, (leg.head, arrival))
            yield from follow(Journey(states, trip.probability * chance, (*trip.costs, leg.costs)))

    return list(follow(Journey(((strategy.origin, strategy.departure),), 1.0, ())))


def nearest(wanted: Mapping[State, str], current: Strategy) -> int:
    """The index of the strategy that goes to these nodes next, and otherwise is most like the current one."""
    before = {state: leg.head for state, leg in choices(current).items()}

    def likeness(index: int) -> tuple[int, int]:
        own = {state: leg.head for state, leg in choices(strategies()[index]).items()}.items()
        return len(own & wanted.items()), len(own & before.items())

    return max(range(len(strategies())), key=likeness)


def chance(probability: float) -> str:
    """A probability with all the digits that a sum by hand needs: "12.5%"."""
    return text.percent(probability, 4)


def turns(strategy: Strategy) -> list[Leg]:
    """A strategy's legs in the states that offer a choice, in order of time."""
    offers = Counter((leg.tail, leg.time) for leg in legs())
    own = (leg for at, leg in choices(strategy).items() if offers[at] > 1)
    return sorted(own, key=lambda leg: leg.time)


def way(trip: Journey) -> str:
    """The nodes that a trip passes: "a–b–d"."""
    return "–".join(node for node, _ in trip.states)


def ways(strategy: Strategy) -> list[str]:
    """Each `way` that a trip by this strategy can go."""
    return list(dict.fromkeys(map(way, outcomes(strategy))))


def name(strategy: Strategy) -> str:
    """A fixed route as "a–b–d", and any other strategy by its turns: "a₀→b, b₁→d, b₃→c"."""
    if strategy.path:
        return "–".join(strategy.path)
    if len(ways(strategy)) == 1:
        return ways(strategy)[0]
    return ", ".join(f"{state_name(network(), (leg.tail, leg.time))}→{leg.head}" for leg in turns(strategy))


def _pair(amounts: list[float]) -> Values:
    return amounts[0], amounts[1]
