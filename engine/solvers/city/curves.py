"""Functions of the leaving time, in single precision: their memory, and their arithmetic in kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ints, Longs
from engine.jit.decorators import inline, inline_slice, kernel
from engine.model.distributions import Distributions

Curve = NDArray[np.float32]

ROUNDING = 2.0**-24
"""The most that one operation errs, as a share of its result."""
LEAST = 1e-17
"""Added to a chance at each arc. Far smaller numbers would leave the normal range, and be slow."""
WORK_PER_LABEL = 4000
"""A label's overhead, as a number of operations on one entry of a curve."""
MOST_BYTES = 900_000_000

_OFFSET, LENGTH, USERS, TAG, _SIZE, _NEXT = range(6)
_SIZES = 160
_ONE, _TWO = np.float32(1).view(np.int32), np.float32(2).view(np.int32)
_USED, _SLOTS = range(2)


class CurveWeights(NamedTuple):
    """The distributions of travel time, in the precision of curves."""

    start: Ints
    steps: Ints
    chances: Curve

    @classmethod
    def of(cls, pool: Distributions) -> "CurveWeights":
        """Those of a network. Chances under 1e-20 become 0, which only lowers an expected loss."""
        start, steps = (np.ascontiguousarray(array, np.int32) for array in (pool.start, pool.steps))
        return cls(
            start, steps, np.where(pool.probabilities < 1e-20, 0, pool.probabilities).astype(np.float32)
        )


class Pool(NamedTuple):
    """Curves of any length. The slot of one that has no users left is kept for the next of that size.

    Attributes:
        values: all entries. The system provides the pages only when they are first written.
        slots: [slot] → the columns LENGTH, USERS and TAG, which is for the caller, and some private ones.
        free: [size class] → its first free slot, or -1.
    """

    values: Curve
    slots: Longs
    free: Longs
    counts: Longs

    @classmethod
    def empty(cls, slots: int) -> "Pool":
        """A pool of MOST_BYTES."""
        values, table = np.empty(MOST_BYTES // 4, np.float32), np.empty((slots, 6), np.int64)
        return cls(values, table, np.full(_SIZES, -1), np.zeros(2, np.int64))

    @property
    def slot_count(self) -> int:
        """How many rows of `slots` have been used."""
        return int(self.counts[_SLOTS])

    def copy_of(self, slot: int) -> Curve:
        """The entries in a slot, for use outside kernels."""
        return self.values[self.slots[slot, _OFFSET] :][: self.slots[slot, LENGTH]].copy()

    def with_slots(self, more: int) -> "Pool":
        """The pool, with room in its table for so many more."""
        used = self.slot_count
        if used + more <= len(self.slots):
            return self
        return self._replace(slots=np.resize(self.slots, (2 * used + more, 6)))


@kernel
def has_room(pool: Pool, length: int) -> bool:
    """Whether a curve of this length can surely be allocated."""
    return bool(pool.counts[_USED] + 2 * length + 32 <= len(pool.values))


@inline
def allocate(pool: Pool, length: int) -> int:
    """The slot of a new curve, which has one user."""
    size, capacity = 0, 16
    while capacity < length:
        size, capacity = size + 1, capacity + 16 * (1 + capacity // 128)
    slot = pool.free[size]
    if slot >= 0:
        pool.free[size] = pool.slots[slot, _NEXT]
    else:
        slot = pool.counts[_SLOTS]
        pool.slots[slot, _OFFSET], pool.slots[slot, _SIZE] = pool.counts[_USED], size
        pool.counts[_SLOTS] += 1
        pool.counts[_USED] += capacity
    pool.slots[slot, LENGTH], pool.slots[slot, USERS] = length, 1
    return int(slot)


@inline
def release(pool: Pool, slot: int) -> None:
    """Note that a curve has one user fewer."""
    row = pool.slots[slot]
    row[USERS] -= 1
    if row[USERS] == 0:
        row[_NEXT], pool.free[row[_SIZE]] = pool.free[row[_SIZE]], slot


@inline_slice
def curve(pool: Pool, slot: int) -> Curve:
    """The entries in a slot."""
    return pool.values[pool.slots[slot, _OFFSET] : pool.slots[slot, _OFFSET] + pool.slots[slot, LENGTH]]


@inline
def add_expectation(outcomes: CurveWeights, outcome: int, end: int, source: Curve, target: Curve) -> None:
    """Add the mean of `source` over these outcomes. Four at a time saves most of the writing of `target`."""
    steps, chances = outcomes.steps, outcomes.chances
    while outcome + 4 <= end:
        p, q, r, s = chances[outcome], chances[outcome + 1], chances[outcome + 2], chances[outcome + 3]
        a, b = source[steps[outcome] :], source[steps[outcome + 1] :]
        c, d = source[steps[outcome + 2] :], source[steps[outcome + 3] :]
        for index in range(len(target)):
            target[index] += p * a[index] + q * b[index] + r * c[index] + s * d[index]
        outcome += 4
    for rest in range(outcome, end):
        p, a = chances[rest], source[steps[rest] :]
        for index in range(len(target)):
            target[index] += p * a[index]


@inline
def fill(target: Curve, value: float | np.float32) -> None:
    """Set every entry."""
    single = np.float32(value)
    for index in range(len(target)):
        target[index] = single


@inline
def copy(source: Curve, target: Curve) -> None:
    """Copy to the beginning of `target`."""
    for index in range(len(source)):
        target[index] = source[index]


# Numbers that are not negative have the order of their bits, and integers are compared ten times as fast.


@inline
def lesser(one: Curve, other: Curve, target: Curve) -> None:
    """Put the lesser of each two entries in `target`, which sets their number."""
    ones, others, bits = one.view(np.int32), other.view(np.int32), target.view(np.int32)
    for index in range(len(bits)):
        bits[index] = min(ones[index], others[index])


@inline
def lower(target: Curve, other: Curve) -> None:
    """Lower each entry of `target` to that of the other."""
    others, bits = other.view(np.int32), target.view(np.int32)
    for index in range(len(bits)):
        bits[index] = min(bits[index], others[index])


@inline
def copy_up_to_one(source: Curve, target: Curve) -> None:
    """Fill `target` from `source`, with 1 for all that is greater."""
    sources, bits = source.view(np.int32), target.view(np.int32)
    for index in range(len(bits)):
        bits[index] = min(sources[index], _ONE)


@inline
def least(curve: Curve) -> float:
    """The least entry, or 2 if that is less."""
    bits, found = curve.view(np.int32), _TWO
    for index in range(len(bits)):
        found = min(found, bits[index])
    return float(np.int32(found).view(np.float32))


@inline
def is_ever_above(one: Curve, other: Curve) -> bool:
    """Whether an entry of the one is greater than that of the other."""
    above = False
    for index in range(len(one)):
        above |= one[index] > other[index]
    return above
