"""An archive that turns any solver into a search for one route within two limits."""

from collections.abc import Callable

from engine.results.pareto import FAR, TOLERANCE
from engine.results.trace import Values
from engine.solvers.archive import Archive, Route

_ABOVE_ZERO = 1e-200


class Box(Archive):
    """Seeks the least second value, to within ε, among the routes that keep both limits.

    Solvers look only for points that the archive does not cover. So it starts with a point without a route
    on each axis, just past the limit, and each find lowers the point on the second axis. A limit of FAR
    is none. With ε = 1, the first find ends the search.
    """

    def __init__(self, limits: Values, epsilon: float) -> None:
        super().__init__()
        self.finds: list[tuple[Values, Route]] = []
        """The routes found within the limits, each better in the second value than the one before."""
        self._limits, self._epsilon = limits, epsilon
        first, second = (limit * (1 + 10 * TOLERANCE) + _ABOVE_ZERO for limit in limits)
        if first < FAR:
            super().add((first, 0.0), tuple)
        if second < FAR:
            super().add((0.0, second), tuple)

    def add(self, values: Values, route: Callable[[], Route]) -> bool:
        """Keep the route as a find if it keeps both limits."""
        if self.covers(values) or values[0] > self._limits[0] or values[1] > self._limits[1]:
            return super().add(values, route)
        self.finds.append((values, route()))
        return super().add((0.0, values[1] * (1 - self._epsilon)), tuple)
