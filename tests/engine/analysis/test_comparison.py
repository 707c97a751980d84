import dataclasses
import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import engine
from sample_networks import SAMPLES
from tests import brute_force, brute_force_reliability

PAIRS = [("MEC:x", "MEC:y"), ("MET", "MEC:y"), ("MEC:x", "MMC:y"), ("MMT", "MEC:x")]
FREEDOMS = {"routing": ((False, False), (True, False)), "waiting": ((False, False), (False, True))}


def least(points, criterion, most):
    return min((point[1 - criterion] for point in points if point[criterion] <= most), default=None)


def least_of_mixes(points, pair, criterion, most):
    """Of every two routes, try the mix that uses up the budget and a few others."""
    mixes = list(points)
    for one, other in itertools.combinations(points, 2):
        shares = [Fraction(1, 4), Fraction(1, 2), Fraction(3, 4)]
        if one[criterion] != other[criterion]:
            shares.append(Fraction(most - other[criterion]) / (one[criterion] - other[criterion]))
        mixes += [
            [
                max(a, b) if name.startswith("MM") else share * a + (1 - share) * b
                for a, b, name in zip(one, other, pair, strict=True)
            ]
            for share in shares
            if 0 < share < 1
        ]
    return least(mixes, criterion, most)


def drop(before, after):
    return None if before is None else float(1 - Fraction(after) / before) if before else 0.0


def cases(freedom):
    """For small random networks: the pair of criteria, both true fronts, and both solved ones."""
    for seed in range(40):
        case = brute_force.random_case(seed, horizon=7, waits=0.2)
        rows = [brute_force.all_values(case, *options) for options in FREEDOMS[freedom]]
        for pair in PAIRS if rows[0] else ():
            solved = [
                engine.solve(
                    case.network(), pair, "adaptive" if adapts else "a-priori", waits, epsilon=0, threads=1
                )
                for adapts, waits in FREEDOMS[freedom]
            ]
            yield pair, [brute_force.front(own, pair) for own in rows], solved


def budgets(fronts, criterion):
    values = sorted({Fraction(point[criterion]) for front in fronts for point in front})
    return [values[0] - 1, *values, *((a + b) / 2 for a, b in itertools.pairwise(values)), values[-1] + 1]


@pytest.mark.parametrize("freedom", FREEDOMS)
def test_savings_agree_with_listing_every_strategy(freedom):
    by_mixing = beyond = 0
    for pair, (restricted, free), solved in cases(freedom):
        both = engine.compare(*solved)
        for criterion in (0, 1):
            for most in budgets((restricted, free), criterion):
                best = least(free, criterion, most)
                saving = drop(least(restricted, criterion, most), best)
                unmixed = drop(least_of_mixes(restricted, pair, criterion, most), best)
                unmixed = unmixed and max(unmixed, 0)
                assert both.saving(criterion, float(most)) == pytest.approx(saving)
                assert both.beyond_mixing(criterion, float(most)) == pytest.approx(unmixed)
                beyond += bool(unmixed)
                by_mixing += saving != unmixed
    assert min(by_mixing, beyond) > 5


def loosened(front, rng):
    """What a search that was cut short may give: some of the points, above a lower bound that holds."""
    points = sorted(rng.sample(front.points, rng.randint(1, len(front.points))), key=lambda p: p.values)
    bound = tuple((x * rng.uniform(0.8, 1), y * rng.uniform(0.8, 1)) for x, y in front.values)
    return dataclasses.replace(front, points=tuple(points), lower_bound=rng.choice([bound, bound, None]))


def test_the_ranges_hold_the_true_values():
    rng = random.Random(1)
    for _, true, solved in cases("routing"):
        exact = engine.compare(*solved)
        assert exact.epsilon_range == (exact.epsilon, exact.epsilon)
        both = engine.compare(rng.choice([solved[0], loosened(solved[0], rng)]), loosened(solved[1], rng))
        assert both.epsilon_range[0] - 1e-9 <= exact.epsilon <= both.epsilon_range[1] + 1e-9
        for criterion in (0, 1):
            for row in both.profile(criterion, map(float, budgets(true, criterion))).dropna().itertuples():
                assert 0 <= row.least <= row.saving <= row.most <= 1
                assert row.least - 1e-9 <= exact.saving(criterion, row.budget) <= row.most + 1e-9


def every_pair(case):
    due = case.departure + 2 * len(case.nodes)
    criteria = ("MET", "MMT", "MEC:x", "MMC:y", f"LATE:{due}", f"LATE:{due + 3}", "PCT:80", "CVAR:70")
    pairs = [pair for pair in itertools.combinations(criteria, 2) if pair != criteria[-2:]]
    return criteria[4:], [*pairs, ("MEC:x", "MEC:y"), ("MMC:x", "MMC:y")]


