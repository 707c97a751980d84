"""The last departure, against a listing of all strategies at every departure."""

import dataclasses
import random
from fractions import Fraction

import pytest

import engine
from engine.analysis import deadlines
from tests import brute_force_reliability

MODES = [("a-priori", False), ("a-priori", True), ("adaptive", False), ("adaptive", True)]
DEPARTURES = 7


@pytest.mark.parametrize(("routing", "waiting"), MODES)
def test_against_every_strategy_at_every_departure(routing, waiting, monkeypatch):
    monkeypatch.setattr(deadlines, "_FIRST_BLOCK", 3)
    adaptive, answers, gaps = routing == "adaptive", set(), 0
    for seed in range(3):
        case = brute_force_reliability.risky_case(seed, adaptive, waiting, DEPARTURES, gaps=0.1)
        rng, network = random.Random(seed), case.network()
        deadline = 2 * len(case.nodes) + rng.randint(1, 4)
        late, others = f"LATE:{deadline}", ["PCT:75", "CVAR:50", f"LATE:{deadline - 2}"]
        rows = {
            time: brute_force_reliability.all_values(
                dataclasses.replace(case, departure=time), [late, *others], adaptive, waiting
            )
            for time in range(DEPARTURES)
        }
        for limited in [None, None, None, "MEC:x", "MMC:x", "MEC:y", "MET", "MMT", *others] * 2:
            chance = rng.choice([Fraction(1, 4), Fraction(1, 2), Fraction(3, 4), Fraction(9, 10), 1])
            in_time = {time: [row for row in own if 1 - row[late] >= chance] for time, own in rows.items()}
            values = sorted(row[limited or "MET"] for own in in_time.values() for row in own) or [1]
            most = rng.choice(values[: len(values) // 4 + 1])  # met exactly by some strategy
            works = [t for t, own in in_time.items() if any(not limited or r[limited] <= most for r in own)]
            budget = (limited, float(most)) if limited else None
            found = engine.latest_departure(
                network, deadline, float(chance), routing, waiting, budget=budget, departures=rows
            )
            assert (found and found.departure) == max(works, default=None)
            if found:
                assert found.chance_by(deadline) >= chance - 1e-9
                assert not limited or found.value(limited) <= most + 1e-8
                assert adaptive or found.path
                gaps += len(works) <= found.departure
            answers.add(found and found.departure)
    assert gaps
    assert len(answers) >= 4


def bridge():
    """Shut from step 10 to 29. The way round takes 50 steps."""
    builder = engine.NetworkBuilder(["toll"])
    builder.leg("a", "b", [*range(10), *range(30, 60)], {4: 9, 8: 1}, [5], name="bridge")
    builder.leg("a", "b", range(5), {50: 1}, [0], name="round")
    return builder.build(origin="a", destination="b", clock=engine.Clock(60, 8 * 3600))


@pytest.mark.parametrize(
    ("deadline", "chance", "options", "departure"),
    [
        (52, 0.9, {}, 48),
        ("08:52", 0.95, {}, 44),
        (36, 1, {}, 9),
        (1000, 1, {}, 59),
        (52, 0.9, {"budget": ("MEC:toll", 0)}, 2),
        (52, 0.9, {"departures": range(0, 60, 20)}, 40),
        (3, 0.5, {}, None),
        (3, 1e-12, {}, None),
        (52, 0.9, {"origin": "b", "destination": "a"}, None),
    ],
)
def test_a_closure_does_not_hide_the_rest_of_the_day(deadline, chance, options, departure):
    found = engine.latest_departure(bridge(), deadline, chance, **options)
    assert (found and found.departure) == departure


def test_certainty_is_not_a_tiny_chance_of_being_late():
    builder = engine.NetworkBuilder()
    builder.leg("a", "b", range(20), {2: 1, 9: 1e-14})
    network = builder.build(origin="a", destination="b")
    assert [engine.latest_departure(network, 12, chance).departure for chance in (0.999999, 1)] == [10, 3]


def test_a_strategy_that_is_late_for_sure_does_not_stray():
    builder = engine.NetworkBuilder()
    builder.leg("a", "b", range(10), {1: 1, 6: 1})
    builder.leg("b", "c", range(30), {20: 1}, name="slow")
    builder.leg("b", "c", range(30), {1: 1}, name="quick")
    builder.leg("a", "c", range(10), {3: 1, 4: 9})
    found = engine.latest_departure(builder.build(origin="a", destination="c"), 5, 0.5, "adaptive")
    assert (found.departure, found.value("MMT")) == (3, 7)


def test_a_search_that_is_cut_short_gives_no_answer():
    with pytest.raises(engine.UndecidedError, match=r"cancelled.*08:51") as error:
        engine.latest_departure(bridge(), 52, cancel=lambda: True)
    assert error.value.departure == 51


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"chance": 95}, "0.95 means 95%"),
        ({"chance": 0}, "above 0"),
        ({"deadline": 7.5}, "A deadline is"),
        ({"budget": 4}, "a criterion and a number"),
        ({"budget": ("MEC:fuel", 4)}, "no cost"),
        ({"budget": ("MET", -1)}, "0 or more"),
        ({"departures": [0, 999]}, "whole step from 0"),
        ({"departures": 5}, "must list steps"),
        ({"routing": "any"}, "routing must be"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.latest_departure(bridge(), **{"deadline": 52, **options})
