"""Finding loopless paths that pass time on cheap roads, until the cost of the rest has fallen.

That is a longest-path problem, so this is simulated annealing on mean values. Nothing here is a proof.
"""

# ruff: noqa: NPY002 - a kernel cannot allocate a Generator, and has its own state for these functions
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit.decorators import inline, kernel
from engine.kernels.shortest_paths import Star
from engine.model.criteria import MET
from engine.solvers.city.band import NEVER, Band

_DELAYS = 6
_BINS = 48
"""The cheapest path is kept for each of so many spans of time."""
_MOVES = 60_000
_CROSSING = 0.4
"""The chance that a detour goes on when it meets the path."""
_MOST_ARCS = 4096
_HEAT = 0.1
"""A path that is dearer by this share of the ε sought is often accepted, at first."""
_WORK_PER_PREFIX = 16


class _Streets(NamedTuple):
    leaving: Star
    tails: Ints
    heads: Ints
    values: Floats
    """[arc, delay, time or cost] → its mean value when it is reached with that delay."""
    soonest: Floats
    """[arc] → the steps after which it is reached without delay."""
    spacing: float
    """The steps between two delays."""


class _Paths(NamedTuple):
    now: Ints
    new: Ints
    places: Ints
    """[node] → after how many arcs the path of `now` reaches it, or -1."""
    seen: Ints
    """[node] → the last move whose detour came by."""
    best: Ints
    lengths: Ints
    costs: Floats


def lengthened(band: Band, path: Sequence[int], limit: float) -> list[tuple[int, ...]]:
    """Ever slower and cheaper variants of a path, on the band's arcs and of at most `limit` steps."""
    roads, network, soonest = band.roads, band.roads.network, band.usual.before.distance
    cost, aim, run = band.proof.second, band.proof.aim, band.proof.run
    if len(path) > _MOST_ARCS:
        return []
    begin = soonest.clip(0, limit)[network.tails]
    spacing = max(limit - soonest[roads.trip.destination], 1.0) / (_DELAYS - 1)
    values = np.empty((network.arc_count, _DELAYS, 2))
    for delay in range(_DELAYS):
        middle = roads.trip.departure + begin + delay * spacing
        first, last = ((middle + side * spacing / 2).clip(0, network.horizon - 1) for side in (-1, 1))
        values[:, delay] = np.transpose([np.mean(roads.between(own, first, last), 0) for own in (MET, cost)])
    leaving = Star.of(len(network.nodes), network.tails, network.heads, band.kept)
    streets = _Streets(leaving, network.tails, network.heads, values.clip(0, NEVER), begin, spacing)
    paths = _Paths(
        now=np.zeros(_MOST_ARCS, np.int32),
        new=np.zeros(2 * _MOST_ARCS, np.int32),
        places=np.full(len(network.nodes), -1, np.int32),
        seen=np.full(len(network.nodes), -1, np.int32),
        best=np.empty((_BINS, _MOST_ARCS), np.int32),
        lengths=np.zeros(_BINS, np.int32),
        costs=np.full(_BINS, NEVER),
    )
    paths.now[: len(path)] = path
    run.extra_effort += _anneal(streets, paths, len(path), limit, aim, run.effort % 2**32) // _WORK_PER_PREFIX
    found, least = [], NEVER
    for best, length, value in zip(paths.best, paths.lengths, paths.costs, strict=True):
        if value < least * (1 - aim / 8):
            found.append(tuple(best[:length].tolist()))
            least = value
    return found


@kernel
def _anneal(streets: _Streets, paths: _Paths, length: int, limit: float, aim: float, seed: int) -> int:
    """Replace a random stretch by a random detour, again and again. Return the work done."""
    np.random.seed(seed)
    time, cost = _evaluate(streets, paths.now[:length])
    limit, work = max(limit, time), 0
    _number(streets, paths.now[:length], paths.places, True)
    for move in range(_MOVES):
        size = _with_detour(streets, paths, length, move, 2 * aim * cost)
        work += size + 16
        if not 0 < size <= _MOST_ARCS:
            continue
        new_time, new_cost = _evaluate(streets, paths.new[:size])
        allowed = -np.log(1 - np.random.random()) * _HEAT * aim * (1 - move / _MOVES)
        if new_time > limit or new_cost > cost * (1 + allowed):
            continue
        _number(streets, paths.now[:length], paths.places, False)
        length, time, cost = size, new_time, new_cost
        _copy(paths.new[:size], paths.now)
        _number(streets, paths.now[:length], paths.places, True)
        place = min(max(int(_BINS * (1 - (limit - time) / (streets.spacing * (_DELAYS - 1)))), 0), _BINS - 1)
        if cost < paths.costs[place]:
            paths.costs[place], paths.lengths[place] = cost, length
            _copy(paths.now[:length], paths.best[place])
    return work


@inline
def _with_detour(streets: _Streets, paths: _Paths, length: int, move: int, budget: float) -> int:
    """Walk at random from a node of the path to a later one. Return the length of the new path, or 0."""
    star, begin = streets.leaving, np.random.randint(length)
    node, size, furthest = streets.tails[paths.now[begin]], begin, begin
    while size < _MOST_ARCS and budget >= 0:
        chosen, choices = -1, 0
        for place in range(star.start[node], star.start[node + 1]):
            arc, head = star.arc[place], star.other_end[place]
            is_free = paths.places[head] < 0 or paths.places[head] > begin
            if is_free and paths.seen[head] != move and arc != paths.now[begin]:
                choices += 1
                if choices == 1 or np.random.random() * choices < 1:
                    chosen = arc
        if chosen < 0:
            break
        node, paths.new[size] = streets.heads[chosen], chosen
        paths.seen[node], size, budget = move, size + 1, budget - streets.values[chosen, 0, 1]
        end = paths.places[node]
        # It may also cross the part that it replaces.
        furthest = max(furthest, end)
        if end == furthest and (end == length or np.random.random() > _CROSSING):
            _copy(paths.now[:begin], paths.new)
            _copy(paths.now[end:length], paths.new[size:])
            return int(size + length - end)
    return 0


@inline
def _evaluate(streets: _Streets, path: Ints) -> tuple[float, float]:
    time = cost = 0.0
    for arc in path:
        delay = min(max((time - streets.soonest[arc]) / streets.spacing, 0.0), _DELAYS - 1.000001)
        values, low = streets.values[arc], int(delay)
        time += values[low, 0] + (delay - low) * (values[low + 1, 0] - values[low, 0])
        cost += values[low, 1] + (delay - low) * (values[low + 1, 1] - values[low, 1])
    return time, cost


@inline
def _number(streets: _Streets, path: Ints, places: Ints, is_taken: bool) -> None:
    places[streets.tails[path[0]]] = 0
    for index in range(len(path)):
        places[streets.heads[path[index]]] = index + 1 if is_taken else -1


@inline
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]
