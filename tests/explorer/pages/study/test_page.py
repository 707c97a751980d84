import pytest

from engine import Study
from explorer.pages.study.running import shared_runner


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


def test_a_study_of_nothing_is_explained(page):
    assert page.set("study-classes", []).app.info
