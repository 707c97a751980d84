"""Where the user stands in a comparison of two fronts: at a budget, which picks a point of each."""

from dataclasses import dataclass

from engine import Comparison, Front
from explorer.session.choice import Choice

_Values = tuple[float, float]


@dataclass(frozen=True)
class Standpoint:
    """A place in a comparison. It outlives the fronts, so it holds no index, but the engine's values.

    Attributes:
        limited, budget: which criterion (0 or 1) may be at most how much; None for the budget of the
            restricted route on which most is saved.
        restricted, free: the values of a point to show on that front, as a link or a saved view may name
            one; None for the best within the budget.
        detailed: whether the page also shows the mean saving, the mixing and the proven ranges.
    """

    limited: int = 0
    budget: float | None = None
    restricted: _Values | None = None
    free: _Values | None = None
    detailed: bool = False

    def picks(self, both: Comparison, budget: float) -> tuple[int | None, int | None]:
        """The index of the point on each front. None where no point keeps the budget."""

        def pick(front: Front, values: _Values | None) -> int | None:
            return Choice(
                "point" if values else "budget", limited=self.limited, budget=budget, values=values
            ).pick(front)

        return pick(both.restricted, self.restricted), pick(both.free, self.free)
