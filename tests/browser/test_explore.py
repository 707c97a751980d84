import csv
import io
import json
import struct
from dataclasses import replace

from playwright.sync_api import expect

import engine
from explorer.figures import theme
from sample_networks import SAMPLES

EXAMPLE = "/explore?sample=running-example"


def named(app, chart, name):
    return next(trace for trace in app.traces(chart) if trace["name"].startswith(name))


def route(app):
    """The places along the chosen route's lines."""
    return [(mark["x"], mark["y"]) for mark in app.marks("map") if mark["mode"] == "lines"]


def summary(app):
    return app.widget("summary").inner_text()


def download(app, name):
    if not app.widget(f"download-{name}").is_visible():
        app.widget("choosing").get_by_test_id("stPopoverButton").click()
    return app.download(app.widget(f"download-{name}").get_by_role("button"))


def test_a_click_draws_the_route_and_keeps_the_zoom(app):
    app.open(EXAMPLE)
    left, right = (app.plot(chart).bounding_box() for chart in ("front", "map"))
    assert left["y"] == right["y"]
    assert left["y"] + left["height"] < 768
    assert summary(app).startswith("Route 2 of 4: expected c1 = 6, expected c2 = 8.")
    knee = route(app)

    app.page.mouse.move(left["x"] + 0.45 * left["width"], left["y"] + 0.25 * left["height"])
    app.page.mouse.down()
    app.page.mouse.move(left["x"] + 0.9 * left["width"], left["y"] + 0.7 * left["height"], steps=4)
    app.page.mouse.up()
    app.idle()
    zoom = app.plot("front").evaluate("plot => plot._fullLayout.xaxis.range")
    assert zoom[0] > 6

    app.click_marker("front", "point", 2)
    assert summary(app).startswith("Route 3 of 4: expected c1 = 8, expected c2 = 7.")
    assert route(app) != knee
    assert app.plot("front").evaluate("plot => plot._fullLayout.xaxis.range") == zoom


def test_an_uploaded_tegp_file_is_solved_and_its_view_can_be_saved_and_opened(app, tmp_path):
    def upload(path):
        app.open("/network").press("Upload").page.locator("input[type=file]").set_input_files(path)
        expect(app.page.get_by_test_id("stMain")).to_contain_text("Loaded")
        app.idle().go_to("Explore")

    network = engine.generate(engine.GridSpec(base=3, height=4, seed=2))
    engine.save(network, tmp_path / "grid.xml.gz")
    last = len(engine.solve(network).points)
    upload(tmp_path / "grid.xml.gz")
    first = route(app.click_marker("front", "point", 0))
    app.widget("pin").get_by_role("button").first.click()
    app.idle().click_marker("front", "point", last - 1)
    assert named(app, "map", "Pin A")["x"]
    assert route(app) != first

    shown = summary(app), app.traces("map")
    app.open(app.page.url.removeprefix(app.address))
    assert (summary(app), app.traces("map")) == shown
    upload(download(app, "view-json").rename(tmp_path / "view.json"))
    assert (summary(app), app.traces("map")) == shown


def test_a_table_row_chooses_and_pins_stay(app):
    app.open(EXAMPLE).widget("pin").get_by_role("button").first.click()
    app.idle().press("Table")
    app.widget("points").get_by_role("cell", name="via b", exact=True).first.click()
    app.idle()
    assert summary(app).startswith("Route 1 of 4")
    assert named(app, "map", "Pin A")["x"]
    app.press("Knee")
    assert summary(app).startswith("Route 2 of 4")
    assert "choose=" not in app.page.url


def test_a_budget_reaches_the_point_that_no_trade_off_does(app):
    app.open(EXAMPLE).press("Trade-off")
    app.widget("weight").get_by_role("slider").press("End")
    expect(app.widget("summary")).to_contain_text("Route 4 of 4")
    assert app.idle().marks("front")[0]["y"] == [4, 4]
    assert "weight=1" in app.page.url

    app.press("Budget")
    for budget, outcome in (
        ("7.5", "Route 3 of 4: expected c1 = 8, expected c2 = 7."),
        ("3", "No route keeps this budget."),
    ):
        app.widget("budget").locator("input").fill(budget)
        app.widget("budget").locator("input").press("Enter")
        expect(app.widget("summary")).to_contain_text(outcome)
    tips = [tip for trace in app.idle().press("None").traces("map") for tip in trace["hovertext"]]
    assert "a → b<br>Used by 2 of 4" in tips


