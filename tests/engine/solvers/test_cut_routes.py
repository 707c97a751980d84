import dataclasses

import pytest

import engine


@pytest.mark.parametrize("pair", [("MET", "MEC:c2"), ("MEC:c1", "MEC:c2"), ("MMT", "MMC:c2")])
def test_the_warning_comes_just_where_a_longer_horizon_adds_routes(pair):
    spec = engine.GridSpec.preset(1)
    short, long = engine.generate(spec), engine.generate(dataclasses.replace(spec, horizon=300))
    warned = []
    for departure in range(0, 32, 4):
        front, true = (engine.solve(grid, pair, departure=departure) for grid in (short, long))
        warned.append([note.kind for note in front.warnings] == ["horizon-removes-routes"])
        assert warned[-1] == (front.values.tolist() != true.values.tolist())
        assert true.warnings == ()
    assert 0 < sum(warned) < len(warned)


def test_a_road_that_closes_long_before_the_horizon_is_no_fault_of_the_horizon():
    for last, count in ((3, 0), (30, 1)):
        builder = engine.NetworkBuilder(["toll"])
        builder.leg("a", "b", range(31), {5: 1}, [0])
        builder.leg("b", "c", range(last + 1), {5: 1}, [0])
        builder.leg("a", "c", range(31), {5: 1}, [9])
        assert len(engine.solve(builder.build(origin="a", destination="c"), departure=28).warnings) == count
