"""When does adapting or waiting pay? The same comparison on grids that differ in one or two settings."""

import dataclasses
import functools
import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from engine.analysis.comparison import compare
from engine.batch.pools import Record
from engine.batch.runner import SOLVED, Runner, check_question
from engine.errors import InputError, StdnError
from engine.generator import GridSpec, generate
from engine.model.checks import quoted
from engine.model.criteria import Criterion
from engine.model.limits import MAX_HORIZON
from engine.solving import solve

MOST_GRIDS = 100_000
_NUMBERS = (
    *("epsilon", "epsilon_least", "epsilon_most"),
    *("saving", "saving_least", "saving_most", "beyond_mixing", "greatest_saving"),
    *("restricted_points", "free_points", "restricted_proven", "free_proven"),
)


def sweep(
    spec: GridSpec,
    vary: Mapping[str, Iterable[Any]],
    criteria: Sequence[str | Criterion] | None = None,
    *,
    seeds: Iterable[int] | None = None,
    freedom: Literal["adapting", "waiting"] = "adapting",
    epsilon: float = 0.01,
    time_limit: float | None = 60.0,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> pd.DataFrame:
    """Compare the front with and without a freedom, on a grid for each combination of values and each seed.

    Args:
        spec: the settings that are not varied. A `spread` of 0 means certain times here.
        vary: one or two fields of `GridSpec` → their values.
        criteria: as for `solve`; by default the two expected costs. Budgets are on the first.
        seeds: by default the spec's own.
        freedom: "adapting" sets a priori against time-adaptive routing, and "waiting" sets a priori
            routing without waits against that with them.
        epsilon, time_limit: for each solve. Paths without waits are solved exactly where that is cheap.
        workers, scheduler, journal, progress, cancel: as for `solve_many`.

    Returns:
        A row for each grid. docs/study.md lists the columns.
    """
    runner = Runner(workers, scheduler, journal, progress, cancel)
    if freedom not in ("adapting", "waiting"):
        raise InputError(f'The freedom must be "adapting" or "waiting", not {quoted(freedom)}.')
    if not isinstance(spec, GridSpec):
        raise InputError(f"A GridSpec is needed, such as GridSpec(5, 8), not {spec!r:.60}.")
    settings = _settings(spec, vary, [spec.seed] if seeds is None else seeds)
    implied: dict[str, Any] = {"waiting": True} if freedom == "waiting" else {}
    if implied.keys() & vary.keys():
        raise InputError('With the freedom "waiting" every grid has waits, so "waiting" cannot be varied.')
    specs = [dataclasses.replace(spec, **own | implied) for own in settings]
    pair = ("MEC:c1", "MEC:c2") if criteria is None else criteria
    long_day = generate(GridSpec(1, 2, MAX_HORIZON))  # all grids have its costs and its clock
    pair = tuple(map(str, check_question(long_day, pair, epsilon, time_limit)))
    work = functools.partial(
        _compared, criteria=pair, freedom=freedom, epsilon=epsilon, time_limit=time_limit
    )
    records = runner.run(work, specs)
    results = pd.DataFrame(
        [{"warnings": ""} | record for record in records], columns=["status", *_NUMBERS, "warnings"]
    )
    results = results.astype(dict.fromkeys(_NUMBERS, float))
    return pd.concat([pd.DataFrame(settings), results], axis="columns")


def _settings(
    spec: GridSpec, vary: Mapping[str, Iterable[Any]], seeds: Iterable[int]
) -> list[dict[str, Any]]:
    """For each grid, the fields in which it may differ from the spec."""
    if not (isinstance(vary, Mapping) and 1 <= len(vary) <= 2):
        raise InputError('Vary one or two settings, as in {"peak_increase": [0, 1, 2]}.')
    fields = [field.name for field in dataclasses.fields(spec) if field.name != "seed"]
    if unknown := [name for name in vary if name not in fields]:
        raise InputError(f"{quoted(unknown[0])} cannot be varied. The settings are {', '.join(fields)}.")
    values = {name: _listed(name, own) for name, own in {**vary, "seed": seeds}.items()}
    if math.prod(map(len, values.values())) > MOST_GRIDS:
        raise InputError(f"A sweep takes up to {MOST_GRIDS:,} grids. Give fewer values or seeds.")
    settings = [dict(zip(values, own, strict=True)) for own in itertools.product(*values.values())]
    for own in settings:
        own.setdefault("certain_times", spec.certain_times or own.get("spread", spec.spread) == 0)
    return settings


def _listed(name: str, values: Iterable[Any]) -> list[Any]:
    is_list = isinstance(values, Iterable) and not isinstance(values, str)
    if not (is_list and (listed := list(itertools.islice(values, MOST_GRIDS + 1)))):
        raise InputError(f"Give a list of one or more values for `{name}`, not {quoted(values)}.")
    return [value.item() if isinstance(value, np.generic) else value for value in listed]


def _compared(
    spec: GridSpec,
    *,
    criteria: Sequence[str | Criterion],
    freedom: str,
    epsilon: float,
    time_limit: float | None,
) -> Record:
    try:
        run = functools.partial(solve, generate(spec), criteria, time_limit=time_limit, threads=1)
        waits = spec.waiting and freedom == "adapting"
        restricted = run("a-priori", waits, epsilon=epsilon if waits or epsilon == 0 else None)
        free = run("adaptive" if freedom == "adapting" else "a-priori", spec.waiting, epsilon=epsilon)
        both = compare(restricted, free)
    except StdnError as error:
        return {"status": str(error)}
    summary = both.summary(0)
    numbers = (
        both.epsilon,
        *both.epsilon_range,
        summary.typical,
        *summary.typical_range,
        None if summary.typical_mixing is None else max(summary.typical - summary.typical_mixing, 0.0),
        summary.greatest,
        len(restricted.points),
        len(both.free.points),
        restricted.epsilon,
        both.free.epsilon,
    )
    warnings = dict.fromkeys(note.message for front in (restricted, free) for note in front.warnings)
    return {"status": SOLVED, **dict(zip(_NUMBERS, numbers, strict=True)), "warnings": " ".join(warnings)}
