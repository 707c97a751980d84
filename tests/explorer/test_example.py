import pytest

from explorer import example


def test_the_strategies_are_the_papers_nine_with_the_paths_first():
    points = [example.values(strategy) for strategy in example.strategies()]
    assert points[:4] == [(5, 10), (6, 8), (8, 7), (9, 4)]
    assert points[4:] == [(4.5, 11), (5, 10.5), (6, 8.5), (6.5, 7), (7, 9)]
    assert [example.name(path) for path in example.paths()] == ["a–b–d", "a–b–c–d", "a–c–b–d", "a–c–d"]
    assert len({example.name(strategy) for strategy in example.strategies()}) == 9


def test_the_worked_outcomes_add_up_to_the_engines_values():
    for strategy in example.strategies():
        trips = example.outcomes(strategy)
        assert sum(trip.probability for trip in trips) == pytest.approx(1)
        assert sum(float(example.chance(trip.probability).rstrip("%")) for trip in trips) == 100
        expected = [sum(trip.probability * trip.total[cost] for trip in trips) for cost in (0, 1)]
        assert expected == pytest.approx(example.values(strategy))


def test_clicking_any_hyperarc_lights_a_strategy_that_uses_it():
    for current in example.strategies():
        for leg in example.legs():
            lit = example.strategies()[example.nearest({(leg.tail, leg.time): leg.head}, current)]
            assert leg in example.choices(lit).values()
            if leg in example.choices(current).values():
                assert lit is current
