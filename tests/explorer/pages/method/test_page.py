import json

EXAMPLE = "/method?sample=running-example"


def test_the_replay_tells_both_phases_and_the_result(open_page):
    steps = json.loads(open_page(EXAMPLE).component("method-scene-layer-step")["json"])["options"]
    captions = [step["texts"]["caption"] for step in steps]
    assert "the least expected c1 is at (5,\u00a010)" in captions[0]
    assert sum("(8,\u00a07), is a new point" in caption for caption in captions) == 1
    assert captions[-1].endswith("3 extreme and 1 unsupported.")


def test_it_says_that_it_replays_fixed_paths_only(open_page):
    assert "Fixed paths, not time-adaptive" in open_page(f"{EXAMPLE}&routing=adaptive").text


def test_a_trip_without_a_route_shows_why_and_the_map(open_page):
    page = open_page(f"{EXAMPLE}&origin=b")
    assert "No feasible route" in page.text
    assert page.traces("no-front")


def test_a_percentile_gets_advice_that_this_page_can_follow(open_page):
    page = open_page(f"{EXAMPLE}&first=PCT:95")
    assert "see this front on Explore" in page.text
    assert "auto" not in page.text


def test_a_trip_too_large_to_work_leads_to_an_exercise(open_page):
    page = open_page("/method?sample=town").set("method-view", True)
    assert "too large to work by hand" in page.text
    assert "At the destination" in page.press("New exercise").text


def test_the_recursion_is_worked_with_waits_and_for_travel_time(open_page):
    page = open_page(f"{EXAMPLE}&first=MET&waiting=all").set("method-view", True)
    steps = json.loads(page.component("method-scene-layer-node")["json"])["options"]
    assert any("wait, to b₂" in step["texts"].values() for step in steps)
    assert "The least expected travel time is 3.5 steps" in steps[-1]["texts"]["recursion-note"]