def test_the_departure_view_opens_a_departure(app):
    app.open("/explore?sample=town").press("When should I leave?")
    assert summary(app).startswith("Leave by ")
    dots = next(trace for trace in app.traces("departures") if trace["name"] == "In time")
    time = int(dots["x"][0])
    app.click_marker("departures", "departure", dots["customdata"][0])
    network = SAMPLES["town"].load()
    expect(app.widget("departure").get_by_role("combobox")).to_have_value(network.time_label(time))
    front = engine.solve(network, SAMPLES["town"].criteria, departure=time)
    assert named(app, "front", "Supported, extreme")["y"] == [point.values[1] for point in front.hull]


def test_the_advised_route_is_the_one_in_the_report_before_and_after_it_is_taken(app):
    app.open("/explore?sample=town").press("When should I leave?").select("deadline-suggested", "07:40")
    assert summary(app).startswith("Leave by 07:12 to arrive by 07:40")
    way = " → ".join(engine.latest_departure(SAMPLES["town"].load(), "07:40", 0.95).path)
    drawn = route(app)
    app.page.locator("body").press("ArrowRight")
    app.widget("pin").get_by_role("button").first.dblclick()
    for step in ("Take 07:12", "Table"):
        assert (route(app.idle()), app.slot("chance").inner_text()) == (drawn, "97%")
        expect(app.widget("pin").get_by_role("button").first).to_contain_text("Pinned: A")
        report = download(app, "report-html").read_text(encoding="utf-8")
        assert "<h1>Leave at 07:12 and take" in report
        assert f'<p class="way">{way}</p>' in report
        app.page.keyboard.press("Escape")
        app.press(step)


def test_a_link_brings_back_the_view_and_a_bad_value_gets_a_notice(app, new_app):
    app.open("/explore?grid=4x4,seed:3").select("criterion-1", "Expected travel time (MET)").select(
        "departure", "06:25"
    )
    app.widget("pin").get_by_role("button").first.click()
    app.idle().click_marker("front", "point", 0).select("deadline-suggested", "09:20")
    app.go_to("Study").go_to("Explore")
    assert "departure=5" in app.page.url

    other = new_app().open(app.page.url.removeprefix(app.address) + "&origin=nowhere")
    assert '"nowhere" is no valid value for origin' in other.widget("notices").inner_text()
    assert other.press("Close").text == app.text
    assert other.traces("map") == app.traces("map")


def test_adaptive_routing_and_waiting(app):
    app.open(EXAMPLE).press("Time-adaptive").click_marker("front", "point", 3)
    assert summary(app).startswith("Strategy 4 of 5: expected c1 = 6.5, expected c2 = 7.")
    assert any("at node b" in tip for mark in app.marks("map") for tip in mark.get("hovertext", ()))
    app.press("A priori").press("Waiting: off").page.get_by_text("At all nodes").click()
    suggested = engine.Waiting({"c1": 0.6, "c2": 0.9})
    waiting = engine.solve(SAMPLES["running-example"].load(), ("MEC:c1", "MEC:c2"), waiting=suggested)
    assert named(app.idle(), "front", "Supported, extreme")["x"] == [
        point.values[0] for point in waiting.hull
    ]
    app.widget("wait-cost-1").locator("input").fill("2.5")
    app.widget("wait-cost-1").locator("input").press("Enter")
    app.idle().press("Advanced").select("epsilon", "Within ε = 5%")
    kept = {"waiting=all", "epsilon=0.05", "wait_cost=c2%3D2.5", "deadline=6", "point=6.5"}
    assert kept <= set(app.page.url.split("&"))


def test_the_choice_stays_near_where_it_was_while_another_front_grows(app):
    app.open("/explore?sample=grid-10x10").press("Time-adaptive")
    assert "choose=point" in app.page.url
    assert "choose=point" not in app.press("Knee").page.url


