import pytest

from engine import NetworkBuilder
from engine.model.cost_names import adds_up
from engine.model.criteria import criterion_pair

ADD_UP = "county population|c2|km|length (m)|risk level|accident probability|signal count|CO2 (g)|x"
ADD_UP += "|toll|elevation gain"
DO_NOT = (
    "capacity|Lanes|numLanes|n_samples|sample count|count|free_speed|mean (km/h)|toll per km|link_type|osm_id"
    "|start_lng|x1|AADT|Average Population Density|maxheight|maxspeed_forward|accident rate|width_ft"
)


@pytest.mark.parametrize("name", f"{ADD_UP}|{DO_NOT}".split("|"))
def test_a_name_tells_whether_a_quantity_adds_up(name):
    assert adds_up(name) == (name in ADD_UP.split("|"))


@pytest.mark.parametrize(
    ("costs", "second"),
    [
        (["toll", "km", "lanes"], "MEC:km"),
        (["capacity"], "MMT"),
        (["toll", "Spuren"], "MEC:toll"),
        (["c1", "c2"], "MEC:c2"),
    ],
)
def test_the_default_criterion_is_the_last_cost_that_adds_up(costs, second):
    builder = NetworkBuilder(costs)
    builder.leg("a", "b", [0], {1: 1}, [1] * len(costs))
    assert str(criterion_pair(builder.build(origin="a", destination="b"), None)[1]) == second
