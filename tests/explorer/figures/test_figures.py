import itertools
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

import engine
from explorer.figures.arrivals import bar_width
from explorer.figures.criterion_space import criterion_space
from explorer.figures.maps.base_map import base_map, colour_arcs
from explorer.figures.maps.geometry import chained, geometry
from explorer.figures.maps.label_sides import clear_sides, name_sides
from explorer.figures.maps.route_offsets import lanes
from explorer.figures.maps.routes import add_routes, trip_map
from explorer.figures.selected import map_chart
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import NamedRoute, Selection

EXAMPLE = sample_view("running-example").network


def route_map(front, routes, **options):
    figure = trip_map(front.network, front.origin, front.destination)
    add_routes(figure, routes, **options)
    return figure


def trace(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


@pytest.mark.parametrize("size", [(2, 1), (5, 8), (21, 21)])
def test_a_network_without_positions_is_laid_out_from_left_to_right(size):
    network = replace(engine.generate(engine.GridSpec(*size, horizon=30)), positions=None)
    places = geometry(network).nodes
    assert len(np.unique(places.round(3), axis=0)) == len(network.nodes)
    assert places[network.node_index(network.origin), 0] < places[network.node_index(network.destination), 0]


def test_geographic_positions_keep_true_proportions():
    places = np.array([[0, 59.5], [2, 59.5], [0, 60.5], [2, 60.5]])
    nodes = geometry(replace(EXAMPLE, positions=places, geographic=True)).nodes
    assert np.ptp(nodes, axis=0) == pytest.approx([1, 1])


def test_opposite_and_parallel_arcs_can_be_told_apart():
    builder = engine.NetworkBuilder()
    for tail, head, name in (("a", "b", "old"), ("a", "b", "new"), ("b", "a", "")):
        builder.leg(tail, head, 0, {1: 1}, name=name)
    middles = geometry(builder.build(origin="a", destination="b")).middles
    assert len(np.unique(middles.round(2), axis=0)) == 3


def test_chains_draw_every_road_once_in_few_lines():
    def pieces(lines):
        return [frozenset(map(tuple, ends)) for line in lines for ends in itertools.pairwise(line)]

    lines = geometry(engine.generate(engine.GridSpec(10, 10, horizon=30))).centres
    chains = chained(lines)
    assert Counter(pieces(chains)) == Counter(set(pieces(lines)))
    assert len(chains) < len(lines) / 8


def test_every_arc_with_a_value_is_coloured_once():
    figure = base_map(EXAMPLE)
    plain = len(figure.data)
    colour_arcs(figure, EXAMPLE, np.array([1, 1, 2, 9, np.nan, 5]), "Cost")
    assert sum(np.isnan(trace.x).sum() for trace in figure.data[plain:] if trace.mode == "lines") == 5


def test_routes_that_share_an_arc_lie_side_by_side():
    front = engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))
    paths = {"one": "abd", "two": "abcd"}
    routes = [
        NamedRoute(engine.Strategy.from_path(EXAMPLE, list(path)), name, "chosen")
        for name, path in paths.items()
    ]
    one, two = (trace(route_map(front, routes), name) for name in paths)
    assert 0.005 < np.hypot(one.x[0] - two.x[0], one.y[0] - two.y[0]) < 0.02


def test_a_route_leaves_the_middle_of_a_road_only_to_share_it():
    grid = engine.generate(engine.GridSpec(base=6, height=6, horizon=30))
    paths = (["22", "16", "15", "9"], ["21", "15", "16", "10"])
    one, two = ([grid.arcs_between(*ends)[0] for ends in itertools.pairwise(path)] for path in paths)
    there, back = lanes(grid, [one, two])
    assert there[one[0]] == there[one[2]] == 0
    assert there[one[1]] == back[two[1]] != 0  # each to the same side of its own direction


def test_a_strategy_shows_its_decision_and_its_shares():
    front = engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))
    strategy = engine.Strategy.from_decisions(
        EXAMPLE, {("a", 0): "b", ("b", 1): "c", ("b", 3): "d", ("c", 2): "d"}
    )
    figure = route_map(front, [NamedRoute(strategy, "Strategy", "chosen")])
    assert "later go to d" in trace(figure, "Decision").hovertext[0]
    half, whole = (trace for trace in figure.data if trace.name == "Strategy")
    assert (np.isnan(half.x).sum(), np.isnan(whole.x).sum()) == (3, 1)
    assert half.line.width < whole.line.width


