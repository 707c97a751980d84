import csv
import io
import itertools
import re

import shapely
from playwright.sync_api import expect

import engine
from explorer.pages.example import data


def maps(app):
    """The lines that each of the two maps shows."""
    return [
        [mark["x"] for mark in app.marks(side) if mark["mode"] == "lines"] for side in ("restricted", "free")
    ]


def test_dragging_the_budget_changes_both_maps_while_the_server_is_paused(app):
    app.open("/compare?sample=town")
    for chart in ("fronts", "restricted", "free", "arrivals"):
        expect(app.plot(chart)).to_be_in_viewport(ratio=0.99)
    assert app.plot("fronts").bounding_box()["width"] > 1366 / 2
    before = maps(app)
    with app.server_paused():
        app.drag("fronts", (33.48, 1700), (30, 1700))
        expect(app.slot("headline")).to_contain_text("at most 30 min")
        app.page.mouse.move(*app.place("fronts", 27.7, 1700))
        expect(app.slot("headline")).to_contain_text("Against route 5,")  # The line snaps to it.
        dragged = maps(app)
        assert all(new and new != old for new, old in zip(dragged, before, strict=True))
        app.page.mouse.up()
        app.page.keyboard.press("ArrowLeft")
        expect(app.slot("headline")).to_contain_text("Against route 4,")
        app.page.mouse.click(*app.place("fronts", 24, 0))  # in the savings, under the fronts
        expect(app.slot("headline")).to_contain_text("at most 24 min, adapting cuts the expected exposure by")
        assert "compare_budget" not in app.page.url
    expect(app.page).to_have_url(re.compile(r"compare_budget=24\b"))
    expect(app.idle().slot("headline")).to_contain_text("at most 24 min")


def test_a_point_shows_while_pointed_at_and_stays_in_the_link_once_clicked(app):
    app.open("/compare?sample=running-example")
    before = maps(app)
    app.page.mouse.move(*app.place("fronts", 6.5, 7))
    expect(app.slot("free-number")).to_have_text("strategy 4 of 5")
    expect(app.slot("headline")).to_contain_text("at most 6.5, adapting cuts the expected c2 by 12.5%")
    assert maps(app)[1] != before[1]
    app.page.mouse.move(*app.place("fronts", 8, 10))
    expect(app.slot("headline")).to_contain_text("Against route 2,")
    assert maps(app) == before

    app.page.mouse.click(*app.place("fronts", 9, 4))  # both fronts have this point
    clicked = maps(app.idle())
    assert clicked[0] == clicked[1] != before[0]
    expect(app.slot("headline")).to_contain_text("Against route 4,")
    assert maps(app.open(app.page.url.removeprefix(app.address))) == clicked

    app.page.get_by_role("button", name="Play", exact=True).click()
    expect(app.slot("film")).to_contain_text("100% and 100%")
    assert app.marks("free")[-1]["x"] == [1]

    app.select("compare-limit", "Budget on c2")
    expect(app.plot("fronts")).to_contain_text("Budget: Expected c2")
    app.press("Waiting or not")
    assert {"No waiting", "With waiting"} <= {trace["name"] for trace in app.traces("fronts")}


def test_the_comparison_downloads_as_a_table_and_as_a_report_that_works_offline(app, new_app, tmp_path):
    app.open("/compare?sample=running-example").page.mouse.click(*app.place("fronts", 6.5, 7))
    app.idle().press("Download")
    table = app.download(app.widget("download-comparison-csv").get_by_role("button")).read_text("utf-8-sig")
    assert [row["Saving, %"] for row in csv.DictReader(io.StringIO(table))][2:4] == ["0.0", "12.5"]
    report = app.download(app.widget("download-comparison-html").get_by_role("button")).rename(
        tmp_path / "r.html"
    )
    reader = new_app(offline=True)
    reader.page.goto(report.as_uri())
    expect(reader.page.locator(".stdn-overlay")).to_have_count(4)
    before = maps(reader)
    expect(reader.slot("headline")).to_contain_text("at most 6.5, adapting cuts")
    reader.drag("fronts", (6.5, 10), (9.1, 10))
    expect(reader.slot("restricted-number")).to_have_text("route 4 of 4")
    assert all(new != old for new, old in zip(maps(reader), before, strict=True))
    assert reader.requests == [report.as_uri()]


def test_no_route_is_said_once_and_the_controls_outlive_a_change_of_page(app):
    app.open("/compare?sample=running-example&origin=d&destination=b")
    for page in ("Method", "Compare"):
        app.go_to(page)
        assert app.text.count("No feasible route") == 1
        expect(app.plot("no-front")).to_be_visible()
        expect(app.widget("origin").get_by_role("combobox")).to_have_value("d")


def test_names_that_look_like_markup_stay_text(new_app, tmp_path):
    names = {"a": "<b>x</b>", "b": "**x**", "c": "=1+1", "d": "d"}
    builder = engine.NetworkBuilder(["<i>toll</i>", "**risk**"])
    for leg in data.legs():
        times = {arrival - leg.time: share for arrival, share in leg.arrivals.items()}
        builder.leg(names[leg.tail], names[leg.head], leg.time, times, leg.costs)
    engine.save(builder.build(origin=names["a"], destination="d"), tmp_path / "odd.json")
    app = new_app(launch=[tmp_path / "odd.json"]).open(
        "/compare?first=MEC:<i>toll</i>&second=MEC:**risk**&compare_budget=5.5"
    )
    for words in ("<b>x</b> → **x** → =1+1", "At **x**, until time 1 go to =1+1", "the expected **risk**"):
        assert words in app.text
    expect(app.plot("fronts")).to_contain_text("<i>toll</i>")
    app.page.mouse.click(*app.place("fronts", 4, 8))  # both fronts have this point
    assert app.idle().text.count("<b>x</b> → **x** → d") == 2
    app.go_to("Method")
    assert "the least expected <i>toll</i>" in app.text
    expect(app.plot("path")).to_contain_text("<b>x</b>")


def test_a_trip_that_no_fixed_path_can_make_shows_its_strategy(app, tmp_path):
    rows = ["a,b,0,1,0.5,1", "a,b,0,2,0.5,1", "b,d,1,3,1,8", "b,c,2,1,1,1", "c,d,3,1,1,2"]
    (tmp_path / "legs.csv").write_text("\n".join(["from,to,depart,travel_time,probability,toll", *rows]))
    app.open("/network").press("Upload").page.locator("input[type=file]").set_input_files(
        tmp_path / "legs.csv"
    )
    expect(app.page.get_by_test_id("stMain")).to_contain_text("Arc a → b")
    app.idle().go_to("Compare")
    assert "Only adapting makes this trip possible" in app.text
    assert "At node b, until time 1 go to d, later go to c" in app.text
    expect(app.plot("map")).to_be_in_viewport(ratio=0.99)


def test_the_last_line_is_on_screen_and_no_two_names_overlap_in_a_small_window(new_app):
    app = new_app(viewport={"width": 1024, "height": 768})
    app.open("/compare?sample=town&first=LATE:100&second=MEC:exposure&details=1&epsilon=0.05&origin=Nowhere")
    expect(app.widget("notices")).to_be_visible()
    expect(app.slot("detail")).to_be_in_viewport(ratio=1)
    for side in ("restricted", "free"):
        names = app.page.locator(f"[data-chart={side}] .stdn-overlay text").all()
        boxes = [
            shapely.box(x, y + 2, x + w, y + h - 2)
            for x, y, w, h in (name.bounding_box().values() for name in names)
        ]
        assert len(boxes) > 2
        assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))
