"""One instance of the study, and the statistics of sections 4.3 and 4.7 for it."""

import contextlib
import dataclasses
import functools
import platform
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.batch.pools import Record
from engine.generator import GridSpec, generate
from engine.model.network import Network
from engine.results.front import Front
from engine.results.pareto import shortfalls
from engine.solving import solve
from engine.stopwatch import work_seconds
from engine.version import __version__

ADAPTIVE_EPSILON = 0.01


class Instance(NamedTuple):
    """A grid, and the kind of criteria to solve it for: "expected" or "worst-case"."""

    paper_class: int
    costs: str
    criteria: str
    seed: int

    @property
    def name(self) -> str:
        """A name for files and messages."""
        return f"class{self.paper_class}-{self.costs}-{self.criteria}-seed{self.seed}"

    @property
    def waiting(self) -> bool:
        """Whether its class allows waiting."""
        return self.paper_class > 2

    @property
    def pair(self) -> tuple[str, str]:
        """The two criteria, as `solve` takes them."""
        if self.criteria == "worst-case":
            return "MMC:c1", "MMC:c2"
        return "MET" if self.costs == "time-cost" else "MEC:c1", "MEC:c2"

    @property
    def is_compared(self) -> bool:
        """Whether section 4.7 compares its front with the time-adaptive one."""
        return self.criteria == "expected" and not self.waiting


def measure(instance: Instance, time_limit: float) -> Record:
    """Solve an instance on one core."""
    network = generate(GridSpec.preset(instance.paper_class, costs=instance.costs, seed=instance.seed))
    run = functools.partial(_timed, network, instance.pair, time_limit)
    epsilon = None if instance.waiting else 0
    front, seconds = run(waiting=instance.waiting, method="two-phase", epsilon=epsilon)
    comparison = None
    if instance.is_compared and not front.stopped:
        comparison = _comparison(front, *run(routing="adaptive", epsilon=ADAPTIVE_EPSILON))
    return {
        "release": __version__,
        "machine": _machine(),
        "time_limit": time_limit,
        "stopped": front.stopped,
        "seconds": seconds,
        **_sizes(network, front),
        **_phases(front),
        "adaptive": comparison,
    }


@functools.cache
def _machine() -> str:
    """The kind of computer, without its name, since results get passed around."""
    processor = platform.processor() or platform.machine()
    with contextlib.suppress(OSError):  # Linux names its processor only here
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(encoding="utf-8")):
            processor = model[1]
    return f"{platform.system()}, {processor}"


def _timed(network: Network, pair: tuple[str, str], time_limit: float, **how: Any) -> tuple[Front, float]:
    """A front and its CPU seconds, which do not depend on what else the machine is doing."""
    solve(network, pair, time_limit=0, threads=1, **how)  # loads the kernels
    started = work_seconds()
    return solve(network, pair, time_limit=time_limit, threads=1, **how), work_seconds() - started


def _sizes(network: Network, front: Front) -> Record:
    pool, present = network.distributions, np.asarray(network.legs) >= 0
    return {
        "horizon": network.horizon,
        "travel_times": _span(pool.steps.astype(float)),
        "cost_range": _span(network.costs[:, present]),
        "wait_cost_range": _span(network.wait_costs[:, np.asarray(network.wait_steps) > 0]),
        "outcomes": float(np.diff(pool.start)[network.legs[present]].mean()),
        "states": int(front.stats.states),
        "hyperarcs": int(front.stats.legs),
        "links": int(front.stats.links),
    }


def _span(values: Floats) -> list[float] | None:
    return [float(values.min()), float(values.max())] if values.size else None


def _phases(front: Front) -> Record:
    values, is_hybrid = front.values, any(criterion.worst_case for criterion in front.criteria)
    increases = (values.max(axis=0) / values.min(axis=0) - 1).tolist() if len(values) else [None, None]
    return {
        "points": len(front.points),
        "extreme_points": len(front.hull),
        "increases": increases,
        "epsilon": front.epsilon,
        "phase_one_seconds": None if is_hybrid else front.stats.phase_one_seconds,
        "triangles": [
            {name: float(value) for name, value in dataclasses.asdict(triangle).items()}
            for triangle in front.stats.triangles
        ],
    }


def _comparison(front: Front, adaptive: Front, seconds: float) -> Record:
    """The ε of section 4.7 against the strategies found, and against the bound on all strategies."""
    bound = adaptive.lower_bound and shortfalls(front.values, np.array(adaptive.lower_bound, float))
    return {
        "gap": front.epsilon_to(adaptive) if adaptive.points else None,
        "gap_at_most": float(bound.max()) if isinstance(bound, np.ndarray) else None,
        "epsilon": adaptive.epsilon,
        "stopped": adaptive.stopped,
        "points": len(adaptive.points),
        "seconds": seconds,
    }
