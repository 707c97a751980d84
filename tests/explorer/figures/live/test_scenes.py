import json
import random
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine import Criterion
from explorer.figures.live import markup, sketches
from explorer.figures.live.budgets import budget_stops
from explorer.figures.live.choosing import choosing_scene, front_rows
from explorer.figures.live.comparing import SIDES, Compared
from explorer.figures.live.film import DOT
from explorer.pages.compare.solving import questions
from explorer.session.choice import Choice
from explorer.session.compared import Standpoint
from explorer.session.sample_views import sample_view
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings
from explorer.text.units import Measure
from tests.brute_force import PAIRS, random_case


def selection(sample, **choice):
    view = replace(sample_view(sample), choice=Choice(**choice))
    return Selection.of(view, view.settings.solve(view.network))


def test_every_value_is_the_best_within_some_budget_and_most_budgets_are_round():
    rng = random.Random(1)
    for _ in range(50):
        size, scale = 10.0 ** rng.randint(-6, 9), rng.choice([1, 1 / 3, 100])
        values = np.unique(
            [
                size * rng.choice([rng.random(), 0.5 + 1e-6 * rng.random(), 1])
                for _ in range(rng.randint(1, 9))
            ]
        )
        stops = budget_stops(values, Measure(Criterion.parse("MET"), scale, "", ""))
        best = {values[values <= stop * (1 + engine.TOLERANCE)].max(initial=-1) for stop in stops}
        assert best >= set(values)
        assert stops == sorted(set(stops))
    assert 25 in budget_stops(np.array([21.075, 34.82]), Measure(Criterion.parse("MET"), 1, "", ""))


def test_each_option_picks_what_the_library_picks():
    chosen = selection("grid-5x8")
    front, layers = chosen.front, choosing_scene(chosen, ("weight", "budget")).layers
    for option in layers["weight"].options:
        assert front.points[option.picks["points"]] is front.best_for(option.value)
    picked = [option.picks["points"] for option in layers["budget"].options]
    assert set(picked) == {None, *range(len(front.points))}
    for option, index in zip(layers["budget"].options, picked, strict=True):
        assert (None if index is None else front.points[index]) is front.within_budget(1, option.value)


def test_a_histogram_has_the_arrivals_of_its_route():
    strategy = engine.Strategy.from_path(sample_view("running-example").network, list("abd"))
    assert strategy.arrivals() == {3: 0.5, 6: 0.25, 7: 0.25}
    sketch = sketches.Sketch.of(strategy, "#000000")
    steps, pairs = (sketch.arrivals.histogram("#000000", width, 1) for width in (1, 2))
    assert (steps["x0"], steps["y"], steps["peak"]) == (2, [0, 100, 0, 0, 50, 50, 0], 0.5)
    assert (pairs["x0"], pairs["y"], pairs["peak"]) == (0.5, [0, 100, 0, 100, 0], 0.5)


def test_the_table_agrees_with_the_line_under_it_and_tells_routes_apart():
    chosen = selection("town")
    html, points = front_rows(chosen), choosing_scene(chosen, ()).layers["points"].options
    rows = [row.split("</td>") for row in html.split("<tr data-option")[1:]]
    cells = [[cell.rpartition(">")[2] for cell in row[:-1]] for row in rows]
    assert cells[3][:5] == ["4", "25.47", "835", "90.4%", "extreme"]
    assert [row[3] for row in cells] == [option.texts["chance"] for option in points]
    assert len({row[5] for row in cells}) == len(cells)


def test_names_in_a_table_stay_text():
    assert "<b>" not in markup.rows("points", {"<b>": markup.SortableColumn(['"><b>'])})


def test_a_chosen_point_gets_its_route_even_if_there_was_no_time_to_sketch_it(monkeypatch):
    monkeypatch.setattr(sketches, "_MOST_SKETCHES", 3)
    chosen = selection("town", by="point", values=(25.47, 835))
    layers = choosing_scene(chosen, ()).layers
    assert [index for index, option in enumerate(layers["routes"].options) if option.marks] == [0, 4, 7]
    (extra,) = layers["chosen"].options
    assert len(extra.marks["map"][0]["lines"]) == len(chosen.chosen.strategy.arcs)
    assert extra.texts["chance"] == "90.4%"


@pytest.mark.parametrize("seed", range(10))
def test_on_any_network_the_comparison_can_be_drawn_and_its_film_ends_with_both_arrived(seed):
    network, mode = random_case(seed, gaps=0).network(), ("routing", "waiting")[seed % 2]
    settings = replace(Settings.default(network, PAIRS[7 * seed % len(PAIRS) - 1]), epsilon=0)
    both = engine.compare(*(each.solve(network) for each in questions(mode, settings, network)))
    compared = Compared(both, Standpoint(seed // 2 % 2))
    limited, layers = compared.standpoint.limited, compared.scene().layers
    assert compared.budget in both.restricted.values[:, limited]
    assert all(json.loads(layer.json) for layer in layers.values())
    assert np.isfinite(compared.figures()["fronts"].layout.yaxis2.range).all()
    assert layers["film"].options[-1].texts["film"].endswith("100% and 100%")
    for frame in layers["film"].options:
        for side in SIDES:
            sizes = frame.marks[side][0]["marker"]["size"]
            assert sum((size / DOT) ** 2 for size in sizes) == pytest.approx(1, abs=0.03)
