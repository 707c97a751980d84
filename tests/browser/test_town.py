"""A town from an OpenStreetMap file, from the upload to the directions."""

import pytest
from playwright.sync_api import expect

from explorer.figures import theme

# In hundreds of metres. The short way to the works is a left turn from Mill Road at node 3, which is banned.
NODES = {1: (0, 0), 2: (2, 0), 3: (4, 0), 4: (7, 0), 5: (4, 4), 6: (7, 4), 7: (2, -2), 8: (2, -4), 9: (1, 4)}
NODES |= {10: (-1, 4), 11: (4.5, 1), 12: (6.5, 1), 13: (6.5, 3), 14: (4.5, 3)}
STREETS = [
    ("Mill Road", (1, 2, 3)),
    ("Mill Road", (3, 4)),
    ("Short Cut", (3, 5)),
    ("Long Lane", (4, 6)),
    ("Works Way", (6, 5, 9)),
    ("Depot Drive", (8, 7, 2)),
    ("Factory Close", (9, 10)),
]
COLOUR_AT = """(frame, place) => {
    const [canvas, box] = [frame.querySelector("canvas"), frame.getBoundingClientRect()];
    const [own, [x, y]] = [canvas.getBoundingClientRect(), frame.chart.overlay.place(...place)];
    const density = canvas.width / own.width;
    const at = [(box.left + x - own.left) * density, (box.top + y - own.top) * density];
    return Array.from(canvas.getContext("2d").getImageData(...at, 1, 1).data.slice(0, 3));
}"""


def osm():
    def way(number, nodes, **tags):
        parts = [f'<nd ref="{node}"/>' for node in nodes] + [
            f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()
        ]
        return f'<way id="{number}">{"".join(parts)}</way>'

    lines = [
        f'<node id="{node}" lon="{10 + x / 714.75:.7f}" lat="{50 + y / 1111.95:.7f}"/>'
        for node, (x, y) in NODES.items()
    ]
    lines += [way(at, nodes, highway="residential", name=name) for at, (name, nodes) in enumerate(STREETS, 1)]
    lines.append(way(9, (11, 12, 13, 14, 11), natural="water"))
    lines.append(
        '<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="3" role="via"/>'
        '<member type="way" ref="3" role="to"/><tag k="type" v="restriction"/>'
        '<tag k="restriction" v="no_left_turn"/></relation>'
    )
    return "\n".join(['<?xml version="1.0"?><osm version="0.6">', *lines, "</osm>"])


def test_two_streets_of_an_uploaded_town_give_a_route_that_obeys_a_ban(app, tmp_path):
    (file := tmp_path / "town.osm").write_text(osm())
    app.open("/network").press("Upload")
    app.page.locator("[class*=st-key-uploader-] input").set_input_files(file)
    expect(app.widget("network-bar")).to_contain_text("arcs")
    app.idle().press("Find routes")
    fields = {end: app.widget(f"{end}-typed").get_by_role("textbox") for end in ("origin", "destination")}
    for end, typed in {"origin": "mill road & depot drive", "destination": "Works Way & Factory"}.items():
        fields[end].fill(typed)
        fields[end].press("Enter")
        app.idle()
    expect(fields["origin"]).to_have_value("Mill Road & Depot Drive")

    expect(app.widget("on-time")).to_contain_text("bans for a car, 1.6 m high and of 1.5 t")

    app.page.get_by_text("Step by step").click()
    steps = app.page.get_by_test_id("stExpander").filter(has_text="Step by step")
    expect(steps).to_contain_text("Turn left onto Long Lane")
    expect(steps).not_to_contain_text("Short Cut")

    chart = app.page.locator("[data-chart=map]")
    expect(chart).to_contain_text("© OpenStreetMap contributors")
    expect(chart.locator(".stdn-scale")).to_have_text("200 m")
    route = next(mark for mark in app.marks("map") if mark["mode"] == "lines")
    east, north = (max(filter(None, route[axis])) for axis in "xy")
    lake = [east - 1.5 / 8, north - 2 / 8]  # The town is 800 m wide.
    assert chart.evaluate(COLOUR_AT, lake) == pytest.approx(list(bytes.fromhex(theme.WATER[1:])), abs=2)
