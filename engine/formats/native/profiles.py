"""What keeps a large network small: distributions as runs, and the shared profiles of version 2."""

import base64
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.formats.native.document import Part
from engine.model.distributions import Distributions
from engine.model.limits import MAX_HORIZON_BY_PERIOD
from engine.model.periods import PeriodTable

_MOST_LISTED_WEIGHTS = 16
"""More are packed. A city has millions, which as decimals take twice the room and most of the time."""
_MOST_WEIGHT = 1e300


def read_profiles(parts: list[Part], listed: Floats, horizon: int) -> PeriodTable:
    """A row for each profile, and a last one with no legs. `listed` renumbers the distributions."""
    numbers = np.append(listed, -1).astype(np.int32)
    times, values = [], []
    for part in parts:
        part.with_keys("changes distributions")
        indices = part.get("distributions").numbers(-1, len(listed) - 1, whole=True)
        times.append(read_changes(part.get("changes"), len(indices), horizon))
        values.append(numbers[indices.astype(np.intp)])
    times.append(np.zeros(1))
    values.append(numbers[-1:])
    start = np.cumsum([0, *map(len, times)])
    return PeriodTable(np.arange(len(times)), start, np.concatenate(times), np.concatenate(values), horizon)


def read_changes(part: Part, count: int, horizon: int = MAX_HORIZON_BY_PERIOD) -> Floats:
    """The steps at which so many periods begin."""
    steps = part.numbers(0, horizon - 1, whole=True)
    if steps[0] != 0 or (np.diff(steps) <= 0).any():
        raise part.error("the steps must begin with 0, and rise.")
    if len(steps) != count:
        raise part.error(f"it has {len(steps)} changes, but {count} values go with it.")
    return steps


def is_run(part: Part) -> bool:
    """Whether a distribution is given as the weights of travel times that follow each other."""
    return "weights" in part


def run_entry(steps: Ints, weights: Floats) -> dict[str, Any] | None:
    """A distribution as a run, or None if its travel times have gaps."""
    if steps[-1] - steps[0] != len(steps) - 1:
        return None
    if len(steps) <= _MOST_LISTED_WEIGHTS:
        return {"shortest": int(steps[0]), "weights": weights}
    return {"shortest": int(steps[0]), "weights": base64.b64encode(weights.astype("<f8").tobytes()).decode()}


def read_runs(parts: list[Part]) -> Distributions:
    """The distributions of these runs."""
    steps, weights = [np.zeros(0, np.int32)], [np.zeros(0)]
    for part in parts:
        own = _weights(part.with_keys("shortest weights").get("weights"))
        if not own.any():
            raise part.error("no travel time has a positive probability.")
        shortest = part.get("shortest").whole(1, MAX_HORIZON_BY_PERIOD)
        steps.append((shortest + np.flatnonzero(own)).astype(np.int32))
        weights.append(own[own > 0])
    start = np.cumsum([*map(len, steps)]).astype(np.int32)
    return Distributions(start, np.concatenate(steps), np.concatenate(weights))


def _weights(part: Part) -> Floats:
    """A list of numbers, or the same packed: little-endian 8-byte floats in Base64."""
    if not isinstance(part.value, str):
        return part.numbers(0, _MOST_WEIGHT, whole=False)
    try:
        weights = np.frombuffer(base64.b64decode(part.value, validate=True), "<f8")
    except ValueError:
        raise part.wrong("a list of numbers, or 8-byte floats in Base64") from None
    if not ((weights >= 0) & (weights <= _MOST_WEIGHT)).all():
        raise part.error(f"each packed weight must be a number from 0 to {_MOST_WEIGHT:g}.")
    return weights
