import pytest

from engine import GridSpec, Study
from engine.batch import runner
from explorer.pages.study.running import shared_runner
from tests.engine.batch.in_process import in_process


@pytest.fixture
def page(open_page, monkeypatch, tmp_path):
    monkeypatch.setenv("STDN_STUDY_FOLDER", str(tmp_path))
    shared_runner.clear()
    yield open_page("/study")
    shared_runner.clear()


def test_it_opens_on_the_papers_figures(page):
    assert "These are the paper's figures." in page.text
    assert [trace["name"] for trace in page.traces("study")] == ["The paper"]


def test_our_results_stand_beside_the_papers_in_grey(page):
    Study([1], ["negative"], ["expected"], [1]).run(workers=1)
    page.set("study-classes", [1]).set("study-costs", ["negative"]).set("study-criteria", ["expected"])
    assert "Ours :gray[(paper)]" in page.set("study-seeds", 1).text
    assert "Our run" in [trace["name"] for trace in page.traces("study")]
    forget = "Forget the results of these choices…"
    assert "1 of 1 instance done" in page.press(forget).press("Keep them").text
    assert "These are the paper's figures." in page.press(forget).press("Delete them").text


def test_a_study_of_nothing_is_explained(page):
    assert page.set("study-classes", []).app.info


def test_two_settings_give_a_heat_map_whose_cells_open_their_own_grids(page, monkeypatch):
    def ended():
        batch = page.app.session_state["explorer.pages.study.sweeping._Sweeps"]
        batch.job.wait()
        page.run()
        return batch

    monkeypatch.setattr(runner, "working", in_process)
    choices = {
        "question": "sweep",
        "freedom": "waiting",
        "sweep-seeds": 1,
        "height": 3,
        "vary-second": "base",
    }
    kept = page.app.session_state["explorer.pages.study.choices.StudyChoices"].values
    kept |= choices | {"values-spread": "0.5; 0", "values-base": "2, 3"}
    page.run()
    batch = ended()
    heat, cells = page.traces("sweep")
    assert heat["z"] == batch.table.pivot_table("saving", "base", "spread").to_numpy().tolist()
    assert "Give up to 12 numbers" in page.set("study-values-base", "two").text

    batch.clicked = cells["customdata"][1]
    view = page.run().session.view
    assert view.source.spec == GridSpec(3, 3, waiting=True, spread=0, certain_times=True)
    assert view.compared == "waiting"
