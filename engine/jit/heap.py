"""A binary heap for kernels, in an array that the caller provides."""

from engine.arrays import Floats
from engine.jit.decorators import inline

COLUMNS = 4
"""An entry is a row: a key, a second key that breaks ties, and two whole numbers to carry."""


@inline
def push(heap: Floats, size: int, key: float, tie: float, first: int, second: int) -> int:
    """Add an entry, for which there must be room. Return the new size."""
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if not _precedes(key, tie, heap[parent, 0], heap[parent, 1]):
            break
        _copy(heap, parent, place)
        place = parent
    heap[place, 0], heap[place, 1], heap[place, 2], heap[place, 3] = key, tie, first, second
    return size + 1


@inline
def pop(heap: Floats, size: int) -> int:
    """Remove the least entry, which is row 0. Return the new size."""
    last, place = size - 1, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and _precedes(
            heap[child + 1, 0], heap[child + 1, 1], heap[child, 0], heap[child, 1]
        ):
            child += 1
        if not _precedes(heap[child, 0], heap[child, 1], heap[last, 0], heap[last, 1]):
            break
        _copy(heap, child, place)
        place = child
    _copy(heap, last, place)
    return last


@inline
def _precedes(key: float, tie: float, other_key: float, other_tie: float) -> bool:
    return key < other_key or (key == other_key and tie < other_tie)


@inline
def _copy(heap: Floats, source: int, target: int) -> None:
    for column in range(COLUMNS):
        heap[target, column] = heap[source, column]
