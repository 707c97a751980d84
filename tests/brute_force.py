"""Small random networks, and their fronts by listing every strategy in exact arithmetic.

Nothing here uses the engine, except to hand a finished case over to it.
"""

import itertools
import random
from dataclasses import dataclass
from fractions import Fraction

import engine

CRITERIA = ("MET", "MMT", "MEC:x", "MMC:x", "MEC:y", "MMC:y")
PAIRS = tuple(itertools.product(CRITERIA, repeat=2))


@dataclass
class Case:
    nodes: list
    arcs: list  # (tail, head)
    legs: dict  # (arc, time) -> ({steps: weight}, (x, y))
    waits: dict  # (node, time) -> (steps, (x, y))
    penalties: dict  # time -> (x, y)
    horizon: int
    departure: int

    @property
    def origin(self):
        return self.nodes[0]

    @property
    def destination(self):
        return self.nodes[-1]

    def network(self):
        builder = engine.NetworkBuilder(["x", "y"])
        for node in self.nodes:
            builder.node(node)
        for (arc, time), (outcomes, costs) in self.legs.items():
            builder.leg(*self.arcs[arc], time, outcomes, [float(cost) for cost in costs], name=str(arc))
        for (node, time), (steps, costs) in self.waits.items():
            builder.wait(node, time, [float(cost) for cost in costs], steps=steps)
        for time, costs in self.penalties.items():
            builder.penalty(self.destination, time, [float(cost) for cost in costs])
        return builder.build(
            origin=self.origin, destination=self.destination, horizon=self.horizon, departure=self.departure
        )


def random_case(seed, nodes=5, arcs=12, horizon=8, longest=3, gaps=0.12, waits=0.3, steady=False):
    """Any topology, with loops and parallel arcs. Few distinct costs make ties common.

    A `steady` case has one distribution and costs that change only once, so that prefixes are twins.
    """
    rng = random.Random(seed)
    names = [f"n{index}" for index in range(nodes)]
    ends = list(itertools.pairwise(names))
    while len(ends) < arcs:
        tail = rng.randrange(nodes - 1)
        ends.append((names[tail], names[min(max(tail + rng.randint(-2, 3), 0), nodes - 1)]))
    top, unit = rng.choice([1, 3, 9]), rng.choice([1, 1, Fraction(1, 10)])
    chance = rng.choice([1, 2, 2, 2])

    def costs():
        return rng.randint(0, top) * unit, rng.randint(0, top) * unit

    def outcomes():
        return {
            steps: rng.randint(1, 3) for steps in rng.sample(range(1, longest + 1), rng.randint(1, chance))
        }

    legs, usual = {}, outcomes()
    for arc in range(len(ends)):
        early, late, change = costs(), costs(), rng.randrange(horizon)
        for time in range(horizon):
            leg = (usual, early if time < change else late) if steady else (outcomes(), costs())
            if time + max(leg[0]) < horizon and (rng.random() >= gaps or (arc, time) == (0, 0)):
                legs[arc, time] = leg
    offers = {
        (node, time): (rng.choice([1, 1, 2]), costs())
        for node in names
        for time in range(horizon - 2)
        if rng.random() < waits
    }
    penalties = (
        {time: tuple(3 * cost for cost in costs()) for time in range(horizon)} if rng.random() < 0.5 else {}
    )
    return Case(names, ends, legs, offers, penalties, horizon, rng.choice([0, 0, 1]))


def _moves(case, node, time, waiting):
    """Each choice at a state: (arc or None, next node, {steps: weight}, costs)."""
    for arc, (tail, head) in enumerate(case.arcs):
        if tail == node and (arc, time) in case.legs:
            yield arc, head, *case.legs[arc, time]
    if waiting and (node, time) in case.waits:
        steps, costs = case.waits[node, time]
        yield None, node, {steps: 1}, costs


