"""Words for what an edit did to an arc. All of it is plain, unescaped text."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine import Network
from explorer import text
from explorer.text.units import moment

_MOST_PERIODS = 3


def shift(old: NDArray[Any], new: NDArray[Any]) -> str:
    """How amounts have changed on average: "up 50%", or just "changed" where no share says it."""
    if not old.any() or np.isclose(old.sum(), new.sum(), atol=0):
        return "changed"
    share = new.sum() / old.sum() - 1
    return f"{'up' if share > 0 else 'down'} {text.number(100 * abs(share), 2)}%"


def periods(network: Network, at: NDArray[np.bool_], offered: NDArray[np.bool_]) -> str:
    """The steps marked in `at`, in words: " from 07:00 to 09:00". Empty if it is all of `offered`."""
    times, marked = np.flatnonzero(offered), at[offered]
    if marked.all():
        return ""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    spans = [(moment(network, times[first]), moment(network, times[end - 1])) for first, end in edges]
    if len(spans) > _MOST_PERIODS:
        return f" in {text.count(len(spans), 'period')} between {spans[0][0]} and {spans[-1][1]}"
    return " and".join(
        f" at {first}" if first == last else f" from {first} to {last}" for first, last in spans
    )
