"""A table with several readings gives no network, but a question whose every answer does."""

import pytest

import engine
from tests.engine.formats.files import note, warnings
from tests.engine.formats.tables.examples import file, minutes, problems, read, roads, typed, workbook


def answered(content, *companions, **options):
    """The question's option, and each label that it offers → the network that results."""
    content = content.replace(" / ", "\n") if isinstance(content, str) else content
    with pytest.raises(engine.InputError) as caught:
        read(content, *companions, **options)
    (question,) = caught.value.questions
    option = question.values["option"]
    assert ("--" in question.message, f"{option}=" in str(caught.value)) == (False, True)
    return option, {
        label: read(content, *companions, **options | {option: value}) for value, label, _ in question.choices
    }


@pytest.mark.parametrize(
    "rows",
    [
        "depart,minutes / a,b,7,12 / a,b,8,15",
        "depart,mean (min) / a,b,0,9 / a,b,7,12 / a,b,8,15",
        "depart,mean / a,b,7,12 / a,b,8,15",
        "depart,mean / a,b,700,12 / a,b,800,15",
    ],
)
def test_bare_leaving_times_may_be_hours_or_steps(rows):
    option, networks = answered(f"from,to,{rows}")
    hours, steps = networks.values()
    assert (option, minutes(hours, "07:00"), minutes(hours, "08:00")) == ("clock", 12, 15)
    assert steps.travel_times(0, 700 if "700" in rows else 7) == {12: 1}


@pytest.mark.parametrize(
    "rows", ["11:00,12:00,1:00 / a,b,9,5,8", "depart,mean / a,b,9:00,9 / a,b,12:00,5 / a,b,1:00,8"]
)
def test_one_after_twelve_may_be_the_afternoon(rows):
    networks = answered(f"from,to,{rows}")[1]
    assert (minutes(networks["1:00 pm"], "13:00"), minutes(networks["1:00 am"], "01:00")) == (8, 8)
    assert minutes(networks["1:00 pm"], "12:30") == 5


@pytest.mark.parametrize(
    ("rows", "option", "expected"),
    [
        ("scenario,minutes / a,b,dry,5 / a,b,wet,9", "where", [5, 9, 5]),
        ("weather,depart,mean / a,b,dry,07:00,5 / a,b,wet,07:00,9", "where", [5, 9]),
        ("duration_s,duration_in_traffic_s / a,b,600,1200", "columns", [20, 10]),
        ("free flow time,congested time / a,b,4,7", "columns", [7, 4]),
        ('minutes / a,b,"1,250"', "decimal", [1.25, 1250]),
        ("Zeit,Maut / a,b,4,7", "columns", [4, 7]),
    ],
)
def test_each_answer_gives_its_own_travel_time(rows, option, expected):
    asked, networks = answered(f"from,to,{rows}", time_unit_seconds=None if "_s" in rows else 60)
    assert (asked, [minutes(network) for network in networks.values()]) == (option, expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("free flow time,travel time / a,b,4,7", 7),
        ("travel_time_seconds,travel_time_minutes / a,b,420,7", 7),
        ("time in traffic (min) / a,b,7", 7),
        ("mean_travel_time,geometric_mean_travel_time / a,b,7,6", 7),
    ],
)
def test_another_column_of_travel_times_is_no_cost(rows, expected):
    network = typed(f"from,to,{rows}")
    assert (minutes(network), network.cost_names) == (expected, ())


def test_a_wait_or_a_delay_is_a_cost_and_no_travel_time():
    assert len(typed("from,to,minutes,waiting time,delay (min) / a,b,5,1,2").cost_names) == 2


@pytest.mark.parametrize("names", [("Bridge", "bridge"), ("2", "02")])
def test_similar_names_may_be_one_node(names):
    networks = answered("from,to,minutes / a,{},5 / {},c,5".format(*names))[1]
    assert (networks["One node"].nodes, len(networks["Two nodes"].nodes)) == (("a", names[0], "c"), 4)


def test_names_that_look_the_same_are_one_node():
    assert typed("from,to,minutes / a,Århus,5 / A\u030arhus\u200b,c,5").nodes == ("a", "Århus", "c")


def test_ids_that_a_spreadsheet_has_rounded_are_refused():
    assert "rounded the ids" in problems("from,to,minutes\n1.23457E+11,7,5")[0]


