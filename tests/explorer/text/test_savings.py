import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

import engine
from explorer.figures.live.comparing import Compared, _budgets, _stops
from explorer.session.compared import Standpoint
from explorer.text import savings
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"]


def fronts(criteria=EXAMPLE.criteria):
    return [engine.solve(EXAMPLE.load(), criteria, routing) for routing in ("a-priori", "adaptive")]


def at(both, budget, limited=0, route=None, detailed=True):
    (row,) = savings.profile(both, limited, [budget]).itertuples()
    return " ".join(savings.at_budget(both, limited, row, route, detailed=detailed))


def test_each_kind_of_budget_has_its_sentence():
    both = engine.compare(*fronts())
    assert at(both, 4) == "No strategy keeps this budget. The least expected c1 is 4.5."
    assert "only adapting will do. No fixed route keeps this budget." in at(both, 4.5)
    assert at(both, 4.5).endswith("it saves 0.5 (10%) in c1 and gives up 1 (10%) in c2.")
    assert at(both, 6, route=1) == "Against route 2, adapting saves nothing. The expected c2 stays at 8."
    assert at(both, 6.5).endswith("two fixed routes would give 8.3%, and reacting to the clock adds 4.2%.")
    assert at(both, 7).endswith("Mixing two fixed routes would give all of this saving.")
    assert savings.beyond_the_ends(both, 0).startswith("1 strategy lies beyond the first fixed route")
    assert savings.beyond_the_ends(both, 1).startswith("1 strategy lies beyond the last fixed route")


def test_a_gain_in_the_other_criterion_is_not_taken_for_none():
    both = engine.compare(*fronts())
    assert savings.headline(both, 0) == (
        "With adapting, on each of the 4 fixed routes, the expected c2 stays as it is.",
        "With the budget on the expected c2, the expected c1 falls by as much as 18.8%.",
    )
    assert savings.headline(both, 1)[0] == (
        "Adapting beats 1 of the 4 fixed routes, and cuts the expected c1 by 18.8%."
    )


def test_a_search_that_proved_nothing_is_not_taken_for_no_gain():
    fixed, adaptive = fronts()
    unproven = replace(adaptive, points=fixed.points, lower_bound=None, stopped="time limit")
    both = engine.compare(fixed, unproven)
    assert savings.headline(both, 0) == (
        "The search has found no gain from adapting on the 4 fixed routes.",
        "It did not get far enough to rule out a real gain: nothing is proven.",
    )
    assert "no saving was found" in at(both, 7)
    assert at(both, 7).endswith("With exact fronts, the saving is 0% to 100%.")


def test_equal_fronts_save_nothing():
    fixed, adaptive = fronts()
    both = engine.compare(fixed, replace(adaptive, points=fixed.points, lower_bound=fixed.lower_bound))
    assert savings.headline(both, 0)[0].startswith("Adapting does not pay here")


# The deadlines give chances near 1, in between, and near 0.
LATE = ("LATE:88", "LATE:98", "LATE:125")
CRITERIA = ("MET", "MMT", "MEC:exposure", "MMC:exposure", *LATE, "PCT:95", "CVAR:95")
PAIRS = [pair for pair in itertools.combinations(CRITERIA, 2) if pair != ("PCT:95", "CVAR:95")]
GARBLED = re.compile(
    r"nan|inf\b|most (under|over)|\b([\d.,]+%?) to \2(?![\d.,]*\d)|  |\.\.|-\d|by 0%|by 0 |\de[-+]"
)


@pytest.mark.parametrize("pair", [pair for pair in PAIRS if not {*pair} <= {*LATE}], ids=",".join)
def test_every_sentence_is_true_and_readable_for_every_pair_of_criteria(pair):
    town, options = SAMPLES["town"].load(), {"epsilon": 0.05, "time_limit": 5}
    fixed = engine.solve(town, pair)
    freedom = ({"routing": "adaptive"}, {"waiting": engine.Waiting(0, ["Station"])})[
        PAIRS.index(pair) % 3 == 2
    ]
    both = engine.compare(fixed, engine.solve(town, pair, **freedom, **options))
    for limited in (0, 1):
        is_chance, gains = pair[1 - limited] in LATE, []
        for point in fixed.points:  # by hand, from the points alone
            most, own = (
                point.values[limited] * (1 + 1e-9) + 1e-9 * (pair[limited] in LATE),
                point.values[1 - limited],
            )
            best = min(
                other.values[1 - limited] for other in both.free.points if other.values[limited] <= most
            )
            gains.append((own - best) / (1 if is_chance else own))
        headline, aside = savings.headline(both, limited)
        assert len(re.findall(r"\d[\d.,]*", re.sub(r"95th|slowest 5%", "", headline))) <= 3
        assert (" beats " in headline) == (max(gains) >= 0.01)
        if " beats " in headline:
            left_out = [  # Another fixed route, a hair over the budget, does as well as the free one.
                route
                for route, most in enumerate(fixed.values[:, limited])
                if aside
                and fixed.within_budget(limited, 1.005 * most).values[1 - limited]
                <= both.free.within_budget(limited, most).values[1 - limited]
            ]
            first = int(np.argmax([-1 if route in left_out else gain for route, gain in enumerate(gains)]))
            number, unit = re.search(r"([\d.]+)(%| percentage points?)\.$", headline).groups()
            assert (float(number), unit != "%") == (pytest.approx(100 * gains[first], abs=0.051), is_chance)
            beaten = re.search(r"beats (?:at least )?(\d+) of", headline)
            assert (int(beaten[1]) if beaten else len(gains)) == sum(gain >= 0.0005 for gain in gains)

        sentences = [headline, aside]
        for detailed in (False, True):
            compared = Compared(both, Standpoint(limited, detailed=detailed))
            stops = _stops(both, limited, compared.budget)
            options = _budgets(both, limited, stops, detailed).options
            sentences += [compared.details, *(words for own in options for words in own.texts.values())]
            assert pair[limited] not in LATE or max(stops) <= 1
            if max(gains) >= 0.01:
                opening = options[stops.index(compared.budget)].texts["headline"]
                assert opening.startswith(f"Against route {first + 1},")
                assert f"by {number}{unit}" in opening
        assert [words for words in sentences if GARBLED.search(words)] == []
        assert not (is_chance and any(re.search(r"late by [\d.]+%", words) for words in sentences))
