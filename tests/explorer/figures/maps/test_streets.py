"""The street map of a small town: a grid of 7 × 7 blocks of 200 m, with a lake that has an island."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
import shapely.affinity

import engine
from engine.model.bans import Bans
from engine.model.people import People, Site
from engine.model.scenery import Feature, Scenery
from explorer import plots
from explorer.export.tables import sites_table, steps_table
from explorer.figures import theme
from explorer.figures.maps import names
from explorer.figures.maps.base_map import base_map
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.people import exposure_marks
from explorer.figures.maps.streets import LOCAL, ROADS, still
from explorer.figures.maps.usage import usage_map
from explorer.figures.scripts import chart_data

SIZE = 8


def degrees(points):
    return np.asarray(points) * (200 / 71_475, 200 / 111_195) + (10, 50)


@pytest.fixture(scope="module")
def town():
    builder = engine.NetworkBuilder(["length"])
    for x, y in itertools.product(range(SIZE), repeat=2):
        builder.node(f"1{x}{y}", tuple(degrees((x, y))))
    for along, across in itertools.product(range(SIZE - 1), range(SIZE)):
        row = (
            f"1{along}{across}",
            f"1{along + 1}{across}",
            "<b>High Street" if across == 3 else f"Row {across}",
        )
        column = f"1{across}{along}", f"1{across}{along + 1}", f"Lane {across}"
        for one, other, name in (row, column):
            builder.leg(one, other, range(40), {1: 1}, [200], name=name)
            builder.leg(other, one, range(40), {1: 1}, [200], name=name)
    lake = shapely.box(8, 0, 12, 4) - shapely.box(9, 1, 10, 2)
    shapes = ("water", lake, "Mere"), ("town", shapely.Point(3.5, 5.5), "Åby")
    features = tuple(Feature(kind, shapely.transform(shape, degrees), name) for kind, shape, name in shapes)
    network = builder.build(
        origin="100", destination="177", geographic=True, scenery=Scenery(features, "© Us")
    )
    classes = tuple("primary" if "High" in name else "residential" for name in network.arc_names)
    return replace(network, arc_classes=classes)


def printed(network, width):
    return still(base_map(network).update_layout(width=width, height=width))


def test_a_town_of_any_size_gets_the_street_map_with_its_credit(town):
    data = chart_data(base_map(town), "map")
    layers = json.loads(data["streets"]).values()
    widths = [layer["line"]["width"] for layer in layers if layer.get("name") == ROADS]
    assert len(widths) == 2
    assert widths[0] < widths[1]
    assert json.loads(data["figure"])["layout"]["annotations"][0]["text"] == "© Us"
    assert not geometry(replace(town, geographic=False)).is_city


def test_a_street_that_is_no_way_through_is_marked_once_and_has_a_key(town):
    local = frozenset(arc for arc, name in enumerate(town.arc_names) if name == "Row 5")
    figure = base_map(replace(town, bans=Bans(local=local)))
    (marked,) = figure.select_traces({"name": LOCAL})
    ends = geometry(town).nodes[[town.node_index(node) for node in ("105", "175")]]
    points = np.column_stack([marked.x, marked.y])
    assert np.sort(points[~np.isnan(marked.x)], axis=0) == pytest.approx(ends, abs=1e-5)
    assert "No way through" in next(figure.select_annotations({"name": LOCAL})).text
    assert not list(base_map(town).select_annotations({"name": LOCAL}))


def test_a_map_opens_on_the_town_and_not_on_a_stray_node(town):
    places = town.positions.copy()
    places[0] = degrees((-300, 0))
    moved = replace(town, positions=places)
    left, right = base_map(moved).layout.xaxis.range
    inside = (left < geometry(moved).nodes[:, 0]) & (geometry(moved).nodes[:, 0] < right)
    assert inside.tolist() == [False] + [True] * (SIZE**2 - 1)


def test_an_island_runs_against_its_lake_and_so_stays_dry(town):
    lake = next(trace for trace in base_map(town).data if trace.fillcolor == theme.WATER)
    rings = np.split(np.column_stack([lake.x, lake.y]), np.flatnonzero(np.isnan(lake.x)) + 1)[:-1]
    assert sorted(shapely.LinearRing(ring[:-1]).is_ccw for ring in rings) == [False, True]


def test_names_thin_out_with_the_zoom_and_never_overlap(town):
    rows, texts = names.names(town)
    shown = {}
    for level in np.unique(rows[:, 2]):
        boxes, shown[level] = [], set()
        for x, y, _, angle, style, text in rows[rows[:, 2] == level].tolist():
            size, words = list(names.STYLES.values())[int(style)].size, texts[int(text)]
            box = shapely.box(-0.27 * size * len(words), -size / 2, 0.27 * size * len(words), size / 2)
            place = np.array([x, y]) * geometry(town).metres / 2**level
            boxes.append(shapely.affinity.translate(shapely.affinity.rotate(box, -angle), *place))
            shown[level].add(words)
            assert -90 <= angle <= 90
        assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))
    assert shown[0] == {*town.arc_names, "Mere", "Åby"}
    assert shown[3] == {"<b>High Street", "Mere", "Åby"}


def test_a_notebook_gets_the_names_as_text_and_a_true_scale_bar(town):
    figure = printed(town, 900)
    assert {"&lt;b&gt;High Street", "Åby", "© Us"} <= {note.text for note in figure.layout.annotations}
    assert len(printed(town, 300).layout.annotations) < len(figure.layout.annotations)
    (bar,), shape = figure.layout.shapes, geometry(town)
    block = np.ptp(shape.nodes[[town.node_index("100"), town.node_index("110")], 0])
    assert (bar.label.text, bar.x1 - bar.x0) == ("200 m", pytest.approx(block, rel=0.01))


def test_the_busiest_roads_are_widest(town):
    counts = np.zeros(town.arc_count, int)
    counts[[0, 4, 8]] = 1, 1, 50
    drawn = [trace for trace in usage_map(town, counts).data if trace.showlegend]
    assert [(trace.name, np.isnan(trace.x).sum()) for trace in drawn] == [
        ("1–3 trips", 2),
        ("34–50 trips", 1),
    ]
    assert drawn[0].line.width < drawn[1].line.width


@pytest.fixture(scope="module")
def peopled(town):
    """People are in the south-west by night and in the north-east by day. One block is exposed tenfold."""
    night = np.zeros((20, 20))
    night[:10, :10] = 5000
    sites = [Site("<i>Near", "school", *degrees((1, 1))), Site("Far", "hospital", *degrees((6, 6)))]
    box = tuple(degrees([(0, 0), (7, 7)]).ravel())
    people = People(
        box=box, day=night[::-1, ::-1], night=night, radius_m=300, estimated=True, sites=tuple(sites)
    )
    costs = town.costs.copy()
    costs[0, town.arcs_between("130", "140")] *= 10
    return replace(town, people=people, cost_names=("exposure",), costs=costs, clock=engine.Clock(1800))


def along_the_south(network, departure=0):
    return engine.Strategy.from_path(network, [f"1{x}0" for x in range(SIZE)], departure=departure)


@pytest.mark.parametrize(("departure", "hour", "corners"), [(6, "03:00", [255, 0]), (24, "12:00", [0, 255])])
def test_the_people_follow_the_hour_and_are_called_an_estimate(peopled, departure, hour, corners):
    figure = plots.routes(along_the_south(peopled, departure))
    (layer,) = figure.select_traces({"type": "heatmap"})
    assert [layer.z[0, 0], layer.z[-1, -1]] == corners
    assert [layer.x0 - layer.dx / 2, layer.y0 + 19.5 * layer.dy] == pytest.approx([0, 1], abs=0.01)
    assert f"People at {hour}, estimated" in " ".join(note.text for note in figure.layout.annotations)


def test_land_outside_a_layer_does_not_look_empty(peopled):
    grid = peopled.people.night.copy()
    grid[:, 15:] = np.nan
    town = replace(peopled, people=replace(peopled.people, day=grid, night=grid, estimated=False))
    figure = plots.routes(along_the_south(town))
    _, unknown = figure.select_traces({"type": "heatmap"})
    assert unknown.z[-1, [0, 12, 17]].tolist() == [0, 0, 255]
    assert "Unknown" in " ".join(note.text for note in figure.layout.annotations)


def test_the_band_is_widest_where_most_are_exposed_and_only_near_sites_are_marked(peopled):
    band, school = exposure_marks(along_the_south(peopled), theme.CHOSEN)
    outline = shapely.Polygon(band["lines"][0])
    widths = [outline.intersection(shapely.LineString([(x / 7, -1), (x / 7, 1)])).length for x in (1, 3.5)]
    assert widths[1] / widths[0] == pytest.approx(10, rel=0.15)
    assert school["hovertext"] == ["&lt;i&gt;Near, 200 m from the route"]
    assert sites_table(along_the_south(peopled)).to_numpy().tolist() == [["<i>Near", "School", "200 m"]]


def test_the_steps_are_directions_whose_costs_add_up(peopled):
    table = steps_table(engine.Strategy.from_path(peopled, ["120", "130", "140", "141"]))
    assert table.to_numpy()[:, [0, 1, 2, 4]].tolist() == [
        ["Head east on Row 0", "400 m", "00:00", "2,200"],
        ["Turn left onto Lane 4", "200 m", "01:00", "200"],
    ]
