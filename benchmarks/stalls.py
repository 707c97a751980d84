"""Trips on which it pays to pass time, and how soon a solve can be stopped."""

import itertools
import random
import time
from typing import Any

import numpy as np

import engine
from benchmarks.measuring import EXPECTED, WORST, heading, proven, row

_HORIZON = 180
# What happens at the last arc, the grid's side, whether all arcs have their own odds, and the criteria.
_TRIPS = (
    ("toll ends", 8, False, ("MET", "MEC:toll")),
    ("toll ends", 8, True, ("MET", "MEC:toll")),
    ("toll ends", 8, True, ("MEC:km", "MEC:toll")),
    ("toll ends", 12, True, ("MET", "MEC:toll")),
    ("gate opens", 6, True, ("MET", "MEC:km")),
    ("gate opens", 8, True, ("MET", "MEC:km")),
)


def late_network(event: str, side: int, own_odds: bool, seed: int = 1) -> engine.Network:
    """A grid of two-way streets. Its last arc has a toll, or is shut, until long after a direct trip."""
    rng, builder, due = random.Random(seed), engine.NetworkBuilder(["km", "toll"]), 30 + 4 * side
    for x, y in itertools.product(range(side), repeat=2):
        for other in [(x + 1, y), (x, y + 1)]:
            if max(other) < side:
                steps, km = rng.randint(1, 3), rng.randint(4, 12) / 10
                delay = rng.uniform(0.1, 0.4) if own_odds else 0.2
                for tail, head in itertools.permutations([str((x, y)), str(other)]):
                    builder.leg(tail, head, range(_HORIZON), {steps: 1 - delay, steps + 1: delay}, [km, 0])
    last = str((side - 1, side - 1))
    builder.leg(last, "end", range(due, _HORIZON), {2: 1}, [1, 0])
    if event == "toll ends":
        builder.leg(last, "end", range(due), {2: 1}, [1, 5])
    return builder.build(origin="(0, 0)", destination="end")


def passing_time(time_limit: float) -> None:
    """The ε proven in the time, without waiting and with free waits before the last arc."""
    columns = [
        "last arc",
        "grid",
        "odds of a delay",
        "criteria",
        "proven",
        "seconds",
        "with waiting",
        "seconds",
    ]
    heading(f"Where it pays to pass time: at most {time_limit:g} s", columns)
    for event, side, own_odds, pair in _TRIPS:
        network, cells = late_network(event, side, own_odds), []
        for waiting in (False, engine.Waiting(nodes=[str((side - 1, side - 1))])):
            front = engine.solve(network, pair, waiting=waiting, epsilon=0.01, time_limit=time_limit)
            cells += [proven(front), front.stats.seconds]
        row(event, f"{side}×{side}", "differ" if own_odds else "equal", ", ".join(pair), *cells)


def stopping(time_limit: float) -> None:
    """The longest time between two chances to stop, on a long horizon and on wide distributions."""
    ways: dict[str, dict[str, Any]] = {
        "default": {},
        "two worst cases": {"criteria": WORST},
        "two-phase": {"method": "two-phase"},
        "label-correcting": {"method": "label-correcting"},
        "time-adaptive": {"routing": "adaptive"},
        "waiting": {"waiting": engine.Waiting(1)},
    }
    heading("The longest wait for Stop, in seconds", ["grid", "horizon", "most outcomes", *ways])
    for spec in (
        engine.GridSpec(10, 10, 20_000),
        engine.GridSpec(5, 5, 12_000, off_peak_times=(80, 100), spread=0.9),
    ):
        network = engine.generate(spec)
        waits = [_longest_wait(network, {"criteria": EXPECTED} | way, time_limit) for way in ways.values()]
        outcomes = int(np.diff(network.distributions.start).max())
        row(f"{spec.base}×{spec.height}", network.horizon, outcomes, *waits)


def _longest_wait(network: engine.Network, options: dict[str, Any], time_limit: float) -> float:
    moments = [time.perf_counter()]

    def cancel() -> bool:
        moments.append(time.perf_counter())
        return False

    engine.solve(network, time_limit=time_limit, cancel=cancel, **options)
    return float(np.diff([*moments, time.perf_counter()]).max())