def test_downloads_and_the_offline_report(app, new_app, tmp_path):
    app.open(EXAMPLE)
    tools = app.page.locator('[data-chart="front"]')
    expect(tools.get_by_text("SVG")).to_have_css("opacity", "0")
    map_ = app.download(app.page.locator('[data-chart="map"]').get_by_text("SVG")).read_text(encoding="utf-8")
    assert map_.count("stroke-width: 4.5px") == 4  # the three arcs of the route, and its key
    picture = app.download(tools.get_by_text("SVG")).read_text(encoding="utf-8")
    assert all(words in picture for words in ("Expected c1 (MEC)", ">Hull<", ">Triangles<"))
    assert struct.unpack(">II", app.download(tools.get_by_text("PNG")).read_bytes()[16:24]) == (2160, 1500)
    assert json.loads(download(app, "front-json").read_text())["points"][2]["values"] == [8, 7]
    for name, rows in (("front-csv", 4), ("routes-csv", 4)):  # three arcs, and the penalty
        assert len(list(csv.DictReader(io.StringIO(download(app, name).read_text("utf-8-sig"))))) == rows

    geojson = app.widget("download-routes-geojson").get_by_role("button")
    expect(geojson).to_be_disabled()
    expect(geojson).to_contain_text("no longitude and latitude")

    with app.page.expect_download() as started:
        report = download(app, "report-html").rename(tmp_path / "report.html")
    assert started.value.suggested_filename.endswith("running-example-report.html")
    reader = new_app(offline=True)
    reader.page.goto(report.as_uri())
    expect(reader.page.locator(".js-plotly-plot")).to_have_count(3)
    front, map_ = (reader.plot(chart).bounding_box() for chart in ("front", "map"))
    assert front["x"] + front["width"] < map_["x"]
    expect(reader.page.locator("h1")).to_have_text("Leave at time 0 and take route 2.")
    expect(reader.page.get_by_text("Route 2, step by step")).to_be_visible()
    expect(reader.page.locator(".stdn-overlay")).to_have_count(3)
    reader.page.mouse.move(*reader.place("front", 8, 7))
    expect(reader.slot("way")).to_have_text("a → c → b → d")
    reader.page.set_viewport_size({"width": 390, "height": 800})
    reader.page.get_by_role("slider", name="Trade-off").press("Home")
    expect(reader.slot("headline")).to_contain_text("Route 1 of 4")
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert reader.requests == [report.as_uri()]


def test_pointing_keys_and_the_budget_need_no_server(app):
    app.open(EXAMPLE + "&choose=budget&budget=8")
    knee, arrivals = route(app), app.marks("arrivals")
    with app.server_paused():
        app.page.mouse.move(*app.place("front", 9, 4))
        expect(app.slot("headline")).to_contain_text("Route 4 of 4")
        assert route(app) != knee
        assert app.marks("arrivals") != arrivals
        app.drag("front", (7, 8), (7, 7.5))
        expect(app.slot("headline")).to_contain_text("Route 3 of 4")
        app.page.mouse.up()
        app.page.keyboard.press("ArrowLeft")
        expect(app.slot("headline")).to_contain_text("Route 2 of 4")
        assert route(app) == knee
    expect(app.idle().widget("budget").locator("input")).to_have_value("8")


def test_the_table_scrolls_to_the_chosen_row(app):
    app.open("/explore?sample=grid-10x10&panel=table")
    chosen = app.widget("points").locator(".stdn-shown")
    expect(chosen).to_be_in_viewport(ratio=0.9)
    number = int(chosen.locator("td").first.inner_text())
    assert number > 20
    app.page.keyboard.press("ArrowRight")
    expect(chosen.locator("td").first).to_have_text(str(number + 1))
    assert summary(app.idle()).startswith(f"Route {number + 1} of")


def test_stop_ends_one_sessions_solve_while_another_solves(app, new_app):
    other = new_app().open(EXAMPLE)
    app.page.goto(f"{app.address}/explore?sample=grid-10x10&routing=adaptive&epsilon=0")
    expect(app.widget("status-main")).to_contain_text("Within ε")
    expect(app.plot("front")).to_be_visible()
    # The page has been run again and again, which must not have cost the controls their values.
    expect(app.widget("criterion-2").get_by_role("combobox")).to_have_value("Expected c2 (MEC)")

    assert "of 5" in summary(other.press("Time-adaptive"))

    app.widget("stop-main").get_by_role("button").first.click()
    assert "The search was stopped." in app.idle().text
    assert named(app, "front", "Proven band")["x"]


def test_a_deep_link_opens_a_fresh_server_on_its_file_with_names_as_text(new_app, tmp_path):
    names = ("<b>x</b>", "**x**", "=1+1", ":smile: a -> b")
    network = SAMPLES["running-example"].load()
    network = replace(network, nodes=names, origin=names[0], destination=names[3], cost_names=names[::3])
    engine.save(network, tmp_path / "names.json")
    app = new_app(launch=[tmp_path / "names.json"]).open("/explore?first=MEC:<b>x</b>")
    assert app.page.get_by_test_id("stTopNavLink").filter(has_text="Compare").count()
    assert set(names) <= set(app.plot("map").locator("text").all_text_contents())
    assert all(f" in {name}" in summary(app).replace("\u2060", "") for name in names[::3])
    assert "'=1+1" in download(app, "decisions-csv").read_text("utf-8-sig")


