from playwright.sync_api import expect

import engine
from sample_networks import SAMPLES


def points(app, *symbols):
    own = (mark for mark in app.marks("front") if mark.get("marker", {}).get("symbol") in symbols)
    return sum(len(mark["x"]) for mark in own)


def test_the_method_is_replayed_by_step_by_remote_by_jump_and_by_play(app):
    front = engine.solve(SAMPLES["grid-5x8"].load(), ("MEC:c1", "MEC:c2"), method="two-phase")
    caption = app.slot("caption")
    app.open("/method?sample=grid-5x8&routing=adaptive")
    assert "Fixed paths, not time-adaptive" in app.text
    expect(caption).to_contain_text(f"Step 1 of {len(front.steps):,}")
    for chart in ("front", "path"):
        expect(app.plot(chart)).to_be_in_viewport(ratio=0.99)
    assert app.plot("front").bounding_box()["width"] > 1366 / 2  # no close-up is needed yet
    first_path = app.marks("path")[-1]["x"]
    app.press("Step forward")
    assert points(app, "circle") == 2
    assert app.marks("path")[-1]["x"] not in (first_path, [])
    for key in ("PageDown", "PageDown", "ArrowRight", "PageUp"):
        app.page.keyboard.press(key)
    expect(caption).to_contain_text("Step 4 of")

    jump = app.page.get_by_role("combobox", name="Jump to")
    expect(jump.locator("option")).to_have_count(2 + len(front.triangles))
    jump.select_option(index=1)
    expect(caption).to_contain_text("Triangle 1: rank the paths")
    expect(app.idle().plot("search")).to_be_in_viewport(ratio=0.99)
    (left, _), (right, _) = (point.values for point in front.hull[:2])
    low, high = app.plot("search").evaluate("plot => plot._fullLayout.xaxis.range")
    assert left - (right - left) < low < left < right < high < right + (right - left)
    assert any("fill" in mark for mark in app.marks("search"))

    app.page.get_by_role("combobox", name="Speed").select_option("300")
    app.page.get_by_role("button", name="Play", exact=True).click()
    expect(caption).to_contain_text("the front is complete")
    expect(caption).to_contain_text(f"{len(front.hull)} extreme")
    expect(app.idle().plot("search")).to_be_hidden()
    assert points(app, "circle", "diamond") == len(front.points)
