import datetime as dt

import pytest

from explorer.cli.reading import Reading
from explorer.session import launch
from tests.engine.formats.files import arcs, seconds, zipped
from tests.engine.formats.gmns.test_reader import CONFIG, LINKS, NODES
from tests.engine.formats.tables.examples import minutes
from tests.engine.formats.tables.test_observed import READINGS, WEEK

HOURS = "<NUMBER OF LINKS> 2\n1 2 1000 30 0.5\n2 1 1000 30 0.5\n"


def files(contents):
    encoded = {name: own.encode() if isinstance(own, str) else own for name, own in contents.items()}
    return [(name, content, "text/plain") for name, content in encoded.items()]


@pytest.fixture
def upload(open_page):
    def upload_(contents):
        page = open_page("/network?sample=running-example").set("network-mode", "Upload")
        return page.set("uploader-0", files(contents))

    return upload_


def test_a_warning_has_a_button_that_mends_it_and_the_option_stays_in_view(upload):
    page = upload({"slow_net.tntp": HOURS})
    assert "no speed of a vehicle" in page.warnings[0]
    assert page.press("Read times as hours").warnings == []
    assert seconds(page.session.view.network, "12") == pytest.approx(1800 * 1.5)
    assert page.set("upload-time_unit_seconds", None).warnings


def test_unknown_headers_lead_to_the_menus(upload):
    page = upload({"drogi.csv": "Skąd;Dokąd;Czas\nŁódź;Poznań;12\n".encode("cp1250")})
    assert ("Still needed: **From node**" in page.text, len(page.app.error)) == (True, 0)
    page.set("upload-role-0", "from").set("upload-role-1", "to").set("upload-role-2", "travel_time")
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


def test_a_file_named_at_launch_can_be_read_in_another_way(open_page, tmp_path, monkeypatch):
    (path := tmp_path / "slow_net.tntp").write_text(HOURS)
    view = Reading({}).view(path)
    monkeypatch.setattr(launch, "_files", [Reading({}).upload(path, view)])
    assert open_page("/network", view).press("Read times as hours").warnings == []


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
