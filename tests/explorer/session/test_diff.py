from dataclasses import replace

import pandas as pd

import engine
from engine import Draft
from explorer.session.diff import changed_arcs, other_changes


def network(*arcs):
    builder = engine.NetworkBuilder(["toll"])
    for tail, head in arcs:
        builder.leg(tail, head, range(8), {1: 1, 2: 1}, [3])
    return replace(builder.build(origin="a", destination="c"), clock=engine.Clock(600, 7 * 3600))


BEFORE = network("ab", "bc", "ac")


def words(after):
    return {change.label: change.words for change in changed_arcs(BEFORE, after)}


def test_the_order_of_arcs_is_no_change():
    after = Draft.of(network("ac", "bc", "ab")).network()
    assert (words(after), list(other_changes(BEFORE, after))) == ({}, [])


def test_each_edit_of_an_arc_is_told_with_its_period():
    draft = Draft.of(BEFORE).close(0).close(1, range(2, 5)).scale_cost(1, "toll", 2, range(6, 7))
    after = draft.scale_time(2, 10).network()
    assert after.horizon > BEFORE.horizon
    assert words(after) == {
        "a → b": "closed",
        "b → c": "closed from 07:20 to 07:40; toll up 100% at 08:00",
        "a → c": "travel time up 900%",
    }
    assert [change.arc for change in changed_arcs(BEFORE, after) if change.closed] == [0, 1]


def test_what_is_added_or_removed_is_named():
    after = network("ad", "dc", "ac")
    assert words(after) == {"a → d": "added", "d → c": "added", "a → b": "removed", "b → c": "removed"}
    penalties = after.penalties.copy()
    penalties[0, after.node_index("c"), 5] = 1
    after = replace(after, penalties=penalties)
    assert dict(other_changes(BEFORE, after)) == {
        "Node d": "added",
        "Node b": "removed",
        "Node c": "penalties changed",
    }


def test_an_edit_of_an_endless_network_is_told_once_and_not_for_its_last_steps():
    roads = engine.load(pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "minutes": [10, 10]}))
    edited = Draft.of(roads).scale_time(0, 60).close(1, range(60, 121)).network()
    first, second = (change.words for change in changed_arcs(roads, edited))
    assert (first.startswith("travel time"), "closed" in first) == (True, False)
    assert second == "closed from 01:00 to 02:00"
