import pytest

import engine
from engine import GridSpec, InputError, NoRouteError
from sample_networks import SAMPLES

EXAMPLE = SAMPLES["running-example"].load()


def values(criterion):
    return {f"{n}{t}": own.value for (n, t), own in engine.backward_recursion(EXAMPLE, criterion).items()}


def test_the_running_example_has_the_values_worked_by_hand():
    ends = {"d7": 0, "d6": 0, "d5": 0, "d4": 2, "d3": 2}
    assert values("MEC:c1") == ends | {"c5": 1, "c4": 3, "b3": 2, "c2": 4, "b1": 5, "a0": 4.5}
    assert values("MMC:c1") == ends | {"c5": 1, "c4": 3, "b3": 3, "c2": 5, "b1": 5, "a0": 6}


@pytest.mark.parametrize("waiting", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_origin_has_the_least_value_of_all_strategies(seed, waiting):
    small = {"off_peak_times": (1, 2), "peaks": 0, "fresh_costs": True, "penalty": 300}
    network = engine.generate(GridSpec(2, 2, 8, seed=seed, waiting=True, **small))
    every = engine.all_strategies(network, waiting=waiting)
    for criterion in ("MET", "MMT", "MEC:c1", "MMC:c2"):
        *_, origin = engine.backward_recursion(network, criterion, waiting=waiting).values()
        assert origin.value == pytest.approx(min(strategy.value(criterion) for strategy in every))


@pytest.mark.parametrize("seed", range(5))
def test_every_exercise_has_the_same_small_size_and_round_numbers(seed):
    network = engine.generate(GridSpec.exercise(seed))
    states = engine.backward_recursion(network, "MEC:c1")
    moves = [move for own in states.values() for move in own.moves]
    assert (len(states), len(moves), len(engine.best_paths(network, 9, "MET"))) == (17, 22, 6)
    assert {chance for move in moves for chance in move.arrivals.values()} == {0.5, 1}
    assert {move.cost for move in moves} <= set(range(1, 10))


def test_what_cannot_be_worked_is_refused():
    with pytest.raises(NoRouteError):
        engine.backward_recursion(EXAMPLE, "MET", origin="b")
    with pytest.raises(InputError, match="not PCT"):
        engine.backward_recursion(EXAMPLE, "PCT:95")
    with pytest.raises(InputError, match="too many"):
        engine.backward_recursion(SAMPLES["grid-10x10"].load(), "MET")


def test_without_circles_an_endless_network_of_two_way_roads_can_be_worked(tmp_path):
    roads = "A,B,2,1 B,D,3,5 A,C,1,4 C,D,2,1 B,C,1,0"
    (tmp_path / "roads.csv").write_text("from,to,minutes,toll,oneway\n" + ",no\n".join([*roads.split(), ""]))
    network = engine.load(tmp_path / "roads.csv")
    states = engine.backward_recursion(network, "MEC:toll", origin="A", destination="D", loopless=True)
    tolls = {f"{node}{time}": own.value for (node, time), own in states.items()}
    assert tolls == {"D5": 0, "D3": 0, "C3": 1, "B2": 1, "C1": 1, "A0": 2}
    assert engine.backward_recursion(network, "MEC:toll", origin="A", destination="D")["A", 0].value == 2
