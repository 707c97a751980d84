from playwright.sync_api import expect


def points(app, name):
    (trace,) = (trace for trace in app.traces("example") if trace["name"] == name)
    return list(zip(trace["x"], trace["y"], strict=True))


def says(app, words):
    expect(app.widget("lesson-words")).to_contain_text(words)


def test_the_whole_example_can_be_clicked_through_and_leads_to_a_grid(app):
    app.open("/").press("Start the lesson").click_marker("example", "arc", 5)
    expect(app.page.locator(".lesson-table .lit td:first-child")).to_have_text(["c → d"] * 3)

    expect(app.page.locator(".lesson-table tr").last).to_contain_text("Penalty at d4(2, 0)")
    assert app.page.url == app.address + "/?step=1"

    app.press("Next")
    says(app, "Expected c1 = 50% × 6 + 25% × 4 + 25% × 4 = 5")
    says(app, "we inferred")
    app.press("a–b–c–d")
    says(app, "12.5% × 4")
    app.press("a–c–d")
    says(app, "Expected c2 = 50% × 6 + 50% × 2 = 4")

    app.press("Next")
    says(app, "no single path. Its expected costs are (4.5, 11)")
    says(app, "= 4.5")
    app.widget("lesson-at-3").get_by_text("go to d").click()
    says(app, "This is the path a–b–d")

    app.press("Next").click_marker("example", "leg", 1)
    says(app, "This is the path a–c–b–d")
    app.press("a₀→b, b₁→d, b₃→c")
    says(app, "from b at time 1 go to d; from b at time 3 go to c")

    says(app.press("Next"), "Start at the end")
    for _ in range(3):
        app.page.keyboard.press("PageDown")
    says(app, "0 + ½ × 3 + ½ × 1 = 2")

    app.press("5 Trade-offs")
    assert points(app, "Path") == [(5, 10), (6, 8), (8, 7), (9, 4)]
    app.click_marker("example", "strategy", 3)
    says(app, "a–c–d is efficient")

    app.press("Next")
    while "Phase one is over" not in app.text:
        app.press("Next")
    assert points(app, "Supported, extreme") == [(5, 10), (6, 8), (9, 4)]
    says(app, "missed (8, 7)")

    app.press("Next")
    assert app.page.url == app.address + "/?step=7"
    app.page.reload()
    says(app.idle(), "far corner, (6, 10), costs 2 × 6 + 10 = 22")
    while "a new point" not in app.text:
        app.press("Next")
    assert points(app, "Unsupported") == [(8, 7)]
    says(app, "(9, 7), so the upper bound falls to 4/3 × 9 + 7 = 19")

    app.press("8 All strategies")
    assert len(points(app, "Path") + points(app, "No path")) == 9
    app.click_marker("example", "strategy", 2)
    says(app, "(8, 7) is dominated by (6.5, 7)")
    app.press("Back")
    says(app, "front is complete")

    app.press("11 Savings").press("Next").press("Next").press("Next").press("Explore a grid")
    assert "/explore" in app.page.url
    assert "step" not in app.page.url
    expect(app.widget("origin")).to_contain_text("From")
    assert sum(len(trace["x"]) for trace in app.traces("front") if trace["kind"] == "point") > 9

    app.page.go_back()
    says(app, "ε = 12.5%")
    assert app.idle().page.url.endswith("step=11&part=4")
    says(app, "ε = 12.5%")


def test_the_title_shows_a_front_with_its_routes_and_leads_to_the_upload(app):
    knee = app.open("/").slot("route").inner_text()
    assert "slower than the quickest" in knee
    quickest = app.traces("title-front")[0]
    app.page.mouse.move(*app.place("title-front", quickest["x"][0], quickest["y"][0]))
    expect(app.slot("route")).to_contain_text("The quickest route takes")
    expect(app.press("Open your own town").page.get_by_test_id("stFileUploader")).to_be_visible()


def test_every_click_on_next_counts_however_slow_the_server_is(app):
    app.open("/?step=5")
    with app.server_paused():
        for _ in range(4):
            app.page.get_by_role("button", name="Next").click()
        app.page.go_back()
    says(app.idle(), "3 of 6")
    assert app.page.url == app.address + "/?step=6&part=3"


def test_keys_and_the_browsers_history_pass_every_part(app):
    app.open("/?step=5").press("Next")  # Space must not press the button that has the focus as well.
    for key in ("Space", "ArrowRight", "PageDown", "ArrowDown"):
        app.page.keyboard.press(key)
    says(app, "5 of 6")
    assert app.idle().page.url == app.address + "/?step=6&part=5"
    for words in ("4 of 6", "3 of 6", "2 of 6", "1 of 6", "No path is best"):
        app.page.go_back()
        says(app, words)
    app.page.go_forward()
    says(app, "1 of 6")
    app.page.keyboard.press("ArrowLeft")
    says(app, "No path is best")


def test_the_slider_moves_the_line_without_the_server(app):
    slider = app.open("/?step=6").page.get_by_role("slider", name="λ")
    with app.server_paused():
        slider.press("Home")
        slider.press("ArrowRight")
        expect(app.slot("lambda")).to_have_text("= 0.2")
        assert [(mark["x"], mark["y"]) for mark in app.marks("example")[1:]] == [([9], [4])]
    app.idle().page.keyboard.press("PageDown")
    says(app, "2 of 6")
    assert app.idle().marks("example") == []


def test_a_changed_number_moves_the_front_is_reset_and_can_be_worked_out(app):
    cost = app.open("/?step=12").page.get_by_label("a → b at 0: c1")
    verdict = app.widget("lesson-verdict")
    cost.fill("2")
    expect(verdict).to_contain_text("a–b–d moves to (6, 10)")
    assert sorted(points(app.idle(), "Path")) == [(6, 10), (7, 8), (8, 7), (9, 4)]
    app.press("Reset")
    expect(verdict).to_contain_text("where the paper has them")
    expect(cost).to_have_value("1")
    cost.fill("3")
    expect(verdict).to_contain_text("moves to (7, 10)")
    app.press("Work out the recursion").page.get_by_role("slider", name="Position").press("End")
    expect(app.slot("recursion-note")).to_contain_text("The least expected c1 is 6.5")
