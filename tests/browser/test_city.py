import pandas as pd
import pytest
from playwright.sync_api import expect

import engine
from benchmarks.streets import write_streets
from explorer.figures.maps.geometry import geometry

ON_SCREEN = """(frame, at) => {
    const [box, { xaxis, yaxis }] = [frame.getBoundingClientRect(), frame.chart.plot._fullLayout];
    return [box.left + xaxis._offset + xaxis.l2p(at[0]), box.top + yaxis._offset + yaxis.l2p(at[1])];
}"""
HAS_ROAD = """(canvas, at) => {
    const box = canvas.getBoundingClientRect();
    const x = (at[0] - box.left) / box.width * canvas.width;
    const y = (at[1] - box.top) / box.height * canvas.height;
    return canvas.getContext("2d").getImageData(x - 1, y - 1, 3, 3).data.some(Boolean);
}"""


def on_screen(app, chart, place):
    return app.page.locator(f"[data-chart={chart}]").evaluate(ON_SCREEN, list(place))


def has_road(app, at):
    return app.page.locator("[data-chart=map] canvas").first.evaluate(HAS_ROAD, at)


def type_in(app, key, words):
    field = app.widget(f"{key}-typed").get_by_role("textbox")
    field.fill(words)
    field.press("Enter")
    return app.idle()


def roads_taken(app):
    """The two ends of each road of the route that Explore hands over."""
    app.widget("choosing").get_by_test_id("stPopoverButton").click()
    rows = pd.read_csv(app.download(app.widget("download-routes-csv").get_by_role("button")), dtype=str)
    app.page.keyboard.press("Escape")
    assert (rows["From"].iloc[0], rows["To"].iloc[-1]) == ("2050", "2355")
    return [{*ends} for ends in zip(rows["From"], rows["To"], strict=True)]


def test_a_city_is_uploaded_and_gives_routes_between_typed_and_clicked_ends(app, tmp_path):
    network = engine.load(write_streets(tmp_path, 20_000))
    shape, mouse = geometry(network), app.page.mouse
    start, end, other = (shape.nodes[network.node_index(name)] for name in ("2050", "2730", "2355"))
    app.open("/network").press("Upload")
    app.page.locator("[class*=st-key-uploader-] input").set_input_files(sorted(tmp_path.glob("*.tntp")))
    expect(app.widget("network-bar")).to_contain_text(f"{network.arc_count:,} arcs")
    type_in(type_in(app.idle().press("Find routes"), "origin", "2050"), "destination", "2730")
    route = next(mark for mark in app.marks("map") if mark["mode"] == "lines")
    places = [place for place in zip(route["x"], route["y"], strict=True) if place[0] is not None]
    assert [*places[0], *places[-1]] == pytest.approx([*start, *end], abs=1e-4)

    # The streets lie under the route before, during and after a drag.
    before = on_screen(app, "map", start)
    assert all(has_road(app, on_screen(app, "map", place)) for place in places)
    mouse.move(*on_screen(app, "map", other))
    mouse.down()
    mouse.move(*(at + 37 for at in on_screen(app, "map", other)), steps=3)
    assert all(has_road(app, on_screen(app, "map", place)) for place in places)
    mouse.up()
    assert on_screen(app.idle(), "map", start) == pytest.approx([at + 37 for at in before], abs=1.5)
    assert all(has_road(app, on_screen(app, "map", place)) for place in places)

    mouse.click(*on_screen(app, "map", other))
    expect(app.press("To here").widget("destination-typed").get_by_role("textbox")).to_have_value("2355")

    # The route shows on the editor's map. A click on it closes its road, and the next route avoids that.
    app.go_to("Network").press("Edit")
    assert "Chosen route" in [trace["name"] for trace in app.traces("network-map")]
    before = engine.solve(network, origin="2050", destination="2355").knee().arcs
    arc = before[len(before) // 2]
    mouse.move(*on_screen(app, "network-map", shape.middles[arc]))
    for _ in range(12):  # The whole city is in view.
        mouse.wheel(0, -200)
    expect(app.page.get_by_role("button", name="Reset zoom")).to_be_visible()
    mouse.click(*on_screen(app.idle(), "network-map", shape.middles[arc]))
    tail, head = network.arc_ends(arc)
    assert f"Arc {tail} → {head} is closed" in app.idle().press("Close the road").text
    roads = roads_taken(app.go_to("Explore"))
    assert {tail, head} not in roads

    # So does a click on Explore's own map, until it is undone.
    ends = roads[len(roads) // 3]
    mouse.click(*on_screen(app, "map", shape.middles[network.arcs_between(*sorted(ends))[0]]))
    assert ends not in roads_taken(app.press("Avoid this road"))
    assert roads_taken(app.press("Undo the edit")) == roads