def test_each_point_carries_its_index_and_the_shape_of_its_kind():
    figure = criterion_space(engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2")))
    extreme, unsupported = trace(figure, "Supported, extreme"), trace(figure, "Unsupported")
    assert (list(unsupported.x), list(unsupported.y), list(unsupported.customdata)) == ([8], [7], [2])
    assert list(extreme.customdata) == [0, 1, 3]
    assert extreme.marker.symbol != unsupported.marker.symbol


def test_the_band_covers_what_an_approximate_front_leaves_open():
    exact = engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))
    rough = replace(exact, points=exact.hull, lower_bound=((5, 10), (6, 8), (8, 7), (9, 4)))
    band = criterion_space(rough).data[0]
    x, y = band.x, band.y
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == 1  # the square from (8, 7) to (9, 8)
    assert band.name == "Proven band, ε = 12%"


def test_a_lone_point_has_room_around_it():
    front = engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))
    layout = criterion_space(replace(front, points=front.points[:1])).layout
    assert layout.yaxis.autorangeoptions.include == (9.5, 10.5)
    assert criterion_space(front).layout.yaxis.autorangeoptions.include is None


def test_a_dense_front_keeps_its_hollow_diamonds_and_a_legend_at_full_size():
    front = engine.solve(EXAMPLE, ("MEC:c1", "MEC:c2"))
    figure = criterion_space(replace(front, points=front.points * 200))
    points, key = (own for own in figure.data if own.name == "Unsupported")
    assert points.marker.color == key.marker.color != points.marker.line.color
    assert key.marker.size > points.marker.size


def test_a_closed_arc_is_marked():
    view = sample_view("running-example")
    view = view.edited(engine.Draft.of(EXAMPLE).close(EXAMPLE.arcs_between("b", "c")[0]).network())
    figure = map_chart(Selection.of(view, view.settings.solve(view.network)))
    assert trace(figure, "Closed").hovertext == ("b → c: closed",)


def test_long_names_of_neighbours_stand_on_different_sides():
    names = ("Depot", "Leverkusen", "Bergisch Gladbach", "Works")
    places = [[0, 0], [0.4, 0.5], [0.55, 0.5], [1, 0]]
    sides = name_sides(replace(EXAMPLE, nodes=names, origin="Depot", destination="Works", positions=places))
    assert sides[1] != sides[2]


def test_arrowheads_on_a_fine_grid_keep_clear_of_corners():
    grid = engine.generate(engine.GridSpec(20, 20, horizon=8))
    front = replace(engine.solve(EXAMPLE), network=grid, origin="1", destination="400")
    nodes = np.cumsum([22, *[1] * 3, 20, 1, *[20] * 4, *[1] * 5])
    corners = geometry(grid).nodes[[grid.node_index(node) for node in nodes[[0, 3, 4, 5, 9, 14]]]]
    arcs = tuple(grid.arcs_between(*ends)[0] for ends in itertools.pairwise(map(str, nodes)))
    path = SimpleNamespace(network=grid, arcs=arcs, rules=list)
    arrows = route_map(front, [NamedRoute(path, "Route", "chosen")]).data[-1]
    assert len(arrows.x) == 3
    assert np.hypot(arrows.x - corners[:, :1], arrows.y - corners[:, 1:]).min() > 0.07


def test_a_label_stands_clear_of_lines_of_other_labels_and_of_the_edge():
    def sides(places, *lines):
        obstacles = list(map(shapely.LineString, lines))
        return clear_sides(
            np.array(places), np.tile([80, 16], (len(places), 1)), obstacles, np.array([400, 300])
        )

    assert sides([(200, 150)]) == ["bottom center"]
    assert sides([(200, 150)], [(200, 0), (200, 150)]) == ["top center"]
    assert sides([(200, 150)], [(200, 0), (200, 300)]) == ["middle left"]
    assert sides([(20, 150)], [(20, 0), (20, 300)]) == ["middle right"]
    assert sides([(200, 150), (260, 150)]) == ["bottom center", "top center"]


def test_the_arrivals_of_modelled_roads_come_in_bars_of_half_minutes():
    town = replace(sample_view("town").network, clock=engine.Clock(0.5))
    assert bar_width(town, (0, 399)) == 2
    assert [bar_width(replace(town, modelled=True), (0, last)) for last in (399, 12_000)] == [60, 120]
