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
