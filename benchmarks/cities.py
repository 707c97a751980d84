"""Street networks of growing size, against a plain bi-objective A* on mean times.

Run `python -m benchmarks.cities`. It prints the tables of docs/benchmarks.md, "Cities".
"""

import heapq
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click
import numba
import numpy as np

import engine
from benchmarks.measuring import heading, in_new_process, proven, resident_peak, row
from benchmarks.streets import with_exposure, write_streets
from engine.arrays import Floats, Longs

T = TypeVar("T")
CRITERIA = ("MET", "MEC:length")
_TIME_LIMIT = 20


@numba.njit
def _distances(star: Longs, ends: Longs, weights: Floats, root: int) -> Floats:
    found, queue = np.full(len(star) - 1, np.inf), [(0.0, root)]
    while queue:
        distance, node = heapq.heappop(queue)
        if distance < found[node]:
            found[node] = distance
            for arc in range(star[node], star[node + 1]):
                if found[ends[arc]] == np.inf:
                    heapq.heappush(queue, (distance + weights[arc], ends[arc]))
    return found


@numba.njit
def _a_star(star: Longs, heads: Longs, weights: Floats, ahead: Floats, origin: int, destination: int) -> int:
    least, points = np.full(len(star) - 1, np.inf), 0
    queue = [(ahead[0, origin], ahead[1, origin], origin)]
    while queue:
        first, second, node = heapq.heappop(queue)
        if second >= min(least[node], least[destination]) - 1e-9:
            continue
        least[node] = second
        points += node == destination
        for arc in range(star[node], star[node + 1]):
            head = heads[arc]
            further = second - ahead[1, node] + weights[1, arc] + ahead[1, head]
            if further < min(least[head], least[destination]) - 1e-9:
                heapq.heappush(
                    queue, (first - ahead[0, node] + weights[0, arc] + ahead[0, head], further, head)
                )
    return points


def plain_front_size(network: engine.Network, departure: int | None = None) -> int:
    """The floor: how many points the default trip has if each arc takes its mean time at the departure."""
    at = network.departure if departure is None else departure
    weights = np.array([network.distributions.mean[network.legs[:, at]], network.costs[-1, :, at]])

    def star(tails: Any, heads: Any) -> tuple[Longs, Longs, Floats]:
        order = np.argsort(tails)
        start = np.searchsorted(tails[order], np.arange(len(network.nodes) + 1))
        return start, heads[order].astype(np.int64), np.ascontiguousarray(weights[:, order])

    origin, destination = network.node_index(network.origin), network.node_index(network.destination)
    entering, tails, backwards = star(network.heads, network.tails)
    ahead = np.array([_distances(entering, tails, own, destination) for own in backwards])
    return _a_star(*star(network.tails, network.heads), ahead, origin, destination)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The processor seconds that the work takes, and its result."""
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def _one_size(path: Path, small: Path) -> list[str | int | float]:
    engine.solve(warm := engine.load(small), CRITERIA)
    plain_front_size(warm)
    loading, network = timed(lambda: engine.load(path))
    solving, front = timed(lambda: engine.solve(network, CRITERIA, threads=1))
    memory = resident_peak()
    floor, _ = timed(lambda: plain_front_size(network))
    assert network.clock
    step, minutes = network.clock.step_seconds, network.clock.minutes(front.values[0, 0])
    return [
        network.arc_count,
        f"{step:g}",
        minutes,
        loading,
        len(front.points),
        proven(front),
        solving,
        solving / floor,
        memory,
    ]


def _by_the_hour(path: Path) -> None:
    network, pair = with_exposure(path), ("MET", "MEC:exposure")
    engine.warm_up()
    plain_front_size(network)
    columns = ["leaving", "points", "proven", "solve, s", "÷ A*", "peak MB"]
    heading(f"Expected time and exposure, on {network.arc_count:,} arcs", columns)
    for hour in ("07:10", "07:40", "11:00", "16:50", "18:20"):
        departure = network.time_step(hour)
        solving, front = timed(partial(engine.solve, network, pair, departure=departure, threads=1))
        floor, _ = timed(partial(plain_front_size, network, departure))
        row(hour, len(front.points), proven(front), solving, solving / floor, resident_peak())


def _other_requests(path: Path) -> None:
    network = engine.load(path)
    quickest = engine.solve(network, CRITERIA).values[0, 0]
    late = f"LATE:{network.departure + round(1.02 * quickest)}"
    requests: dict[str, tuple[tuple[str, str], dict[str, Any]]] = {
        "worst-case time and length": (("MMT", "MEC:length"), {}),
        "expected and worst-case time": (("MET", "MMT"), {}),
        "95th percentile and length": (("PCT:95", "MEC:length"), {}),
        "chance of being late and length": ((late, "MEC:length"), {}),
        "time and length, with waiting": (CRITERIA, {"waiting": engine.Waiting()}),
        "time and length, time-adaptive": (CRITERIA, {"routing": "adaptive"}),
        "worst-case time and length, time-adaptive": (("MMT", "MEC:length"), {"routing": "adaptive"}),
    }
    engine.warm_up()
    heading(f"Other requests, on {network.arc_count:,} arcs", ["request", "points", "proven", "seconds"])
    for name, (criteria, options) in requests.items():
        started = time.process_time()
        front = engine.solve(network, criteria, time_limit=_TIME_LIMIT, threads=1, **options)
        row(name, len(front.points), proven(front), time.process_time() - started)


@click.command()
@click.option(
    "--arcs", multiple=True, default=(3_000, 30_000, 75_000, 300_000), help="The size of a network."
)
@click.option("--other", default=30_000, help="The size of the network for the other requests, or 0.")
def main(arcs: tuple[int, ...], other: int) -> None:
    """Time the trip across each network, in processor seconds on one thread."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = write_streets(folder, 200)
        columns = [
            "arcs",
            "step, s",
            "trip, min",
            "load, s",
            "points",
            "proven",
            "solve, s",
            "÷ A*",
            "peak MB",
        ]
        heading("Expected time and length", columns)
        for size in arcs:
            row(*in_new_process(_one_size, write_streets(folder, size), small))
        if other:
            _by_the_hour(write_streets(folder, other))
            _other_requests(write_streets(folder, other))


if __name__ == "__main__":
    main()
