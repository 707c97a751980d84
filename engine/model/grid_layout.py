"""The shape of the paper's grids. Nodes are numbered down each column, from the top left."""

import numpy as np

from engine.arrays import Floats


def node_numbers(count: int) -> tuple[str, ...]:
    """The names "1" to `count`."""
    return tuple(str(number) for number in range(1, count + 1))


def grid_positions(base: int, height: int) -> Floats:
    """Each node's (x, y) in a grid of `base` columns and `height` rows, with y pointing up."""
    column, row = np.divmod(np.arange(base * height), height)
    return np.column_stack([column, height - 1 - row]).astype(np.float64)
