"""Observed trips and dated readings."""

import pandas as pd
import pytest

import engine
from tests.engine.formats.files import note, warnings
from tests.engine.formats.tables.examples import file, minutes, problems, read, told, typed

WEEK = "from,to,timestamp,minutes\n" + "".join(f"a,b,2025-03-{day:02} 07:10,{day}\n" for day in range(3, 10))


@pytest.mark.parametrize(
    ("options", "mean"),
    [
        ({}, 6),
        ({"days": "weekdays"}, 5),
        ({"days": "weekends"}, 8.5),
        ({"first_date": "2025-03-07"}, 8),
        ({"days": "weekdays", "first_date": "2025-03-04", "last_date": "2025-03-05"}, 4.5),
    ],
)
def test_days_and_dates_can_be_chosen(options, mean):
    assert minutes(read(WEEK, **options)) == mean


def test_pooling_weekdays_with_weekends_is_noted():
    assert note(read(WEEK), "pooled-days").values == {"option": "days"}
    assert "pooled" not in told(read(WEEK[: WEEK.index("a,b,2025-03-08")]))


def test_a_choice_of_days_that_cannot_be_met_is_refused():
    assert "from 2025-03-03 to 2025-03-09" in problems(WEEK, first_date="2026-01-01")[0]
    assert (
        "the day or the month"
        in problems("from,to,timestamp,minutes\na,b,01/02/2025 07:10,5", days="weekdays")[0]
    )
    assert "only among observed trips" in problems("from,to,minutes\na,b,5", days="weekdays")[0]


def test_undated_trips_are_chosen_by_the_name_of_their_day():
    rows = "from,to,day,timestamp,minutes / a,b,Mon,07:10,9 / a,b,Sat,07:10,4"
    assert minutes(typed(rows, days="weekends")) == 4


def test_means_of_many_dates_are_pooled_and_those_of_few_are_not():
    days = [f"a,b,2025-03-{day:02} 07:00,{60 * day}" for day in range(1, 10)]
    assert minutes(typed(" / ".join(["from,to,timestamp,avg travel time (s)", *days]))) == 5
    few = typed(" / ".join(["from,to,timestamp,avg travel time (s)", *days[:2]]))
    assert minutes(few) == 1
    assert note(few, "dated-rows").values == {"option": "form"}


def test_readings_with_a_date_alone_hold_all_day():
    network = typed("from,to,date,minutes / a,b,2024-06-03,10 / a,b,2024-06-04,12")
    assert (network.arc_count, network.travel_times(0, network.time_step("15:00"))) == (1, {10: 0.5, 12: 0.5})


def test_a_few_very_long_trips_get_a_warning():
    assert note(read(WEEK + "a,b,2025-03-10 07:10,900"), "outliers").rows == (9,)
    assert not warnings(read(WEEK))


READINGS = """tmc_code,measurement_tstamp,speed,reference_speed,travel_time_seconds,data_density
110+04585,2023-03-01 07:00:00,30,60,120,A
110+04585,2023-03-02 07:05:00,20,60,180,B
110P04585,2023-03-01 07:00:00,30,60,60,A
110P04585,2023-03-02 07:05:00,,60,,
"""
TMCS = """tmc,road,direction,intersection,start_latitude,start_longitude,end_latitude,end_longitude,miles,aadt
110+04585,I-95,NORTHBOUND,Exit 1,39.0,-77.0,39.01,-77.0,1.0,10000
110P04585,I-95,NORTHBOUND,Exit 2,39.01,-77.0,39.015,-77.0,0.5,10000
"""


@pytest.mark.parametrize("readings", [READINGS, READINGS.replace("travel_time_seconds", "id")])
def test_npmrds_readings_are_joined_by_their_tmc_file(readings):
    network = read(readings, file(TMCS, "TMC_Identification.csv"))
    assert (network.nodes[1:], network.geographic) == (("Exit 1", "Exit 2"), True)
    assert [minutes(network, arc=arc) for arc in (0, 1)] == [2.5, 1]


def test_npmrds_readings_alone_ask_for_their_tmc_file():
    assert "TMC_Identification.csv" in problems(READINGS)[0]


@pytest.mark.parametrize(
    "style",
    ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%f%z", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%y %H:%M:%S %Z", None],
)
def test_timestamps_count_at_the_time_that_they_show(style):
    stamps = pd.date_range("2025-03-25", periods=200, freq="4001s", tz="Europe/Oslo")
    frame = pd.DataFrame({"from": "a", "to": "b", "timestamp": stamps.strftime(style) if style else stamps})
    records, local = engine.load(frame.assign(minutes=5)).records, stamps.tz_localize(None)
    assert (records.day * 86_400 + records.entered).tolist() == local.as_unit("s").astype("int64").tolist()


def test_a_bad_timestamp_among_many_is_shown_as_it_is_written():
    stamps = [*pd.date_range("2025-03-25", periods=50, freq="min").astype(str), "2025-02-30 07:15:20"]
    (problem,) = problems("from,to,timestamp,minutes\n" + "".join(f"a,b,{each},5\n" for each in stamps))
    assert 'row 52: "2025-02-30 07:15:20"' in problem


@pytest.mark.parametrize("duration", [900, 15, 0.25])
def test_the_arrivals_show_the_unit_of_the_durations(duration):
    rows = f"from,to,started_at,ended_at,duration / a,b,2025-03-03 07:10,2025-03-03 07:25,{duration}"
    assert minutes(typed(rows)) == 15


def test_trips_of_several_time_zones_get_one_clock():
    rows = "from,to,timestamp,minutes / a,b,2025-06-02T23:10Z,5 / b,c,2025-06-03T01:15+02:00,5"
    records = typed(rows).records
    assert (records.entered.tolist(), len(set(records.day))) == ([4200, 4500], 1)


@pytest.mark.parametrize("end", ["end time", "stoptime"])
def test_the_end_of_a_trip_is_its_arrival(end):
    assert (
        minutes(typed(f"from,to,starttime,{end},duration / a,b,2025-03-03 07:10,2025-03-03 07:12,120")) == 2
    )
