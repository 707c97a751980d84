"""Size limits. Readers check them before they allocate, so oversized input is refused at once."""

from engine.errors import InputError

MAX_NODES = 200_000
MAX_ARCS = 500_000
MAX_HORIZON = 100_000
MAX_HORIZON_BY_PERIOD = 500_000
LAST_DEPARTURE = 400_000
"""On an endless network. The steps that are left are room for the trip."""
MAX_COSTS = 64
MAX_CELLS = 150_000_000
"""Most (arcs + 2 × nodes) × horizon × costs: the numbers in dense tables, at 8 bytes each."""
MAX_PERIODS = 50_000_000
"""Most periods that repeating a cycle may make."""
DENSE_CELLS = 4_000_000
"""Up to so many cells, tables that are given by period are made dense."""
MAX_FILE_BYTES = 8 * 2**30
"""Most bytes in a streamed file, once unpacked."""


def dense_cells(nodes: int, arcs: int, horizon: int, costs: int) -> int:
    """How many numbers the dense tables of a network hold."""
    return (arcs + 2 * nodes) * horizon * max(costs, 1)


def check_size(nodes: int, arcs: int, horizon: int, costs: int, *, by_period: bool = False) -> None:
    """Raise InputError if a network of this size is past a limit. By period, cells do not count."""
    sizes = (
        (nodes, MAX_NODES, "nodes"),
        (arcs, MAX_ARCS, "arcs"),
        (horizon, MAX_HORIZON_BY_PERIOD if by_period else MAX_HORIZON, "time steps in its horizon"),
        (costs, MAX_COSTS, "costs"),
    )
    problems = [
        f"The network has {size:,} {what}; the limit is {limit:,}."
        for size, limit, what in sizes
        if size > limit
    ]
    cells = dense_cells(nodes, arcs, horizon, costs)
    if not problems and not by_period and cells > MAX_CELLS:
        problems.append(
            f"The network is too large: ({arcs:,} arcs + 2 × {nodes:,} nodes) × {horizon:,} time steps × "
            f"{max(costs, 1)} costs is {cells:,}, and the limit is {MAX_CELLS:,}. "
            "Use a longer step, a shorter horizon or fewer costs."
        )
    if horizon < 1:
        problems.append(f"The horizon must be at least 1 time step, not {horizon}.")
    if problems:
        raise InputError(problems)
