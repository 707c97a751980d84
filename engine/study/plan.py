"""Choosing a study's instances, and running those that are not done yet."""

import functools
import itertools
import math
import numbers
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from engine.batch.pools import Record, check_workers, working
from engine.errors import InputError
from engine.generator import GridSpec
from engine.study.instance import Instance, measure
from engine.study.results import StudyResults
from engine.study.store import Store, default_folder

_MOST_SEEDS = 10_000


@dataclass(frozen=True)
class Study:
    """Every combination of these choices. The defaults are the paper's whole study: 100 instances.

    Attributes:
        classes: the paper's classes, 1 to 4.
        costs: any of `GridSpec.COST_TYPES`.
        criteria: "expected", "worst-case" or both. As in the paper, "time-cost" grids are solved for
            expected criteria only.
        seeds: the generator's seeds.
        time_limit: seconds for each solve. An instance that reaches it is reported as such.
        folder: where finished instances are kept. Studies may share one.
    """

    CLASSES: ClassVar = (1, 2, 3, 4)
    CRITERIA: ClassVar = ("expected", "worst-case")

    classes: Sequence[int] = CLASSES
    costs: Sequence[str] = GridSpec.COST_TYPES
    criteria: Sequence[str] = CRITERIA
    seeds: Sequence[int] = (1, 2, 3, 4, 5)
    time_limit: float = 60.0
    folder: str | os.PathLike[str] = field(default_factory=default_folder)

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        if not self._instances():
            raise InputError('Worst-case criteria need two costs: choose "uncorrelated" or "negative" too.')

    def results(self) -> StudyResults:
        """What the folder holds of this study, without solving anything."""
        store, instances = self._store(), self._instances()
        records = self._kept()
        failures = {each: text for each in instances if each not in records and (text := store.failure(each))}
        return StudyResults(instances, records, failures)

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        fresh: bool = False,
        progress: Callable[[StudyResults], object] | None = None,
        cancel: Callable[[], bool] | None = None,
    ) -> StudyResults:
        """Solve the instances that the folder lacks, failed ones included, and keep each as it ends.

        Args:
            workers: how many processes to use here; by default one for each core.
            scheduler: the address of a Dask scheduler, to use its workers instead.
            fresh: solve all instances. Those in the folder are forgotten once the workers can be had.
            progress: gets the results so far, at the start and after every instance.
            cancel: is asked many times a second; once it says True, the results so far are returned.
        """
        check_workers(workers, scheduler)
        store, instances = self._store(), self._instances()
        store.prepare()
        records = {} if fresh else self._kept()
        failures: dict[Instance, str] = {}

        def report() -> StudyResults:
            results = StudyResults(instances, dict(records), dict(failures))
            if progress:
                progress(results)
            return results

        results = report()
        if not (missing := [each for each in instances if each not in records]):
            return results
        work = functools.partial(measure, time_limit=float(self.time_limit))
        with working(work, missing, workers, scheduler, cancel) as ended:
            if fresh:
                self.forget()
            for index, record in ended:
                instance = missing[index]
                store.keep(instance, record)
                if "error" in record:
                    failures[instance] = record["error"]
                else:
                    records[instance] = record
                results = report()
        return results

    def forget(self) -> None:
        """Remove this study's instances from the folder, so that `run` solves them again."""
        for instance in self._instances():
            self._store().forget(instance)

    def _store(self) -> Store:
        return Store(Path(self.folder))

    def _instances(self) -> tuple[Instance, ...]:
        """Seed by seed, so that every row of the tables fills early."""
        choices = itertools.product(
            dict.fromkeys(self.seeds),
            (each for each in self.CLASSES if each in self.classes),
            (each for each in GridSpec.COST_TYPES if each in self.costs),
            (each for each in self.CRITERIA if each in self.criteria),
        )
        return tuple(
            Instance(paper_class, costs, criteria, int(seed))
            for seed, paper_class, costs, criteria in choices
            if (costs, criteria) != ("time-cost", "worst-case")
        )

    def _kept(self) -> dict[Instance, Record]:
        """The results in the folder, but for those that a shorter time limit than ours cut short."""
        records = {}
        for instance in self._instances():
            if record := self._store().result(instance):
                was_cut_short = record["stopped"] or (record["adaptive"] or {}).get("stopped")
                if not (was_cut_short and record["time_limit"] < self.time_limit):
                    records[instance] = record
        return records

    def _problems(self) -> Iterator[str]:
        for what, chosen, known in (
            ("classes", self.classes, self.CLASSES),
            ("cost types", self.costs, GridSpec.COST_TYPES),
            ("criteria", self.criteria, self.CRITERIA),
        ):
            if not chosen or any(each not in known for each in chosen):
                found = f", not {', '.join(map(str, chosen))}" if chosen else ""
                yield f"Choose one or more of the {what} {', '.join(map(str, known))}{found}."
        if not 1 <= len(self.seeds) <= _MOST_SEEDS:
            yield f"Choose from 1 to {_MOST_SEEDS:,} seeds."
        elif not all(isinstance(seed, numbers.Integral) and 0 <= int(seed) < 2**63 for seed in self.seeds):
            yield "Seeds must be whole numbers, 0 or more."
        if not (math.isfinite(self.time_limit) and self.time_limit > 0):
            yield f"The time limit must be a positive number of seconds, not {self.time_limit}."
