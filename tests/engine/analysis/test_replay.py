import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

import engine
from engine import Strategy
from engine.model.records import Records


def records(*trips):
    """Each trip is (arc such as "ab", when, minutes)."""
    arcs = sorted({arc for arc, _, _ in trips})
    seconds = np.array([pd.Timestamp(when).timestamp() for _, when, _ in trips])
    return Records(
        tuple((*arc, "") for arc in arcs),
        [arcs.index(arc) for arc, _, _ in trips],
        seconds // 86400,
        seconds % 86400,
        [60 * minutes for _, _, minutes in trips],
    )


def network(*trips, start=8):
    builder = engine.NetworkBuilder()
    builder.leg("a", "b", range(60), {10: 1, 20: 1})
    for tail, head in ("bc", "bd", "dc"):
        builder.leg(tail, head, range(100), {5: 1})
    builder.wait("b", range(60))
    clock = engine.Clock(60, start * 3600)
    return builder.build(origin="a", destination="c", clock=clock, records=records(*trips) if trips else None)


def as_dict(days):
    return {f"{date:%m-%d}": minutes for date, minutes in days.items()}


def test_each_arc_takes_the_record_of_that_date_nearest_to_when_it_is_entered():
    roads = network(
        ("ab", "2025-03-04 08:00", 40),
        ("ab", "2025-03-03 07:55", 10),
        ("ab", "2025-03-03 09:00", 99),
        *((("bc", f"2025-03-0{day} {time}", minutes) for day in (3, 4) for time, minutes in BC)),
    )
    days = engine.replay(Strategy.from_path(roads, "abc"))
    assert list(as_dict(days).items()) == [("03-03", 11), ("03-04", 42)]
    assert days.attrs == {"left_out": [], "far_apart": []}
    assert as_dict(engine.replay(Strategy.from_path(roads, "abc", departure=45)))["03-03"] == 101


BC = [("08:00", 1), ("08:45", 2)]


def test_a_day_without_a_record_in_reach_is_left_out_and_a_distant_record_is_told():
    roads = network(
        ("ab", "2025-03-03 08:00", 10),
        ("bc", "2025-03-03 11:00", 3),
        ("ab", "2025-03-04 08:00", 10),
        ("bc", "2025-03-04 11:20", 3),
    )
    days = engine.replay(Strategy.from_path(roads, "abc"))
    assert as_dict(days) == {"03-03": 13}
    assert days.attrs == {"left_out": ["2025-03-04"], "far_apart": ["2025-03-03"]}


def test_a_trip_across_midnight_belongs_to_the_day_on_which_it_leaves():
    trips = ("ab", "2025-03-03 23:50", 20), ("bc", "2025-03-03 00:10", 9), ("bc", "2025-03-04 00:10", 4)
    route = Strategy.from_path(network(*trips, start=23), "abc", departure=50)
    assert as_dict(engine.replay(route)) == {"03-03": 24}


def test_a_strategy_follows_its_nearest_decision_even_at_times_that_the_model_never_reaches():
    others = [(arc, f"2025-03-0{day} 08:00", 5) for arc in ("bc", "bd", "dc") for day in (3, 4, 5)]
    roads = network(*(("ab", f"2025-03-0{d} 08:00", t) for d, t in ((3, 8.5), (4, 19), (5, 70))), *others)
    choices = {("a", 0): "b", ("b", 10): None, ("b", 11): "c", ("b", 20): "d", ("d", 25): "c"}
    days = engine.replay(Strategy.from_decisions(roads, choices))
    assert as_dict(days) == {"03-03": 11.5 + 5, "03-04": 29, "03-05": 80}


DAYS = pd.date_range("2025-05-05", periods=6)


def observed(*rows, **options):
    """Each row is (road, dates, hour, minutes)."""
    frames = [
        pd.DataFrame(
            {
                "from": "a",
                "to": "b",
                "arc": name,
                "timestamp": dates + pd.Timedelta(hours=hour),
                "minutes": minutes,
            }
        )
        for name, dates, hour, minutes in rows
    ]
    return engine.load(pd.concat(frames), engine.TableOptions(**options))


