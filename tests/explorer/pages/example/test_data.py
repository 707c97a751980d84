import pytest

from explorer.pages.example import data


def test_the_strategies_are_the_papers_nine_with_the_paths_first():
    points = [data.values(strategy) for strategy in data.strategies()]
    assert points[:4] == [(5, 10), (6, 8), (8, 7), (9, 4)]
    assert points[4:] == [(4.5, 11), (5, 10.5), (6, 8.5), (6.5, 7), (7, 9)]
    assert [data.name(path) for path in data.paths()] == ["a–b–d", "a–b–c–d", "a–c–b–d", "a–c–d"]
    assert len({data.name(strategy) for strategy in data.strategies()}) == 9


def test_the_worked_outcomes_add_up_to_the_engines_values():
    for strategy in data.strategies():
        trips = data.outcomes(strategy)
        assert sum(trip.probability for trip in trips) == pytest.approx(1)
        assert sum(float(data.chance(trip.probability).rstrip("%")) for trip in trips) == 100
        expected = [sum(trip.probability * trip.total[cost] for trip in trips) for cost in (0, 1)]
        assert expected == pytest.approx(data.values(strategy))


def test_clicking_any_hyperarc_lights_a_strategy_that_uses_it():
    for current in data.strategies():
        for leg in data.legs():
            lit = data.strategies()[data.nearest({(leg.tail, leg.time): leg.head}, current)]
            assert leg in data.choices(lit).values()
            if leg in data.choices(current).values():
                assert lit is current
