EXAMPLE = "/explore?sample=running-example"


def test_it_opens_on_the_knee(open_page):
    page = open_page(EXAMPLE)
    assert "Route 2 of 4: expected c1 = 6, expected c2 = 8." in page.text
    assert "Route 2" in [trace.get("name") for trace in page.traces("map")]
    assert page.warnings == []


def test_a_budget_chooses_and_says_when_it_cannot(open_page):
    page = open_page(EXAMPLE).set("choose", "budget").set("budget", 7.5)
    assert "Route 3 of 4" in page.text
    assert "No route keeps this budget." in page.set("budget", 1.0).text


def test_a_pin_outlives_a_change_of_routing_and_of_page(open_page):
    page = open_page(EXAMPLE).press("Pin").set("routing", "adaptive").go_to("network").go_to("explore")
    assert list(page.session.view.pins) == ["A"]
    assert "Pin A" in [trace.get("name") for trace in page.traces("map")]
