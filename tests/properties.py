"""What must hold on every network of tests/families.py. The quick tests and the soak both call `check`."""

import contextlib
import itertools
import random
from fractions import Fraction
from functools import partial
from unittest import mock

import numpy as np

import engine
from engine.model.criteria import CHANCE_TOLERANCE
from engine.solvers import run, stalls
from engine.solvers.bound_set import passes, prefix_dominance, rerouting, rounds
from tests import brute_force, brute_force_reliability, city_properties, families

MODES = [("a-priori", False), ("a-priori", True), ("adaptive", False), ("adaptive", True)]
_CLOSE = 1 + 1e-8
_TIME_LIMIT = 60

# A small network is done before the lanes share any work or a pass is slow, unless these are lowered.
_SHORT_ROUNDS = [
    (rounds, "_FIRST_ROUND", 150),
    (rounds, "_FULL_ROUND", 600),
    (run, "_WORK_PER_PIECE", 50_000),
]
_THOROUGH = [(stalls, "_SLOW", (-1, -1))]
# Rerouting would find again what a faulty test has cut.
_NO_REROUTING = [(rerouting, "_FEWEST_TRIES", 0)]
SETTINGS = {
    "default": [],
    "short rounds": [*_SHORT_ROUNDS, (prefix_dominance, "_U_TURNS_AT_FIRST", 0)],
    # Nor can a later pass find again what a faulty one has dropped.
    "one pass": [*_SHORT_ROUNDS, (passes, "_INFLATIONS", ())],
    "thorough": [*_THOROUGH, *_NO_REROUTING],
    "thorough after short rounds": [*_SHORT_ROUNDS, *_NO_REROUTING, (stalls, "_SLOW", (40, 0))],
    "rerouting": [*_THOROUGH, (rerouting, "_MOST_TRIES", 2)],
}


@contextlib.contextmanager
def setting(name):
    with contextlib.ExitStack() as stack:
        for module, constant, value in SETTINGS[name]:
            stack.enter_context(mock.patch.object(module, constant, value))
        yield


@contextlib.contextmanager
def _named(*details):
    try:
        yield
    except Exception as error:
        error.add_note(f"In {details}")
        raise


def _covers(points, others, factor):
    return (
        (np.reshape(points, (-1, 2)) * factor <= np.reshape(others, (-1, 1, 2)) * _CLOSE).all(2).any(1).all()
    )


def assert_true(front, truth):
    """No point beats the true front, and the ε and the lower bound that are claimed do hold."""
    assert _covers(truth, front.values, 1), f"{front.values} beats {truth}"
    assert (np.diff(front.values, axis=0) * [1, -1] > 0).all(), f"{front.values} is no staircase"
    if front.epsilon is not None:
        truth = truth + [CHANCE_TOLERANCE * (criterion.kind == "LATE") for criterion in front.criteria]
        assert _covers(front.values, truth, 1 - front.epsilon), f"{front} {front.values} misses {truth}"
        assert _covers(front.lower_bound, truth, 1), f"{front.lower_bound} is no bound on {truth}"


def assert_real(front):
    """Each point's route has the point's values."""
    for point in front.points:
        values = [point.strategy.value(criterion) for criterion in front.criteria]
        np.testing.assert_allclose(values, point.values, rtol=1e-9)
        assert front.routing == "adaptive" or len(set(point.path)) == len(point.path)


def _solve(network, pair, truth, epsilon=0, patience=None, **options):
    """Solve and check. With a patience, the search is cancelled at that check."""
    calls = itertools.count()
    cancel = None if patience is None else lambda: next(calls) >= patience
    with _named(pair, epsilon, patience, options):
        front = engine.solve(
            network, pair, epsilon=epsilon, time_limit=_TIME_LIMIT, cancel=cancel, threads=1, **options
        )
        assert_true(front, truth)
        misses_points = options.get("method") == "two-phase" and options.get("waiting")
        # Within an ε, a city's search may keep to a corridor. It then says so.
        kept_to_corridor = any(note.kind == "corridor" for note in front.notes)
        if front.stopped != "cancelled" and not misses_points and not kept_to_corridor:
            assert front.stopped is None, f"{front} was stopped: {front.stopped}"
            assert front.epsilon <= epsilon, f"{front} has not proven ε = {epsilon}"
    return front


def _methods(network, pair, routing, waiting):
    if routing == "adaptive" or any(name.startswith(("PCT", "CVAR")) for name in pair):
        return []
    # Over a city's long horizon, label correcting can take minutes.
    if waiting or "MM" in "".join(pair) or network.by_period:
        return ["two-phase"]
    return ["two-phase", "label-correcting"]


