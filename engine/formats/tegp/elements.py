"""The meaning of each TEGP element, and the rules that it must obey."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Longs
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.model.distributions import DistributionPool
from engine.model.grid_layout import grid_positions, node_numbers
from engine.model.limits import check_size
from engine.model.network import Network
from engine.model.validation import MAX_COST

COST_NAMES = ("c1", "c2")
Attributes = dict[str, str]

_PARENTS = {
    "stdn": "",
    "node": "stdn",
    "penalty": "node",
    "wait": "node",
    "arc": "stdn",
    "leavingTime": "arc",
    "travelTime": "leavingTime",
}
_MOST_PROBLEMS = 25


class Elements:
    """Fills the arrays of a network as the parser reports elements, and gathers what is wrong."""

    def __init__(self, source: Source, line: Callable[[], int]) -> None:
        self.pool = DistributionPool()
        self.started = False
        self.entries = 0
        """How many arcs, legs, waits and penalties the parser has reported."""
        self._source, self._line = source, line
        self._open = [""]
        self._broken_at = 0  # the depth of an element that was refused, whose content is passed over
        self._problems: list[str] = []
        self._ends: list[tuple[int, int]] = []
        self._node = self._time = self._leg_line = 0
        self._outcomes: list[tuple[int, float]] | None = []
        self._grid: tuple[str, str] | None = None
        self._handlers = {
            "stdn": self._start_network,
            "node": self._start_node,
            "penalty": self._penalty,
            "wait": self._wait,
            "arc": self._start_arc,
            "leavingTime": self._start_leg,
            "travelTime": self._outcome,
        }

    def start(self, tag: str, attributes: Attributes) -> None:
        """Handle an opening tag."""
        parent = self._open[-1]
        self._open.append(tag)
        if self._broken_at:
            return
        try:
            if _PARENTS.get(tag) == parent:
                self._handlers[tag](attributes)
            elif not parent:
                raise self.failure(f"a TEGP file starts with <stdn>, not <{tag}>.")
            elif tag in _PARENTS or (parent in _PARENTS and parent != "stdn"):
                raise _Breach(f"it does not belong in <{parent}>.")
            elif tag == "gridInfo":
                self._grid = attributes.get("base", ""), attributes.get("height", "")
        except _Breach as breach:
            self._broken_at, self._outcomes = len(self._open), None
            self._report(f"<{tag}>: {breach}", self._line(), fatal=not self.started)

    def end(self, tag: str) -> None:
        """Handle a closing tag."""
        if self._broken_at == len(self._open):
            self._broken_at = 0
        elif tag == "leavingTime" and not self._broken_at and self._outcomes is not None:
            if not self._outcomes:
                self._report("<leavingTime>: no travel time has a positive prob.", self._leg_line)
            self._legs[len(self._ends) - 1, self._time] = self.pool.add(self._outcomes) + 1
        self._open.pop()

    @property
    def in_new_arc(self) -> bool:
        """Whether the innermost open element is a valid arc that has no leg yet."""
        return self._open[-1] == "arc" and not self._broken_at and not self._legs[len(self._ends) - 1].any()

    def add_legs(self, times: Longs, distributions: Longs, longest: Longs, costs: Floats) -> bool:
        """Give the open arc these legs if their times rise and they fit in the horizon."""
        if (np.diff(times) <= 0).any() or (times + longest).max() >= self._horizon:
            return False
        self._legs[len(self._ends) - 1, times] = distributions + 1
        self._costs[:, len(self._ends) - 1, times] = costs
        return True

    def failure(self, problem: str, line: int | None = None) -> InputError:
        """An error with the problems so far, and this one, which ends the reading."""
        return InputError([*self._problems, str(self._source.error(problem, line or self._line()))])

    def network(self) -> Network:
        """The network, once the whole file is read."""
        if self._problems:
            raise InputError(self._problems)
        if len(self._ends) != len(self._legs):
            raise self.failure(f"<stdn> declares {len(self._legs)} arcs, but there are {len(self._ends)}.")
        if not self._legs.any():
            raise self.failure("no arc has a <leavingTime>.")
        tails, heads = np.array(self._ends, np.int32).T
        self._legs -= 1
        return Network(
            nodes=node_numbers(self._nodes),
            tails=tails,
            heads=heads,
            distributions=self.pool.freeze(),
            legs=self._legs,
            cost_names=COST_NAMES,
            costs=self._costs,
            wait_steps=self._wait_steps,
            wait_costs=self._wait_costs,
            penalties=self._penalties,
            origin=str(self._nodes),
            destination="1",
            name=self._name,
            positions=self._positions(),
        )

    def _start_network(self, attributes: Attributes) -> None:
        nodes, arcs = _whole(attributes, "nodes", 2), _whole(attributes, "arcs", 1)
        horizon = _whole(attributes, "timeHorizon", 1)
        try:
            check_size(nodes, arcs, horizon, len(COST_NAMES))
        except InputError as error:
            raise _Breach(" ".join(error.problems)) from None
        name = attributes.get("name", "")  # TEGP puts the file's first name here
        self._name = name if name and not name.endswith(".xml") else self._source.stem or name
        self._nodes, self._horizon = nodes, horizon
        # Zeros take no memory until they are written to, so legs hold their distribution plus one.
        self._legs, self._costs = np.zeros((arcs, horizon), np.int32), np.zeros((2, arcs, horizon))
        self._wait_steps = np.zeros((nodes, horizon), np.int32)
        self._wait_costs, self._penalties = np.zeros((2, nodes, horizon)), np.zeros((2, nodes, horizon))
        self._has_penalty = np.zeros((nodes, horizon), bool)
        self.started = True

    def _start_node(self, attributes: Attributes) -> None:
        self._node = self._node_index(attributes, "number")

    def _penalty(self, attributes: Attributes) -> None:
        time = self._entry_time(attributes, self._has_penalty[self._node])
        self._has_penalty[self._node, time] = True
        self._penalties[:, self._node, time] = _costs(attributes)

    def _wait(self, attributes: Attributes) -> None:
        time = self._entry_time(attributes, self._wait_steps[self._node])
        self._wait_steps[self._node, time] = self._duration(attributes, "time", time)
        self._wait_costs[:, self._node, time] = _costs(attributes)

    def _start_arc(self, attributes: Attributes) -> None:
        self.entries += 1
        if len(self._ends) == len(self._legs):
            raise self.failure(f"<stdn> declares {len(self._legs)} arcs, but there are more.")
        self._ends.append((self._node_index(attributes, "tail"), self._node_index(attributes, "head")))

    def _start_leg(self, attributes: Attributes) -> None:
        arc = len(self._ends) - 1
        self._time = self._entry_time(attributes, self._legs[arc])
        self._costs[:, arc, self._time] = _costs(attributes)
        self._outcomes, self._leg_line = [], self._line()

    def _outcome(self, attributes: Attributes) -> None:
        if weight := _amount(attributes, "prob"):
            steps = self._duration(attributes, "t", self._time)
            if self._outcomes is not None:
                self._outcomes.append((steps, weight))

    def _node_index(self, attributes: Attributes, name: str) -> int:
        number = _whole(attributes, name, 0)
        if not 1 <= number <= self._nodes:
            raise _Breach(f'{name}="{number}" is an unknown node. The nodes are 1 to {self._nodes}.')
        return number - 1

    def _entry_time(self, attributes: Attributes, taken: np.ndarray) -> int:
        self.entries += 1
        time = _whole(attributes, "t", 0)
        if time >= self._horizon:
            raise _Breach(f't="{time}" is past the horizon, whose last step is {self._horizon - 1}.')
        if taken[time]:
            raise _Breach(f't="{time}" is given twice.')
        return time

    def _duration(self, attributes: Attributes, name: str, start: int) -> int:
        steps = _whole(attributes, name, 1)
        if start + steps >= self._horizon:
            raise _Breach(
                f"starting at step {start}, it arrives at step {start + steps}, past the horizon, whose "
                f"last step is {self._horizon - 1}. Raise timeHorizon or remove it."
            )
        return steps

    def _positions(self) -> Floats | None:
        """The grid's positions. A shape that does not fit the nodes says nothing about them."""
        if self._grid and all(side.isdecimal() and len(side) < 9 for side in self._grid):
            base, height = map(int, self._grid)
            if base * height == self._nodes:
                return grid_positions(base, height)
        return None

    def _report(self, problem: str, line: int, *, fatal: bool = False) -> None:
        if fatal or len(self._problems) + 1 >= _MOST_PROBLEMS:
            raise self.failure(problem + ("" if fatal else " Reading stopped here."), line)
        self._problems.append(str(self._source.error(problem, line)))


class _Breach(Exception):  # noqa: N818
    """An element breaks a rule. The rest of the file can still be checked."""


def _number(attributes: Attributes, name: str) -> float:
    if name not in attributes:
        raise _Breach(f'the attribute "{name}" is missing.')
    try:
        return float(attributes[name])
    except ValueError:
        return math.nan


def _whole(attributes: Attributes, name: str, least: int) -> int:
    value = _number(attributes, name)
    if not (value.is_integer() and value >= least):
        raise _Breach(f'{name} must be a whole number, at least {least}, not "{attributes[name][:40]}".')
    return int(value)


def _amount(attributes: Attributes, name: str) -> float:
    value = _number(attributes, name)
    if not 0 <= value <= MAX_COST:
        raise _Breach(
            f'{name} must be a finite number from 0 to {MAX_COST:g}, not "{attributes[name][:40]}".'
        )
    return value


def _costs(attributes: Attributes) -> tuple[float, float]:
    return _amount(attributes, "c1"), _amount(attributes, "c2")
