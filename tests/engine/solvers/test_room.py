"""Trips that leave just before midnight, and need more time than the cheapest route suggests."""

import dataclasses
from itertools import pairwise

import numpy as np
import pytest

import engine
from engine import Clock, Network
from engine.model import endless
from engine.model.bans import Bans, TurnBan
from engine.model.distributions import DistributionPool

DAY, LATE = 1440, 1435


def daily(roads, steps=DAY, **more):
    """Each road is its ends, then {first minute: (travel times or None, toll)}."""
    nodes, pool = sorted({end for road in roads for end in road[0]}), DistributionPool()
    legs, costs = np.full((len(roads), steps), -1), np.zeros((1, len(roads), steps))
    for arc, (_, periods) in enumerate(roads):
        for first, (times, toll) in periods.items():
            legs[arc, first:], costs[0, arc, first:] = pool.add(times) if times else -1, toll
    tails, heads = np.array([[nodes.index(end) for end in road[0]] for road in roads]).T
    by_node = np.zeros((1, len(nodes), steps))
    return Network(
        nodes=nodes, tails=tails, heads=heads, distributions=pool.freeze(), legs=legs, cost_names=("toll",),
        costs=costs, wait_steps=by_node[0], wait_costs=by_node, penalties=by_node,
        origin="a", destination="z", repeats=range(steps), clock=Clock(60), departure=LATE, **more,
    )  # fmt: skip


def chain(nodes, periods):
    return [(tail + head, periods) for tail, head in pairwise(nodes)]


def values(network, *options, **more):
    return engine.solve(network, ("MET", "MEC:toll"), *options, **more).values


@pytest.fixture
def large(monkeypatch):
    """No unrolling is cheap, as in a large network."""
    monkeypatch.setattr(endless, "_CHEAP_PERIODS", 0)


FERRY = "az", {0: (None, 0), 360: ({10: 1}, 1), 1320: (None, 0)}


def test_the_long_way_round_a_closed_ferry(large):
    assert values(daily([FERRY, *chain("abcdefghz", {0: ({100: 1}, 1)})])).tolist() == [[800, 8]]


def test_the_long_way_round_may_close_at_other_hours(large):
    roads = chain("abcdefghz", {0: ({100: 1}, 1), 1000: (None, 0), 1010: ({100: 1}, 1)})
    assert values(daily([FERRY, *roads])).tolist() == [[800, 8]]


def test_a_long_route_that_is_free_at_night(large):
    roads = chain("abcdefghz", {0: ({100: 1}, 0), 1000: ({100: 1}, 9), 1010: ({100: 1}, 0)})
    assert values(daily([("az", {0: ({10: 1}, 5)}), *roads])).tolist() == [[10, 5], [800, 0]]


def test_a_quickest_route_with_a_long_worst_case(large):
    roads = [("az", {0: ({50: 1}, 0), 600: ({51: 1}, 0), 700: ({50: 1}, 0)})]
    roads += chain("abcdefghz", {0: ({1: 0.99, 101: 0.01}, 1)})
    assert values(daily(roads)) == pytest.approx(np.array([[16, 8], [50, 0]]))


def between_two_safe_roads(hold_up, arcs):
    """The route in the middle of the front is seldom held up, but then for long."""
    roads = [("az", {0: ({2: 1}, 90), 600: ({3: 1}, 90), 700: ({2: 1}, 90)}), ("az", {0: ({200: 1}, 0)})]
    nodes = ["a", *(chr(256 + at) for at in range(arcs - 1)), "z"]
    return daily(roads + chain(nodes, {0: ({1: 0.999, hold_up + 1: 0.001}, 1)}))


def test_a_route_with_several_long_hold_ups_is_kept(large):
    assert values(between_two_safe_roads(1000, 8)) == pytest.approx(np.array([[2, 90], [16, 8], [200, 0]]))


@pytest.mark.filterwarnings("error")
def test_a_road_that_is_never_open_needs_no_room(large):
    roads = [FERRY, ("ab", {0: (None, 0)}), *chain("abcdefghz", {0: ({100: 1}, 1)})]
    assert values(daily(roads)).tolist() == [[800, 8]]


def test_a_front_says_which_routes_a_capped_horizon_covers(large):
    network = between_two_safe_roads(40, 60)
    front = engine.solve(network, ("MET", "MEC:toll"))
    (note,) = front.notes
    assert (note.kind, note.values["steps"]) == ("unrolled", front.network.horizon - 1 - LATE)
    assert note.values["steps"] < 60 * 41
    assert len(values(network.until(4000))) == len(front.points) + 1 == 3


def test_a_horizon_that_is_proven_needs_no_note():
    front = engine.solve(between_two_safe_roads(40, 60), ("MET", "MEC:toll"))
    assert (len(front.points), front.notes) == (3, ())


def test_a_later_day_has_as_much_room_as_the_first(large):
    roads = [("az", {0: ({2: 1}, 9), 600: ({3: 1}, 9), 700: ({2: 1}, 9)}), ("az", {0: ({30: 1}, 0)})]
    roads += chain("abcdefghz", {0: ({1: 0.99, 41: 0.01}, 0.5)})
    assert values(daily(roads), departure=3 * DAY - 1300) == pytest.approx(
        np.array([[2, 9], [11.2, 4], [30, 0]])
    )


@pytest.mark.parametrize("routing", ["a-priori", "adaptive"])
def test_waiting_for_a_quicker_hour_with_as_long_a_worst_case(routing):
    network = daily([("az", {0: ({600: 1}, 0), 300: ({10: 0.99, 600: 0.01}, 0), 800: ({600: 1}, 0)})])
    found = values(network, routing, engine.Waiting(), epsilon=0)
    assert found == pytest.approx(np.array([[305 + 9.9 + 6, 0]]))


def test_waiting_for_a_turn_ban_to_end_where_nothing_else_changes():
    network = daily([*chain("abz", {0: ({5: 1}, 0)}), ("az", {0: ({5: 1}, 9)})], steps=1)
    banned = dataclasses.replace(network, bans=Bans((TurnBan((0, 1), ((0, 12 * 3600),)),)))
    assert values(banned, waiting=engine.Waiting(), epsilon=0).tolist() == [[5, 9], [730, 0]]


def test_an_early_deadline_is_kept_by_the_last_ferry_of_the_day_before():
    assert engine.latest_departure(daily([FERRY]), "05:00").departure == 1319


def test_a_trip_of_days_has_a_last_departure():
    route = engine.latest_departure(daily([("az", {0: ({3000: 1}, 0)})], steps=1), "01:00")
    assert route.arrivals() == {3 * DAY + 60: 1}
