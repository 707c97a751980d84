"""A sketch of every point of a front: just enough of its strategy to draw its route and its arrivals."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine import Front, Strategy
from explorer.figures.arrivals import Arrivals
from explorer.figures.live.scene import Layer, Option
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.people import exposure_marks
from explorer.figures.maps.route_marks import decision_marks, flow_marks, path_marks
from explorer.figures.maps.routes import FLOW, WIDTH, use_tooltips
from explorer.figures.marks import Mark
from explorer.session.cache import kept_with_owner
from explorer.text.directions import deciding_rules, rules_in_words

_SECONDS = 5.0
_SECONDS_WHILE_GROWING = 0.2
_MOST_SKETCHES = 3000


@dataclass(frozen=True)
class Sketch:
    """A strategy's marks on a map, the chance that it uses each arc, and its arrivals."""

    route: list[Mark]
    use: Mapping[int, float]
    arrivals: Arrivals

    @classmethod
    def of(cls, strategy: Strategy, colour: str, path: Sequence[int] | None = None) -> "Sketch":
        """The sketch of a strategy. If it is known to be a `path` without waits, that saves time."""
        network, shape = strategy.network, geometry(strategy.network)
        arcs = path or strategy.arcs
        use = dict.fromkeys(arcs, 1.0) if arcs else strategy.arc_use()
        lines = {arc: shape.track(arc) for arc in use}
        if arcs:
            route = path_marks(network, list(lines.values()), colour, WIDTH)
        else:
            route = flow_marks(network, lines, use, colour, FLOW * WIDTH)
        if not path:
            route += decision_marks(network, deciding_rules(strategy), colour)
        return cls(route, use, Arrivals.of(strategy))


@kept_with_owner
def sketches(front: Front, colour: str) -> Mapping[int, Sketch]:
    """A point's index → its sketch. A very large or still growing front gets only an even sample."""
    seconds = _SECONDS_WHILE_GROWING if front.stopped == "running" else _SECONDS
    geometry(front.network)  # before the clock starts
    end, made = time.thread_time() + seconds, {}
    count = len(front.points)
    # The ends first, then every index that a high power of two divides: so each round halves the gaps.
    for index in sorted(
        range(count), key=lambda index: -(index & -index) if 0 < index < count - 1 else -count
    ):
        point = front.points[index]
        made[index] = Sketch.of(point.strategy, colour, None if front.waiting else point.arcs)
        if len(made) >= _MOST_SKETCHES or (len(made) > 1 and time.thread_time() > end):
            break
    return made


@dataclass(frozen=True)
class Look:
    """How a front's routes are drawn: on the map of this name, and in the chart named "arrivals"."""

    map: str
    colour: str
    bar_width: int
    opacity: float = 0.6

    def option(self, sketch: Sketch) -> Option:
        """The route and the arrivals of a sketch."""
        return Option(
            {
                self.map: sketch.route,
                "arrivals": [sketch.arrivals.histogram(self.colour, self.bar_width, self.opacity)],
            }
        )


@kept_with_owner
def routes_layer(front: Front, look: Look) -> Layer:
    """An option for each point, with its route and arrivals if it has a sketch."""
    made = sketches(front, look.colour)
    return Layer(
        [look.option(made[index]) if index in made else Option() for index in range(len(front.points))]
    )


def chosen_option(strategy: Strategy, look: Look, *, is_drawn: bool) -> Option:
    """What only a chosen route gets: tooltips and exposure, and its route and arrivals unless `is_drawn`."""
    network, words = strategy.network, rules_in_words(strategy)
    tips = exposure_marks(strategy, look.colour) + decision_marks(
        network, deciding_rules(strategy), look.colour, words
    )
    if not strategy.arcs:
        use = strategy.arc_use()
        x, y = geometry(network).middles[list(use)].T.round(4).tolist()
        tips.append(
            {
                "mode": "markers",
                "x": x,
                "y": y,
                "marker": {"size": 0},
                "hovertext": use_tooltips(network, use),
            }
        )
    if is_drawn:
        return Option({look.map: tips})
    marks = look.option(Sketch.of(strategy, look.colour)).marks
    return Option({**marks, look.map: [*marks[look.map], *tips]})
