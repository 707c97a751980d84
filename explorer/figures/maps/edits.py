"""The arcs that an edit has closed or changed, marked on a map."""

import plotly.graph_objects as go

from engine import Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import NODE_LAYER
from explorer.figures.maps.geometry import geometry
from explorer.session.cache import kept_with_owner
from explorer.session.diff import ArcChange, changed_arcs


def add_edits(figure: go.Figure, network: Network, before: Network) -> None:
    """Put a cross on each closed arc and a star on each other one that differs, with what happened to it."""
    for closed, name, symbol in ((True, "Closed", "x"), (False, "Edited", "star")):
        marked = {
            own.arc: own for own in _changes(network, before) if own.arc is not None and own.closed == closed
        }
        if marked:
            places = geometry(network).middles[list(marked)]
            figure.add_scatter(
                x=places[:, 0],
                y=places[:, 1],
                mode="markers",
                marker={
                    "symbol": symbol,
                    "size": 14 if len(marked) < 20 else 7,
                    "color": theme.INK,
                    "line": {"color": theme.PAPER, "width": 1},
                },
                name=name,
                hovertext=[text.plotly(f"{own.label}: {own.words}") for own in marked.values()],
                hoverinfo="text",
                zorder=NODE_LAYER + 1,
            )


@kept_with_owner
def _changes(network: Network, before: Network) -> list[ArcChange]:
    return changed_arcs(before, network)
