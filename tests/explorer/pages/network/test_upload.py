import datetime as dt
import io

import numpy as np
import pytest

import engine
from explorer.cli.reading import Reading
from explorer.session import launch
from explorer.session.editor import Editor
from tests.engine.formats.files import arcs, zipped
from tests.engine.formats.links.test_gmns import CONFIG, LINKS, NODES
from tests.engine.formats.tables.examples import minutes, read
from tests.engine.formats.tables.test_observed import READINGS, WEEK


def files(contents):
    encoded = {name: own.encode() if isinstance(own, str) else own for name, own in contents.items()}
    return [(name, content, "text/plain") for name, content in encoded.items()]


@pytest.fixture
def upload(open_page):
    def upload_(contents):
        page = open_page("/network?sample=running-example").set("network-mode", "Upload")
        return page.set("uploader-0", files(contents))

    return upload_


def test_unknown_headers_are_asked_for(upload):
    page = upload({"drogi.csv": "Skąd;Dokąd;Czas\nŁódź;Poznań;12\n".encode("cp1250")})
    assert ("Which column holds the place where a road starts?" in page.text, len(page.app.error)) == (
        True,
        0,
    )
    page.press("Skąd").set("upload-role-1", "to").press("Czas")
    assert page.session.view.network.nodes == ("Łódź", "Poznań")


def test_side_files_come_together_in_a_zip_or_later(upload):
    tables = {"node.csv": NODES + "\n" * 999, "link.csv": LINKS, "config.csv": CONFIG}
    together, packed = upload(tables), upload({"town.zip": zipped(tables).read()})
    later = upload({"node.csv": NODES}).set("more-files-1", files({"link.csv": LINKS}))
    later.set("more-files-2", files({"config.csv": CONFIG}))
    for page in (together, packed, later):
        network = page.session.view.network
        assert (network.name, network.geographic) == ("Town", True)


def test_a_note_offers_its_option(upload):
    page = upload({"link.csv": LINKS})
    assert "ad" not in arcs(page.session.view.network)
    assert "ad" in arcs(page.set("upload-footways", True).session.view.network)


def test_a_length_alone_offers_a_speed(upload):
    page = upload({"roads.csv": "from,to,km\na,b,10\n"}).set("upload-speed_kmh", 40.0)
    assert minutes(page.session.view.network) == 15


def test_the_likely_cause_of_missing_columns_is_shown(upload):
    assert "These are NPMRDS readings" in upload({"Readings.csv": READINGS}).text


def test_days_and_dates_of_trips_can_be_chosen(upload):
    page = upload({"trips.csv": WEEK}).set("upload-days", "weekdays")
    assert minutes(page.set("upload-first_date", dt.date(2025, 3, 6)).session.view.network) == 6.5


def test_one_menu_turns_all_hours_into_speeds(upload):
    page = upload({"hours.csv": "from,to,km,07:00,08:00\na,b,10,60,30\n"}).set("upload-role-3", "speed")
    assert minutes(page.session.view.network, "08:00") == 20


ROADS = "from,to,minutes,km\na,b,5,4\nb,c,5,4\n"


def test_the_reading_controls_outlast_a_failed_upload_an_edit_and_a_reload(upload, open_page):
    page = upload({"roads.csv": ROADS}).set("uploader-1", files({"cut.xml": "<stdn"}))
    assert "cut.xml was not loaded" in page.text
    assert page.set("mend-0-0", True).session.view.network.arc_count == 4
    page.set("uploader-2", files({"bad.csv": "from,to,minutes\na,b,soon"})).press("Give up this file")
    assert "Loaded roads.csv" in page.text
    page.set("network-mode", "Edit")
    page.session.view = Editor.of(page.session.view).changed(lambda draft: draft.close(0)).view
    assert "puts your edits aside" in page.set("network-mode", "Upload").text
    assert page.set("upload-two_way", False).session.shelf.entries[0].is_edited
    reloaded = open_page(f"/network?{page.component('address')['query']}")
    assert reloaded.set("upload-role-3", "ignore").session.view.network.cost_names == ()


def test_a_refused_option_is_told_once_and_changes_nothing(upload):
    page = upload({"roads.csv": ROADS}).set("upload-road_model", True)
    network = page.session.view.network
    assert "That change was not made" in page.set("upload-peaks", "soon").text
    assert ("not made" in page.run().text, page.session.view.network) == (False, network)


def test_a_file_named_at_launch_is_asked_about_and_the_answer_can_be_changed(
    open_page, tmp_path, monkeypatch
):
    (path := tmp_path / "roads.csv").write_text("from,to,depart,minutes\na,b,7,12\na,b,8,15")
    monkeypatch.setattr(launch, "_files", [Reading({}).view_or_question(path)])
    page = open_page("/network").press("Hours of the day")
    assert minutes(page.session.view.network, "08:00") == 15
    assert page.set("upload-clock", "steps").session.view.network.travel_times(0, 8) == {15: 1}


def test_of_two_tables_the_chosen_one_is_named_as_loaded(upload):
    page = upload({"now.csv": ROADS + "a,c,9,9", "planned.csv": ROADS}).press("planned")
    assert "Loaded planned.csv" in page.text
    assert "Loaded now.csv" in page.set("upload-sheet", "now").text


def test_a_layer_for_a_saved_town_is_asked_about_and_an_answer_can_be_typed(upload):
    town = read(ROADS + "[nodes]\nnode,lon,lat\na,9,56\nb,9.01,56\nc,9.02,56")
    engine.save(town, saved := io.BytesIO(), format="json")
    rows = (f"{500_000 + 300 * x},{6_206_000 + 300 * y},5,9" for x in range(-3, 8) for y in range(-3, 4))
    page = upload({"town.json": saved.getvalue()})
    page.set("layer-1", files({"people.csv": "\n".join(["x,y,residents,workers", *rows])})).press("residents")
    assert "coordinate reference system" in page.text
    network = page.set("upload-people_crs", "EPSG:32632").set("upload-radius_m", 200.0).session.view.network
    assert (network.cost_names, network.people.radius_m) == (("km", "exposure"), 200)


def test_a_question_or_a_problem_of_a_layer_names_the_layer_and_not_the_town(upload):
    page = upload({"roads.csv": ROADS + "[nodes]\nnode,lon,lat\na,9,56\nb,9.01,56\nc,9.02,56"})
    page.set("layer-1", files({"far.csv": "lon,lat,population\n20,60,5"}))
    assert "far.csv was not loaded" in page.text
    page.set("layer-2", files({"near.csv": "lon,lat,residents,jobs\n9,56,5,50\n9.02,56,5,50"}))
    assert "To load near.csv:" in page.text
    people = page.set("upload-people_column", "jobs,residents").session.view.network.people
    assert np.nansum(people.day) == pytest.approx(10 * np.nansum(people.night), rel=0.01)
