from dataclasses import replace

import pytest

import engine
from engine.batch import runner
from explorer.pages.trips.asking import TripsState
from tests.engine.batch.in_process import in_process


@pytest.fixture
def page(open_page, monkeypatch):
    monkeypatch.setattr(runner, "working", in_process)
    return open_page("/trips?sample=town")


def ended(page):
    batch = page.app.session_state[f"{TripsState.__module__}.TripsState"]
    batch.job.wait()
    page.run()
    return batch


def test_a_result_stays_until_other_settings_are_asked_for_and_goes_with_its_network(page):
    knees = ended(page.press("Try 20 random trips")).table
    assert "20 of 20 trips solved, exactly." in page.text
    assert "With the earlier settings" in page.set("trips-rule", "0").set("trips-budget", "+0").text
    batch = ended(page.press("Solve with these settings"))
    assert batch.table["first"].tolist() == knees["quickest_first"].tolist() != knees["first"].tolist()
    ended(page.set("trips-budget", "soon").press("Solve with these settings"))
    assert "A budget is a number" in page.text

    page.go_to("network").set("sample", "running-example").go_to("trips")
    assert (batch.table, batch.file[0]) == (None, "example.csv")


def test_a_file_that_is_no_table_of_trips_is_explained(page):
    page.app.session_state[f"{TripsState.__module__}.TripsState"].take(("notes.csv", b"who,what\na,b\n"))
    ended(page.run())
    assert 'needs the columns "from" and "to"' in page.text
    assert "Upload a table" in page.press("Another file").text


def test_a_narrowed_question_is_widened_at_one_click_and_opens_so_in_explore(page, monkeypatch):
    def narrowed(*arguments, slowdown, **options):
        note = engine.Note("narrowed", "Slow routes are left out.", values={"slowdown": slowdown})
        return replace(engine.solve(*arguments, **options), _make_notes=lambda: [note])

    monkeypatch.setattr("engine.batch.trips.solve", narrowed)
    ended(page.press("Try 20 random trips"))
    assert "at most 2 times" in page.text
    batch = ended(page.press("Widen"))
    assert "at most 3 times" in page.text
    assert set(batch.table["slowdown"]) == {3}
    batch.clicked = 0
    assert page.run().session.view.settings.slowdown == 3
