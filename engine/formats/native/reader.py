"""Reading our JSON format."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.native.document import FORMAT_NAME, VERSION, Part, parse
from engine.formats.native.extras import EXTRAS, read_repeats
from engine.formats.native.packing import read_table
from engine.formats.native.profiles import is_run, read_profiles, read_runs
from engine.model.clock import Clock
from engine.model.distributions import DistributionPool, Distributions, joined
from engine.model.endless import TABLES
from engine.model.limits import MAX_HORIZON_BY_PERIOD, check_size
from engine.model.network import Network
from engine.model.periods import OverTime, PeriodTable, costs_while_open
from engine.model.validation import MAX_COST

_ROUNDING = 0.011
"""Probabilities may miss 1 by this much, as three times 0.33 does."""


class _Period(NamedTuple):
    """Legs of an arc, or waits or penalties of a node, at times in a row."""

    part: Part
    row: int
    times: slice
    values: Floats  # a distribution for a leg, a length for a wait
    costs: list[Floats]


def read_json(source: Source) -> Network:
    """The network in one of our JSON files."""
    document = parse(source)
    if document.get("format").value != FORMAT_NAME:
        raise source.error(f'it is JSON but no network, which would have "format": "{FORMAT_NAME}".')
    try:
        version = document.get("version").whole(1)
        if version > VERSION:
            raise InputError(
                f"it has format version {version}. This release reads up to {VERSION}: upgrade it."
            )
        return _Reader(document).network(source.stem)
    except InputError as error:
        raise InputError(str(source.error(problem)) for problem in error.problems) from None


class _Reader:
    def __init__(self, document: Part) -> None:
        self._document = document.with_keys(
            "format version origin destination arcs",
            "name description horizon departure clock geographic costs nodes distributions "
            f"profiles tables view {' '.join(EXTRAS)}",
        )
        self._problems: list[str] = []
        self._pool = DistributionPool()
        self._listed = np.zeros(0)
        self._runs = read_runs([])
        self._by_period = "profiles" in document or "tables" in document
        self._nodes: dict[str, int] = {}
        self._costs = [_named(cost, "unit") for cost in document.get("costs", []).items()]

    def network(self, default_name: str) -> Network:
        document = self._document
        listed = document.get("distributions", []).items()
        self._runs, run = read_runs([part for part in listed if is_run(part)]), itertools.count()
        self._listed = np.array(
            [next(run) if is_run(part) else self._add(_outcomes(part)) for part in listed], np.float64
        )
        nodes = [
            _named(node, "label position terminal waits penalties")
            for node in document.get("nodes", []).items()
        ]
        for index, node in enumerate(nodes):
            if self._nodes.setdefault(node.get("name").text(), index) != index:
                raise node.error(f'the node "{node.get("name").text()}" is listed twice.')
        arcs = [
            arc.with_keys("from to", "legs profile costs name shape added_steps")
            for arc in document.get("arcs").items()
        ]
        ends = np.zeros((2, len(arcs)), np.int32)
        for index, arc in enumerate(arcs):
            with self._gathering():
                ends[:, index] = self._node(arc.get("from")), self._node(arc.get("to"))
        legs = self._periods(arcs, "legs", "travel_time distribution", self._travel_times)
        waits = self._periods(nodes, "waits", "steps", _wait_steps)
        penalties = self._periods(nodes, "penalties", "", lambda _part, _count: np.zeros(1))
        self._stop_at_problems()
        horizon = self._horizon(legs, [*waits, *penalties])
        check_size(len(self._nodes), len(arcs), horizon, len(self._costs), by_period=self._by_period)
        if "tables" not in document:
            leg_table, costs = self._with_profiles(arcs, *self._table(legs, len(arcs), horizon, blank=-1))
            wait_steps, wait_costs = self._table(waits, len(self._nodes), horizon, blank=0)
            _, penalty_table = self._table(penalties, len(self._nodes), horizon, blank=0)
        elif legs or waits or penalties or "profiles" in document:
            raise document.error(
                '"tables" stands in place of all "legs", "waits", "penalties" and "profiles".'
            )
        else:
            leg_table, costs, wait_steps, wait_costs, penalty_table = self._packed_tables(len(arcs), horizon)
        self._stop_at_problems()
        added = _each(arcs, "added_steps", 0, lambda part: part.number(0))
        return Network(
            nodes=tuple(self._nodes),
            tails=ends[0],
            heads=ends[1],
            distributions=self._distributions(),
            legs=leg_table,
            cost_names=tuple(cost.get("name").text() for cost in self._costs),
            costs=costs,
            wait_steps=wait_steps,
            wait_costs=wait_costs,
            penalties=penalty_table,
            origin=document.get("origin").text(),
            destination=document.get("destination").text(),
            departure=document.get("departure", 0).whole(),
            name=document.get("name", default_name).text(),
            description=document.get("description", "").text(),
            clock=_clock(document.get("clock")) if "clock" in document else None,
            cost_units=_each(self._costs, "unit", "", Part.text),
            terminals=frozenset(
                node.get("name").text() for node in nodes if node.get("terminal", False).flag()
            ),
            positions=_positions(nodes),
            geographic=document.get("geographic", False).flag(),
            arc_names=_each(arcs, "name", "", Part.text),
            arc_shapes=_each(arcs, "shape", [], Part.points),
            added_steps=np.array(added) if added else None,
            node_labels={
                node.get("name").text(): node.get("label").text() for node in nodes if "label" in node
            },
            **{name: extra.read(document.get(name)) for name, extra in EXTRAS.items() if name in document},
        )

    def _add(self, outcomes: list[tuple[int, float]]) -> int:
        return len(self._runs) + self._pool.add(outcomes)

    def _distributions(self) -> Distributions:
        return joined(self._runs, self._pool.freeze())

    def _packed_tables(self, arcs: int, horizon: int) -> list[PeriodTable]:
        part, nodes, costs = (
            self._document.get("tables").with_keys(" ".join(TABLES)),
            len(self._nodes),
            len(self._costs),
        )
        shapes = (arcs,), (costs, arcs), (nodes,), (costs, nodes), (costs, nodes)
        legs, *others = (
            read_table(part.get(name), *rows, horizon) for name, rows in zip(TABLES, shapes, strict=True)
        )
        if ((legs.values < -1) | (legs.values >= len(self._listed))).any():
            raise part.get("legs").error('it names a distribution that is not among "distributions".')
        if ((others[1].values < 0) | (others[1].values >= MAX_HORIZON_BY_PERIOD)).any():
            raise part.get("wait_steps").error(f"a wait lasts from 0 to {MAX_HORIZON_BY_PERIOD - 1:,} steps.")
        return [legs.with_values(np.append(self._listed, -1).astype(np.int32)[legs.values]), *others]

    def _with_profiles(self, arcs: list[Part], legs: OverTime, costs: OverTime) -> tuple[OverTime, OverTime]:
        """The tables with the rows filled in of the arcs that name a profile."""
        listed = self._document.get("profiles", []).items()
        rows, amounts = np.full(len(arcs), len(listed)), np.zeros((len(self._costs), len(arcs)))
        for index, arc in enumerate(arcs):
            with self._gathering():
                if "profile" in arc and ("legs" in arc or not listed):
                    raise arc.error('"profile" is an index into "profiles", and stands in place of "legs".')
                if "profile" in arc:
                    rows[index] = arc.get("profile").whole(0, len(listed) - 1)
                    amounts[:, index] = [each[0] for each in self._amounts(arc, 1)]
                elif "costs" in arc:
                    raise arc.error('"costs" goes with "profile". Without one, give each leg its costs.')
        if not self._by_period:
            return legs, costs
        shared = read_profiles(listed, self._listed, legs.shape[1]).with_rows(rows)
        chosen = np.arange(len(arcs)) + np.where(rows < len(listed), len(arcs), 0)
        return (
            PeriodTable.joined([PeriodTable.of(legs), shared]).with_rows(chosen).compacted(),
            PeriodTable.joined([PeriodTable.of(costs), costs_while_open(shared, amounts)])
            .with_rows((..., chosen))
            .compacted(),
        )

    def _node(self, part: Part) -> int:
        """A node's index. Without a list of nodes, a node comes into being when an arc names it."""
        name = part.text()
        if "nodes" in self._document and name not in self._nodes:
            raise part.error(f'the node "{name}" is unknown. Add it to "nodes".')
        return self._nodes.setdefault(name, len(self._nodes))

    def _periods(
        self, owners: list[Part], key: str, value_keys: str, values: Callable[[Part, int], Floats]
    ) -> list[_Period]:
        periods = []
        for row, owner in enumerate(owners):
            for part in owner.get(key, []).items():
                with self._gathering():
                    first = part.with_keys("at", f"through costs {value_keys}").get("at").whole()
                    count = part.get("through", first).whole(first) + 1 - first
                    times = slice(first, first + count)
                    periods.append(_Period(part, row, times, values(part, count), self._amounts(part, count)))
        return periods

    def _amounts(self, period: Part, count: int) -> list[Floats]:
        costs = period.get("costs", []).items()
        if len(costs) != len(self._costs):
            names = ", ".join(cost.get("name").text() for cost in self._costs) or "none"
            raise period.error(
                f'"costs" has {len(costs)} entries, but the costs of the network are: {names}.'
            )
        return [cost.series(count, 0, MAX_COST, whole=False) for cost in costs]

    def _travel_times(self, period: Part, count: int) -> Floats:
        if ("travel_time" in period) == ("distribution" in period):
            raise period.error('it needs either "travel_time" or "distribution".')
        if "distribution" in period:
            if not len(self._listed):
                raise period.error('"distribution" is an index into "distributions", which is missing.')
            indices = period.get("distribution").series(count, 0, len(self._listed) - 1, whole=True)
            return self._listed[indices.astype(np.intp)]
        part = period.get("travel_time")
        outcomes = _outcomes(part) if isinstance(part.value, dict) else [(part.whole(1), 1.0)]
        if abs((total := sum(chance for _, chance in outcomes)) - 1) > _ROUNDING:
            raise part.error(f"the probabilities add up to {total:g}, not 1.")
        return np.array([self._add(outcomes)], np.float64)

    def _horizon(self, legs: list[_Period], others: list[_Period]) -> int:
        """The horizon that is given, or else one that is just long enough."""
        if "repeats" in self._document:
            if "horizon" in self._document:
                raise self._document.error(
                    '"horizon" and "repeats" exclude each other: time ends, or goes on.'
                )
            return read_repeats(self._document.get("repeats")).stop
        if "horizon" in self._document:
            return self._document.get("horizon").whole(1)
        if self._by_period:
            raise self._document.error('the key "horizon" is missing, which a network by period needs.')
        longest = self._distributions().longest
        lengths = [longest[leg.values.astype(np.intp)] for leg in legs] + [other.values for other in others]
        ends = [
            (period.times.stop - np.arange(len(steps))[::-1] + steps).max()
            for period, steps in zip([*legs, *others], lengths, strict=True)
        ]
        return int(max(ends, default=1))

    def _table(
        self, periods: list[_Period], rows: int, horizon: int, *, blank: int
    ) -> tuple[OverTime, OverTime]:
        if self._by_period:
            return self._period_table(periods, rows, horizon, blank)
        values, costs = np.full((rows, horizon), blank, np.int32), np.zeros((len(self._costs), rows, horizon))
        taken = np.zeros((rows, horizon), bool)
        for part, row, times, series, amounts in periods:
            with self._gathering():
                _check_horizon(part, times, horizon)
                if taken[row, times].any():
                    raise part.error(f"step {times.start + taken[row, times].argmax()} is given twice.")
                taken[row, times], values[row, times] = True, series
                for cost, amount in enumerate(amounts):
                    costs[cost, row, times] = amount
        return values, costs

    def _period_table(
        self, periods: list[_Period], rows: int, horizon: int, blank: int
    ) -> tuple[OverTime, OverTime]:
        """As `_table`, by period. A period that lists its values counts as one period for each step."""
        columns, taken = [np.zeros((4 + len(self._costs), 0))], (0, 0)
        for part, row, times, series, amounts in sorted(
            periods, key=lambda each: (each.row, each.times.start)
        ):
            with self._gathering():
                _check_horizon(part, times, horizon)
                if (row, times.start) < taken:
                    raise part.error(f"step {times.start} is given twice.")
                taken, lists = (row, times.stop), max(map(len, [series, *amounts])) > 1
                first = np.arange(times.start, times.stop if lists else times.start + 1)
                end = first + 1 if lists else times.stop
                columns.append(np.array(np.broadcast_arrays(row, first, end, series, *amounts)))
        table = np.hstack(columns)
        owners, first, end, values = table[:4].astype(np.int32)
        return (
            PeriodTable.from_periods((rows, horizon), owners, first, end, values, blank),
            PeriodTable.from_periods((rows, horizon), owners, first, end, table[4:]),
        )

    @contextlib.contextmanager
    def _gathering(self) -> Iterator[None]:
        """Note a problem and go on, up to as many as anyone would read."""
        try:
            yield
        except InputError as error:
            self._problems += error.problems
            if len(self._problems) >= 25:
                self._stop_at_problems()

    def _stop_at_problems(self) -> None:
        if self._problems:
            raise InputError(self._problems)


