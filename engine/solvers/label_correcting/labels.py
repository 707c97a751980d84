"""The labels of the label-correcting method, and the kernel that extends and compares them.

A label stands for a walk from its node to the destination. It holds the walk's two expected values
for every time at which the node can be left, and infinity where the walk is not sure to arrive.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit.decorators import inline, kernel
from engine.solvers.hypergraph import outcomes

PROBES = 9
_BLOCK = 256
Bits = NDArray[np.uint64]


class Labels(NamedTuple):
    """The labels of one node, one in each row. Rows past those in use are spare."""

    values: Floats
    """[row, 2 × (time - the node's first time) + criterion]"""
    probes: Floats
    """[probe, row] → a few of the values, and the number of infinite ones. They settle most comparisons."""
    visits: Bits
    """One bit for each critical node on the walk."""
    number: Longs
    """The row of the trail in which the walk starts."""
    marks: Flags
    """Scratch space for comparisons."""


class Link(NamedTuple):
    """An arc, with its legs from the first leaving time of its tail on."""

    arc: int
    distribution: Ints
    first_cost: Floats
    second_cost: Floats
    lead: int
    """The tail's first time less the head's."""
    tail_bit: Bits
    start: Ints
    steps: Ints
    probability: Floats


def empty(rows: int, times: int, words: int) -> Labels:
    """Room for so many labels."""
    return Labels(
        np.empty((rows, 2 * times)),
        np.empty((PROBES, rows)),
        np.zeros((rows, words), np.uint64),
        np.empty(rows, np.int64),
        np.empty(rows, bool),
    )


def with_room(labels: Labels, size: int, rows: int) -> Labels:
    """A copy of the first `size` labels, with room for `rows` in all."""
    larger = empty(rows, labels.values.shape[1] // 2, labels.visits.shape[1])
    larger.values[:size], larger.probes[:, :size] = labels.values[:size], labels.probes[:, :size]
    larger.visits[:size], larger.number[:size] = labels.visits[:size], labels.number[:size]
    return larger


@kernel
def extend(
    link: Link, source: Labels, rows: Longs, target: Labels, size: int, trail: Longs, made: int, slack: float
) -> tuple[int, int]:
    """Put the arc before some labels of its head, and merge the results into the labels of its tail.

    The tail has `size` labels and the trail `made` rows of (arc, next row). Both are returned anew.
    """
    for row in rows:
        if not _may_visit(source.visits[row], link.tail_bit, target.visits[size]):
            continue
        infeasible = _put_before(link, source.values[row], target.values[size])
        if infeasible == len(link.distribution):
            continue
        _fill_probes(target, size, infeasible)
        if _is_dominated(target, size, slack):
            continue
        target.number[size], trail[made, 0], trail[made, 1] = made, link.arc, source.number[row]
        size, made = _drop_dominated(target, size, slack), made + 1
    return size, made


@inline
def _may_visit(visits: Bits, node_bit: Bits, joined: Bits) -> bool:
    for word in range(len(visits)):
        if visits[word] & node_bit[word]:
            return False
        joined[word] = visits[word] | node_bit[word]
    return True


@inline
def _put_before(link: Link, later: Floats, values: Floats) -> int:
    """The paper's recursion (1) for every leaving time. Return how many of them are not feasible."""
    infeasible = 0
    for time in range(len(link.distribution)):
        first = second = np.inf
        if link.distribution[time] >= 0:
            first, second = link.first_cost[time], link.second_cost[time]
            for outcome in outcomes(link.start, link.distribution[time]):
                column = np.uint64(2 * (link.lead + time + link.steps[outcome]))
                first += link.probability[outcome] * later[column]
                second += link.probability[outcome] * later[column + np.uint64(1)]
        values[2 * time], values[2 * time + 1] = first, second
        infeasible += first == np.inf
    return infeasible


@inline
def _fill_probes(labels: Labels, row: int, infeasible: int) -> None:
    times = labels.values.shape[1] // 2
    for probe in range(PROBES - 1):
        labels.probes[probe, row] = labels.values[row, 2 * (times * (probe // 2) // 4) + probe % 2]
    labels.probes[PROBES - 1, row] = infeasible


@inline
def _screen(labels: Labels, first: int, end: int, new: int, sign: float, slack: float) -> bool:
    """Mark the rows whose probes let them dominate the new one (sign 1), or be dominated by it (-1)."""
    marks = labels.marks[first:end]
    for row in range(len(marks)):
        marks[row] = True
    for probe in range(PROBES):
        column, limit = labels.probes[probe, first:end], sign * slack * labels.probes[probe, new]
        for row in range(len(marks)):
            marks[row] &= sign * column[row] <= limit
        if probe % 2 and not _any(marks):
            return False
    return True


@inline
def _any(marks: Flags) -> bool:
    found = False
    for row in range(len(marks)):
        found |= marks[row]
    return found


@inline
def _dominates(labels: Labels, row: int, other: int, slack: float) -> bool:
    """Whether a label is no worse at any time, and visits no critical node that the other does not."""
    for word in range(labels.visits.shape[1]):
        if labels.visits[row, word] & ~labels.visits[other, word]:
            return False
    for column in range(labels.values.shape[1]):
        if labels.values[row, column] > labels.values[other, column] * slack:
            return False
    return True


@inline
def _is_dominated(labels: Labels, new: int, slack: float) -> bool:
    for first in range(0, new, _BLOCK):
        end = min(first + _BLOCK, new)
        if _screen(labels, first, end, new, 1.0, slack):
            for row in range(first, end):
                if labels.marks[row] and _dominates(labels, row, new, slack):
                    return True
    return False


@inline
def _drop_dominated(labels: Labels, new: int, slack: float) -> int:
    """Remove what the label in the last row dominates. Return how many are left, itself included."""
    kept = new
    for end in range(new, 0, -_BLOCK):
        first = max(end - _BLOCK, 0)
        if _screen(labels, first, end, new, -1.0, 1 / slack):
            for row in range(end - 1, first - 1, -1):
                if labels.marks[row] and _dominates(labels, new, row, slack):
                    kept -= 1
                    _copy(labels, kept, row)
    _copy(labels, new, kept)
    return kept + 1


@inline
def _copy(labels: Labels, row: int, to_row: int) -> None:
    if row != to_row:
        for column in range(labels.values.shape[1]):
            labels.values[to_row, column] = labels.values[row, column]
        for probe in range(PROBES):
            labels.probes[probe, to_row] = labels.probes[probe, row]
        for word in range(labels.visits.shape[1]):
            labels.visits[to_row, word] = labels.visits[row, word]
        labels.number[to_row] = labels.number[row]