@pytest.mark.parametrize("freedom", FREEDOMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_ranges_of_loose_solves_hold_the_true_values_in_every_pair_of_criteria(freedom, seed):
    rng, modes, open_ranges = random.Random(seed), FREEDOMS[freedom], 0
    case = brute_force_reliability.risky_case(seed, True, freedom == "waiting")
    network, (extra, pairs) = case.network(), every_pair(case)
    rows = [brute_force_reliability.all_values(case, extra, *mode) for mode in modes]
    for pair in pairs:
        pair = pair[:: rng.choice([1, -1])]
        true = [brute_force.front(own, pair) for own in rows]
        both = engine.compare(
            *(
                engine.solve(
                    network, pair, "adaptive" if adapts else "a-priori", waits, epsilon=gap, threads=1
                )
                for (adapts, waits), gap in zip(
                    modes, (rng.choice([0, 0.3]), rng.choice([0.2, 0.6])), strict=True
                )
            )
        )
        gap = max(
            min(max(0, *(drop(*values) for values in zip(own, other, strict=True))) for own in true[0])
            for other in true[1]
        )
        assert both.epsilon_range[0] - 1e-6 <= gap <= both.epsilon_range[1] + 1e-6, pair
        for criterion in (0, 1):
            limits = budgets(true, criterion)
            table = both.profile(criterion, map(float, limits))
            for most, row in zip(limits, table.itertuples(), strict=True):
                if not np.isnan(row.restricted):
                    saving = drop(*(least(front, criterion, most) for front in true))
                    assert row.least - 1e-6 <= saving <= row.most + 1e-6, (pair, criterion, most)
                    open_ranges += row.most > row.least
            summary = both.summary(criterion)
            assert 0 <= summary.typical_range[0] <= summary.typical <= summary.typical_range[1] <= 1, pair
    assert open_ranges


def test_chances_within_the_tolerance_save_nothing_and_keep_a_budget():
    def front(late):
        builder = engine.NetworkBuilder(["x"])
        builder.leg("a", "b", 0, {1: 1 - late, 5: late} if late else {1: 1}, [3])
        return engine.solve(builder.build(origin="a", destination="b"), ("LATE:2", "MEC:x"))

    for both in (engine.compare(front(1e-10), front(0)), engine.compare(front(0), front(1e-10))):
        assert (both.saving(0, 0), both.saving(1, 3), both.epsilon, both.epsilon_range) == (0, 0, 0, (0, 0))


@pytest.fixture(scope="module")
def example():
    network = SAMPLES["running-example"].load()
    return [engine.solve(network, ("MEC:c1", "MEC:c2"), routing) for routing in ("a-priori", "adaptive")]


def test_the_summary_leaves_out_what_lies_beyond_the_restricted_front(example):
    # A priori: (5, 10), (6, 8), (8, 7), (9, 4). Adapting adds (6.5, 7), and (4.5, 11) beyond the end.
    both = engine.compare(*example)
    summary = both.summary(0)
    assert (summary.span, summary.greatest, summary.greatest_at) == ((5, 9), 1 / 8, 6.5)
    assert summary.typical == pytest.approx(1 / 8 * 1.5 / 4)
    assert summary.typical_range == pytest.approx((summary.typical, summary.typical))
    # The hull falls from 22/3 at 6.5 to 7 at 6.75: a triangle of the saving lies below it.
    assert summary.typical - summary.typical_mixing == pytest.approx(0.25 * (1 / 3) / 2 / 8 / 4, rel=1e-4)
    assert both.saving(0, 4.5) is None
    assert both.profile(0)["free"].tolist() == [11, 10, 8, 7, 7, 4]


def test_in_the_town_the_saving_is_far_above_epsilon_and_all_of_it_is_mixing():
    town = SAMPLES["town"]
    fronts = [engine.solve(town.load(), town.criteria, routing) for routing in ("a-priori", "adaptive")]
    both, most = engine.compare(*fronts), 25 / town.load().clock.minutes(1)
    assert round(both.epsilon, 2) == 0.12
    assert round(both.saving(0, most), 2) == 0.47
    assert both.beyond_mixing(0, most) == 0


def test_fronts_in_the_wrong_order_give_a_loss(example):
    assert engine.compare(*example[::-1]).saving(0, 7) == pytest.approx(-1 / 7)


def test_what_cannot_be_compared_is_refused(example):
    fixed, adaptive = example
    for other, words in (
        (dataclasses.replace(adaptive, criteria=adaptive.criteria[::-1]), "differ in the criteria"),
        (dataclasses.replace(adaptive, departure=1), "departure: step 0 and step 1"),
        (dataclasses.replace(adaptive, points=()), "second front has no points"),
        (None, "the second is None"),
    ):
        with pytest.raises(engine.InputError, match=words):
            engine.compare(fixed, other)
    for criterion, most in ((2, 5), ("MET", 5), (0, np.nan), (0, "7")):
        with pytest.raises(engine.InputError, match="budget"):
            engine.compare(*example).saving(criterion, most)
