import re

import pandas as pd
import pytest
from playwright.sync_api import expect


def shown(app):
    return {trace["name"]: trace["y"] for trace in app.traces("study")}


def choose_seeds(app, count):
    field = app.widget("study-seeds").locator("input")
    field.fill(str(count))
    field.press("Enter")
    app.idle()


def test_a_study_runs_across_pages_stops_forgets_and_exports(new_app, tmp_path, monkeypatch):
    monkeypatch.setenv("STDN_STUDY_FOLDER", str(tmp_path))
    app = new_app(launch=[]).open("/study")
    assert shown(app) == {"The paper": [5, 4, 8, 6, 8, 11]}
    assert "The instances and the hardware differ" in app.text

    status = app.widget("study-status")
    choose_seeds(app, 100)
    app.page.get_by_role("button", name="Run the study").click()
    expect(status).to_contain_text(re.compile(r"[1-9]\d* of 2,000 instances done"))
    app.go_to("Network")
    app.page.get_by_test_id("stTopNavLink").filter(has_text="Study").first.click()
    app.widget("stop-study").get_by_role("button").click()
    expect(status).to_contain_text("Run the rest")
    app.idle()
    expect(status).to_contain_text(f"{len(list(tmp_path.glob('*.json')))} of 2,000")

    for key, names in (("classes", "234"), ("criteria", ["Worst-case"])):
        for name in names:
            app.widget(f"study-{key}").get_by_text(name, exact=True).click()
            app.idle()
    choose_seeds(app, 2)
    kept = sorted(tmp_path.glob("*.json"))
    app.press("Advanced").press("Forget the results")
    assert sorted(tmp_path.glob("*.json")) == kept
    app.press("Delete them")
    app.page.keyboard.press("Escape")
    assert list(shown(app)) == ["The paper"]
    app.page.get_by_role("button", name="Run the study").click()
    expect(status).to_contain_text("6 of 6 instances done")
    app.idle()
    tables = pd.read_csv(app.download(app.page.get_by_role("button", name="Tables as CSV")))
    assert shown(app)["Our run"] == tables.query("statistic == 'extreme_points'")["ours"].tolist()
    assert len(shown(app)["One of our instances"]) == 6
    app.press("Against time-adaptive")
    assert "The paper" not in shown(app)  # its figure is over class 2 as well


def test_a_sweep_leads_to_its_grid_in_compare(app):
    app.open("/study").press("When does adapting pay?")
    table = pd.read_csv(app.download(app.page.get_by_role("button", name="Grids as CSV")))
    lines = {trace["name"]: trace["y"] for trace in app.traces("sweep")}
    assert lines["Saving"] == pytest.approx((100 * table.groupby("spread")["saving"].mean()).tolist())
    row = table["saving"].idxmax()
    app.click_marker("sweep", "grid", int(row))
    expect(app.page).to_have_url(re.compile(rf"/compare\?.*spread(:|%3A){table['spread'][row]}"))
    expect(app.widget("compare-status")).to_contain_text(f"{table['free_points'][row]:.0f} points")
