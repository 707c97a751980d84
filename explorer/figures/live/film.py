"""A film of where travellers may be at each time: dots on their maps, and a cursor over their arrivals."""

import math
from collections.abc import Mapping

from engine import Strategy
from explorer.figures import theme
from explorer.figures.live.scene import Option
from explorer.figures.maps.base_map import NODE_LAYER
from explorer.figures.maps.geometry import geometry
from explorer.figures.marks import EDGE, Mark
from explorer.session.selected_routes import NamedRoute
from explorer.text.units import moment

DOT = 21
"""The diameter, in pixels, of a traveller who is in one place for certain."""
_MOST_FRAMES = 120
_UNSEEN = 0.002


def film(routes: Mapping[str, NamedRoute]) -> list[Option]:
    """An option for each moment from departure to arrival, with a text for the slot "film".

    `routes` maps the name of a map to the route on it.
    """
    first = next(iter(routes.values())).strategy
    arrivals = [route.strategy.arrivals() for route in routes.values()]
    peaks = [max(own.values()) for own in arrivals]
    end = max(
        time for own, peak in zip(arrivals, peaks, strict=True) for time in own if own[time] >= 1e-4 * peak
    )
    options = []
    for time in [*range(first.departure, end, math.ceil((end - first.departure) / _MOST_FRAMES)), end]:
        cursor = {
            "mode": "lines",
            "x": [time, time],
            "y": [0, EDGE],
            "line": {"color": theme.CHOSEN, "width": 2},
        }
        marks = {name: [_whereabouts(route.strategy, time)] for name, route in routes.items()}
        shares = (sum(share for at, share in own.items() if at <= time) for own in arrivals)
        caption = (
            f"Arrived by {moment(first.network, time)}: {' and '.join(f'{share:.0%}' for share in shares)}"
        )
        options.append(Option(marks | {"arrivals": [cursor]}, {"film": caption}))
    return options


def _whereabouts(strategy: Strategy, time: int) -> Mark:
    """A dot for each node and arc, with an area for the chance of being there."""
    network, shape = strategy.network, geometry(strategy.network)
    at_nodes, on_arcs = strategy.whereabouts(time)
    spots = [(shape.nodes[network.node_index(node)], share) for node, share in at_nodes.items()]
    spots += [(shape.middles[arc], share) for arc, share in on_arcs.items()]
    seen = [(place.round(5).tolist(), share) for place, share in spots if share >= _UNSEEN]
    sizes = [round(DOT * math.sqrt(share), 1) for _, share in seen]
    return {
        "mode": "markers",
        "x": [x for (x, _), _ in seen],
        "y": [y for (_, y), _ in seen],
        "marker": {
            "size": sizes,
            "color": theme.CHOSEN,
            "opacity": 0.6,
            "line": {"color": theme.PAPER, "width": 1},
        },
        "zorder": NODE_LAYER + 2,
    }
