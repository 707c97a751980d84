"""Every method against brute force, on the families that make the pruning devices work."""

import numpy as np
import pytest

from tests import brute_force, properties

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("seed", [0, 2])
@pytest.mark.parametrize("family", properties.FAMILIES)
def test_family(family, seed):
    properties.check(family, seed)


def test_a_time_that_cannot_occur_adds_nothing_to_a_worst_case_of_tiny_costs():
    properties.check("extreme_costs", 1)


def test_a_search_ends_once_its_gap_counts_as_none():
    properties.check("small_extreme", 978663045)


def test_a_citys_half_planes_do_not_overflow_on_tiny_costs():
    properties.check("city_extreme", 693270047)


def test_the_two_brute_forces_agree():
    for seed in range(10):
        case = brute_force.random_case(seed, nodes=7, arcs=20, horizon=15, gaps=0.02)
        quick, exact = (
            sorted([round(float(row[name]), 7) for name in brute_force.CRITERIA] for row in rows)
            for rows in (brute_force.path_values(case), brute_force.all_values(case))
        )
        np.testing.assert_allclose(quick, exact, atol=1e-6)
