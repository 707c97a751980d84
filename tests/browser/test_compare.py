import re

from playwright.sync_api import expect

import engine
from explorer.pages.example import data


def points(app, kind):
    own = (trace for trace in app.traces("fronts") if trace["kind"] == kind)
    return {id_: (x, y) for t in own for id_, x, y in zip(t["customdata"], t["x"], t["y"], strict=True)}


def test_the_fronts_of_the_10x10_sample_are_compared(app):
    app.open("/compare?sample=grid-10x10")
    fixed, adaptive = points(app, "front-0"), points(app, "front-1")
    price = re.search(r"Fixing the route in advance misses a saving of ([\d.]+)%", app.text)[1]
    shown = max(min(max(1 - x / u, 1 - y / v) for u, v in fixed.values()) for x, y in adaptive.values())
    assert abs(100 * shown - float(price)) <= 0.05
    expect(app.plot("fronts")).to_contain_text(f"Greatest saving found: {price}%")
    higher, lower = (
        float(n.replace(",", "")) for n in re.search(r"from ([\d,]+) to ([\d,]+)", app.text).groups()
    )
    assert abs(100 * (1 - lower / higher) - float(price)) <= 0.06
    names = [trace["name"] for trace in app.traces("fronts")]
    assert "Gap" in names
    assert any(name.startswith("Proven band") for name in names)
    assert re.search(r"At node \d+, (until \S+ go \w+|go \w+, but go \w+ at)", app.text)
    for chart in ("fronts", "restricted", "free", "arrivals"):
        expect(app.plot(chart)).to_be_in_viewport(ratio=0.99)

    left, right = app.traces("restricted"), app.traces("free")
    app.click_marker("fronts", "front-0", min(fixed))
    assert app.traces("restricted") != left
    assert app.traces("free") == right
    passed = re.search(r"\d+( → \d+)+", app.text)[0].split(" → ")[1:-1]
    assert set(passed) <= {name for trace in app.traces("restricted") for name in trace["text"]}

    at_origin = app.traces("free")[-1]
    app.page.get_by_role("button", name="Play", exact=True).click()
    expect(app.page.get_by_role("slider", name="Position")).not_to_have_value(re.compile(r"^\d$"))
    app.press("Pause")
    assert app.traces("free")[-1]["x"] != at_origin["x"]


def test_a_large_marker_takes_the_click_and_waiting_is_compared_with_no_waiting(app):
    app.open("/compare?sample=grid-5x8")
    corners = [trace for trace in app.traces("fronts") if trace["kind"] == "front-0"][-1]
    for corner, c1, beside in zip(corners["customdata"], corners["x"], (2, 2, -2, -2), strict=False):
        app.click_marker("fronts", "front-0", corner, beside)  # small markers lie under it
        assert f"A priori: expected c1 = {c1:,.0f}," in app.text

    app.press("Waiting or not")
    assert "Never waiting misses" in app.text
    assert "Waiting: off" not in app.text
    assert {"No waiting", "With waiting"} <= {trace["name"] for trace in app.traces("fronts")}
    app.page.reload()
    assert "Never waiting misses" in app.idle().text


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
    app = new_app(launch=[tmp_path / "odd.json"]).open("/compare?first=MEC:<i>toll</i>&second=MEC:**risk**")
    for words in ("<b>x</b> → **x** → =1+1", "At **x**, until time 1 go to =1+1", "cuts expected **risk**"):
        assert words in app.text
    expect(app.plot("fronts")).to_contain_text("<i>toll</i>")
    app.click_marker("fronts", "front-0", 0)  # both fronts have this point
    assert app.text.count("<b>x</b> → **x** → d") == 2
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
    expect(app.plot("one-route")).to_be_in_viewport(ratio=0.99)
