import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Clock, InputError
from engine.formats.tables.legs.shapes import bells, on_whole_steps
from tests.engine.formats.tables.examples import problems, read, told


def moments(outcomes):
    steps, weights = np.array(list(dict(outcomes).items())).T
    return weights @ steps, np.sqrt(weights @ (steps - weights @ steps) ** 2)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.floats(1, 500), st.floats(0, 100) | st.floats(0, 1))
def test_a_bell_always_keeps_the_mean_and_keeps_the_spread_where_steps_allow(mean, sd):
    outcomes = list(zip(*on_whole_steps(bells(np.array([mean]), np.array([sd])))[1:], strict=True))
    assert min(steps for steps, _ in outcomes) >= 1
    assert moments(outcomes)[0] == pytest.approx(mean, rel=1e-9)
    if 0.51 < sd < (mean - 1) * 1.5:
        assert moments(outcomes)[1] == pytest.approx(sd, rel=1e-6)


def test_means_and_deviations_become_distributions_by_period():
    network = read(
        "from,to,start,end,Average (s),Std dev,toll\na,b,7:00,8:00,630,120,1\na,b,8:00,9:00,300,0,2"
    )
    assert network.clock == Clock(60, 7 * 3600)
    assert moments(network.travel_times(0, 59)) == pytest.approx((10.5, 2))
    assert network.travel_times(0, 60) == {5: 1}
    assert network.costs[0, 0, 59:61].tolist() == [1, 2]


def test_without_until_a_mean_holds_until_the_next_and_long_enough_to_arrive():
    network = read("from,to,depart,mean,sd\na,b,4,3,0\na,b,0,2,0\nb,c,0,9,0")
    assert [network.travel_times(0, time) for time in (0, 3, 4)] == [{2: 1}, {2: 1}, {3: 1}]
    assert network.travel_times(1, 7) == {9: 1}


def test_a_spread_that_steps_cannot_give_is_noted():
    assert "miss it by up to 0.40" in told(read("from,to,mean,sd\na,b,2.5,0.1"))


def test_overlapping_periods_and_short_means_are_reported_together():
    found = problems("from,to,depart,until,mean,sd\na,b,0,5,2,1\na,b,3,8,2,1\nb,c,0,8,0.5,0")
    assert [problem.split(":")[0] for problem in found] == ["table.csv, rows 2 and 3", "table.csv, row 4"]


TRIPS = """arc,timestamp,duration,risk
a->b,2025-03-03 07:10,10,1
a->b,04/03/2025 07:50,12,3
a->b,2025-03-03T08:30:00+01:00,0:20:00,8
a->b,2025-03-03 11:00,30 min,0
a->b,2025-03-04 11:59,30.5,0
"""


def test_trips_give_distributions_by_time_of_day():
    network = read(TRIPS, min_records=2)
    assert (network.nodes, network.clock) == (("a", "b"), Clock(60, 7 * 3600))
    assert network.travel_times(0, 0) == network.travel_times(0, 59) == {10: 0.5, 12: 0.5}
    assert network.travel_times(0, 240) == {30: 0.75, 31: 0.25}
    assert network.costs[0, 0, 0] == 2


def test_a_period_with_few_trips_takes_in_its_neighbours():
    network = read(TRIPS, min_records=2)
    assert network.travel_times(0, 60) == pytest.approx({10: 1 / 3, 12: 1 / 3, 20: 1 / 3})
    assert network.travel_times(0, 180) == {30: 0.75, 31: 0.25}
    assert len(read(TRIPS, min_records=50, reach_minutes=720).distributions) == 1
    assert "fewer than 2" in told(network)


def test_bad_trips_are_reported_with_their_rows():
    found = problems(TRIPS + "a-b-c,2025-03-03 07:10,10,1\na->b,7,10,1\na->b,07:00,0,1")
    assert [problem.split(":")[0][-5:] for problem in found] == ["row 7", "row 8", "row 9"]


SPARSE = """from,to,depart,travel_time,probability
a,b,06:00,10,0.5
a,b,06:00,12,0.5
a,b,07:00,20,1
b,c,06:00,5,1
b,c,07:00,9,1
"""


def test_clock_times_that_do_not_connect_start_periods():
    network = read(SPARSE)
    assert network.travel_times(0, 59) == {10: 0.5, 12: 0.5}
    assert [network.travel_times(1, time) for time in (59, 60, 100)] == [{5: 1}, {9: 1}, {9: 1}]
    assert "Each row holds until" in told(network)


def test_a_timetable_keeps_its_leaving_times():
    with_until = SPARSE.replace("\n", ",\n").replace("probability,", "probability,until")
    connecting = SPARSE.replace("b,c,06:00", "b,c,06:10").replace("b,c,07:00", "b,c,06:12")
    for content in (with_until, connecting):
        assert (read(content).legs >= 0).sum() == 4


def test_rows_that_connect_only_in_part_are_a_question():
    content = SPARSE.replace("b,c,06:00", "b,c,06:10")
    with pytest.raises(InputError, match='row 3 arrives at "b" at 06:12') as caught:
        read(content)
    assert [question.values["option"] for question in caught.value.questions] == ["leaving_times"]
    assert (read(content, leaving_times="exact").legs >= 0).sum() == 4
    assert read(content, leaving_times="periods").travel_times(1, 12) == {5: 1}


def test_shapes_that_are_made_in_batches_stay_with_their_rows(monkeypatch):
    monkeypatch.setattr("engine.formats.tables.legs.shapes._BATCH_OUTCOMES", 30)
    wanted = [(30 - arc, 1 + arc % 3) for arc in range(12)]
    network = read("from,to,mean,sd\n" + "".join(f"a,{mean},{mean},{sd}\n" for mean, sd in wanted))
    assert np.allclose([moments(network.travel_times(arc, 0)) for arc in range(12)], wanted)


@pytest.mark.parametrize(
    "columns", ["mean (s),sd (s)\na,b,1,0\nb,c,600,60", "min (s),max (s)\na,b,1,1\nb,c,450,750"]
)
def test_too_many_outcomes_lengthen_the_step_unless_it_is_given(monkeypatch, columns):
    monkeypatch.setattr("engine.formats.tables.legs.shapes.MAX_OUTCOMES", 200)
    network = read(f"from,to,{columns}")
    assert network.clock.step_seconds == 5
    assert moments(network.travel_times(1, 0)) == pytest.approx((120, 12), abs=0.3)
    assert network.added_steps[0] == pytest.approx(0.8)
    assert "longer step" in problems(f"from,to,{columns}", step_minutes=1 / 60)[0]
