"""The routes that a view singles out on a front: the chosen one and the pinned ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from engine import Front, Strategy
from explorer.session.cache import kept_with_owner
from explorer.session.pins import PIN_LETTERS, Pin
from explorer.session.view import View
from explorer.text import quality, tradeoffs


class NamedRoute(NamedTuple):
    """A strategy as the charts and tables show it.

    Attributes:
        name: what to call it, in plain text.
        role: why it is shown, which gives it its colour: "chosen", a pin's letter, or in a comparison
            "a-priori", "adaptive" or "waiting".
        pin: the letter of its pin, if it has one.
    """

    strategy: Strategy
    name: str
    role: str
    pin: str = ""


@kept_with_owner
def _followed(front: Front, pins: Mapping[str, Pin]) -> dict[str, Strategy | None]:
    return {letter: pin.strategy(front) for letter, pin in sorted(pins.items())}


@dataclass(frozen=True)
class Selection:
    """What the page shows of a front, and what the report and the downloads hold.

    Attributes:
        index: the chosen point, if there is one.
        routes: the chosen route first, then the pinned ones. A route that is both comes once.
        pinned: the pinned routes, whether or not one of them is chosen.
        stranded: the letters of the pins that cannot be followed on this trip.
    """

    view: View
    front: Front
    index: int | None
    routes: tuple[NamedRoute, ...]
    pinned: tuple[NamedRoute, ...]
    stranded: tuple[str, ...]
    deadline: int

    @classmethod
    def of(cls, view: View, front: Front) -> Self:
        """Apply a view's choice and pins to a front that has points."""
        pinned = {
            letter: NamedRoute(strategy, f"Pin {letter}", letter, letter)
            for letter, strategy in _followed(front, dict(view.pins)).items()
            if strategy
        }
        stranded = tuple(sorted(view.pins.keys() - pinned.keys()))
        all_pinned = tuple(pinned.values())
        index, chosen = view.choice.pick(front), []
        if index is not None:
            strategy, name = front.points[index].strategy, f"{quality.noun(front).title()} {index + 1}"
            own = Pin.of(strategy) if pinned else None
            letter = next((letter for letter in pinned if view.pins[letter] == own), None)
            chosen = [
                pinned.pop(letter)._replace(name=f"{name}, pin {letter}")
                if letter
                else NamedRoute(strategy, name, "chosen")
            ]
        deadline = view.choice.deadline_on(front)
        return cls(view, front, index, (*chosen, *pinned.values()), all_pinned, stranded, deadline)

    @property
    def chosen(self) -> NamedRoute | None:
        """The chosen route."""
        return None if self.index is None else self.routes[0]

    def summary(self) -> tuple[str, str]:
        """A headline and a sentence on the choice, in plain text."""
        if self.index is not None:
            return tradeoffs.point_in_words(self.front, self.index), tradeoffs.against_neighbours(
                self.front, self.index
            )
        if self.view.choice.by == "budget":
            return tradeoffs.over_budget(self.front, self.view.choice.limited)
        return (
            f"No {quality.noun(self.front)} is chosen.",
            "The map shows which arcs the front relies on. Click a point to choose.",
        )

    def with_pin(self) -> View:
        """The view with the chosen route pinned under the first free letter."""
        free = [letter for letter in PIN_LETTERS if letter not in self.view.pins]
        if not (self.chosen and free):
            return self.view
        return replace(self.view, pins={**self.view.pins, free[0]: Pin.of(self.chosen.strategy)})
