"""Routes and strategies, drawn over a base map."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from engine import Front, Network, Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import add_targets, base_map
from explorer.figures.maps.framing import open_on_trip
from explorer.figures.maps.geometry import geometry, shifted
from explorer.figures.maps.route_marks import decision_marks, flow_marks, path_marks
from explorer.figures.maps.route_offsets import lanes, lanes_beside, path_legs
from explorer.figures.marks import Mark, add_marks
from explorer.session.cache import kept_with_owner
from explorer.session.selected_routes import NamedRoute
from explorer.text import quality
from explorer.text.directions import arc_label, deciding_rules, rules_in_words

WIDTH = 4.5
"""Of a path that has the map to itself, in pixels. A strategy's surest arcs are `FLOW` times as wide."""
FLOW = 1.7
_MOST_NODES_FOR_ARROWS = 16


def trip_map(network: Network, origin: str, destination: str, arcs: Iterable[int] = ()) -> go.Figure:
    """The background for routes. A city's opens on the two ends, and on the `arcs` of the routes."""
    figure = base_map(network, origin, destination, arrows=len(network.nodes) <= _MOST_NODES_FOR_ARROWS)
    return open_on_trip(figure, network, origin, destination, arcs)


def arcs_of(*results: Front | Strategy) -> Iterator[int]:
    """The arcs that these fronts and strategies use. They are worked out only if they are read."""
    for result in results:
        yield from _arc_counts(result) if isinstance(result, Front) else result.arcs or result.arc_use()


def add_routes(figure: go.Figure, routes: Sequence[NamedRoute], *, beside: bool = False) -> None:
    """Draw routes in their lanes, and mark the first one's decision nodes and waits.

    A strategy that is no path has arcs as wide as they are likely. With `beside`, the routes leave the
    middle of each road, and the nodes, to a route that is drawn later.
    """
    if not routes:
        return
    network, width = routes[0].strategy.network, WIDTH if len(routes) == 1 and not beside else 0.8 * WIDTH
    shape, uses = geometry(network), [route.strategy.arcs or route.strategy.arc_use() for route in routes]
    for route, use, offsets in zip(
        routes, uses, (lanes_beside if beside else lanes)(network, uses), strict=True
    ):
        if isinstance(use, Mapping):
            lines = {arc: shifted(shape.track(arc), offsets[arc]) for arc in use}
            _add_named(figure, flow_marks(network, lines, use, theme.colour(route), FLOW * width), route.name)
            add_targets(figure, shape.middles[list(use)], use_tooltips(network, use))
        else:
            legs = path_legs(network, use, offsets)
            line, arrows = path_marks(network, legs, theme.colour(route), width)
            _add_named(
                figure, [line if shape.roomy else line | {"lines": [np.vstack(legs)]}, arrows], route.name
            )
    if not beside:
        first = routes[0].strategy
        marks = decision_marks(network, deciding_rules(first), theme.colour(routes[0]), rules_in_words(first))
        add_marks(figure, (mark | {"showlegend": True} for mark in marks))


def use_tooltips(network: Network, use: Mapping[int, float]) -> list[str]:
    """For each arc of a strategy, its name and how often it is used. One that loops can use an arc twice."""
    return [
        f"{text.plotly(arc_label(network, arc))}<br>Used {text.number(100 * share, 3)} times in 100 trips"
        for arc, share in use.items()
    ]


def add_arc_use(figure: go.Figure, front: Front) -> None:
    """Draw each arc as wide as the number of the front's routes that use it."""
    network, counts, total = front.network, _arc_counts(front), len(front.points)
    if not counts:
        return
    shape, shares = geometry(network), {arc: count / total for arc, count in counts.items()}
    marks = flow_marks(
        network, {arc: shape.track(arc) for arc in counts}, shares, theme.ROUTING[front.routing], 9
    )
    _add_named(
        figure, marks, f"Width: how many of the {total:,} {quality.noun(front, plural=True)} use the arc"
    )
    tips = [
        f"{text.plotly(arc_label(network, arc))}<br>Used by {count:,} of {total:,}"
        for arc, count in counts.items()
    ]
    add_targets(figure, shape.middles[list(counts)], tips)


@kept_with_owner
def _arc_counts(front: Front) -> Counter[int]:
    return Counter(arc for point in front.points for arc in point.arcs or point.strategy.arc_use())


def _add_named(figure: go.Figure, marks: list[Mark], name: str) -> None:
    """Add a route's lines and arrowheads. Its widest line stands for it in the legend."""
    *lines, arrows = marks
    named = (line | {"name": text.plotly(name), "showlegend": line is lines[-1]} for line in lines)
    add_marks(figure, [*named, arrows])
