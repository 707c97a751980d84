"""Chances crowd near 0 and 1, so a front lists only those that differ by more than the tolerance."""

from functools import partial

from engine.model.criteria import CHANCE_TOLERANCE, Criterion
from engine.results.pareto import corners
from engine.solvers.archive import Archive


def without_crowding(archive: Archive, criteria: tuple[Criterion, Criterion]) -> Archive:
    """The archive with one point for each chance of being late: the best in the other criterion.

    Its proof holds to within the tolerance of chances.
    """
    axes = [axis for axis in (0, 1) if criteria[axis].kind == "LATE"]
    for axis in axes:
        archive = _thinned(archive, axis)
    return archive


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
        boxes = corners(floor)
        boxes[:, axis] += CHANCE_TOLERANCE
        thinned.rule_out(boxes)
    return thinned