def test_the_first_launch_shows_the_map_and_says_that_it_compiles(new_app, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    app = new_app(launch=[])
    app.page.goto(f"{app.address}/explore")
    expect(app.widget("compiling")).to_contain_text("The solver is being compiled")
    expect(app.plot("map")).to_be_visible()


def test_no_page_asks_for_anything_outside_the_machine(new_app):
    app = new_app(color_scheme="dark").open("/")
    for title in ("Network", "Explore", "Compare", "Method", "Study"):
        app.go_to(title)
    own = (app.address, app.address.replace("http", "ws"), "data:", f"blob:{app.address}")
    assert [address for address in app.requests if not address.startswith(own)] == []


def test_another_criterion_shows_without_the_server_and_as_the_server_then_has_it(app):
    def shown():
        return app.traces("front"), app.marks("front")[0]["x"], route(app), summary(app)

    def pick(label):
        app.widget("criterion-1").get_by_role("combobox").click()
        app.page.get_by_role("option", name=label, exact=True).click()
        expect(app.plot("front").locator(".xtitle")).to_contain_text(label)

    app.open(EXAMPLE)
    first = shown()
    with app.server_paused():
        pick("Expected c2 (MEC)")
        swapped = shown()
        assert app.slot("chance").inner_text() == "", "What is not known yet is blank, not old."
    app.idle()
    assert shown() == swapped != first
    assert app.widget("criterion-2").get_by_role("combobox").input_value() == "Expected c1 (MEC)"
    with app.server_paused():
        pick("Expected travel time (MET)")
        pick("Expected c2 (MEC)")
        assert shown() == swapped
    app.idle()
    assert shown() == swapped
    assert app.slot("chance").inner_text().endswith("%")


def test_pin_and_download_take_what_is_drawn_even_before_the_server_knows_of_it(app):
    def pick(label):
        app.widget("criterion-1").get_by_role("combobox").click()
        app.page.get_by_role("option", name=label, exact=True).click()

    def pin():
        app.widget("pin").click()
        app.page.keyboard.press("ArrowLeft")  # This comes too late to change what is pinned.

    app.open("/explore?sample=town")
    for letter in "AB":  # The second time, the button still says that the route is pinned.
        with app.server_paused():
            app.page.keyboard.press("ArrowRight")
            drawn = summary(app)
            pin()
        expect(app.widget("pin")).to_contain_text(f"Pinned: {letter}")
        assert summary(app.idle()) == drawn

    download(app, "front-json")  # The browser fetches the button's code.
    app.page.keyboard.press("Escape")
    with app.page.expect_download() as started, app.server_paused():
        pick("Worst-case travel time (MMT)")
        expect(app.plot("front").locator(".xtitle")).to_contain_text("MMT")
        drawn = summary(app)
        app.plot("front").click(position={"x": 500, "y": 80})
        app.page.keyboard.press("ArrowRight")
        app.widget("choosing").get_by_test_id("stPopoverButton").click()
        app.widget("download-front-json").get_by_role("button").click()
    assert json.loads(started.value.path().read_text())["criteria"][0] == "MMT"
    assert summary(app.idle()) == drawn

    app.open("/explore?sample=town")
    with app.server_paused():
        app.page.get_by_role("radio", name="Time-adaptive").click()
        pick("Worst-case travel time (MMT)")
        expect(app.page.get_by_role("option")).to_have_count(0)
        assert app.page.locator("[data-ahead]").count() == 0, "The answers at hand are a priori."


def test_a_saved_picture_has_the_small_print_and_a_scene_shows_only_on_its_own_front(app):
    def change_layout(**changes):
        frame.evaluate(
            """({ chart }, changes) => {
                const figure = JSON.parse(chart.own.figure);
                chart.standIn(JSON.stringify({ ...figure, layout: { ...figure.layout, ...changes } }));
            }""",
            changes,
        )
        app.idle()

    frame = app.open(EXAMPLE).page.locator('[data-chart="front"]')
    figure = theme.with_small_print(theme.new_figure(), ["Slow routes are left out."])
    change_layout(annotations=figure.to_dict()["layout"]["annotations"])
    assert "left out" not in frame.inner_text()
    assert "Slow routes are left out." in app.download(frame.get_by_text("SVG")).read_text(encoding="utf-8")
    assert route(app)
    change_layout(uirevision="another question")
    assert (route(app), summary(app).strip()) == ([], "")
