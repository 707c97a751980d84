"""Answering the questions that a file raises, as a new user would."""

from tests.browser.test_network import front, upload
from tests.engine.formats.tables.examples import workbook

ROADS = [
    ["Von", "Nach", "Fahrzeit (Std.)", "Maut"],
    ["Köln", "Düsseldorf", 0.5, 4],
    ["Düsseldorf", "Essen", 0.5, 3],
    ["Köln", "Essen", 1.25, 2],
]


def test_a_german_sheet_in_hours_reaches_its_front_in_four_clicks(app):
    upload(app.open("/network").press("Upload"), "Strecken.xlsx", workbook(("Strecken", ROADS)))
    for asked, header in (("starts", "Von"), ("ends", "Nach"), ("travel time", "Fahrzeit (Std.)")):
        assert f"{asked}?" in app.widget("question").inner_text()
        app.widget("question").get_by_role("button", name=header).click()
        app.idle()
    assert front(app.press("Find routes")) == [(60, 7), (75, 2)]


def test_a_file_named_at_launch_opens_on_its_question(new_app, tmp_path):
    (path := tmp_path / "roads.csv").write_text("from,to,minutes,toll\nDepot,Bridge,5,1\nbridge,Plant,6,2\n")
    app = new_app([path]).open("/network")
    assert 'Are "Bridge" and "bridge" one node?' in app.text.replace("\u2060", "")
    assert front(app.press("One node").press("Find routes")) == [(11, 3)]