def test_the_order_of_dates_is_asked_only_where_it_matters():
    rows = (
        "from,to,timestamp,minutes / a,b,01/02/2025 07:10,5 / a,b,03/02/2025 07:10,9 / a,b,03/03/2025 07:10,2"
    )
    assert note(typed(rows), "date-order").level == "note"
    networks = answered(rows, days="weekdays")[1]
    assert [minutes(networks[label]) for label in ("The day", "The month")] == [5.5, 3.5]
    assert (
        "others with the month"
        in problems("from,to,timestamp,minutes\na,b,13/01/2025 07:10,5\na,b,01/13/2025 07:10,5")[0]
    )


def test_the_sheet_is_asked_for_and_a_plain_one_can_be_chosen():
    header = ["from", "to", "minutes"]
    sheets = [("Now", [header, ["a", "b", 5]]), ("Planned", [header, ["a", "b", 3]])]
    option, networks = answered(workbook(*sheets))
    assert (option, {label: minutes(own) for label, own in networks.items()}) == (
        "sheet",
        {"Now": 5, "Planned": 3},
    )
    content = workbook(sheets[0], ("Lengths", [["from", "to", "km"], ["c", "d", 10]]))
    assert engine.preview_table(file(content)).sheets == ("Now", "Lengths")
    assert roads(read(content, sheet="lengths", speed_kmh=60)) == {"cd": 10}
    assert 'no sheet "Then"' in problems(content, sheet="Then")[0]


TMCS = "tmc,intersection,start_latitude,start_longitude,end_latitude,end_longitude,miles,timezone_name,"
TMCS += "active_start_date,active_end_date\n"


def npmrds(segments, readings):
    """Segments are (code, start, end, zone, year), and lie on one line to the east unless they go west."""
    listed = "".join(
        f"{code},{code},40,{start},40,{end},1,America/{zone},{year}-01-01 00:00:00-05:00,{year + 1}-01-01\n"
        for code, start, end, zone, year in segments
    )
    rows = "".join(f"{code},{stamp},{seconds}\n" for code, stamp, seconds in readings)
    return read(
        f"tmc_code,measurement_tstamp,travel_time_seconds\n{rows}",
        file(TMCS + listed, "TMC_Identification.csv"),
    )


def test_readings_of_a_segment_that_lay_elsewhere_are_left_out():
    segments = [("A", 0.1, 0.2, "Chicago", 2022), ("A", 0.1, 0.5, "Chicago", 2021)]
    assert minutes(npmrds(segments, [("A", "2021-03-01 08:00", 240), ("A", "2022-03-01 08:00", 60)])) == 1


def test_readings_of_several_time_zones_get_one_clock():
    segments = [("A", 0.1, 0.2, "Chicago", 2022), ("B", 0.2, 0.3, "New_York", 2022)]
    network = npmrds(segments, [("A", "2022-03-01 08:00", 60), ("B", "2022-03-01 09:00", 60)])
    assert network.records.entered.tolist() == [8 * 3600] * 2


@pytest.mark.parametrize(("end", "nodes"), [(0.3, 3), (0.11, 4)])
def test_a_gap_is_closed_straight_on_but_not_by_a_u_turn(end, nodes):
    segments = [
        ("A", 0.1, 0.2, "Chicago", 2022),
        ("B", 0.2002, end, "Chicago", 2022),
        ("C", 0.2, 0.2002, "Chicago", 2022),
    ]
    network = npmrds(segments, [(code, "2022-03-01 08:00", 60 * (code != "C")) for code in "ABC"])
    assert (len(network.nodes), note(network, "unread-roads").values["roads"]) == (nodes, ["C"])
    assert ("separate-pieces" in warnings(network)) == (nodes == 4)


def test_a_unit_in_another_language_is_known_or_asked_for():
    columns = {"Von": "from", "Nach": "to", "Fahrzeit (Std.)": "travel_time"}
    assert minutes(typed("Von;Nach;Fahrzeit (Std.) / a;b;0,5", columns=columns)) == 30
    networks = answered("from,to,Czas [godz.] / a,b,2", columns={"Czas [godz.]": "travel_time"})[1]
    assert minutes(networks["hours"]) == 120
