import pytest

from explorer.session.arrivals import FrontArrivals
from tests.explorer.views import solved


def test_the_chances_are_those_of_each_strategy():
    _, front = solved("town")
    arrivals, strategies = FrontArrivals(front), [point.strategy for point in front.points]
    for deadline in range(0, front.network.horizon, 3):
        chances = [strategy.chance_by(deadline) for strategy in strategies]
        assert arrivals.chances_by(deadline) == pytest.approx(chances, abs=1e-12)
        assert (arrivals.chances_by(deadline) == 1).tolist() == [chance == 1 for chance in chances]