def _check_horizon(part: Part, times: slice, horizon: int) -> None:
    if times.stop > horizon:
        raise part.error(f"step {times.stop - 1} is past the horizon, which ends at {horizon - 1}.")


def _named(part: Part, optional_keys: str) -> Part:
    """A node or a cost as an object, also if only its name is given."""
    if isinstance(part.value, dict):
        return part.with_keys("name", optional_keys)
    return Part({"name": part.text()}, part.path)


def _each(parts: list[Part], key: str, default: Any, read: Callable[[Part], Any]) -> tuple[Any, ...]:
    """A value for each part, or none at all if no part has the key."""
    return tuple(read(part.get(key, default)) for part in parts) if any(key in part for part in parts) else ()


def _outcomes(part: Part) -> list[tuple[int, float]]:
    if not isinstance(part.value, dict):
        raise part.wrong('travel times with their probabilities, such as {"2": 0.5, "3": 0.5}')
    outcomes = []
    for key in part.value:
        if weight := part.get(key).number(0):
            if not (key.isdecimal() and len(key) < 9 and 1 <= int(key) <= MAX_HORIZON_BY_PERIOD):
                raise Part(key, part.path).wrong(
                    f"a travel time in whole steps from 1 to {MAX_HORIZON_BY_PERIOD}"
                )
            outcomes.append((int(key), weight))
    if not outcomes:
        raise part.error("no travel time has a positive probability.")
    return outcomes


def _wait_steps(period: Part, count: int) -> Floats:
    return period.get("steps", 1).series(count, 1, MAX_HORIZON_BY_PERIOD, whole=True)


def _clock(part: Part) -> Clock:
    part.with_keys("step_seconds", "start_seconds")
    return Clock(part.get("step_seconds").number(), part.get("start_seconds", 0).number())


def _positions(nodes: list[Part]) -> Floats | None:
    if not any("position" in node for node in nodes):
        return None
    for node in nodes:
        if "position" not in node:
            raise node.error("it has no position, but other nodes do. Give all nodes one, or none.")
    return np.array([node.get("position").point() for node in nodes])
