import json
import re

import pytest

import engine
from explorer.figures.two_phase_scenes import scenes, thinned
from explorer.pages.method.replay import replay
from sample_networks import SAMPLES

POINT = r"\([\d.]+,\s[\d.]+\)"


def solved(criteria, sample="grid-5x8", **options):
    return engine.solve(SAMPLES[sample].load(), criteria, method="two-phase", **options)


def captions(front):
    return [option.texts["caption"] for option in replay(front).scene.layers["step"].options]


@pytest.mark.parametrize("criteria", [("MEC:c1", "MEC:c2"), ("MET", "MET"), ("MMT", "MMC:c1")])
def test_each_step_has_an_option_and_stands_in_its_own_chapter(criteria):
    front = solved(criteria)
    shown, words = replay(front), captions(front)
    assert len(words) == len(thinned(list(scenes(front.steps)))) + 1
    assert words[-1].startswith("Done")
    menu = shown.html.partition("</select>")[0]
    chapters = {int(at): name for at, name in re.findall(r'value="(\d+)">(Phase one|Triangle \d+)', menu)}
    for at, caption in enumerate(words[:-1]):
        assert chapters[max(first for first in chapters if first <= at)] in caption
    assert all(
        json.loads(layer.json)["options"] or name == "dominated" for name, layer in shown.scene.layers.items()
    )


@pytest.mark.parametrize(
    ("criteria", "waiting"),
    [(("MMC:c1", "MMC:c2"), False), (("MET", "MMC:c2"), False), (("MEC:c1", "MEC:c2"), True)],
)
def test_no_point_is_announced_twice_or_beats_itself(criteria, waiting):
    story = "\n".join(captions(solved(criteria, waiting=waiting)))
    announced = re.findall(rf"({POINT})(?:, is| does better:) a new point", story)
    assert len(announced) == len(set(announced)) > 3
    for points in re.findall(rf"({POINT}) and ({POINT}) tie .*?({POINT}) does better", story):
        assert len(set(points)) == 3


def test_a_front_with_large_triangles_is_searched_in_the_main_chart():
    steps = replay(solved(("MEC:c1", "MEC:c2"), "running-example")).scene.layers["step"].options
    assert not any("search" in step.marks for step in steps)
    assert any("fill" in mark for step in steps[:-1] for mark in step.marks["front"])
