import pytest

import engine
from sample_networks import SAMPLES


@pytest.fixture(scope="module")
def town():
    return SAMPLES["town"].load()


@pytest.mark.parametrize("key", SAMPLES)
def test_every_sample_has_a_map_and_a_front_with_an_unsupported_point(key):
    network = SAMPLES[key].load()
    front = engine.solve(network, SAMPLES[key].criteria)
    assert network.positions is not None
    assert front.exact
    assert len(front.hull) >= 3
    assert "unsupported" in {point.kind for point in front.points}
    assert network.has_waits == (key != "running-example")


def test_in_town_the_centre_is_quickest_and_most_exposed_until_the_rush_hour(town):
    before = engine.solve(town, SAMPLES["town"].criteria)
    during = engine.solve(town, SAMPLES["town"].criteria, departure=120)
    assert [town.time_label(front.departure) for front in (before, during)] == ["07:10", "08:00"]
    assert "Market Square" in before.points[0].path
    assert before.values[0, 1] > 3 * before.values[-1, 1]
    assert "Bypass Viaduct" in {town.arc_names[arc] for arc in during.points[0].arcs}
    assert not any("Market Square" in point.path for point in during.points)


def test_in_town_adapting_and_waiting_both_pay(town):
    criteria = SAMPLES["town"].criteria
    assert engine.solve(town, criteria).epsilon_to(engine.solve(town, criteria, routing="adaptive")) > 0.05
    driving, waiting = (engine.solve(town, criteria, waiting=on, departure=120) for on in (False, True))
    assert waiting.values[-1, 1] < 0.9 * driving.values[-1, 1]


def test_in_town_the_shapes_follow_their_arcs(town):
    [arc] = town.arcs_between("Quarry Lay-by", "Heath Junction")
    [back] = town.arcs_between("Heath Junction", "Quarry Lay-by")
    eastings = [x for x, _ in town.arc_shapes[arc]]
    assert len(eastings) > 2
    assert eastings == sorted(eastings)
    assert town.arc_shapes[back] == town.arc_shapes[arc][::-1]