def both_ways(network, time, arc=0):
    """The model's mean and the replayed days, in minutes."""
    route = Strategy.from_path(network, [arc], departure=network.time_step(time))
    return {network.clock.minutes(route.value("MET")), *engine.replay(route)}


def test_the_model_and_the_replay_take_the_nearest_record_in_reach():
    roads = observed(("road", DAYS, 7, 30), ("road", DAYS, 12, 10), ("road", DAYS, 23.5, 5))
    times = {"04:01": 30, "09:29": 30, "09:31": 10, "14:59": 10, "20:31": 5, "02:29": 5}
    assert {time: both_ways(roads, time) for time in times} == {
        time: {taken} for time, taken in times.items()
    }
    for time in ("02:31", "03:59", "15:01", "20:29"):
        assert roads.travel_times(0, roads.time_step(time)) == {}
    with pytest.raises(
        engine.NoRouteError, match='no trip from "a" to "b" was observed within 180 min of 17:00'
    ):
        engine.solve(roads, departure=roads.time_step("17:00"))


def test_a_night_trip_does_not_speak_for_the_morning_unless_the_reach_is_widened():
    rows = ("motorway", DAYS, 8, 25), ("town", DAYS[:1], 3, 10)
    for options, minutes in (({}, 25), ({"reach_minutes": 330}, 10)):
        roads = observed(*rows, **options)
        best = engine.solve(roads, departure=roads.time_step("08:00")).points[0].strategy
        assert {roads.clock.minutes(best.value("MET")), *engine.replay(best)} == {minutes}


def test_edits_carry_over_to_the_records_and_are_saved():
    roads = observed(("gone", DAYS, 8, 99), ("road", DAYS, 8, 10))
    late = range(roads.time_step("10:00"), roads.time_step("10:30"))
    draft = engine.Draft.of(engine.Draft.of(roads).scale_time(1, 3).network()).scale_time(1, 2, late)
    draft = draft.with_table("nodes", draft.table("nodes").replace("a", "home"))
    draft = draft.with_table("arcs", draft.table("arcs").replace("road", "street").drop(index=0))
    engine.save(draft.network(), stream := io.BytesIO())
    for edited in (draft.network(), engine.load(io.BytesIO(stream.getvalue()))):
        assert [both_ways(edited, time) for time in ("08:00", "10:15", "10:30")] == [{30}, {60}, {30}]
        assert len(edited.records) == len(DAYS)


def test_other_days_can_be_given():
    route = Strategy.from_path(network(), "abc")
    other = network(("ab", "2025-06-02 08:00", 7), ("bc", "2025-06-02 08:00", 1))
    assert (
        as_dict(engine.replay(route, other)) == as_dict(engine.replay(route, other.records)) == {"06-02": 8}
    )


def test_what_cannot_be_replayed_is_named():
    dated = network(("ab", "2025-06-02 08:00", 7))
    with pytest.raises(engine.InputError, match="no observed days"):
        engine.replay(Strategy.from_path(network(), "abc"))
    with pytest.raises(engine.InputError, match="has no clock"):
        engine.replay(Strategy.from_path(dataclasses.replace(dated, clock=None), "abc"))
    with pytest.raises(engine.InputError, match="A Strategy is needed"):
        engine.replay(engine.solve(dated).points[0])
    with pytest.raises(engine.InputError, match="must be a table"):
        engine.replay(Strategy.from_path(dated, "abc"), 7)
    assert engine.replay(Strategy.from_path(dated, "abc")).empty


def test_a_bad_record_is_named():
    with pytest.raises(engine.InputError, match="Record 2: it must last"):
        records(("ab", "2025-06-02 08:00", 7), ("ab", "2025-06-03 08:00", 0))
