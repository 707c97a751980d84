import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings

from engine import Draft, InputError, NetworkBuilder
from sample_networks import SAMPLES
from tests.engine.formats.random_networks import contents, networks

EXAMPLE = SAMPLES["running-example"].load()
DRAFT = Draft.of(EXAMPLE)
A_B, B_D, C_D = (EXAMPLE.arcs_between(*ends)[0] for ends in ("ab", "bd", "cd"))


def added(table, **row):
    return pd.concat([table, pd.DataFrame([row], index=["new"])])


@settings(derandomize=True, deadline=None, max_examples=30, phases=[Phase.generate])
@given(networks())
def test_a_draft_that_is_not_edited_is_the_same_network(network):
    loose = ["cost_units", "arc_shapes"]
    assert contents(Draft.of(network).network(), loose) == contents(network, loose)


@pytest.mark.parametrize("sample", ["running-example", "town"])
@pytest.mark.parametrize(
    ("kind", "only"),
    [("nodes", None), ("arcs", None), ("costs", None), ("legs", 3), ("waits", None), ("penalties", 3)],
)
def test_a_table_that_is_handed_back_changes_nothing(sample, kind, only):
    network = SAMPLES[sample].load()
    draft = Draft.of(network)
    same = draft.with_table(kind, draft.table(kind, only), only).network()
    assert contents(same, ["legs"]) == contents(network, ["legs"])
    for time in range(network.horizon):
        assert same.travel_times(3, time) == pytest.approx(network.travel_times(3, time))


def test_a_network_is_built_from_nothing():
    draft = Draft.blank(["toll"])
    assert not draft.is_complete
    rows = [("a", "b", 0, 0, 1, 0.5, 2), ("a", "b", 0, 0, 3, 0.5, 2), ("b", "c", 1, 3, 2, 1, 5)]
    network = draft.with_table("legs", pd.DataFrame(rows, columns=draft.table("legs").columns)).network()
    assert (network.nodes, network.origin, network.destination) == (("a", "b", "c"), "a", "c")
    assert (network.horizon, network.travel_times(0, 0)) == (6, {1: 0.5, 3: 0.5})
    assert network.costs[0, 1].tolist() == [0, 5, 5, 5, 0, 0]


def test_a_renamed_node_keeps_its_arcs_and_a_removed_one_takes_them_along():
    nodes = added(DRAFT.table("nodes").replace("d", "home").drop(index=2), node="e")
    network = DRAFT.with_table("nodes", nodes).network()
    assert (network.nodes, network.destination) == (("a", "b", "home", "e"), "home")
    assert [network.arc_ends(arc) for arc in range(network.arc_count)] == [("a", "b"), ("b", "home")]
    assert network.penalties[:, 2, 3].tolist() == [2, 4]
    assert np.isfinite(network.positions).all()


def test_costs_are_added_renamed_and_removed():
    costs = added(DRAFT.table("costs").drop(index=0).replace("c2", "time"), name="fuel", unit="l")
    draft = DRAFT.with_table("costs", costs)
    network = draft.with_table("legs", draft.table("legs")).network()
    assert (network.cost_names, network.cost_units) == (("time", "fuel"), ("", "l"))
    assert (network.costs[0] == EXAMPLE.costs[1]).all()
    assert not network.costs[1].any()


def test_a_new_parallel_arc_is_closed_until_it_has_legs():
    draft = DRAFT.with_table("arcs", added(DRAFT.table("arcs"), **{"from": "a", "to": "b"}))
    new = EXAMPLE.arc_count
    assert (draft.network().legs[new] < 0).all()
    legs = added(draft.table("legs", new), depart=0, travel_time=9, probability=1, c1=0, c2=0)
    network = draft.with_table("legs", legs, new).network()
    assert (network.travel_times(new, 0), network.horizon) == ({9: 1}, 10)
    assert network.travel_times(A_B, 0) == EXAMPLE.travel_times(A_B, 0)


def test_waits_and_penalties_are_edited_for_all_nodes_or_for_one():
    waits = added(DRAFT.table("waits"), node="b", start=1, until=2, duration=2, c1=1, c2=0)
    draft = DRAFT.with_table("waits", waits)
    network = draft.with_table("penalties", draft.table("penalties", 3).iloc[:1], 3).network()
    assert network.wait_steps[1].tolist() == [0, 2, 2, 0, 0, 0, 0, 0]
    assert network.penalties[0, 3].tolist() == [0, 0, 0, 2, 0, 0, 0, 0]


def test_closing_and_scaling_touch_one_arc_in_one_period_and_leave_the_old_draft():
    draft = DRAFT.close(C_D, range(3, 5)).scale_cost(B_D, "c2", 2, range(2)).scale_time(B_D, 1.5, range(3, 9))
    network = draft.network()
    assert [bool(network.travel_times(C_D, time)) for time in (2, 4, 5)] == [True, False, True]
    assert network.costs[:, B_D, [1, 3]].tolist() == [[3, 3], [16, 6]]
    assert network.travel_times(B_D, 3) == {4: 0.25, 5: 0.25, 6: 0.5}
    assert (network.travel_times(B_D, 1), network.horizon) == ({2: 1}, 10)
    assert contents(DRAFT.network()) == contents(SAMPLES["running-example"].load())


def test_no_travel_time_is_scaled_to_under_one_step():
    assert DRAFT.scale_time(A_B, 0.1).network().travel_times(A_B, 0) == {1: 1}


@pytest.mark.parametrize(
    ("kind", "column", "value", "message"),
    [
        ("legs", "probability", 0.2, "Travel times, rows 1 and 2: .*sum to 0.7"),
        ("legs", "c1", -1, "Travel times, row 1: .*negative"),
        ("legs", "to", None, "Travel times, row 1: .*blank"),
        ("nodes", "node", "b", "Nodes, rows 1 and 2: .*more than once"),
        ("nodes", "x", None, "Nodes, row 1: a position needs two"),
        ("costs", "name", None, "Costs, row 1: .*blank"),
        ("penalties", "node", "z", 'Penalties, row 1: there is no node "z"'),
    ],
)
def test_a_wrong_entry_is_pointed_out(kind, column, value, message):
    table = DRAFT.table(kind)
    table.loc[0, column] = value
    with pytest.raises(InputError, match=message):
        DRAFT.with_table(kind, table)


@pytest.mark.parametrize("name", ["Toll (EUR)", "toll", "TOLL (eur)", "from", "until", "a:b", " 1 ", "Toll2"])
def test_a_cost_is_scaled_by_any_name_that_the_network_takes_for_it(name):
    names = ["Toll (EUR)", "from", "until", "a:b", "1", "Toll2"]
    builder = NetworkBuilder(names)
    builder.leg("a", "b", 0, {1: 1}, [1] * len(names))
    network = builder.build(origin="a", destination="b")
    scaled = Draft.of(network).scale_cost(0, name, 3).network().costs[:, 0, 0]
    assert scaled.tolist() == [3 if cost == network.cost_index(name) else 1 for cost in range(len(names))]
