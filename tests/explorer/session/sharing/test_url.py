from dataclasses import replace
from urllib.parse import parse_qs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import GridSpec
from explorer.session.choice import Choice
from explorer.session.pins import Pin
from explorer.session.sample_views import grid_view, sample_view
from explorer.session.sharing import network_tokens
from explorer.session.sharing.url import read_link, write_link
from explorer.session.sharing.view_codec import NAMES


def start():
    return sample_view("running-example")


def test_a_link_brings_back_the_whole_view():
    spec = GridSpec(3, 4, seed=7, cost_range=(1, 50), peak_directions=("east",), symmetric=True, spread=0.5)
    view = grid_view(spec)
    changes = {"origin": "5", "departure": 3, "routing": "adaptive", "epsilon": 0.0, "time_limit": 2.5}
    waits = {"waiting": "chosen", "wait_nodes": ("2", "6"), "wait_costs": (("c2", 1.5),)}
    view = replace(
        view,
        settings=replace(view.settings, criteria=("MMT", "MMC:c1"), **changes, **waits),
        choice=Choice("point", weight=0.2, limited=0, budget=12.5, values=(3.0, 4.25), deadline=20),
        pins={"A": Pin(arcs=(1, 2)), "C": Pin(rules=(("5", 3, 4, None), ("5", 5, 5, 2)))},
        panel="table",
    )
    assert read_link(write_link(view, None), start) == view


def test_links_of_the_first_release_still_open():
    query = (
        "grid=3x4,seed:7,cost_range:1~50&first=MET&second=MMC:c2"
        "&departure=2&choose=budget&budget=90&pin=B.1.2"
    )
    view = read_link(parse_qs(query), start)
    assert view.source.spec == GridSpec(3, 4, seed=7, cost_range=(1, 50))
    assert (view.settings.criteria, view.settings.departure) == (("MET", "MMC:c2"), 2)
    assert (view.choice, view.pins, view.notices) == (Choice("budget", budget=90), {"B": Pin((1, 2))}, ())


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("sample=nowhere", "nowhere"),
        ("grid=3x", "height"),
        ("grid=3x3,colour:red", "colour"),
        ("grid=90000x90000", "cannot be made"),
        ("own=1", "no longer holds"),
        ("origin=z", "origin"),
        ("departure=999", "departure"),
        ("first=MEC:toll", "MEC:toll"),
        ("epsilon=nan", "epsilon"),
        ("waiting=network", "waiting"),
        ("pin=A.999", "pin"),
        ("pin=A.~AAAA", "pin"),
    ],
)
def test_a_bad_value_falls_back_with_a_notice(query, named):
    view = read_link(parse_qs(query), start)
    assert named in view.notices[0]
    assert replace(view, notices=()) == start()


def test_a_bad_value_leaves_the_good_ones():
    view = read_link(parse_qs("origin=z&routing=adaptive"), start)
    assert (view.settings.origin, view.settings.routing) == ("a", "adaptive")


@settings(derandomize=True, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from(NAMES), st.lists(st.text("Aa.~=-019einf", max_size=6), min_size=1, max_size=2)
    )
)
def test_any_query_gives_settings_that_fit_the_network(query):
    view = read_link(query, start)
    assert view.settings.fitted(view.network) == view.settings


def edited():
    return start().edited(replace(start().network, name="Changed"))


def test_an_edited_network_comes_back_by_its_token():
    view = replace(edited(), choice=Choice("budget", budget=7.5, deadline=6))
    query = write_link(view, None)
    assert "sample" not in query
    assert read_link(query, start) == view
    assert write_link(replace(view, panel="table"), None)["own"] == query["own"]
    assert write_link(edited(), None)["own"] != query["own"]


@pytest.mark.parametrize(
    ("bound", "most", "kept"), [("MOST_KEPT", 2, [1, 0, 1]), ("MOST_BYTES", 1, [0, 0, 1])]
)
def test_the_networks_longest_unused_make_room(monkeypatch, bound, most, kept):
    monkeypatch.setattr(network_tokens, bound, most)
    views = [edited() for _ in range(3)]
    tokens = [network_tokens.keep(views[index]) for index in (0, 1, 0, 2)]
    assert [network_tokens.find(tokens[index]) is not None for index in (0, 1, 3)] == kept


def test_a_suggested_deadline_is_still_only_suggested_after_a_reload():
    view = replace(sample_view("town"), likely_deadline=90)
    view = view.with_settings(replace(view.settings, routing="adaptive"))
    reloaded = read_link(write_link(view, None), lambda: sample_view("town"))
    assert reloaded.choice.deadline == 90
    assert reloaded.with_settings(replace(reloaded.settings, departure=3)).choice.deadline is None
