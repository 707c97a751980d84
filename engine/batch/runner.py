"""Running a list of tasks to its end, with a journal from which an interrupted run goes on."""

import contextlib
import dataclasses
import hashlib
import json
import math
import numbers
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from engine.batch.pools import Record, Work, check_workers, working
from engine.errors import InputError
from engine.model.criteria import Criterion, criterion_pair
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.model.trip import Trip
from engine.solvers.dispatch import check_request
from engine.solvers.effort import Effort
from engine.solvers.request import Request
from engine.version import __version__

SOLVED, NOT_RUN = "solved", "not run"
_FORMAT, _VERSION = "stdn-journal", 1


def check_question(
    network: Network,
    criteria: Sequence[str | Criterion] | None,
    epsilon: float | None,
    time_limit: float | None,
    slowdown: float = math.inf,
) -> tuple[Criterion, Criterion]:
    """The two criteria. Raises InputError for options that would fail every task alike."""
    trip, pair = Trip.of(network), criterion_pair(network, criteria)
    check_request(Request(trip, pair, "a-priori", "auto", Effort.of(epsilon, time_limit), slowdown))
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit > 0):
        raise InputError(f"The time limit must be a positive number of seconds, not {time_limit!r}.")
    return pair


@dataclass(frozen=True)
class Runner:
    """Where to work, where to keep what is done, and the hooks. `solve_many` documents the fields."""

    workers: int | None
    scheduler: str | None
    journal: str | os.PathLike[str] | None
    progress: Callable[[int, int], object] | None
    cancel: Callable[[], bool] | None

    def __post_init__(self) -> None:
        check_workers(self.workers, self.scheduler)

    def run(self, work: Work, tasks: Sequence[Any]) -> list[Record]:
        """A record with a "status" for each task, in order.

        The journal knows a task by its `repr` and by all that the work holds, such as a network.
        A task that crashed is not kept, so the next run tries it again.
        """
        asked = f"{__version__} {_Digest.of(work)}" if self.journal else ""
        keys = [hashlib.sha256(f"{asked} {task!r}".encode()).hexdigest()[:32] for task in tasks]
        with _journal(self.journal) as (kept, keep):
            records = [kept.get(key, {"status": NOT_RUN}) for key in keys]
            missing = [index for index, key in enumerate(keys) if key not in kept]
            report = self.progress or (lambda done, total: None)
            report(len(tasks) - len(missing), len(tasks))
            if not missing:
                return records
            left = [tasks[index] for index in missing]
            with working(work, left, self.workers, self.scheduler, self.cancel) as ended:
                for done, (place, record) in enumerate(ended, len(tasks) - len(missing) + 1):
                    if "error" in record:
                        record = {"status": f"failed: {record['error']}"}
                    else:
                        keep(keys[missing[place]], record)
                    records[missing[place]] = record
                    report(done, len(tasks))
        return records


class _Digest(pickle.Pickler):
    """Hashes a pickle that is the same in every process: it leaves out caches and the order of sets."""

    @classmethod
    def of(cls, thing: object) -> str:
        digest = hashlib.sha256()
        pickler = cls(SimpleNamespace(write=digest.update), protocol=5)
        pickler.fast = True  # or it would depend on which equal things are one object
        pickler.dump(thing)
        return digest.hexdigest()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, PeriodTable):
            return list, ([thing.profile, thing.start, thing.times, thing.values, thing.horizon],)
        if isinstance(thing, type) or not dataclasses.is_dataclass(thing):
            return NotImplemented
        values = [getattr(thing, field.name) for field in dataclasses.fields(thing)]
        return list, ([sorted(own) if isinstance(own, frozenset) else own for own in values],)


@contextlib.contextmanager
def _journal(
    file: str | os.PathLike[str] | None,
) -> Iterator[tuple[dict[str, Record], Callable[[str, Record], None]]]:
    """What a journal holds, and a function that adds to it. It has a line of JSON for each record."""
    if file is None:
        yield {}, lambda key, record: None
        return
    try:
        stream = Path(file).open("a+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"Cannot keep results in {file}: {error.strerror}.") from None
    with stream:
        stream.seek(0)
        head, *lines = stream.read().split(b"\n")
        ours = json.dumps({"format": _FORMAT, "version": _VERSION}).encode()
        if not (head or lines):
            stream.write(ours)
        elif head != ours:
            raise InputError(f"{file} is no journal that this release can add to. Name another file.")
        kept = {}
        for line in lines:
            with contextlib.suppress(ValueError, TypeError):  # a line that a crash cut short
                key, record = json.loads(line)
                kept[key] = record

        def keep(key: str, record: Record) -> None:
            stream.write(b"\n" + json.dumps([key, record]).encode())

        yield kept, keep
