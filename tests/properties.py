"""What must hold on every network of tests/families.py. The quick tests and the soak both call `check`."""

import contextlib
import itertools
import random
from unittest import mock

import numpy as np

import engine
from engine.solvers import run, stalls
from engine.solvers.bound_set import passes, rerouting, rounds
from tests import brute_force, families

SMALL = ("small", "small_extreme")
FAMILIES = (*families.GRIDS, *SMALL)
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
    "short rounds": _SHORT_ROUNDS,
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
        if front.stopped != "cancelled" and not misses_points:
            assert front.stopped is None, f"{front} was stopped: {front.stopped}"
            assert front.epsilon <= epsilon, f"{front} has not proven ε = {epsilon}"
    return front


def _methods(pair, routing, waiting):
    if routing == "adaptive":
        return []
    return ["two-phase"] if waiting or "MM" in "".join(pair) else ["two-phase", "label-correcting"]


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


def _check_mode(network, rows, rng, settings, routing="a-priori", waiting=False):
    mode = {"routing": routing, "waiting": waiting}
    if not rows:
        assert _is_refused(network, **mode), "a route was found where there is none"
        return
    for pair in _pairs(rng):
        truth = np.array(brute_force.front(rows, pair), float)
        for name in settings:
            with setting(name), _named(name):
                front = _solve(network, pair, truth, **mode)
        with setting(name := rng.choice(settings)), _named(name):
            _solve(network, pair, truth, rng.choice([0.01, 0.05, 0.2]), **mode)
            _solve(network, pair, truth, patience=rng.randrange(6, 40), **mode)
        for method in _methods(pair, routing, waiting):
            _solve(network, pair, truth, method=method, **mode)
    assert_real(front)


def check(family, seed):
    """Compare every method with the brute force on one network. Returns how many routes were listed."""
    rng, listed = random.Random(seed), 0
    if family not in SMALL:
        case = families.grid_case(family, seed)
        rows = brute_force.path_values(case)
        _check_mode(case.network(), rows, rng, list(SETTINGS))
        return len(rows)
    case = families.small_case(seed, extreme=family == "small_extreme")
    for routing, waiting in MODES:
        rows = brute_force.all_values(case, routing == "adaptive", waiting)
        _check_mode(case.network(), rows, rng, ["default"], routing, waiting)
        listed += len(rows)
    return listed
