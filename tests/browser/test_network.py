import csv
import gzip
import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

import engine
from sample_networks import SAMPLES
from tests.engine.formats.tables.examples import TABLE_1

NAMES = ["<b>x</b>", "**x**", "=1+1"]
ROAD = """<NUMBER OF NODES> 3
<NUMBER OF LINKS> 3
<FIRST THRU NODE> 1
<END OF METADATA>
~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
1 2 100 4 5 0.15 4 0 0 1 ;
2 3 100 4 5 0.15 4 0 0 1 ;
1 3 100 6 14 0.15 4 0 0 1 ;
"""


def upload(app, name, content):
    uploader = app.page.locator("[class*=st-key-uploader-]")
    used = next(word for word in uploader.get_attribute("class").split() if word.startswith("st-key-"))
    data = content.encode() if isinstance(content, str) else content
    uploader.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )
    expect(app.page.locator(f".{used}")).to_have_count(0)
    return app.idle()


def saved(network, format):  # noqa: A002
    engine.save(network, stream := io.BytesIO(), format=format)
    return stream.getvalue()


def front(app):
    """The points on the Explore page."""
    traces = [trace for trace in app.traces("front") if trace["kind"] == "point"]
    return sorted(point for trace in traces for point in zip(trace["x"], trace["y"], strict=True))


def click_row(app, row, numbered=False):
    """Click the first cell of a row of the editor's grid. The row after the last adds one."""
    box = app.page.get_by_test_id("data-grid-canvas").first.bounding_box()
    app.page.mouse.click(box["x"] + (105 if numbered else 55), box["y"] + 50 + 30 * row)
    return app.idle()


def type_cells(app, *values):
    """Type from the selected cell to the right. None skips a cell."""
    field = app.page.locator("#portal textarea, #portal input")
    for value in values:
        if value is not None:
            if not field.count():
                app.page.keyboard.press("Enter")
            field.fill(str(value))
        app.page.keyboard.press("Tab")
        expect(field).to_have_count(0)
        app.idle()


def test_a_three_node_network_is_built_by_hand_and_solved(app):
    app.open("/network").press("Edit").press("Start from nothing")
    for row, cells in enumerate([("a", "b", 1, 4), ("b", "c", 2, 5), ("a", "c", 6, -2)]):
        click_row(app, row)
        type_cells(app, *cells[:2], None, None, cells[2], None, cells[3])
    assert 'row 3: "-2" in column "cost" is negative' in app.text
    assert "3 nodes, 3 arcs" in app.text
    type_cells(app, 2)
    assert "is negative" not in app.text
    app.press("Find routes")
    assert front(app) == [(3, 9), (6, 2)]


def test_pages_that_solve_say_when_a_wrong_entry_is_left_out(app):
    app.open("/network").press("Edit").press("Start from nothing")
    type_cells(click_row(app, 0), "a", "b", None, None, 2, 0.5, 3)
    assert "Travel times, row 1" in app.text
    for title in ("Explore", "Compare", "Method"):
        assert "These results leave out your latest edits" in app.go_to(title).text
    assert "Add a row for the other outcome" in app.press("Open the editor").text
    type_cells(click_row(app, 1), "a", "b", None, None, 4, 0.5, 3)
    assert "leave out" not in app.press("Find routes").text
    assert front(app) == [(3, 3)]


def test_own_networks_come_back_with_their_settings_and_pins_whatever_replaced_them(app):
    upload(app.open("/network").press("Upload"), "mine.csv", TABLE_1)
    app.press("Find routes").select("criterion-1", "Expected toll (MEC)").press("Pin")
    mine = app.text
    assert "Back to mine.csv" in app.go_to("Network").press("Edit").press("Start from nothing").text
    assert "Back to" not in app.press("Undo").text
    app.press("Start from nothing")
    type_cells(click_row(app, 0), "home", "uni")
    app.go_to("Running example").press("11 Savings")
    assert "one click away" in app.press("Next").press("Next").press("Next").text
    assert "40 nodes" in app.press("Explore a grid").go_to("Network").text
    assert "2 nodes, 1 arc" in app.press("Back to your edits").text
    upload(app.press("Upload"), "small_net.tntp", ROAD)
    app.press("Earlier").widget("work-0").get_by_role("button").click()
    assert "Which column is which?" in app.idle().text
    assert "Back to small_net.tntp" in app.text
    assert app.press("Find routes").text == mine


def test_a_spreadsheet_is_uploaded_corrected_and_solved(app):
    book = openpyxl.Workbook()
    for row in [["Table 1"], *csv.reader(io.StringIO(TABLE_1.replace("depart", "afgang")))]:
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in row])
    book.save(stream := io.BytesIO())
    upload(app.open("/network").press("Upload"), "table.xlsx", stream.getvalue())
    app.select("upload-role-2", "Leaving time").press("Find routes")
    app.select("criterion-1", "Expected toll (MEC)")
    assert front(app) == [(4, 8), (5, 7), (7, 2)]


def test_a_tegp_file_is_uploaded_and_a_click_on_a_point_changes_the_route(app):
    grid = engine.generate(engine.GridSpec(3, 4, 100))
    upload(app.open("/network").press("Upload"), "grid.xml.gz", gzip.compress(saved(grid, "tegp")))
    assert "12 nodes" in app.text
    assert "no waits or penalties" in app.text
    app.press("Find routes")
    routes = []
    for point in (0, len(front(app)) - 1):
        app.click_marker("front", "point", point)
        routes += [(mark["x"], mark["y"]) for mark in app.marks("map") if mark["mode"] == "lines"]
    assert len(routes) == 2
    assert routes[0] != routes[1]


