"""The statistics of sections 4.2, 4.3 and 4.7, and the tables that hold them."""

from collections.abc import Callable, Iterable
from statistics import fmean
from typing import NamedTuple

from engine.batch.pools import Record
from engine.study.instance import Instance

Values = Callable[[Record], Iterable[float | None]]


class Statistic(NamedTuple):
    """What an instance contributes, and how the contributions of a row's instances are combined."""

    label: str
    values: Values
    combine: Callable[[list[float]], float] = fmean

    def over(self, records: Iterable[Record]) -> float | None:
        """Its value over these instances, or None if none of them has it."""
        values = [value for record in records for value in self.values(record) if value is not None]
        return self.combine(values) if values else None


class PaperTable(NamedTuple):
    """One of the paper's tables: the instances that it covers, and its columns."""

    title: str
    covers: Callable[[Instance], bool]
    statistics: tuple[str, ...]


def _own(key: str) -> Values:
    return lambda record: [record[key]]


def _entry(key: str, index: int, scale: float = 1) -> Values:
    return lambda record: [scale * record[key][index]] if record[key] else []


def _per_triangle(key: str, scale: float = 1) -> Values:
    return lambda record: [scale * triangle[key] for triangle in record["triangles"]]


def _adaptive(key: str, scale: float = 1) -> Values:
    def values(record: Record) -> list[float]:
        value = (record["adaptive"] or {}).get(key)
        return [] if value is None else [scale * value]

    return values


STATISTICS = {
    "horizon": Statistic("Horizon (H)", _own("horizon")),
    "shortest_time": Statistic("Shortest travel time", _entry("travel_times", 0), min),
    "longest_time": Statistic("Longest travel time", _entry("travel_times", 1), max),
    "least_cost": Statistic("Least cost", _entry("cost_range", 0), min),
    "greatest_cost": Statistic("Greatest cost", _entry("cost_range", 1), max),
    "least_wait_cost": Statistic("Least waiting cost", _entry("wait_cost_range", 0), min),
    "greatest_wait_cost": Statistic("Greatest waiting cost", _entry("wait_cost_range", 1), max),
    "outcomes": Statistic("Outcomes per distribution (κ)", _own("outcomes")),
    "states": Statistic("Hypergraph nodes (n)", _own("states")),
    "hyperarcs": Statistic("Hyperarcs (mₕ)", _own("hyperarcs")),
    "links": Statistic("Plain arcs (mₐ)", _own("links")),
    "extreme_points": Statistic("Extreme points", _own("extreme_points")),
    "phase_one_seconds": Statistic("Phase one, s", _own("phase_one_seconds")),
    "increase_1": Statistic("Increase RI₁, %", _entry("increases", 0, 100)),
    "increase_2": Statistic("Increase RI₂, %", _entry("increases", 1, 100)),
    "triangles": Statistic("Triangles", lambda record: [len(record["triangles"])]),
    "triangle_points": Statistic("Points per triangle", _per_triangle("points")),
    "triangle_points_max": Statistic("Most points in a triangle", _per_triangle("points"), max),
    "triangle_seconds": Statistic("Time per triangle, s", _per_triangle("seconds")),
    "triangle_seconds_max": Statistic("Slowest triangle, s", _per_triangle("seconds"), max),
    "triangle_epsilon": Statistic("ε bound per triangle, %", _per_triangle("epsilon", 100)),
    "triangle_epsilon_max": Statistic("Greatest ε bound, %", _per_triangle("epsilon", 100), max),
    "points": Statistic("All points", _own("points")),
    "seconds": Statistic("Whole solve, s", _own("seconds")),
    "gap": Statistic("Mean ε, %", _adaptive("gap", 100)),
    "gap_min": Statistic("Least ε, %", _adaptive("gap", 100), min),
    "gap_max": Statistic("Greatest ε, %", _adaptive("gap", 100), max),
    "gap_at_most": Statistic("Mean ε at most, %", _adaptive("gap_at_most", 100)),
    "adaptive_epsilon_max": Statistic("Adaptive fronts proven to, %", _adaptive("epsilon", 100), max),
    "adaptive_seconds": Statistic("Adaptive solve, s", _adaptive("seconds")),
}


def _between(first: str, last: str) -> tuple[str, ...]:
    names = list(STATISTICS)
    return tuple(names[names.index(first) : names.index(last) + 1])


def _solved_for(criteria: str, *, waiting: bool) -> Callable[[Instance], bool]:
    return lambda instance: (instance.criteria, instance.waiting) == (criteria, waiting)


_EXPECTED = _between("extreme_points", "triangle_seconds_max")
# The hybrid method for worst cases has no phase one of its own to time.
_WORST_CASE = tuple(name for name in _EXPECTED if name != "phase_one_seconds")
_BOUNDS, _TOTALS = ("triangle_epsilon", "triangle_epsilon_max"), ("points", "seconds")

TABLES = {
    "2": PaperTable("Table 2: test classes", lambda _instance: True, _between("horizon", "links")),
    "3": PaperTable(
        "Table 3: expected criteria", _solved_for("expected", waiting=False), _EXPECTED + _TOTALS
    ),
    "4": PaperTable(
        "Table 4: worst-case criteria", _solved_for("worst-case", waiting=False), _WORST_CASE + _TOTALS
    ),
    "5": PaperTable(
        "Table 5: expected criteria, with waiting",
        _solved_for("expected", waiting=True),
        _EXPECTED + _BOUNDS + _TOTALS,
    ),
    "6": PaperTable(
        "Table 6: worst-case criteria, with waiting",
        _solved_for("worst-case", waiting=True),
        _WORST_CASE + _BOUNDS + _TOTALS,
    ),
    "4.7": PaperTable(
        "Section 4.7: a priori against time-adaptive",
        lambda instance: instance.is_compared,
        _between("gap", "adaptive_seconds"),
    ),
}
