"""Workbooks, Parquet and zips, and small files that would fill the memory."""

import datetime as dt
import gzip
import io
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import engine
from tests.engine.formats.files import note, zipped
from tests.engine.formats.tables.examples import file, minutes, problems, read, roads, workbook

FILES = Path(__file__).parents[1] / "files"
ROADS = "from,to,depart,minutes,toll\nÅrhus,2,07:00,4.5,1\n2,c,07:00,6,0\n"


def open_document():
    def cell(text):
        if ":" in text:
            return '<t:table-cell o:value-type="time" o:time-value="PT07H00M00S"/>'
        if text[0].isdigit():
            return f'<t:table-cell o:value-type="float" o:value="{text}"/>'
        return f'<t:table-cell o:value-type="string" o:string-value="{text}"/>'

    blanks = '<t:table-cell t:number-columns-repeated="16000"/>'
    rows = "".join(
        f"<t:table-row>{''.join(map(cell, row.split(',')))}{blanks}</t:table-row>" for row in ROADS.split()
    )
    rows += f'<t:table-row t:number-rows-repeated="1000000">{blanks}</t:table-row>'
    content = f'<o:document-content><t:table t:name="Roads">{rows}</t:table></o:document-content>'
    content = content.replace("<t:", "<table:").replace("</t:", "</table:").replace(" t:", " table:")
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": content.replace("o:", "office:"),
    }
    return zipped(members, "roads.ods")


@pytest.mark.parametrize(
    "make",
    [
        lambda: FILES / "roads.xls",
        open_document,
        lambda: file(pd.read_csv(io.StringIO(ROADS)).to_parquet(), "roads.parquet"),
        lambda: zipped({"data/roads.csv": ROADS, "__MACOSX/._roads.csv": "x", "readme.txt": "Hello"}),
    ],
    ids=["xls", "ods", "parquet", "zip"],
)
def test_every_kind_of_file_gives_the_same_network(make):
    network = engine.load(make())
    assert (roads(network), network.time_label(0)[:5]) == ({"Århus2": 4.5, "2c": 6}, "07:00")


def test_a_zip_brings_its_further_tables():
    nodes = "node,lon,lat\nÅrhus,10.2,56.1\n2,10.3,56.2\nc,10.4,56.2\n" + "\n" * 100
    assert engine.load(zipped({"nodes.csv": nodes, "roads.csv": ROADS})).positions[0].tolist() == [10.2, 56.1]


def test_parquet_keeps_its_types():
    stamps = pd.to_datetime(["2025-03-01 07:10", "2025-07-01 07:10"]).tz_localize("Europe/Oslo")
    frame = pd.DataFrame(
        {"from": 2**60 + 1, "to": 2.0, "timestamp": stamps, "duration": pd.Timedelta("5min")}
    )
    network = read(frame.to_parquet())
    assert (network.nodes, minutes(network, "07:30")) == ((str(2**60 + 1), "2"), 5)


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbook_time_past_midnight_is_one_in_both_calendars(epoch):
    rows = [["from", "to", "depart", "until", "minutes"], ["a", "b", 22 / 24, 25 / 24, 5]]
    network = read(workbook(("S", rows), formats={"C2": "h:mm", "D2": "h:mm"}, epoch=epoch))
    assert network.time_label(int((network.legs[0] >= 0).nonzero()[0][-1])) == "01:00 +1d"


@pytest.mark.parametrize("code", ["0%", "0.0%_)", "0%;[Red]-0%"])
def test_a_workbook_is_read_as_it_is_shown(code):
    rows = [["from", "to", "mean (min)", "sd"], ["a", "b", 20, 0.1]]
    assert max(read(workbook(("S", rows), formats={"D2": code})).travel_times(0, 0)) == 26
    rows = [["from", "to", "duration (min)"], ["a", "b", dt.time(4, 35)]]
    assert 'What does "04:35:00"' in problems(workbook(("S", rows)))[0]
    assert minutes(read(workbook(("S", rows)), time_unit_seconds=60)) == 4.583


@pytest.mark.parametrize("tag", [b"<f>", b'<f aca="false">', b'<f t="shared" si="0" ref="C2">'])
def test_formulas_without_a_result_and_their_errors_are_named(tag):
    content = workbook(("S", [["from", "to", "minutes"], ["a", "b", "=1+1"], ["b", "#N/A", 1]]))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name).replace(b"<f>", tag) for name in archive.namelist()}
    first, second = problems(zipped(members).read())
    assert "formula with no stored result" in first
    assert '"#N/A" is the error of a formula' in second


def test_nodes_and_ends_that_no_arc_touches_are_left_out():
    book = openpyxl.load_workbook(io.BytesIO(engine.table_template("mean-sd")))
    for row in book["legs"].iter_rows(min_row=2, max_col=2):
        for cell in row:
            cell.value = cell.value.upper()
    book["nodes"].append(["Depot", 0, 0])
    book["settings"]["B4"] = "Depot"
    book.save(stream := io.BytesIO())
    network = engine.load(stream)
    assert network.nodes == ("DEPOT", "BRIDGE", "CENTRE", "PLANT")
    assert (network.origin, note(network, "unused-nodes").level) == ("DEPOT", "note")


def test_unknown_headers_are_all_listed():
    headers = [f"Spalte {letter}" for letter in "CDEFGHIJKLMNPQRS"]
    (problem,) = problems(";".join(headers) + "\n" + "x;" * 15 + "1")
    assert all(f'"{header}"' in problem for header in headers)


def test_a_matrix_or_a_table_of_nodes_is_named():
    assert "table of nodes" in problems("node,lon,lat\na,10,56")[0]
    assert "looks like a matrix" in problems(",A,B,C\nA,0,5,7\nB,5,0,3\nC,7,3,0")[0]


@pytest.mark.parametrize(
    ("filler", "megabytes", "message"),
    [(b",", 60, "50,000,000 cells"), (b"\n", 10, "3,000,000 rows"), (b"x", 1, "131,072 characters")],
)
def test_packed_filler_is_refused(filler, megabytes, message):
    content = gzip.compress(b"from,to,minutes\na,b,1\n") + gzip.compress(filler * 2**20) * megabytes
    assert message in problems(content)[0]


def test_empty_cells_far_to_the_right_cost_nothing_and_a_filled_one_is_named():
    rows = [["from", "to", "minutes"], *([n, n + 1, 1] for n in range(200))]
    assert read(workbook(("S", rows), formats={f"XFD{n}": "0.0" for n in range(1, 200)})).arc_count == 200
    assert "too far out" in problems(workbook(("S", [*rows, {"XFD": "x"}])))[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("depart,until,travel_time", "0,99000,1"),
        ("depart,until,mean (s),sd (s)", "00:00,24:00,1,0"),
        ("timestamp,seconds", "2025-03-03 00:10,2\n{ends},2025-03-03 23:10,2"),
    ],
)
def test_memory_does_not_grow_with_the_horizon(header, row):
    rows = (f"{n},{n + 1},{row.format(ends=f'{n},{n + 1}')}" for n in range(500))
    content = "\n".join([f"from,to,{header}", *rows])
    tracemalloc.start()
    try:
        network, peak = read(content), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert network.horizon > 86_000
    assert peak < network.arc_count * network.horizon / 2  # a dense table takes 4 bytes a cell
