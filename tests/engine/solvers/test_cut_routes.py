import dataclasses

import pandas as pd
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


def test_a_route_that_can_pass_out_of_reach_of_the_observed_trips_is_told():
    rows = [("a", "b", 30, 0), ("a", "b", 100, 0), ("b", "c", 10, 0), ("a", "c", 20, 9)]
    trips = pd.DataFrame(rows, columns=["from", "to", "minutes", "toll"]).assign(timestamp="2025-05-05 08:00")
    roads = engine.load(trips)
    for time, points, kinds in (("08:00", 2, []), ("10:00", 1, ["reach-removes-routes"])):
        front = engine.solve(roads, origin="a", destination="c", departure=roads.time_step(time))
        assert (len(front.points), [note.kind for note in front.notes]) == (points, kinds)
