"""The stochastic time-dependent network of section 2.1 of the paper."""

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Ints, Longs
from engine.errors import InputError
from engine.model import endless, limits
from engine.model.bans import Bans
from engine.model.checks import is_whole_in, some
from engine.model.clock import Clock
from engine.model.distributions import Distributions
from engine.model.node_map import NodeMap
from engine.model.notebook import network_html
from engine.model.people import People
from engine.model.periods import OverTime, PeriodTable
from engine.model.places import Places
from engine.model.records import ArcName, Records
from engine.model.scenery import Scenery
from engine.model.validation import check_network, check_shapes, known_arc, whole_step
from engine.notes import Note

_TABLES = {
    "legs": np.int32,
    "costs": np.float64,
    "wait_steps": np.int32,
    "wait_costs": np.float64,
    "penalties": np.float64,
}
_KEPT_HORIZONS = 4
_UNIT = re.compile(r" ?[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True)
class Landmark:
    """Scenery for the map: a line of water or the outline of an area. It has no effect on routes."""

    name: str
    kind: Literal["water", "area"]
    points: tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Network:
    """An immutable, validated network. `dataclasses.replace` makes a changed copy.

    Times are the steps 0 to `horizon - 1`. A *leg* is an arc at one leaving time. Arcs may be
    parallel, so they are known by their index.

    An *endless* network has no last time: its steps `repeats` come again and again. Its horizon is just how
    far the tables are unrolled, and each trip unrolls them as far as it needs. To make one, give tables
    that end at `repeats.stop`.

    A large network may store its five tables over time by period (see `by_period`). They are indexed
    like arrays, and build only the cells asked for.

    Attributes:
        nodes: the node names.
        tails, heads: each arc's end nodes, as indices into `nodes`.
        legs: [arc, time] → index into `distributions`, or -1 if the arc cannot be entered then.
        costs: [cost, arc, time] → cost of the leg, and 0 where there is none.
        wait_steps: [node, time] → length of the wait on offer, or 0 for none.
        wait_costs: [cost, node, time] → cost of that wait.
        penalties: [cost, node, time] → cost of arriving then, if the node is the destination.
        origin, destination, departure: the trip that `solve` takes by default.
        repeats: the steps that repeat for ever: a day, or one step if nothing changes from then on. None if
            time ends at the horizon.
        cost_units: one unit for each cost ("" for none), or empty.
        terminals: nodes where a route may start or end, but which it may not pass through.
        positions: [node] → (x, y), with y pointing up; longitude and latitude if `geographic`.
        node_labels: node → what to show in place of its name. A label that only one node has stands for it.
        arc_names: one name for each arc ("" for none), or empty.
        arc_classes: each arc's class of road, as OpenStreetMap's `highway` ("" for none), or empty.
        modelled: whether the travel times come from the rush-hour model, not from measurements.
        arc_shapes: for each arc, its bends between tail and head; or empty.
        bans: turn bans, and the roads that are no way through.
        people: where the people are that the cost "exposure" counts.
        scenery: a real town's water, parks and named places, and the credit for its map.
        added_steps: [arc] → the most that rounding up to one step has added to its mean travel time.
        notes: what was assumed in reading the network, and warnings.
        reach_seconds: if the distributions were made from observed trips, how far from its own time each
            of them counts.
        records: the dated trips that the distributions were made from, if any. `replay` uses them.
    """

    nodes: tuple[str, ...]
    tails: Ints
    heads: Ints
    distributions: Distributions
    legs: OverTime
    cost_names: tuple[str, ...]
    costs: OverTime
    wait_steps: OverTime
    wait_costs: OverTime
    penalties: OverTime
    origin: str
    destination: str
    departure: int = 0
    name: str = ""
    description: str = ""
    clock: Clock | None = None
    repeats: range | None = None
    cost_units: tuple[str, ...] = ()
    terminals: frozenset[str] = field(default_factory=frozenset)
    positions: Floats | None = None
    geographic: bool = False
    arc_names: tuple[str, ...] = ()
    arc_classes: tuple[str, ...] = ()
    modelled: bool = False
    arc_shapes: tuple[tuple[tuple[float, float], ...], ...] = ()
    landmarks: tuple[Landmark, ...] = ()
    bans: Bans | None = None
    people: People | None = None
    scenery: Scenery | None = None
    added_steps: Floats | None = None
    notes: tuple[Note, ...] = ()
    reach_seconds: float | None = None
    records: Records | None = None
    node_labels: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Kernels are compiled for one type and layout of each array.
        for name in ("tails", "heads"):
            object.__setattr__(self, name, np.require(getattr(self, name), np.int32, "C"))
        for name in ("nodes", "cost_names", "cost_units", "arc_names", "arc_classes"):
            object.__setattr__(self, name, _as_tuple(getattr(self, name)))
        object.__setattr__(self, "terminals", frozenset(map(str, _as_tuple(self.terminals))))
        for name in ("origin", "destination"):
            object.__setattr__(self, name, str(getattr(self, name)))
        if self.positions is not None:
            object.__setattr__(self, "positions", _as_positions(self.positions))
        self._unroll_if_short()
        self._store_tables()
        check_network(self)
        object.__setattr__(self, "departure", int(self.departure))
        self.__setstate__({})

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """Take these fields unchecked, and make the arrays read-only, since results are cached on them."""
        vars(self).update(state)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray) and value.flags.writeable:
                vars(self)[name] = view = value.view()
                view.setflags(write=False)

    def _unroll_if_short(self) -> None:
        repeats = self.repeats
        leaving = self.departure if is_whole_in(self.departure, 0, limits.LAST_DEPARTURE) else 0
        if not isinstance(repeats, range) or np.shape(self.legs)[-1] > max(repeats.stop, leaving):
            return
        for name, kind in _TABLES.items():
            table = PeriodTable.of(getattr(self, name))
            object.__setattr__(self, name, table.with_values(table.values.astype(kind, copy=False)))
        check_shapes(self)
        for name, table in endless.unrolled(self, repeats, endless.usual_horizon(self, repeats)).items():
            object.__setattr__(self, name, table)

    def _store_tables(self) -> None:
        """Store all five tables by period if one is given so and the network is large, and else none."""
        by_period = any(isinstance(getattr(self, name), PeriodTable) for name in _TABLES)
        by_period = by_period and self.is_large_at(np.shape(self.legs)[-1])
        for name, kind in _TABLES.items():
            table = getattr(self, name)
            if by_period and isinstance(table, PeriodTable):
                table = table.with_values(table.values.astype(kind, copy=False))
            else:
                table = np.require(np.asarray(table), kind, "C")
            object.__setattr__(self, name, PeriodTable.of(table) if by_period else table)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Network{name}: {len(self.nodes)} nodes, {self.arc_count} arcs, {self.horizon} steps>"

    def _repr_html_(self) -> str:
        return network_html(self)

    @property
    def horizon(self) -> int:
        """The number of time steps."""
        return int(self.legs.shape[1])

    @property
    def departures(self) -> range:
        """The steps to offer as departures: all, or on an endless network those that differ, and a day."""
        if self.repeats is None:
            return range(self.horizon)
        return range(endless.first_steps(self, self.repeats) if self.clock else self.horizon)

    @property
    def last_step(self) -> int:
        """The last step at which a trip may leave. On an endless network it lies past the horizon."""
        return max(self.horizon - 1, limits.LAST_DEPARTURE if self.repeats else 0)

    def data_steps(self, steps: ArrayLike) -> Longs:
        """Internal: where the tables hold these steps. If they repeat, that is their first occurrence."""
        steps = np.asarray(steps, np.int64)
        if self.repeats is None:
            return steps
        return np.asarray(
            np.minimum(steps, self.repeats.start + (steps - self.repeats.start) % len(self.repeats))
        )

    def stored(self, table: PeriodTable) -> OverTime:
        """Internal: a table in the storage of this network's own."""
        return table if self.by_period else np.asarray(table)

    def is_large_at(self, horizon: int) -> bool:
        """Internal: whether tables with this horizon are better stored by period."""
        cells = limits.dense_cells(len(self.nodes), self.arc_count, horizon, len(self.cost_names))
        return cells > limits.DENSE_CELLS or horizon > limits.MAX_HORIZON

    @cached_property
    def extremes(self) -> endless.Extremes:
        """Internal: the least and greatest travel time and costs of each arc."""
        return endless.Extremes.of(self, self.repeats or range(self.horizon))

    def reaching(self, step: int) -> "Network":
        """Internal: this network, if it is endless, with a horizon that just holds this step."""
        if self.repeats is None:
            return self
        needed = max(step + 1, self.repeats.stop + self.extremes.longest_move, self.departure + 1)
        limits.check_size(0, 0, needed, 0, by_period=True)
        grain = 1 << max(needed.bit_length() - 3, 0)  # few distinct horizons, so that trips share them
        horizon = min(-(-needed // grain) * grain, limits.MAX_HORIZON_BY_PERIOD)
        # A shorter copy pays if it is much shorter, or if it is dense and this one is not.
        is_worth_cutting = not self.is_large_at(horizon) and (self.by_period or 2 * horizon < self.horizon)
        if needed <= self.horizon and not is_worth_cutting:
            return self
        copy = self._copies.pop(horizon, None)
        if copy is None:
            copy = dataclasses.replace(self, **endless.unrolled(self, self.repeats, horizon))
            vars(copy)["extremes"] = self.extremes
        vars(self)["_copies"] = dict([*self._copies.items(), (horizon, copy)][-_KEPT_HORIZONS:])
        return copy

    @cached_property
    def _copies(self) -> dict[int, "Network"]:
        return {}

    def until(self, horizon: int) -> "Network":
        """A copy of this endless network in which time ends at a horizon."""
        if self.repeats is None:
            raise InputError("Time ends in this network already, so its horizon cannot be set.")
        tables = endless.unrolled(self, self.repeats, horizon)
        return dataclasses.replace(self, repeats=None, **tables)

    @property
    def arc_count(self) -> int:
        """The number of arcs."""
        return len(self.tails)

    @property
    def by_period(self) -> bool:
        """Whether the tables over time are stored by period, and too large to be read whole."""
        return isinstance(self.legs, PeriodTable)

    @cached_property
    def has_waits(self) -> bool:
        """Whether the network offers a wait anywhere."""
        return bool(self.wait_steps.any())

    @cached_property
    def has_penalties(self) -> bool:
        """Whether arriving is charged for anywhere."""
        return bool(self.penalties.any())

    @cached_property
    def places(self) -> Places:
        """The index of names behind `node_index` and `node_label`."""
        on_map = NodeMap(*(getattr(self, own.name) for own in fields(NodeMap)))
        return Places(self.nodes, self.node_labels, self.arc_names, self.scenery, on_map)

    @cached_property
    def charged_costs(self) -> tuple[str, ...]:
        """Internal: the names of the costs that are not 0 everywhere."""
        tables = self.costs, self.wait_costs, self.penalties
        charged = np.max([table.max(axis=(1, 2), initial=0) for table in tables], axis=0)
        return tuple(name for name, most in zip(self.cost_names, charged, strict=True) if most)

    def node_label(self, name: str) -> str:
        """What to call a node in front of the user: its label, the streets that meet there, or its name."""
        return self.places.labels.get(name, name)

    def node_index(self, name: str | int) -> int:
        """The index of the node with this name or label. A number stands for the name that spells it.

        It also finds a street, a crossing ("Mill Road & High Street"), a place and "latitude,longitude".
        """
        return self.places.find(str(name))

    def cost_index(self, name: str) -> int:
        """The index of the cost with this name, or of the only one like it: "toll" finds "Toll (EUR)"."""
        return cost_index(self.cost_names, name)

    def cost_unit(self, name: str) -> str:
        """The unit of a cost, or ""."""
        index = self.cost_index(name)
        return self.cost_units[index] if self.cost_units else ""

    def arc_ends(self, arc: int) -> tuple[str, str]:
        """The names of an arc's tail and head."""
        arc = known_arc(self, arc)
        return self.nodes[self.tails[arc]], self.nodes[self.heads[arc]]

    def points_along(self, arcs: Sequence[int]) -> Floats:
        """Internal: the positions of a path's nodes, with the bends between them."""
        assert self.positions is not None
        points = [self.positions[self.tails[arcs[0]]]]
        for arc in arcs:
            points += [*(self.arc_shapes[arc] if self.arc_shapes else ()), self.positions[self.heads[arc]]]
        return np.array(points)

    def arc_name(self, arc: int) -> ArcName:
        """Internal: an arc's tail, head and name, by which records know it."""
        return *self.arc_ends(arc), self.arc_names[arc] if self.arc_names else ""

    def arcs_between(self, tail: str, head: str) -> list[int]:
        """The arcs from one node to another."""
        matches = (self.tails == self.node_index(tail)) & (self.heads == self.node_index(head))
        return [int(arc) for arc in np.flatnonzero(matches)]

    def travel_times(self, arc: int, time: int) -> dict[int, float]:
        """Travel time → probability on entering the arc then; empty if it cannot be entered."""
        arc, time = known_arc(self, arc), int(self.data_steps(whole_step(time)))
        index = int(self.legs[arc, time]) if 0 <= time < self.horizon else -1
        return self.distributions[index] if index >= 0 else {}

    def open_times(self, arcs: ArrayLike | None = None) -> Longs:
        """The steps within the horizon at which one of these arcs, or any arc, can be entered."""
        legs = PeriodTable.of(self.legs) if arcs is None else PeriodTable.of(self.legs[np.asarray(arcs)])
        return np.flatnonzero(legs.steps_with(legs.values >= 0))

    def period_starts(self, arc: int | None = None) -> Ints:
        """Step 0, and every step at which the travel time or a cost changes, on this arc or on any."""
        parts = self.legs, self.costs
        if arc is not None:
            parts = self.legs[[known_arc(self, arc)]], self.costs[:, [arc]]
        tables = (PeriodTable.of(table).compacted() for table in parts)
        return np.flatnonzero(np.bincount(np.concatenate([table.times for table in tables]))).astype(np.int32)

    def time_label(self, time: float) -> str:
        """A time step as the user knows it: a clock time if there is a clock, else its number."""
        return self.clock.label(time) if self.clock else f"{time:g}"

    def time_of_day(self, time: float) -> str:
        """Internal: a step as people are told it. It has seconds only if any, and none on modelled roads."""
        if self.modelled and self.clock:
            return Clock(60).label(self.clock.start_seconds / 60 + self.clock.minutes(time))
        return re.sub(r"(:\d\d):00\b", r"\1", self.time_label(time))

    def time_step(self, label: str) -> int:
        """The step that `time_label` calls so. "8:20" and "08:20:00" find "08:20" too.

        A time of day before the first step is that of the next day.
        """
        given = str(label).strip()
        if self.clock is None:
            step = int(given) if re.fullmatch("0|[1-9][0-9]{0,8}", given) else None
        elif (step := self.clock.step_called(given)) is None:
            step = self.clock.step_called(f"{given} +1d")
        if step is None or not 0 <= step <= self.last_step:
            first = ", ".join(map(self.time_label, range(min(self.horizon, 3))))
            last = "and so on" if self.repeats else f"… {self.time_label(self.horizon - 1)}"
            raise InputError(f'"{label}" is no time step. They are {first}, {last}.')
        return step


def cost_index(cost_names: tuple[str, ...], name: str) -> int:
    """The index of the cost with this name, or of the only one like it."""
    if name not in cost_names:
        wanted, folded = str(name).strip().casefold(), [own.strip().casefold() for own in cost_names]
        for names in (folded, [_UNIT.sub("", own) for own in folded]):
            if names.count(wanted) == 1:
                return names.index(wanted)
        known = f"The costs are {some(cost_names)}." if cost_names else "The network has none."
        raise InputError(f'There is no cost "{name}". {known}')
    return cost_names.index(name)


def _as_tuple(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _as_positions(positions: object) -> Floats:
    try:
        return np.asarray(positions, np.float64)
    except (TypeError, ValueError):
        raise InputError(
            "`positions` must list two numbers for each node, in the order of `nodes`."
        ) from None
