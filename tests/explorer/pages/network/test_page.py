from tests.engine.formats.tables.examples import TABLE_1

EXAMPLE = "/network?sample=running-example"


def test_a_sample_is_picked(open_page):
    page = open_page(EXAMPLE).set("sample", "town")
    assert page.session.view.source.name == "town"
    assert "32 nodes" in page.text


def test_a_grid_is_generated_or_its_mistake_is_named(open_page):
    page = open_page(EXAMPLE).set("network-mode", "Generate").set("grid-base", 1).set("grid-height", 1)
    assert "No grid was made." in page.press("Generate grid").text
    assert "3 nodes" in page.set("grid-height", 3).press("Generate grid").text


def test_an_upload_can_be_taken_back_after_a_sample(open_page):
    page = open_page(EXAMPLE).set("network-mode", "Upload")
    page.set("uploader-0", [("legs.csv", TABLE_1.encode(), "text/csv")])
    uploaded = page.session.view.network
    page.set("network-mode", "Samples").set("sample", "town").press("Back to legs\\.csv")
    assert page.session.view.network is uploaded


def test_an_edit_can_be_undone(open_page):
    page = open_page(EXAMPLE).set("network-mode", "Edit").press("Close the arc")
    assert " is closed" in page.text
    assert page.session.view.before
    assert not page.press("Undo").session.view.before


def test_all_wrong_rows_are_shown_and_other_pages_say_that_edits_are_left_out(open_page):
    page = open_page("/network?sample=grid-5x8").set("network-mode", "Edit").set("editor-tab", "nodes")
    editor = page.session.editor
    rows = editor.table.rows.copy()
    rows.loc[rows.index[5:25], "node"] = ""
    page.session.editor = editor.typed(rows)
    assert list(page.run().app.dataframe[-1].value.index) == list(range(6, 26))
    assert "These results leave out your latest edits." in page.go_to("explore").text


def test_find_routes_makes_the_grid_that_was_typed(open_page):
    page = open_page("/network").set("network-mode", "Generate")
    page.press("Generate grid").set("network-mode", "Samples").set("sample", "town")
    assert "not on the map yet" in page.set("network-mode", "Generate").text
    assert "not on the map yet" in page.set("grid-base", 3).set("grid-height", 4).text
    view = page.set("grid-waiting", True).press("Find routes").session.view
    assert (len(view.network.nodes), view.settings.waiting) == (12, "network")


def test_find_routes_stays_and_says_why_if_that_grid_cannot_be_made(open_page):
    page = open_page("/network").set("network-mode", "Generate").set("grid-base", 9000)
    assert "No grid was made" in page.press("Find routes").text
    assert page.widget("grid-base").value == 9000


def test_a_closed_arc_is_marked_on_the_map_and_has_no_empty_chart(open_page):
    page = open_page("/network?sample=running-example").set("network-mode", "Edit").press("Close the arc")
    assert "Closed" in [trace.get("name") for trace in page.traces("network-map")]
    assert "No route can use this arc" in page.text
    assert "arc" not in [getattr(each, "key", None) for each in page.app.main]
