from playwright.sync_api import expect

import engine
from sample_networks import SAMPLES


def trace(app, chart, name):
    (found,) = (each for each in app.traces(chart) if each["name"] == name)
    return [(x, y) for x, y in zip(found["x"], found["y"], strict=True) if x is not None]


def test_the_method_is_replayed_by_step_by_jump_and_by_play(app):
    front = engine.solve(SAMPLES["grid-5x8"].load(), ("MEC:c1", "MEC:c2"), method="two-phase")
    caption = app.page.locator(".stdn-caption")
    app.open("/method?sample=grid-5x8&routing=adaptive")
    assert "Fixed paths, not time-adaptive" in app.text
    expect(caption).to_contain_text(f"Step 1 of {len(front.steps):,}")
    for chart in ("front", "path"):
        expect(app.plot(chart)).to_be_in_viewport(ratio=0.99)
    assert app.plot("front").bounding_box()["width"] > 1366 / 2  # no close-up is needed yet
    first_path = trace(app, "path", "Current path")
    app.press("Step forward")
    assert len(trace(app, "front", "Supported, extreme")) == 2
    assert trace(app, "path", "Current path") not in (first_path, [])

    jump = app.page.get_by_role("combobox", name="Jump to")
    expect(jump.locator("option")).to_have_count(2 + len(front.triangles))
    jump.select_option(index=1)
    expect(caption).to_contain_text("Triangle 1: rank the paths")
    app.idle()
    assert all(trace(app, "search", name) for name in ("Still open", "Sweep line", "Upper bound"))
    expect(app.plot("search")).to_be_in_viewport(ratio=0.99)

    app.page.get_by_role("combobox", name="Speed").select_option("300")
    app.page.get_by_role("button", name="Play", exact=True).click()
    expect(caption).to_contain_text("the front is complete")
    expect(caption).to_contain_text(f"{len(front.hull)} extreme")
    app.idle()
    assert trace(app, "path", "Paths found")
    expect(app.plot("search")).to_be_hidden()
    assert len(trace(app, "front", "Supported, extreme") + trace(app, "front", "Unsupported")) == len(
        front.points
    )
