from dataclasses import replace

import pytest

import engine
from explorer import text
from explorer.figures.comparison import DOT, journeys, two_fronts
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.small_map import small_map
from explorer.pages.compare.sentences import (
    Price,
    price_in_words,
    proof_in_words,
    questions,
)
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import NamedRoute
from explorer.session.solve_settings import Settings
from explorer.text.directions import itinerary, node_rules
from explorer.text.units import measures
from tests.brute_force import PAIRS, random_case


def fronts(sample, mode="routing"):
    view = sample_view(sample)
    return [settings.solve(view.network) for settings in questions(mode, view.settings, view.network)]


def routes(pair, price):
    return [
        NamedRoute(front.points[at].strategy, "Route", "a-priori")
        for front, at in zip(pair, price.at, strict=True)
    ]


def test_the_price_in_the_running_example():
    pair = fronts("running-example")
    price = Price.of(*pair)
    assert [front.points[at].values for front, at in zip(pair, price.at, strict=True)] == [(6, 8), (6.5, 7)]
    assert price.share == price.least == price.most == pytest.approx(1 / 8)
    headline, rest = price_in_words("routing", price, *pair)
    assert headline == "Fixing the route in advance misses a saving of 12.5%"
    assert rest == ": with expected c1 at most 6.5, adapting cuts expected c2 from 8 to 7."
    assert not proof_in_words(price, *pair)


def test_the_price_agrees_with_trying_every_pair_of_points():
    restricted, free = fronts("grid-5x8")
    price = Price.of(restricted, free)
    brute = max(min(max(1 - goal / own) for own in restricted.values) for goal in free.values)
    assert price.share == pytest.approx(brute)
    assert price.least <= price.share <= price.most <= price.share + 0.0101
    assert proof_in_words(price, restricted, free).startswith("With exact fronts")


def test_rules_come_in_travel_order_and_name_each_choice_once():
    strategies = [point.strategy for point in fronts("grid-5x8")[1].points[::20]]
    rules = [rule for strategy in strategies for rule in node_rules(strategy)]
    assert any(", but go " in rule.words for rule in rules)
    assert all(rule.words.count(way) <= 1 for rule in rules for way in ("north", "west", "south", "east"))
    for strategy in strategies:
        reached = [
            min(d.time for d in strategy.decisions() if d.node == r.node) for r in node_rules(strategy)
        ]
        assert reached == sorted(reached)


def test_a_choice_that_recurs_is_told_by_its_exceptions():
    builder, heads = engine.NetworkBuilder([]), dict(enumerate("dcdccdd", 1))
    builder.leg("a", "b", 0, dict.fromkeys(heads, 1), [])
    for time, head in heads.items():
        builder.leg("b", head, time, {1: 1}, [])
        builder.leg("c", "d", time + 1, {1: 1}, [])
    (strategy,) = engine.all_strategies(builder.build(origin="a", destination="d"))
    assert [rule.words for rule in node_rules(strategy)] == [
        "at node b, go to d, but go to c at time 2 and 4–5"
    ]


def test_a_search_that_proved_nothing_is_not_taken_for_no_gain():
    exact = fronts("running-example")[0]
    pair = [exact, replace(exact, lower_bound=None, stopped="time limit")]
    assert "did not get far enough" in price_in_words("routing", Price.of(*pair), *pair)[0]


def test_equal_fronts_have_no_price_and_no_mark():
    pair = [fronts("running-example")[0]] * 2
    price = Price.of(*pair)
    assert price_in_words("waiting", price, *pair)[0] == "Never waiting costs nothing"
    assert not two_fronts(pair, routes(pair, price), price).layout.annotations


@pytest.mark.parametrize(("sample", "waits"), [("grid-5x8", True), ("running-example", engine.Waiting({}))])
def test_waiting_is_compared_even_while_it_is_switched_off(sample, waits):
    view = sample_view(sample)
    assert [each.waits for each in questions("waiting", view.settings, view.network)] == [False, waits]


def test_the_film_runs_from_the_origin_until_both_have_arrived():
    pair = fronts("running-example")
    film = journeys(pair, routes(pair, Price.of(*pair)))
    assert film.captions[0].endswith("at time 0. Arrived: route 0%, route 0%.")
    assert film.captions[-1].endswith("route 100%, route 100%.")
    for name in ("restricted", "free"):
        (track,) = film.reels[name].tracks.values()
        assert [change["x"] for change in (track.changes[0], track.changes[-1])] == [[0], [1]]
        for change in track.changes:
            assert sum((size / DOT) ** 2 for size in change["marker.size"]) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("sample", ["grid-5x8", "town"])
def test_the_sentence_quotes_the_best_path_within_its_budget(sample):
    restricted, free = fronts(sample)
    price = Price.of(restricted, free)
    budget = free.values[price.at.free, 1 - price.axis]
    best = restricted.values[restricted.values[:, 1 - price.axis] <= budget, price.axis].min()
    _, rest = price_in_words("routing", price, restricted, free)
    assert "at most" in rest
    assert f"from {text.number(best * measures(free)[price.axis].scale)} to" in rest


def test_a_small_map_names_only_the_nodes_that_fit():
    network = sample_view("town").network
    figure = small_map(base_map(network), network, network.nodes)
    names = [name for trace in figure.data if "text" in trace.mode for name in trace.text]
    assert names[:3] == ["<b>From</b>", "<b>To</b>", network.nodes[0]]
    assert 5 < len(names) < len(network.nodes)


@pytest.mark.parametrize(
    ("nodes", "words"),
    [("12345", "1 → High Street → unnamed road → Quay → 5"), ("abcde", "a → b → c → d → e")],
)
def test_a_path_through_numbered_nodes_is_told_by_its_streets(nodes, words):
    builder = engine.NetworkBuilder([])
    for at, street in enumerate(["High Street", "High Street", "", "Quay"]):
        builder.leg(nodes[at], nodes[at + 1], at, {1: 1}, [], name=street)
    (point,) = engine.solve(builder.build(origin=nodes[0], destination=nodes[-1]), ("MET", "MMT")).points
    assert itinerary(point.strategy.network, point.arcs) == words


@pytest.mark.parametrize("seed", range(10))
def test_on_any_network_the_price_is_exact_and_the_film_ends_with_both_arrived(seed):
    network, mode = random_case(seed, gaps=0).network(), ("routing", "waiting")[seed % 2]
    settings = replace(Settings.default(network, PAIRS[7 * seed % len(PAIRS) - 1]), epsilon=0)
    pair = [each.solve(network) for each in questions(mode, settings, network)]
    price = Price.of(*pair)
    assert price.least == pytest.approx(price.most)
    assert ("nothing" in price_in_words(mode, price, *pair)[0]) == (not price.share)
    assert len(two_fronts(pair, routes(pair, price), price).layout.annotations) == bool(price.share)
    assert journeys(pair, routes(pair, price)).captions[-1].endswith("route 100%, route 100%.")
