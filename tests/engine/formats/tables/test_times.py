"""Clock times, periods and durations, as people write them."""

import pytest

import engine
from tests.engine.formats.files import note, warnings
from tests.engine.formats.tables.examples import minutes, problems, typed


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("duration (min)", "4:30", 4.5),
        ("time (mm:ss)", "04:30", 4.5),
        ("time (s)", "4:30", 4.5),
        ("time (h)", "1:35", 95),
        ("time (h.mm)", "1.30", 90),
        ("time (h.mm)", "1.3", 90),
        ("time (h)", "1.3", 78),
        ("duration", "0:04:30", 4.5),
        ("duration", "1h 30min", 90),
        ("duration", "1 hr 5 mins", 65),
        ("duration", "PT1M30S", 1.5),
        ("minutes", "0.25", 0.25),
        ("Journey Time (secs)", "120", 2),
        ("time (ms)", "60000", 1),
        ("Sekunden", "90", 1.5),
        ("Minuten", "7", 7),
        ("time (h)", '"1,5 hrs"', 90),
        ("duration", "1h30", 90),
        ("duration", "25:00:00", 1500),
        ("duration", '"1 day, 0:10:00"', 1450),
        ("Free flow time", "7", 7),
        ("fftt (s)", "30", 0.5),
    ],
)
def test_a_duration_is_read_in_its_unit(header, cell, expected):
    assert minutes(typed(f"from,to,{header} / a,b,{cell}")) == expected


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2024-03-31T01:50:00+01:00", "2024-03-31T03:10:00+02:00"),
        ("2024-06-03T07:50:00+02:00", "2024-06-03T06:10:00Z"),
        ("2024-11-03 01:50 EDT", "2024-11-03 01:10 EST"),
        ("2024-06-03 23:50", "2024-06-04 00:10"),
        ("23:50", "00:10"),
        ("11:50 pm", "12:10am"),
        ("24:50:00", "25:10:00"),
    ],
)
def test_an_arrival_may_be_on_another_clock_or_day(start, end):
    assert minutes(typed(f"from,to,departure,arrival / a,b,{start},{end}")) == 20


@pytest.mark.parametrize(
    ("cell", "first", "last"),
    [
        ("4:00-6:00 pm", "16:00", "18:00"),
        ("11-1 pm", "11:00", "13:00"),
        ("7am to noon", "07:00", "12:00"),
        ("0700-0900", "07:00", "09:00"),
        ("7.00-9.30", "07:00", "09:30"),
        ("AM (7-9)", "07:00", "09:00"),
        ("PM peak (4-6)", "16:00", "18:00"),
        ("Evening 16:00-18:00", "16:00", "18:00"),
        ("22:00-02:00", "22:00", "02:00 +1d"),
    ],
)
def test_a_period_covers_its_hours(cell, first, last):
    network = typed(f"from,to,period,minutes / a,b,{cell},5")
    open_steps = (network.legs[0] >= 0).nonzero()[0]
    assert [network.time_label(int(step)) for step in open_steps[[0, -1]]] == [first, last]


@pytest.mark.parametrize(
    "rows",
    [
        "depart,until,minutes / a,b,00:00,24:00,10 / b,c,00:00,07:00,3 / b,c,07:00,24:00,8",
        "depart,until,minutes / a,b,00:00,23:59,10 / b,c,00:00,06:59,3 / b,c,07:00,23:59,8",
        "period,minutes / a,b,6am-10pm,9 / a,b,10pm-6am,10 / b,c,6am-10pm,8 / b,c,10pm-6am,3",
        "depart,until,minutes / a,b,06:00,30:00,10 / b,c,06:00,22:00,8 / b,c,22:00,30:00,3",
        "hour,minutes / a,b,0,10 / b,c,6,8 / b,c,18,3",
        "period,minutes / a,b,0-24,10 / b,c,0-7,3 / b,c,7-24,8",
        "hour,minutes / a,b,0,10 / a,b,23,10 / b,c,0,3 / b,c,23,8",
        "00:00,12:00,23:00 / a,b,10,10,10 / b,c,3,8,8",
    ],
)
def test_a_trip_runs_on_past_midnight(rows):
    network = typed(f"from,to,{rows}")
    strategy = engine.Strategy.from_path(network, list("abc"), departure=network.time_step("23:55"))
    assert network.clock.minutes(strategy.value("MET")) == 13


@pytest.mark.parametrize(
    "rows",
    [
        "07:00,16:00 / a,b,5,9",
        "7,16 / a,b,5,9",
        "h7,h16 / a,b,5,9",
        "Hour 7,Hour 16 / a,b,5,9",
        "tt_0700 (s),tt_1600 (s) / a,b,300,540",
        "7-9 AM,4-7 PM / a,b,5,9",
        "AM (7-9),PM (4-7) / a,b,5,9",
        "km,speed_7,speed_16 / a,b,4.5,54,30",
        "hour,minutes / a,b,7,5 / a,b,16,9",
        "period,minutes / a,b,7-16,5 / a,b,16-19,9",
        "start_hour,end_hour,minutes / a,b,7,16,5 / a,b,16,19,9",
    ],
)
def test_hours_may_be_columns_or_bare_numbers(rows):
    network = typed(f"from,to,{rows}")
    assert (minutes(network, "07:00"), minutes(network, "07:30"), minutes(network, "16:00")) == (5, 5, 9)


@pytest.mark.parametrize("above", [",,,Speed (km/h),", "Average speeds in km/h", ",,,km/h,"])
def test_a_label_above_the_hours_says_what_they_hold(above):
    network = typed(f"{above} / from,to,km,07:00,08:00 / a,b,20,60,30")
    assert (minutes(network, "07:00"), minutes(network, "08:00")) == (20, 40)


def test_means_and_deviations_may_each_have_a_group_of_hours():
    network = typed(",,Mean,,SD, / from,to,07:00,08:00,07:00,08:00 / a,b,10,20,0,2")
    assert network.travel_times(0, 0) == {10: 1}
    assert (min(network.travel_times(0, 60)), max(network.travel_times(0, 60))) == (14, 26)


def test_years_are_no_hours():
    assert 'no column for "travel_time"' in problems("from,to,time_2019,time_2020\na,b,9,5")[0]


def test_rows_for_weekdays_and_weekends_are_not_mixed():
    rows = "from,to,day type,depart,mean / a,b,Weekend,07:00,5 / a,b,Weekday,07:00,10"
    assert (minutes(typed(rows)), minutes(typed(rows, days="weekends"))) == (10, 5)
    assert note(typed(rows), "chosen-days").values == {"option": "days"}


def test_a_column_that_tells_rows_apart_is_named():
    content = "from,to,weather,depart,mean\na,b,dry,07:00,5\na,b,wet,07:00,9"
    assert 'a row for each "weather"' in problems(content)[0]
    assert minutes(typed(content, form="trips")) == 7


def test_the_day_or_date_of_a_survey_changes_no_road():
    assert typed("from,to,survey day,minutes / a,b,Mon,5 / b,c,Sat,3").arc_count == 2
    assert typed("from,to,date,minutes / a,b,2024-01-01,5 / a,b,2024-01-01,7").arc_count == 2


def test_padded_hours_are_of_a_24_hour_clock():
    assert not warnings(typed("from,to,depart,mean / a,b,06:00,5 / a,b,09:00,5 / b,c,05:00,5"))
