"""A map of how many trips use each road."""

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from engine import Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import add_arcs, add_targets, base_map, without_ends
from explorer.figures.maps.framing import frame
from explorer.figures.maps.geometry import geometry
from explorer.text.directions import arc_label

_WIDTHS = (1.5, 3, 4.5, 6.5, 9)


def usage_map(network: Network, counts: ArrayLike) -> go.Figure:
    """The map, with each arc as wide as its number of trips. A city's opens on the arcs that have any."""
    trips, shape = np.asarray(counts), geometry(network)
    figure, used = without_ends(base_map(network, arrows=False)), np.flatnonzero(trips)
    if not len(used):
        return figure
    tops = np.unique(np.ceil(np.linspace(0, 1, len(_WIDTHS) + 1)[1:] ** 2 * trips.max())).astype(int)
    widths = _WIDTHS[len(tops) < len(_WIDTHS) :]
    for least, most, width in zip([1, *(tops[:-1] + 1)], tops, widths, strict=False):
        arcs = np.flatnonzero((least <= trips) & (trips <= most))
        name = (f"{least:,}–" if least < most else "") + text.count(int(most), "trip")
        if len(arcs):
            add_arcs(figure, network, arcs, theme.ROUTING["a-priori"], width, name=name)
    tips = [
        f"{text.plotly(arc_label(network, arc))}<br>{text.count(int(trips[arc]), 'trip')}"
        for arc in used.tolist()
    ]
    add_targets(figure, shape.middles[used], tips)
    if shape.is_city:
        frame(figure, network, shape.centres.only(used).points)
        figure.layout.uirevision = f"{figure.layout.uirevision} {hash(used.tobytes())}"
    return figure
