"""Each lower bound alone, inside its scope and outside it."""

import random

import pytest

from engine.model import limits
from engine.solvers.city import bounds
from engine.solvers.city.scope import OutOfScopeError, Scope
from engine.solvers.effort import Effort
from tests import brute_force, brute_force_reliability, city_properties, families
from tests.city_properties import is_bounded, proof_for

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(autouse=True)
def keep_periods(monkeypatch):
    monkeypatch.setattr(limits, "DENSE_CELLS", 0)


@pytest.mark.parametrize("seed", range(3, 7))
@pytest.mark.parametrize("family", ["random", "hurry", "gamble"])
def test_each_bound_holds_alone_in_every_pair_and_mode(family, seed):
    city_properties.check_bounds(family, seed, random.Random(seed))


def test_those_checks_reach_every_bound():
    case, rng = families.gamble(1), random.Random(1)
    rows = city_properties.rows_of(case, rng, False, False)
    proved = city_properties.check_quick_paths(families.by_period(case.network()), rows, rng)
    assert proved == set(bounds.BOUNDS)


@pytest.mark.parametrize(
    ("family", "pair", "bound"),
    [
        ("hurry", ("MMT", "MEC:x"), bounds.weighted_sums),
        ("hurry", ("MMT", "MEC:x"), bounds.least_sums),
        ("hurry", ("PCT:95", "MEC:x"), bounds.percentiles),
        ("gamble", ("PCT:90", "MMC:x"), bounds.percentiles),
    ],
)
def test_what_holds_for_paths_is_false_for_strategies_and_is_not_applied_to_them(family, pair, bound):
    fooled = 0
    for seed in range(12):
        case = getattr(families, family)(seed)
        network = families.by_period(case.network())
        paths, truth = (
            brute_force.front(
                brute_force_reliability.all_values(case, ["PCT:90", "PCT:95"], free, False), pair
            )
            for free in (False, True)
        )
        points = [[float(value) for value in point] for point in paths]
        proof, archive = proof_for(network, pair, points, 0.01, False, False)
        bound(proof)
        fooled += not is_bounded(archive, truth)
        proof, archive = proof_for(network, pair, points, 0.01, True, False)
        if bound.scope(*proof.criteria) < Scope.STRATEGIES:
            with pytest.raises(OutOfScopeError):
                bound(proof)
        bounds.prove(proof, Effort(0.01))
        assert is_bounded(archive, truth)
    assert fooled
