"""A map that shares its row with other charts, and so has no room for every name."""

from collections.abc import Iterable

import plotly.graph_objects as go

from engine import Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import END_LABELS, NODE_LAYER, NODES
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.label_sides import FEW_NODES
from explorer.figures.maps.streets import ENDS, LOCAL
from explorer.figures.marks import Mark

_MOST_NAMES = 12


def small_map(figure: go.Figure, network: Network) -> go.Figure:
    """Fit a base map to a small space, in place. Many nodes lose their names; see `node_names`."""
    if not geometry(network).is_city:
        for axis in (figure.layout.xaxis, figure.layout.yaxis):
            axis.range = [axis.range[0] - 0.05, axis.range[1] + 0.05]
    figure.update_annotations(visible=False, selector={"name": LOCAL})
    if len(network.nodes) <= FEW_NODES:
        return figure
    figure.update_traces(mode="markers", selector={"name": NODES})
    # The controls name the two ends, and a long name would be cut off at the edge.
    for trace in figure.select_traces({"name": ENDS}):
        trace.text = END_LABELS
        if not geometry(network).is_city:
            trace.textposition = ["top center" if y > 0.5 else "bottom center" for y in trace.y]
    return figure


def node_names(network: Network, wanted: Iterable[str]) -> list[Mark]:
    """For a small map: the names of these nodes. Of two that would overlap, the earlier stays."""
    if len(network.nodes) <= FEW_NODES or geometry(network).is_city:
        return []
    nodes = list(wanted)[:_MOST_NAMES]
    named = list(map(network.node_label, nodes))
    x, y = geometry(network).nodes[list(map(network.node_index, nodes))].T.tolist()
    mark = {
        "x": x,
        "y": y,
        "mode": "markers+text",
        "marker": {"size": 7, "opacity": 0},
        "text": [text.plotly(node) for node in named],
        "textposition": ["top center" if len(node) > 3 else "top right" for node in named],
        "textfont": {"size": 12, "shadow": theme.HALO},
        "zorder": NODE_LAYER + 1,
        "apart": True,
    }
    return [mark]