def test_a_bad_upload_says_why_and_keeps_the_network(app):
    app.open("/network?sample=running-example").press("Upload")
    drawn = app.traces("network-map")
    upload(app, "cut.xml", saved(SAMPLES["running-example"].load(), "tegp")[:600])
    assert "cut.xml, line" in app.text
    upload(app, "sums.csv", TABLE_1.replace("a,b,0,3,0.5", "a,b,0,3,0.2").replace("c,b,2,1", "c,b,2,0"))
    assert "rows 2 and 3" in app.text
    assert "row 11" in app.text
    assert app.traces("network-map") == drawn


def test_a_clicked_arc_is_closed_and_explore_shows_both_fronts_until_it_is_undone(app):
    app.open("/network?sample=running-example").press("Edit").click_marker("network-map", "arc", 1)
    assert "Arc a → c is closed" in app.press("Close the arc").text
    assert front(app.go_to("Explore")) == [(5, 10), (6, 8)]
    assert "Before the edit" in [trace["name"] for trace in app.traces("front")]
    app.go_to("Network").press("Undo").go_to("Explore")
    assert front(app) == [(5, 10), (6, 8), (8, 7), (9, 4)]
    assert "Before the edit" not in [trace["name"] for trace in app.traces("front")]


def test_a_new_wait_holds_all_day_and_a_renamed_node_keeps_it(app):
    upload(app.open("/network").press("Upload"), "means.csv", engine.table_template("mean-sd", "csv"))
    type_cells(click_row(app.press("Edit").press("Waits"), 0), "Bridge")
    type_cells(click_row(app.press("Nodes"), 1, numbered=True), "Ferry")
    network = engine.load(app.download(app.press("Download").widget("network-save").get_by_role("button")))
    (times,) = network.wait_steps[network.node_index("Ferry")].nonzero()
    assert [network.time_label(times[end]) for end in (0, -1)] == ["07:00", "12:00"]


def test_edits_outlast_a_look_at_a_sample(app):
    app.open("/network?sample=running-example").press("Edit").click_marker("network-map", "arc", 2)
    app.press("Close the road").press("Samples").widget("sample").get_by_text("5×8").click()
    assert "Arc b → c is closed" in app.idle().press("Back to your edits").text
    assert front(app.press("Find routes")) == [(5, 10), (9, 4)]


def test_a_grid_is_generated_and_downloaded(app):
    app.open("/network").press("Generate").select("grid-class", "Class 3: 5×8, waits").press("Generate grid")
    app.press("Download")
    network = engine.load(app.download(app.widget("network-save").get_by_role("button")))
    assert (network.costs == engine.generate(engine.GridSpec.preset(3)).costs).all()
    assert network.has_waits
    assert "with waits" in app.text


def test_a_road_model_is_adjusted_and_the_ends_are_picked_on_the_map(app):
    upload(app.open("/network").press("Upload"), "small_net.tntp", ROAD)
    assert "modelled, not measured" in app.text
    app.widget("map-picks").get_by_text("From").click()
    app.idle().click_marker("network-map", "node", 1).click_marker("network-map", "node", 2)
    peaks = app.widget("upload-peaks").get_by_role("textbox")
    peaks.fill("")
    peaks.press("Enter")
    assert max(app.idle().traces("rush-hour")[0]["y"]) == 0
    assert front(app.press("Find routes")) == [pytest.approx((5, 4))]


def test_names_that_look_like_markup_or_formulas_stay_text(app):
    bold, starred, formula = NAMES
    rows = [f"{bold},{starred},0,9,1,4", f"{starred},{formula},0,9,1,4", f"{bold},{formula},0,9,5,1"]
    table = "\n".join(["from,to,depart,until,travel_time,*c*", *rows])
    upload(app.open("/network").press("Upload"), "**names**.csv", table)
    assert f"Arc {bold} → {starred}" in app.text
    assert "**names**.csv" in app.text
    app.press("Samples").widget("sample").get_by_text("5×8").click()
    app.idle().press("Back to **names**.csv")

    app.press("Download").widget("download-format").get_by_text("Excel").click()
    download = app.download(app.idle().widget("network-save").get_by_role("button"))
    column = openpyxl.load_workbook(io.BytesIO(download.read_bytes()))["nodes"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in column] == [(name, "s") for name in NAMES]
    app.page.keyboard.press("Escape")

    main = app.page.get_by_test_id("stMain")
    for title in ("Network", "Compare", "Method", "Explore"):
        app.go_to(title)
        expect(main.locator("svg text").filter(has_text=starred).first).to_be_attached()
        assert set(NAMES) <= set(main.locator("svg text").all_text_contents()), title
        assert not {"x", "c"} & set(main.locator("b, strong, em, tspan").all_text_contents()), title

    app.press("Download")
    files = {
        name: app.download(app.widget(f"download-{name}").get_by_role("button")).read_text("utf-8-sig")
        for name in ("decisions-csv", "front-csv", "front-json", "report-html")
    }
    for name in ("decisions-csv", "front-csv"):
        cells = [cell for row in csv.reader(io.StringIO(files[name])) for cell in row]
        assert any(formula in cell for cell in cells)
        assert not any(cell.startswith("=") for cell in cells)
    assert json.loads(files["front-json"])["points"][0]["path"] == NAMES
    assert bold not in files["report-html"]
    assert "&lt;b&gt;x&lt;/b&gt;" in files["report-html"]
