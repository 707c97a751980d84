"""Drawing a grid's arcs, costs, waits and penalties.

Every arc and every node has a random stream of its own. So waits, a longer horizon or another cost type
leave all other draws as they were.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.generator.spec import GridSpec
from engine.generator.traffic import day_of_legs, default_horizon, peak_levels
from engine.model.clock import Clock
from engine.model.distributions import DistributionPool
from engine.model.grid_layout import grid_positions, node_numbers
from engine.model.limits import check_size
from engine.model.network import Network

_CLOCK = Clock(step_seconds=300, start_seconds=6 * 3600)
_COST_WORDS = {
    "time-cost": "time and cost",
    "uncorrelated": "uncorrelated costs",
    "negative": "negatively correlated costs",
}
_NORMAL_SCORES = np.linspace(-6, 6, 2401)
_NORMAL_SHARES = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in _NORMAL_SCORES])


def generate(spec: GridSpec) -> Network:
    """A random grid whose trip runs from the bottom right to the top left corner.

    Raises:
        InputError: the grid is past a size limit, or its horizon is too short for any arc.
    """
    if not isinstance(spec, GridSpec):
        raise InputError(
            f"A GridSpec is needed, such as GridSpec(5, 8) or GridSpec.preset(1), not {spec!r:.60}."
        )
    nodes, horizon = spec.base * spec.height, spec.horizon or default_horizon(spec)
    check_size(nodes, 0, horizon, 2)
    arcs = list(_arcs(spec))
    check_size(nodes, len(arcs), horizon, 2)
    pool = DistributionPool()
    levels = {True: peak_levels(spec, horizon), False: np.zeros(horizon)}
    day = functools.cache(lambda off_peak, has_peaks: day_of_legs(spec, off_peak, levels[has_peaks], pool))
    legs, costs = np.empty((len(arcs), horizon), np.int32), np.empty((2, len(arcs), horizon))
    for arc, (tail, head, direction) in enumerate(arcs):
        draws = _draws(spec, sorted((tail, head)) if spec.symmetric else [tail, head], 2 + horizon)
        has_peaks = direction in spec.peak_directions
        legs[arc] = day(int(_whole_between(*spec.off_peak_times, draws[0, 0])), has_peaks)
        costs[:, arc] = _leg_costs(spec, draws[:, 1:], levels[has_peaks]) * (legs[arc] >= 0)
    distributions = pool.freeze()
    if not len(distributions):
        raise InputError(f"No arc can be crossed within a horizon of {horizon} steps. Make it longer.")
    wait_steps, wait_costs = _waits(spec, horizon)
    if spec.costs == "time-cost":
        costs[0], wait_costs[0] = np.append(distributions.mean, 0.0)[legs], wait_steps
    waits = " and waits" if spec.waiting else ""
    kind = (
        _COST_WORDS[spec.costs] if spec.correlation is None else f"costs of correlation {spec.correlation:g}"
    )
    return Network(
        nodes=node_numbers(nodes),
        tails=np.array([tail for tail, _, _ in arcs], np.int32),
        heads=np.array([head for _, head, _ in arcs], np.int32),
        distributions=distributions,
        legs=legs,
        cost_names=("c1", "c2"),
        costs=costs,
        wait_steps=wait_steps,
        wait_costs=wait_costs,
        penalties=_penalties(spec, horizon),
        origin=str(nodes),
        destination="1",
        name=f"{spec.base}×{spec.height} grid",
        description=f"A random grid with {kind}{waits}, from seed {spec.seed}.",
        clock=_CLOCK,
        positions=grid_positions(spec.base, spec.height),
        node_labels={str(nodes - at): _letters(at) for at in range(nodes)} if spec.lettered else {},
    )


def _letters(index: int) -> str:
    """a to z, then aa, ab and so on."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)


def _arcs(spec: GridSpec) -> Iterator[tuple[int, int, str]]:
    """Tail, head and direction. No arc leaves the destination, node 0, or enters the origin, the last."""
    origin = spec.base * spec.height - 1
    for tail in range(1, origin + 1):
        column, row = divmod(tail, spec.height)
        for direction, exists, head in (
            ("north", row > 0, tail - 1),
            ("west", column > 0, tail - spec.height),
            ("south", row < spec.height - 1, tail + 1),
            ("east", column < spec.base - 1, tail + spec.height),
        ):
            if exists and head != origin:
                yield tail, head, direction


