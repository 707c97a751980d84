"""Chances crowd near 0 and 1, so a front lists only those that differ by more than the tolerance."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.model.criteria import CHANCE_TOLERANCE, Criterion
from engine.model.trip import Trip
from engine.notes import Note
from engine.results.front import slack_of
from engine.results.pareto import corners, staircase_of
from engine.solvers.archive import Archive


def without_crowding(archive: Archive, criteria: tuple[Criterion, Criterion]) -> Archive:
    """The archive with one point for each chance of being late: the best in the other criterion.

    Its proof holds to within the tolerance of chances.
    """
    for axis in np.flatnonzero(slack_of(criteria)).tolist():
        archive = _thinned(archive, axis)
    return archive


def deadline_notes(trip: Trip, criteria: tuple[Criterion, Criterion], archive: Archive) -> Iterator[Note]:
    """A warning for a LATE whose deadline no route can keep, since it then tells no routes apart."""
    for axis, criterion in enumerate(criteria):
        if not isinstance(criterion.deadline, int) or not archive.routes:
            continue
        all_late = archive.complete and archive.values[:, axis].min() >= 1 - CHANCE_TOLERANCE
        if all_late or criterion.deadline <= trip.departure:
            leaving, due = (trip.network.time_of_day(time) for time in (trip.departure, criterion.deadline))
            message = (
                f"No route that leaves at {'' if trip.network.clock else 'time '}{leaving} has a chance of "
                f"arriving by {due}, so LATE tells no routes apart. Choose a later deadline or an earlier "
                "departure."
            )
            yield Note("deadline-out-of-reach", message, "warning", values={"deadline": criterion.deadline})


def _thinned(archive: Archive, axis: int) -> Archive:
    thinned, values, last = Archive(), archive.values.copy(), 2.0
    values[:, axis] = values[:, axis].clip(max=1.0)
    for index in sorted(range(len(values)), reverse=axis == 0):  # from the greatest chance down
        if values[index, axis] < last - CHANCE_TOLERANCE:
            first, second = values[index].tolist()
            thinned.add((first, second), partial(archive.routes.__getitem__, index))
            last = values[index, axis]
    thinned.complete = archive.complete
    if not archive.complete and (floor := archive.lower_bound()) is not None:
        raised = floor + CHANCE_TOLERANCE * np.eye(2)[axis]
        thinned.rule_out(corners(staircase_of(np.vstack([raised, thinned.values]))))
    return thinned
