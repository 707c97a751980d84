"""The routes that a view singles out on a front: the chosen one and the pinned ones."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from engine import TOLERANCE, Front, Network, Strategy, distinct_routes
from explorer.session.cache import kept_with_owner
from explorer.session.pins import PIN_LETTERS, Pin
from explorer.session.solve_settings import Settings
from explorer.session.view import View
from explorer.text import quality, tradeoffs
from explorer.text.units import values_in_words

_FEW = 8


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
def _followed(front: Front, network: Network, pins: Mapping[str, Pin]) -> dict[str, Strategy | None]:
    return {letter: pin.strategy(network, front) for letter, pin in sorted(pins.items())}


@kept_with_owner
def _held(front: Front, network: Network, settings: Settings, pin: Pin) -> tuple[Strategy | None, int | None]:
    """A held route on the front's trip, and the index of its point if it is one of the front's own."""
    if (strategy := pin.strategy(network, front)) is None:
        return None, None
    values = [strategy.value(criterion) for criterion in front.criteria]
    alike = np.flatnonzero(np.isclose(front.values, values, rtol=1e3 * TOLERANCE).all(axis=1)).tolist()
    return strategy, next((at for at in alike if Pin.of(front.points[at].strategy, settings) == pin), None)


@kept_with_owner
def _strategy(front: Front, index: int) -> Strategy:
    return front.points[index].strategy


@kept_with_owner
def main_routes(front: Front) -> tuple[int, ...]:
    """Of many paths on modelled roads, the indices of the few that really differ. Else there are none."""
    if not front.network.modelled or len(front.points) <= _FEW or not all(own.arcs for own in front.points):
        return ()
    main = distinct_routes(front)
    return tuple(main) if len(main) > 1 else ()


@dataclass(frozen=True)
class Selection:
    """The one record of what is chosen. The charts, the sentences, Pin and every download read it alone.

    Attributes:
        chosen: the chosen route, if there is one, and `route` the same as a pin.
        index: its point. None if there is no chosen route, or if that is a held one off the front.
        pinned: the pinned routes, whether or not one of them is chosen.
        stranded: the letters of the pins that cannot be followed on this trip.
    """

    view: View
    front: Front
    chosen: NamedRoute | None
    route: Pin | None
    index: int | None
    pinned: tuple[NamedRoute, ...]
    stranded: tuple[str, ...]
    deadline: int

    @classmethod
    def of(cls, view: View, front: Front) -> Self:
        """Apply a view's choice and pins to a front that has points."""
        followed, choice = _followed(front, view.network, dict(view.pins)), view.choice
        pinned = {
            letter: NamedRoute(strategy, f"Pin {letter}", letter, letter)
            for letter, strategy in followed.items()
            if strategy
        }
        route, chosen = choice.held, None
        strategy, index = _held(front, view.network, view.settings, route) if route else (None, None)
        if strategy is None:
            index = choice.pick(front)
            strategy = None if index is None else _strategy(front, index)
            route = Pin.of(strategy, view.settings) if strategy else None
        if strategy:
            noun = quality.noun(front)
            kept = f"{'Advised' if choice.advised else 'Chosen'} {noun}"
            chosen = NamedRoute(strategy, kept if index is None else f"{noun.title()} {index + 1}", "chosen")
            if letter := next((letter for letter in pinned if view.pins[letter] == route), None):
                chosen = pinned[letter]._replace(name=f"{chosen.name}, pin {letter}")
        stranded = tuple(sorted(view.pins.keys() - pinned.keys()))
        deadline = choice.deadline_on(front)
        return cls(view, front, chosen, route, index, tuple(pinned.values()), stranded, deadline)

    @property
    def routes(self) -> tuple[NamedRoute, ...]:
        """The chosen route first, then the pinned ones. A route that is both comes once."""
        if self.chosen is None:
            return self.pinned
        return self.chosen, *(route for route in self.pinned if route.pin != self.chosen.pin)

    @property
    def main(self) -> tuple[int, ...]:
        """The points to show first, if not all."""
        return () if self.view.all_routes else main_routes(self.front)

    @property
    def off_the_front(self) -> tuple[NamedRoute, ...]:
        """The routes that a chart must hold besides the front's own: the pins, and a held one."""
        return self.routes if self.index is None else self.pinned

    @property
    def rule(self) -> str:
        """What chose the route: the choice's `by`; or else "advice", or "held" if the rule picks another."""
        choice = self.view.choice
        if choice.held is None or choice.held != self.route:
            return choice.by
        if choice.advised:
            return "advice"
        return choice.by if self.index is not None and self.index == choice.pick(self.front) else "held"

    def summary(self) -> tuple[str, str]:
        """A headline and a sentence on the choice, in plain text."""
        front = self.front
        if self.index is not None:
            return tradeoffs.point_in_words(front, self.index), tradeoffs.against_neighbours(
                front, self.index
            )
        if self.chosen:
            values = values_in_words(front, map(self.chosen.strategy.value, front.criteria))
            return f"{self.chosen.name}: {values}.", "It is none of this front's points."
        if self.view.choice.by == "budget":
            return tradeoffs.over_budget(front, self.view.choice.limited)
        return (
            f"No {quality.noun(front)} is chosen.",
            "The map shows which arcs the front relies on. Click a point to choose.",
        )

    def pins_with_chosen(self) -> Mapping[str, Pin]:
        """The view's pins, with the chosen route under the first free letter unless it has one."""
        pins = self.view.pins
        free = [letter for letter in PIN_LETTERS if letter not in pins]
        return (
            {**pins, free[0]: self.route} if self.route and free and self.route not in pins.values() else pins
        )

    def view_to_save(self) -> View:
        """The view that holds the chosen route, since another search may not find the same front."""
        return replace(self.view, choice=replace(self.view.choice, held=self.route))
