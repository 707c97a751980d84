from dataclasses import replace

import numpy as np
import pytest

import engine
from benchmarks.streets import write_streets
from engine import Draft, differences


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    network = engine.load(
        write_streets(tmp_path_factory.mktemp("city"), 4500), engine.RoadModel(step_seconds=1)
    )
    with pytest.raises(engine.InputError, match="stored by period"):
        np.asarray(network.legs)
    return network


def test_only_the_edited_arcs_of_a_city_differ(city):
    draft = Draft.of(city).close(7, range(500, 501)).scale_time(90, 50).scale_cost(4000, "length", 2)
    after = draft.scale_cost(8, "length", 1).scale_time(9, 1).network()
    assert differences(city, after) == ([(7, 7), (90, 90), (4000, 4000)], [])


def test_arcs_are_matched_by_their_ends(city):
    draft = Draft.of(city)
    arcs = draft.table("arcs").drop(index=3).iloc[::-1]
    arcs.loc[10**6] = ["1", "new", ""]
    after = draft.with_table("arcs", arcs).network()
    assert differences(city, after) == ([(None, city.arc_count - 1), (3, None)], [])


def test_a_new_wait_makes_its_node_differ(city):
    draft = Draft.of(city)
    waits = draft.table("waits")
    waits.loc[0] = {"node": "12", "start": "08:00", "until": "09:00", "duration": 1, "length": 0}
    assert differences(city, draft.with_table("waits", waits).network()) == ([], ["12"])


def test_costs_are_matched_by_name_and_a_new_one_is_no_difference():
    grid = engine.generate(engine.GridSpec(2, 2, horizon=30))
    assert differences(grid, replace(grid, cost_names=("c2", "c1"), costs=grid.costs[::-1])) == ([], [])
    assert differences(grid, replace(grid, cost_names=("x", "y"), costs=2 * grid.costs)) == ([], [])
    assert len(differences(grid, replace(grid, costs=2 * grid.costs))[0]) == grid.arc_count
