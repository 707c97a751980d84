import itertools

import pytest

import engine
from explorer.figures.two_phase_scenes import furthest_corner, open_area, scenes, thinned
from sample_networks import SAMPLES


def solved(sample, criteria=("MEC:c1", "MEC:c2"), **options):
    return engine.solve(SAMPLES[sample].load(), criteria, method="two-phase", **options)


def size(outline):
    sides = itertools.pairwise([*outline, *outline[:1]])
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in sides)) / 2


def test_the_open_area_of_figure_3():
    story = [s for s in scenes(solved("running-example").steps) if s.step.between == ((6, 8), (9, 4))]
    opened = next(scene for scene in story if scene.step.kind == "triangle")
    found = next(scene for scene in story if scene.step.values == (8, 7))
    assert size(open_area(opened)) == pytest.approx(3 * 4 / 2)
    # The corners (8, 8) and (9, 7) stand 1 and 4/3 above the sweep line, whose slope is -4/3.
    assert size(open_area(found)) == pytest.approx((1 + (4 / 3) ** 2) / 2 * 3 / 4)
    assert [furthest_corner(opened), furthest_corner(found)] == [(9, 8), (9, 7)]
    assert open_area(story[-1]) == []


@pytest.mark.parametrize("criteria", [("MEC:c1", "MEC:c2"), ("MMC:c1", "MMC:c2"), ("MET", "MMC:c2")])
def test_a_replay_ends_on_the_front_and_its_open_area_only_shrinks(criteria):
    front = solved("grid-5x8", criteria)
    story = list(scenes(front.steps))
    assert list(story[-1].found) == [pytest.approx(point.values) for point in front.points]
    assert list(story[-1].supported) == [pytest.approx(point.values) for point in front.hull]
    for before, after in itertools.pairwise(story):
        if after.step.kind == "path" and before.step.kind != "weighting":
            assert size(open_area(after)) <= size(open_area(before)) + 1e-3


def test_thinning_keeps_every_step_that_found_something():
    story = list(scenes(solved("grid-5x8").steps))
    short = thinned(story, len(story) // 4)
    assert len(short) < len(story)
    assert all(scene.step.kind == "path" and not scene.step.new for scene in set(story) - set(short))