def _draws(spec: GridSpec, owner: list[int], count: int) -> Floats:
    """[2, count] uniform numbers in [0, 1) from the stream of an arc or a node.

    They are made from raw bits, which NumPy keeps the same in every release, unlike its distributions.
    """
    bits = np.random.PCG64(np.random.SeedSequence(spec.seed, spawn_key=owner)).random_raw((count, 2))
    return np.asarray((bits.T >> np.uint64(11)).astype(np.float64, order="C") * 2.0**-53)


def _whole_between(least: float | Floats, most: float | Floats, draws: Floats) -> Floats:
    return np.asarray(least + np.floor(draws * (most - least + 1)))


def _cost_pairs(spec: GridSpec, least: int, most: int, draws: Floats) -> Floats:
    """Off-peak (c1, c2). If they conflict, c2 lies between c1's mirror image and the nearer end."""
    pairs = _whole_between(least, most, draws)
    if spec.correlation is not None:
        pairs[1] = _whole_between(least, most, _correlated(draws, spec.correlation))
    elif spec.costs == "negative":
        mirror = least + most - pairs[0]
        is_low = mirror < pairs[0]
        pairs[1] = _whole_between(np.where(is_low, least, mirror), np.where(is_low, mirror, most), draws[1])
    return pairs


def _correlated(draws: Floats, correlation: float) -> Floats:
    """Uniform numbers that have this correlation with the first row of draws, by a Gaussian copula."""
    normal = 2 * math.sin(math.pi * correlation / 6)  # that of the normal scores
    first, second = np.interp(draws, _NORMAL_SHARES, _NORMAL_SCORES)
    scores = normal * first + math.sqrt(max(1 - normal**2, 0)) * second
    return np.asarray(np.interp(scores, _NORMAL_SCORES, _NORMAL_SHARES))


def _perturbed(spec: GridSpec, costs: Floats, draws: Floats, least: int) -> Floats:
    """Whole costs that stay positive if their range is."""
    return np.asarray(np.maximum(np.rint(costs * (1 + spec.perturbation * (2 * draws - 1))), min(least, 1)))


def _leg_costs(spec: GridSpec, draws: Floats, levels: Floats) -> Floats:
    """[cost, time] for one arc. The first pair of draws sets its off-peak costs; each time has one more."""
    if spec.fresh_costs:
        return _cost_pairs(spec, *spec.cost_range, draws[:, 1:])
    growth = spec.peak_increase * np.array([[1], [-1 if spec.second_cost_falls else 1]])
    costs = _cost_pairs(spec, *spec.cost_range, draws[:, :1]) * (1 + growth * levels)
    noise = np.where(levels > 0, draws[:, 1:], 0.5) if spec.steady_off_peak else draws[:, 1:]
    return _perturbed(spec, costs, noise, spec.cost_range[0])


def _waits(spec: GridSpec, horizon: int) -> tuple[Ints, Floats]:
    nodes = spec.base * spec.height
    steps, costs = np.zeros((nodes, horizon), np.int32), np.zeros((2, nodes, horizon))
    for node in range(1, nodes - 1) if spec.waiting else ():
        draws = _draws(spec, [node], horizon)
        off_peak = _cost_pairs(spec, *spec.wait_cost_range, draws[:, :1])
        steps[node, :-1] = 1
        costs[:, node, :-1] = _perturbed(spec, off_peak, draws[:, 1:], spec.wait_cost_range[0])
    return steps, costs


def _penalties(spec: GridSpec, horizon: int) -> Floats:
    penalties = np.zeros((2, spec.base * spec.height, horizon))
    off_target = np.abs(2 * np.arange(horizon) - (horizon - 1)) / (horizon - 1)
    penalties[:, 0] = np.rint(spec.penalty * np.array([off_target, 1 - off_target]))
    return penalties
