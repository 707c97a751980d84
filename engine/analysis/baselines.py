"""A network as a plain graph, on which a heuristic of one's own takes a few lines."""

from typing import TYPE_CHECKING

import numpy as np

from engine.model.network import Network
from engine.model.trip import Trip

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(network: Network, time: int | None = None) -> "nx.MultiDiGraph[str]":
    """The arcs that are open at a step, by default the network's departure, with their means at that step.

    An edge's key is the arc's index. Its attributes are named like the criteria: "MET" is its mean travel
    time in steps, and "MEC:toll" its cost "toll". A node that no route may pass through has `terminal=True`.
    """
    import networkx as nx  # slow to import, and seldom needed

    trip = Trip.of(network, departure=time)
    legs, costs = trip.network.legs[:, trip.departure], trip.network.costs[:, :, trip.departure]
    names = ["MET", *(f"MEC:{name}" for name in network.cost_names)]
    means = np.vstack([network.distributions.mean[legs], costs]).T.tolist()
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"terminal": node in network.terminals}) for node in network.nodes)
    for arc in np.flatnonzero(legs >= 0).tolist():
        graph.add_edge(*network.arc_ends(arc), arc, **dict(zip(names, means[arc], strict=True)))
    return graph
