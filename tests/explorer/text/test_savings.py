from dataclasses import replace

import engine
from explorer.text import savings
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"]


def fronts(criteria=EXAMPLE.criteria):
    return [engine.solve(EXAMPLE.load(), criteria, routing) for routing in ("a-priori", "adaptive")]


def at(both, budget, limited=0):
    (row,) = both.profile(limited, [budget]).itertuples()
    return " ".join(savings.at_budget(both, limited, row))


def headline(both):
    summary = both.summary(0)
    return savings.headline(both, 0, summary, summary.greatest_at)


def test_each_kind_of_budget_has_its_sentence():
    both = engine.compare(*fronts())
    assert at(both, 4) == "No strategy keeps this budget. The least expected c1 is 4.5."
    assert "only adapting will do. No fixed route keeps this budget." in at(both, 4.5)
    assert at(both, 4.5).endswith("it saves 0.5 (10%) in c1 and gives up 1 (10%) in c2.")
    assert "adapting saves nothing. Both reach 8 in expected c2." in at(both, 6)
    assert at(both, 6.5).endswith("Mixing two fixed routes would save 8.3%; reacting to the clock adds 4.2%.")
    assert at(both, 7).endswith("All of it is mixing: two fixed routes, mixed, save at least as much.")
    assert savings.beyond_the_ends(both, 0).startswith("1 strategy lies beyond the first fixed route")
    assert savings.beyond_the_ends(both, 1).startswith("1 strategy lies beyond the last fixed route")


def test_a_search_that_proved_nothing_is_not_taken_for_no_gain():
    fixed, adaptive = fronts()
    unproven = replace(adaptive, points=fixed.points, lower_bound=None, stopped="time limit")
    both = engine.compare(fixed, unproven)
    assert "did not get far enough" in headline(both)
    assert "no saving was found" in at(both, 7)
    assert at(both, 7).endswith("With exact fronts, the saving is 0% to 100%.")


def test_equal_fronts_save_nothing():
    fixed, adaptive = fronts()
    both = engine.compare(fixed, replace(adaptive, points=fixed.points, lower_bound=fixed.lower_bound))
    assert headline(both) == "Adapting saves nothing at any budget that the fixed routes span."
