"""Our grids should be as hard as those of TEGP, the authors' generator."""

import numpy as np
import pytest

import engine

# class, costs → extreme points, all points, hypergraph nodes and hyperarcs, over five TEGP seeds
TEGP = {
    (1, "uncorrelated"): (4.2, 8, 2200, 6000),
    (1, "negative"): (5.8, 30, 2200, 6000),
    (2, "uncorrelated"): (6.4, 18, 14500, 48000),
    (2, "negative"): (11.8, 93, 14500, 48000),
}


@pytest.mark.parametrize(("paper_class", "costs"), TEGP)
def test_averages_over_ten_seeds_lie_near_those_of_tegp(paper_class, costs):
    specs = (engine.GridSpec.preset(paper_class, costs=costs, seed=seed) for seed in range(1, 11))
    fronts = [engine.solve(engine.generate(spec), ("MEC:c1", "MEC:c2")) for spec in specs]
    sizes = [(len(front.hull), len(front.points), front.stats.states, front.stats.legs) for front in fronts]
    assert np.mean(sizes, axis=0) == pytest.approx(TEGP[paper_class, costs], rel=0.2)
