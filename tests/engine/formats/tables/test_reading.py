import datetime as dt
import gzip
import io
import itertools
import re

import openpyxl
import pandas as pd
import pytest

import engine
from tests.engine.formats.tables.examples import TABLE_1, file, problems, read, told, workbook

HEADER, BODY = TABLE_1.split("\n", 1)
COLUMNS = "from,to,depart,travel_time,probability,toll\n"


def front(network):
    """By listing every path, so that no solver is involved."""
    found = engine.all_strategies(network, origin="a", destination="d")
    names = network.cost_names
    values = {tuple(each.value(f"MEC:{name}") for name in names) for each in found if each.path}
    return sorted(v for v in values if not any(w != v and w[0] <= v[0] and w[1] <= v[1] for w in values))


FRAME = pd.read_csv(io.StringIO(TABLE_1))
ROWS = [list(FRAME.columns), *FRAME.to_numpy().tolist()]
SAVED = {
    "clean": TABLE_1,
    "byte-order mark": TABLE_1.encode("utf-8-sig"),
    "UTF-16 with tabs": TABLE_1.replace(",", "\t").encode("utf-16"),
    "Windows-1252 with a title": f"Tabel 1, Århus\n\n{TABLE_1}".encode("cp1252"),
    "semicolons and decimal commas": TABLE_1.replace(",", ";").replace(".", ","),
    "quoted decimal commas": TABLE_1.replace("0.5", '"0,5"'),
    "Excel's delimiter hint": "sep=|\n" + TABLE_1.replace(",", "|"),
    "other headers": " Source ,TARGET,Departure Time,Travel time (steps),Prob.,toll,risk\n" + BODY,
    "start and end": "Start,End,Time,Duration,P,toll,risk\n" + BODY,
    "percentages": TABLE_1.replace("0.5", "50 %"),
    "bare percentages": FRAME.assign(probability=FRAME.probability * 100).to_csv(index=False),
    "fractions": TABLE_1.replace("0.5", "1/2"),
    "empty rows and a comment": TABLE_1.replace("\nb", "\n,,,,,,\n\n# from b\nb"),
    "old Mac line ends": TABLE_1.replace("\n", "\r"),
    "spaces and a trailing comma": TABLE_1.replace(",", " , ").replace("\n", ",\r\n"),
    "an index and notes": FRAME.assign(checked="by Ann").to_csv(),
    "shuffled": FRAME.sample(frac=1, random_state=1)[[*ROWS[0][4::-1], "toll", "risk"]].to_csv(index=False),
    "repeats left blank": TABLE_1.replace("a,b,0,3,0.5,1,1", ",,,3,0.5,,"),
    "letters": "i,j,t,tau,p,toll,risk\n" + BODY,
    "compound headers": "FromNodeID,ToNodeID,Time of departure,Time taken,Proba,toll,risk\n" + BODY,
    "weights": "from,to,depart,travel_time,weight,toll,risk\n" + BODY,
    "road names with numbers": FRAME.assign(where=["7 Main St", "A1", "12", "Ring"] * 3 + [""] * 3).to_csv(),
    "numbered rows": FRAME.rename_axis("link_id").to_csv(),
    "merged cells": FRAME.assign(
        **{"from": FRAME["from"].mask(FRAME["from"] == FRAME["from"].shift())},
        to=FRAME.to.mask((FRAME[["from", "to"]] == FRAME[["from", "to"]].shift()).all(axis=1)),
    ).to_csv(index=False),
    "dashes for repeats": TABLE_1.replace("a,b,0,3,0.5,1,1", "a,b,0,3,0.5,-,-"),
    "no probability where it is certain": FRAME.replace({"probability": {1: None}}).to_csv(index=False),
    "units after costs": FRAME.assign(toll=FRAME.toll.astype(str) + " EUR").to_csv(index=False),
    "totals and a source": TABLE_1 + "Total,,,,,40,50\n\nSource: the paper\n",
    "Markdown": re.sub("^(?=.)|,|(?<=.)$", "|", f"{HEADER}\n{'---,' * 6}---\n{BODY}", flags=re.MULTILINE),
    "clock times without a colon": re.sub(r"^(\w,\w,)", r"\g<1>080", TABLE_1, flags=re.MULTILINE),
    "arrival times": FRAME.assign(travel_time=FRAME.depart + FRAME.travel_time)
    .rename(columns={"travel_time": "arrival"})
    .to_csv(index=False),
    "clock times": re.sub(r"^(\w,\w,)", r"\g<1>08:0", TABLE_1, flags=re.MULTILINE),
    "a code fence": f"```csv\n{TABLE_1}```\n",
    "packed": gzip.compress(TABLE_1.encode()),
    "workbook": workbook(("Read me", [["Hello"]]), ("Ark1", [["Table 1"], [], *([None, *r] for r in ROWS)])),
    "workbook with clock times": workbook(
        ("Sheet1", [ROWS[0], *([*row[:2], dt.time(8, row[2]), *row[3:]] for row in ROWS[1:])])
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_table_1_gives_its_front_however_it_was_saved(form):
    assert front(read(SAVED[form])) == [(4, 8), (5, 7), (7, 2)]


def test_a_dataframe_needs_no_trip_to_be_given():
    network = engine.load(FRAME)
    assert (network.origin, network.destination, network.departure) == ("a", "d", 0)
    assert front(network) == front(engine.load(FRAME.set_index(["from", "to"]))) == [(4, 8), (5, 7), (7, 2)]


def test_a_period_may_stand_in_one_cell():
    network = read("from,to,period,mean,variance\na,b,07:00-07:30,10,4\na,b,07:30-08:00,20,0\n")
    early, late = network.travel_times(0, 29), network.travel_times(0, 30)
    assert sum(p * (steps - 10) ** 2 for steps, p in early.items()) == pytest.approx(4)
    assert late == network.travel_times(0, 60) == {20: 1}


@pytest.mark.parametrize(
    "content",
    [
        "from,to,time,cost\na,b,3,1\nb,c,2,1\na,c,9,0",
        "from,to,travel_time,p,cost\na,b,2,.5,1\na,b,4,.5,1\nb,c,2,1,1\na,c,9,1,0",
    ],
)
def test_without_leaving_times_every_row_always_holds(content):
    assert engine.solve(read(content), ("MET", "MEC:cost")).values.tolist() == [[5, 2], [9, 0]]


@pytest.mark.parametrize(
    "content",
    [
        "start_station,end_station,started_at,ended_at\na,b,2025-03-01 07:10,2025-03-01 07:20",
        "from,to,start time,end time\na,b,01/03/2025 07:10,01/03/2025 07:20",
        "vehicle,from,to,date,time,duration\n17,a,b,2025-03-01,07:10,10",
        "from,to,start_time,duration_s\na,b,07:10:13,600",
    ],
)
def test_trip_records_are_recognised(content):
    network = read(content)
    assert (network.cost_names, network.time_label(0), network.travel_times(0, 0)) == ((), "07:00", {10: 1})


def test_leaving_times_far_apart_and_bare_durations_get_a_note():
    notes = told(read(COLUMNS + "a,b,07:00,5,1,0\na,b,08:00,9,1,0"))
    assert "cannot be entered between 07:00 and 08:00" in notes
    assert "read as minutes" in notes


def test_the_nodes_column_is_the_one_that_the_main_table_uses():
    nodes = [["id", "name", "x", "y"], *([name, f"Town {name}", x, 0] for x, name in enumerate("abcd"))]
    network = read(workbook(("Data", ROWS), ("Nodes", nodes), ("Settings", [["Destination", "c"]])))
    assert (network.nodes, network.destination) == (tuple("abcd"), "c")


def test_names_stay_as_they_are_written():
    names = ("007", "7", "NA", "Århus", "nan", "1.0", "=1+1", "<b>x</b>", "#1", "to")
    rows = "".join(f"{tail},{head},0,1,1,0\n" for tail, head in itertools.pairwise(names))
    assert read((COLUMNS + rows).encode(), similar_names="different").nodes == names


def test_workbook_names_are_what_the_user_sees():
    book = openpyxl.load_workbook(io.BytesIO(workbook(("S", [ROWS[0], [7, "=1+1", 0, 1, 1, 0, 0]]))))
    book.active["A2"].number_format = "000"
    book.save(stream := io.BytesIO())
    assert engine.load(stream).nodes == ("007", "=1+1")


def test_every_problem_is_reported_at_once_with_the_rows_that_the_user_sees():
    rows = [
        *('"two\nlines",b,0,1,1,1', "a,b,0,1,0.5,1", "a,b,0,2,0.4,1", "", "a,c,0,1,0.5,1", "a,c,0,2,0.5,2"),
        *("b,c,0,0,1,1", "b,d,soon,1,1,1", "c,d,0,1,1,-3", ",d,1,1,1,1", "c,d,2,1.5,1,1", "c,d,3,1,1,"),
    ]
    expected = [
        r'rows 4 and 5: for "a" → "b" at step 0, the probabilities sum to 0.9, not 1',
        r'rows 7 and 8: .*"toll" is both 1 and 2',
        r"row 9: .*under one step",
        r'row 10: "soon" in column "depart"',
        r'row 11: "-3" in column "toll" is negative',
        r'row 12: .*"from" is blank',
        r"row 13: .*must be whole",
        r'row 14: .*"toll" is blank',
    ]
    for found, pattern in zip(problems("Title\n" + COLUMNS + "\n".join(rows)), expected, strict=True):
        assert re.match("table.csv, " + pattern, found)


@pytest.mark.parametrize(
    ("content", "pattern"),
    [
        (COLUMNS, "row 1: there are no rows"),
        ("from,to,depart,toll\na,b,0,1", 'no column for "travel_time"'),
        (COLUMNS + "a,b,0,1,0,5,1", "row 2: there are more cells than headers"),
        (COLUMNS + 'a,"b,0,1,1,1\na,c,0,1,1,1\n', "row 2: a quotation mark"),
        (COLUMNS + "a,b,0,1,1,1\na,b,0,1,1,1", "rows 2 and 3: .*sum to 2"),
        (COLUMNS + "a,b,0,1,1,inf", "row 2: .*not a number"),
        (COLUMNS + "a,b,0,1,1,1e999", "row 2: .*not a finite number"),
        (COLUMNS + "a,b,1e12,1,1,1", "row 2: .*limit"),
        (COLUMNS + "a,b,0,1e12,1,1", "row 2: .*limit"),
        (COLUMNS + "a,b,08:00,1,1,1\na,b,3,1,1,1", "row 3: .*clock times in other rows"),
        (COLUMNS + "a,b,01/02/2025 08:00,1,1,1\nb,c,02/02/2025 08:00,1,1,1", "the day or the month"),
        (COLUMNS + 'a,b,0,1,1,"1,250"', "row 2: .*may mean 1.25 or 1250"),
        (COLUMNS.replace(",", ";") + "a;b;0;1;1;1.250", "row 2: .*may mean 1.25 or 1250"),
        ("from,to,depart,travel_time,x,x\na,b,0,1,1,2", '"x" appears 2 times'),
        ("from,to,depart,until,travel_time\na,b,5,2,1", "row 2: the period ends before it starts"),
        ("from,to,depart,until,travel_time\na,b,0,5,1\na,b,5,9,2", "rows 2 and 3: .*at step 5"),
        (TABLE_1.replace("depart", "afgang"), 'row 1: there is no column for "depart"'),
        (TABLE_1.replace("b,d,1,", ",d,1,"), 'row 8: the cell in column "from" is blank'),
        (COLUMNS + "a,b,0,1,1,2 km\na,b,1,1,1,3 mi", 'row 2: "2 km" .*not a number'),
        (COLUMNS + "a,b,0,1,1,2\na,b,1,1,1,1O", 'row 3: "1O" .*not a number'),
        (COLUMNS + "a,b,0,1,0.5,2\na,b,0,2,,2", 'row 3: "probability" is blank'),
        (b"PK\x03\x04 cut short", "damaged"),
        (TABLE_1 + "[settings]\nsetting,value\nversion,3", "row 19: .*later release"),
        (TABLE_1 + "[settings]\nsetting,value\norigin,z", 'row 19: the origin "z"'),
        (TABLE_1 + "[waits]\nnode,start\nz,0", 'row 19: there is no node "z"'),
        (TABLE_1 + "[waits]\nnode,start,until\na,0,3\na,2,4", "rows 19 and 20: "),
        (TABLE_1 + "[penalties]\nnode,arrival,tol\nd,3,1", 'row 18: .*no cost "tol"'),
        (TABLE_1 + "[nodes]\nnode,x,y\na,0,0\na,0,1", "rows 19 and 20: .*two positions"),
    ],
)
def test_bad_tables_get_a_message_that_names_the_cause(content, pattern):
    assert re.search(pattern, "\n".join(problems(content)))


def test_other_numbers_or_an_option_settle_a_thousands_separator():
    assert read(COLUMNS + 'a,b,0,1,1.0,"1,250"').costs.max() == 1250
    assert read(COLUMNS + 'a,b,0,1,1,"1,250"', decimal=",").costs.max() == 1.25
    assert read(COLUMNS.replace(",", ";") + "a;b;0;1;1,0;1.250").costs.max() == 1250


def test_probabilities_may_miss_1_by_rounding_only():
    def table(*chances):
        return COLUMNS + "".join(f"a,b,0,{steps},{p},1\n" for steps, p in enumerate(chances, 1))

    assert read(table(0.33, 0.33, 0.33)).travel_times(0, 0) == pytest.approx({1: 1 / 3, 2: 1 / 3, 3: 1 / 3})
    assert read(table(0, 1)).travel_times(0, 0) == {2: 1}
    for chances in [(0.5, 0.49), (0.333, 0.333, 0.33), (0.3, 0.3, 0.3)]:
        assert "sum to" in problems(table(*chances))[0]


def test_clock_periods_hand_over_and_may_pass_midnight():
    network = read(
        "from,to,depart,until,travel_time\na,b,22:00,23:00,10\na,b,11:00 PM,01:00,7", step_minutes=5
    )
    assert network.clock == engine.Clock(300, 22 * 3600)
    assert network.travel_times(0, 11) == {2: 1}
    assert network.travel_times(0, 12) == network.travel_times(0, 36) == pytest.approx({1: 0.6, 2: 0.4})
    assert not network.travel_times(0, 37)
    assert "keeps their mean" in told(network)


def test_companion_tables_add_positions_waits_and_penalties():
    network = read(
        TABLE_1,
        file("Name;Lon;Lat\na;10,1;56\nb;10,2;56,1\nd;10,3;56", "places.csv"),
        file("node,start,until,Toll\nb,1,2,5", "my waits.csv"),
        file("node,arrival,toll,risk\nd,3,2,4\nd,4,2,", "late.csv"),
    )
    assert front(network) == [(5, 10), (6, 8), (8, 7), (9, 4)]
    assert network.geographic
    assert network.positions[network.node_index("b")].tolist() == [10.2, 56.1]
    assert 10.1 < network.positions[network.node_index("c"), 0] < 10.3
    assert network.wait_costs[0, network.node_index("b")].tolist() == [0, 5, 5, 0, 0, 0, 0, 0]


def test_the_preview_shows_what_was_understood_and_takes_corrections():
    danish = "Ruter\nfra;til;afgang;varighed;sandsynlighed;toll;risk\n" + BODY.replace(",", ";")
    preview = engine.preview_table(file(danish))
    assert preview.network is None
    assert 'no column for "from"' in preview.problems[0]
    assert preview.rows.loc[3, "fra"] == "a"
    roles = dict(zip(preview.columns, HEADER.split(",")[:5], strict=False))
    mended = engine.preview_table(file(danish), engine.TableOptions(columns=roles))
    assert list(mended.columns.values())[4:] == ["probability", "cost", "cost"]
    assert front(mended.network) == [(4, 8), (5, 7), (7, 2)]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("form", ["outcomes", "mean-sd", "trips"])
def test_templates_are_networks_of_their_form(form, suffix):
    preview = engine.preview_table(file(engine.table_template(form, suffix), f"template.{suffix}"))
    assert (preview.form, preview.problems) == (form, ())
    assert (preview.network.origin, preview.network.destination) == ("Depot", "Plant")


@pytest.mark.parametrize(("header", "both", "one"), [("Two-way", "yes", "no"), ("oneway", "0", "1")])
def test_a_two_way_arc_gets_a_way_back_unless_it_has_one(header, both, one):
    rows = [f"a,b,2,.5,7,{both}", "a,b,4,.5,7,", f"b,c,1,1,1,{one}", f"c,d,1,1,1,{both}", f"d,c,5,1,1,{both}"]
    network = read("\n".join([f"from,to,travel_time,probability,km,{header}", *rows]))
    means = network.distributions.mean[network.legs[:, 0]]
    found = {"".join(network.arc_ends(arc)): mean for arc, mean in enumerate(means)}
    assert found == {"ab": 3, "ba": 3, "bc": 1, "cd": 1, "dc": 5}
    assert network.cost_names == ("km",)


def test_a_row_of_units_under_the_header_counts():
    network = read("from,to,depart,travel_time,toll\n,,,[s],EUR\na,b,08:00,120,3\n")
    assert network.clock.minutes(engine.solve(network, ("MET", "MEC:toll")).values[0, 0]) == 2


def test_certain_times_in_parts_of_a_minute_stay_certain():
    network = read("From,To,Minutes\na,b,4.5\nb,c,6\n")
    assert network.clock.minutes(engine.solve(network, ("MET", "MMT")).values[0, 1]) == 10.5


def test_sections_are_found_after_a_column_is_inserted_at_the_left():
    text = TABLE_1 + "[settings]\nsetting,value\nname,Mine\n"
    assert read("".join(f",{line}\n" for line in text.splitlines())).name == "Mine"


def test_the_default_trip_does_not_start_at_a_node_that_has_only_a_loop():
    assert read("from,to,minutes\nyard,yard,1\na,b,5\nb,a,5").origin == "a"
