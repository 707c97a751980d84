"""A route for each row of a table of trips, chosen from its front by one rule."""

import dataclasses
import itertools
import math
import numbers
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.batch.pools import Record
from engine.batch.runner import SOLVED, Runner, check_question
from engine.batch.trip_table import Asked, departure_of, read_trips
from engine.errors import InputError, StdnError
from engine.formats.files.source import File
from engine.model.checks import is_whole_in, quoted
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.model.trip import Trip
from engine.results.front import Front, Point
from engine.results.front_table import slowdown_of
from engine.solvers.request import DEFAULT_SLOWDOWN
from engine.solving import best_paths, solve

_NUMBERS = ("first", "second", "quickest_first", "quickest_second", "epsilon", "slowdown", "points", "step")
_TEXTS = ("route", "origin", "destination", "warnings", "notes")
_ALLOWANCE = re.compile(r"\+ *([0-9]*\.?[0-9]+) *(%?)")


def solve_many(
    network: Network,
    trips: File | pd.DataFrame,
    criteria: Sequence[str | Criterion] | None = None,
    *,
    share: float | None = None,
    budget: tuple[int, float | str] | None = None,
    departure: int | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    slowdown: float = DEFAULT_SLOWDOWN,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """Choose an a priori route for each trip of a table: the knee, unless `share` or `budget` is given.

    Args:
        network, criteria, epsilon, time_limit, slowdown: as for `solve`.
        trips: a table with the columns "from", "to" and perhaps "departure".
        share: the second criterion's share of the weight, as for `Front.best_for`.
        budget: criterion 0 or 1, and the most that it may be, in the result's unit. "+5" and "+10%" allow
            so much more than each trip's least.
        departure: the step for rows that have none; by default the network's own.
        workers: how many processes to use here; by default one for each core.
        scheduler: the address of a Dask scheduler, to use its workers instead.
        journal: a file that keeps each row as it ends. Rows that it holds are not solved again.
        progress: gets the number of rows done and their total, at the start and after each.
        cancel: is asked many times a second; once it says True, the other rows are left "not run".

    Returns:
        A row for each trip, in order, with times in minutes. docs/trips.md lists the columns.
    """
    runner = Runner(workers, scheduler, journal, progress, cancel)
    pair = check_question(network, criteria, epsilon, time_limit, slowdown)
    usual = Trip.of(network, departure=departure).departure
    bare = dataclasses.replace(network)  # without its caches, which need not travel
    question = _Question(bare, pair, _Rule.of(share, budget), usual, epsilon, time_limit, slowdown)
    asked, others = read_trips(trips)
    records = runner.run(question.answer, asked)

    blank = dict.fromkeys(_TEXTS, "")
    table = pd.DataFrame(
        [blank | record for record in records], columns=["departure", "status", *_NUMBERS, *_TEXTS, "arcs"]
    )
    table = table.astype(dict.fromkeys(_NUMBERS, float)).astype({"points": "Int64", "step": "Int64"})
    table = table.assign(
        departure=[
            record.get("departure", own.departure) for record, own in zip(records, asked, strict=True)
        ],
        first_is=pair[0].title_in(network),
        second_is=pair[1].title_in(network),
    )
    table["arcs"] = [tuple(record.get("arcs", ())) for record in records]
    ends = pd.DataFrame([own[:2] for own in asked], columns=["from", "to"])
    others.columns = pd.Index(_apart(others.columns, [*ends.columns, *table.columns]))
    return pd.concat([others, ends, table], axis="columns")


def _apart(given: Iterable[str], ours: list[str]) -> Iterator[str]:
    """The user's headers, changed where they clash. In a GeoPackage, letter case tells none apart."""
    taken = set(ours)
    for header in given:
        numbered = (f"{header} (given {count})" for count in itertools.count(2))
        names = itertools.chain(filter(None, [header]), [f"{header} (given)"], numbered)
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        yield name.strip()


@dataclass(frozen=True)
class _Rule:
    """A weighting; or, if `limited` is a criterion, a budget of `factor` × its least value + `amount`."""

    share: float = 0.5
    limited: int | None = None
    factor: float = 0.0
    amount: float = 0.0

    @classmethod
    def of(cls, share: float | None, budget: tuple[int, float | str] | None) -> "_Rule":
        if budget is None:
            if not (share is None or (isinstance(share, numbers.Real) and 0 <= share <= 1)):
                raise InputError(f"The share must be a number from 0 to 1, not {quoted(share)}.")
            return cls() if share is None else cls(float(share))
        if share is not None:
            raise InputError("Choose routes by a share or by a budget, not by both.")
        if not (isinstance(budget, tuple | list) and len(budget) == 2 and is_whole_in(budget[0], 0, 1)):
            raise InputError(
                f"A budget is criterion 0 or 1 and its limit, as in (0, 25), not {quoted(budget)}."
            )
        limited, most = int(budget[0]), str(budget[1]).strip()
        if more := _ALLOWANCE.fullmatch(most):
            factor, amount = (1 + float(more[1]) / 100, 0.0) if more[2] else (1.0, float(more[1]))
            return cls(limited=limited, factor=factor, amount=amount)
        if not 0 <= (amount := pd.to_numeric(most, errors="coerce")) < math.inf:
            raise InputError(
                f'A budget is a number such as 25, or "+5" or "+10%" over each trip\'s least; not "{most}".'
            )
        return cls(limited=limited, amount=float(amount))

    def choose(self, front: Front) -> Point:
        """The point that this rule picks. Raises StdnError, with the reason, if there is none."""
        if not front.points:
            raise StdnError(f"The search ended before it found a route: {front.stopped}.")
        if self.limited is None:
            return front.best_for(self.share) or front.points[0]
        scale, unit = front.criteria[self.limited].unit_in(front.network)
        least = float(front.values[:, self.limited].min())
        if point := front.within_budget(self.limited, self.factor * least + self.amount / scale):
            return point
        needs = f"{least * scale:.6g} {unit}".strip()
        found = "" if front.exact and not slowdown_of(front) else " found"
        raise StdnError(f"No route{found} keeps the budget. The best needs {needs}.")


@dataclass(frozen=True)
class _Question:
    """What all trips have in common."""

    network: Network
    criteria: tuple[Criterion, Criterion]
    rule: _Rule
    departure: int
    epsilon: float | None
    time_limit: float | None
    slowdown: float

    def answer(self, asked: Asked) -> Record:
        """One row. What is known by the time that something goes wrong stays in it."""
        network, row = self.network, Record()
        try:
            for end, column in (("origin", "from"), ("destination", "to")):
                if not getattr(asked, end):
                    raise InputError(f'The cell "{column}" is empty.')
                row[end] = network.nodes[network.node_index(getattr(asked, end))]
            trip: Record = row | {"departure": departure_of(network, asked, self.departure)}
            row |= {"step": trip["departure"], "departure": network.time_of_day(trip["departure"])}
            trip |= {"epsilon": self.epsilon, "time_limit": self.time_limit, "slowdown": self.slowdown}
            criteria = [own.for_departure(network, trip["departure"]) for own in self.criteria]
            front = solve(network, criteria, threads=1, **trip)
            row |= {"epsilon": front.epsilon, "slowdown": slowdown_of(front), "points": len(front.points)}
            row |= _notes(front)
            point = self.rule.choose(front)
            row |= self._in_units("", point.values) | self._in_units("quickest_", _quickest(front))
        except StdnError as error:
            return row | {"status": str(error)}
        arcs = list(map(int, point.arcs or ()))
        return row | {"status": SOLVED, "route": _in_words(network, point), "arcs": arcs}

    def _in_units(self, prefix: str, values: Sequence[float]) -> Record:
        named = zip(("first", "second"), values, self.criteria, strict=True)
        return {prefix + name: float(value * own.unit_in(self.network)[0]) for name, value, own in named}


def _notes(front: Front) -> Record:
    """What qualifies a front, by level. Of the network's warnings, rows repeat only those on its people."""
    notes = [note for note in front.caveats if note in front.notes or note.kind.startswith("exposure")]
    return {
        f"{level}s": " ".join(note.message for note in notes if note.level == level)
        for level in ("warning", "note")
    }


def _quickest(front: Front) -> Sequence[float]:
    """The values of the route with the least expected travel time."""
    if "MET" in (codes := [criterion.code for criterion in front.criteria]):
        return front.points[-codes.index("MET")].values
    (route,) = best_paths(
        front.network, 1, "MET", origin=front.origin, destination=front.destination, departure=front.departure
    )
    return [route.value(criterion) for criterion in front.criteria]


def _in_words(network: Network, point: Point) -> str:
    """The streets in order, on a map that names them; and else the nodes."""
    names = (
        [network.arc_names[arc] for arc in point.arcs or ()]
        if network.geographic and network.arc_names
        else []
    )
    streets = [name for name, _ in itertools.groupby(filter(None, names))]
    return " → ".join(streets or map(network.node_label, point.path or ()))