def _is_refused(network, **options):
    try:
        engine.solve(network, **options)
    except engine.NoRouteError:
        return True
    return False


def _pairs(rng):
    """One pair of each kind that has bounds of its own, in either order."""
    pairs = [
        ("MEC:x", "MEC:y"),
        ("MMC:x", "MMC:y"),
        ("MEC:x", "MMC:y"),
        ("MET", rng.choice(["MEC:y", "MMC:y"])),
        ("MMT", rng.choice(["MEC:y", "MMC:y"])),
    ]
    return [pair[:: rng.choice([1, -1])] for pair in pairs]


def _reliability_pairs(rng, case):
    """LATE, PCT and CVAR, each against one of the other criteria, in either order."""
    late = f"LATE:{rng.randint(case.horizon // 5, case.horizon // 2)}"
    own = [late, *(f"{code}:{rng.choice([25, 50, 75, 80, 95])}" for code in ("PCT", "CVAR"))]
    return own, [(one, rng.choice(brute_force.CRITERIA))[:: rng.choice([1, -1])] for one in own]


def _check_mode(network, rows, pairs, rng, settings=("default",), routing="a-priori", waiting=False):
    """Returns how many routes were listed."""
    mode = {"routing": routing, "waiting": waiting}
    if not rows:
        assert _is_refused(network, **mode), "a route was found where there is none"
        return 0
    for pair in pairs or _pairs(rng):
        truth = np.array(brute_force.front(rows, pair), float)
        for name in settings:
            with setting(name), _named(name):
                front = _solve(network, pair, truth, **mode)
        with setting(name := rng.choice(settings)), _named(name):
            _solve(network, pair, truth, rng.choice([0.01, 0.05, 0.2]), **mode)
            _solve(network, pair, truth, patience=rng.randrange(6, 40), **mode)
        for method in _methods(network, pair, routing, waiting):
            _solve(network, pair, truth, method=method, **mode)
    assert_real(front)
    return len(rows)


def _check_grid(family, seed, rng):
    case = families.grid_case(family, seed)
    return _check_mode(case.network(), brute_force.path_values(case), None, rng, list(SETTINGS))


def _check_small(seed, rng, *, extreme, city=False):
    case, listed = families.small_case(seed, extreme=extreme), 0
    network = families.by_period(case.network()) if city else case.network()
    for routing, waiting in MODES:
        rows = brute_force.all_values(case, routing == "adaptive", waiting)
        listed += _check_mode(network, rows, None, rng, routing=routing, waiting=waiting)
    return listed


def _check_city(seed, rng, *, extreme):
    """Paths on streets whose traffic jumps, and every mode on a small network."""
    case = families.streets(seed)
    case = families.with_extreme_costs(rng, case, float) if extreme else case
    listed = _check_mode(families.by_period(case.network()), brute_force.path_values(case), None, rng)
    return listed + _check_small(seed, rng, extreme=extreme, city=True)


def _check_reliability(seed, rng, *, extreme):
    routing, waiting = rng.choice(MODES)
    case = brute_force_reliability.risky_case(seed, routing == "adaptive", waiting)
    case = families.with_extreme_costs(rng, case, Fraction) if extreme else case
    criteria, pairs = _reliability_pairs(rng, case)
    rows = brute_force_reliability.all_values(case, criteria, routing == "adaptive", waiting)
    return sum(
        _check_mode(network, rows, pairs, rng, routing=routing, waiting=waiting)
        for network in (case.network(), families.by_period(case.network()))
    )


def _check_branches(family, seed, rng):
    """Networks on which strategies do what no path can: each bound alone, and then the whole solver."""
    case = getattr(families, family)(seed)
    rows = city_properties.rows_of(case, rng, True, False)
    pairs = rng.sample(city_properties.pairs_of(rows, rng), 3)
    listed = _check_mode(families.by_period(case.network()), rows, pairs, rng, routing="adaptive")
    return listed + city_properties.check(family, seed, rng)


_CHECKS = {family: partial(_check_grid, family) for family in families.GRIDS} | {
    name + "_extreme" * extreme: partial(own, extreme=extreme)
    for name, own in [("small", _check_small), ("city", _check_city), ("reliability", _check_reliability)]
    for extreme in (False, True)
}
_CHECKS |= {f"bounds_{name}": partial(city_properties.check, name) for name in ("random", "risky")}
_CHECKS |= {name: partial(_check_branches, name) for name in ("hurry", "gamble")}
_CHECKS["day_and_night"] = city_properties.check_day_and_night
FAMILIES = tuple(_CHECKS)


def check(family, seed):
    """Compare every method with the brute force on one seed's networks. Returns how many routes it listed."""
    return _CHECKS[family](seed, random.Random(seed))
