"""What a route must achieve for its departure to keep a deadline."""

from typing import NamedTuple

from engine.model.criteria import CHANCE_TOLERANCE, MMT, Criterion


class OnTimeAims(NamedTuple):
    """Arrive by `deadline` with at least this `chance`, and keep `limited` to at `most` so much."""

    deadline: int
    chance: float
    limited: Criterion
    most: float

    @property
    def lateness(self) -> Criterion:
        return Criterion(False, kind="LATE", deadline=self.deadline)

    @property
    def criteria(self) -> tuple[Criterion, Criterion]:
        """A tiny chance of being late is not none, so the worst case decides on certainty."""
        return self.limited, MMT if self.chance == 1 else self.lateness

    def limits(self, departure: int) -> tuple[float, float]:
        """The most that `criteria` may be."""
        return (
            self.most,
            self.deadline - departure if self.chance == 1 else 1 - self.chance + CHANCE_TOLERANCE,
        )