def strategies(case, adaptive, waiting):
    """Every strategy, as {(node, time): move}. An a priori one leaves each node by one arc."""

    def grow(chosen, pending, exits):
        if not pending:
            yield chosen
            return
        time, node = min(pending)
        for move in _moves(case, node, time, waiting):
            arc, head, outcomes, _ = move
            if not adaptive and arc is not None and exits.get(node, arc) != arc:
                continue
            later = set() if head == case.destination else {(time + steps, head) for steps in outcomes}
            taken = exits if arc is None else {**exits, node: arc}
            yield from grow({**chosen, (node, time): move}, (pending - {(time, node)}) | later, taken)

    return grow({}, {(case.departure, case.origin)}, {})


def values(case, strategy):
    """The paper's recursions (1) and (2), for all six criteria."""
    known = {}

    def at(node, time):
        if node == case.destination:
            x, y = case.penalties.get(time, (0, 0))
            return time - case.departure, time - case.departure, x, x, y, y
        if (node, time) not in known:
            _, head, outcomes, (x, y) = strategy[node, time]
            total = sum(outcomes.values())
            later = [(Fraction(weight, total), at(head, time + steps)) for steps, weight in outcomes.items()]
            known[node, time] = tuple(
                cost + (max(rest[i] for _, rest in later) if i % 2 else sum(p * rest[i] for p, rest in later))
                for i, cost in enumerate((0, 0, x, x, y, y))
            )
        return known[node, time]

    return dict(zip(CRITERIA, at(case.origin, case.departure), strict=True))


def all_values(case, adaptive=False, waiting=False):
    return [values(case, strategy) for strategy in strategies(case, adaptive, waiting)]


def path_values(case):
    """The values of every loopless path, without waits. It goes forwards in floats, so it can list a grid."""
    exits, rows = {}, []
    for arc, (tail, head) in enumerate(case.arcs):
        exits.setdefault(tail, []).append((arc, head))

    def take(arc, arrivals):
        """For each arrival time: its chance, both costs times that chance, and both greatest costs."""
        later = {}
        for time, (chance, x, y, most_x, most_y) in arrivals.items():
            if (arc, time) not in case.legs:
                return None
            outcomes, (dx, dy) = case.legs[arc, time]
            for steps, weight in outcomes.items():
                p, old = weight / sum(outcomes.values()), later.get(time + steps, (0, 0, 0, 0, 0))
                later[time + steps] = (
                    old[0] + p * chance,
                    old[1] + p * (x + chance * dx),
                    old[2] + p * (y + chance * dy),
                    max(old[3], most_x + dx),
                    max(old[4], most_y + dy),
                )
        return later

    def finish(arrivals):
        ends = []
        for time, (chance, x, y, most_x, most_y) in arrivals.items():
            (dx, dy), steps = case.penalties.get(time, (0, 0)), time - case.departure
            ends.append((chance * steps, steps, x + chance * dx, most_x + dx, y + chance * dy, most_y + dy))
        columns = zip(CRITERIA, zip(*ends, strict=True), strict=True)
        return {name: max(column) if name.startswith("MM") else sum(column) for name, column in columns}

    def grow(node, visited, arrivals):
        if node == case.destination:
            rows.append(finish(arrivals))
            return
        for arc, head in exits.get(node, ()):
            if head not in visited and (later := take(arc, arrivals)):
                grow(head, visited | {head}, later)

    grow(case.origin, {case.origin}, {case.departure: (1, 0, 0, 0, 0)})
    return rows


def front(rows, pair):
    """The nondominated points, sorted."""
    points = []
    for point in sorted({(row[pair[0]], row[pair[1]]) for row in rows}):
        if not points or point[1] < points[-1][1]:
            points.append(point)
    return points


def kinds(points):
    """Each point's class, by comparing it with every chord that passes it."""
    found = []
    for index, (x, y) in enumerate(points):
        chords = [
            Fraction(ay) + Fraction(by - ay) * (x - ax) / (bx - ax)
            for (ax, ay), (bx, by) in itertools.product(points[:index], points[index + 1 :])
        ]
        lowest = min(chords, default=y + 1)
        found.append("extreme" if y < lowest else "non-extreme" if y == lowest else "unsupported")
    return found
