"""The map of a network, on plain axes. Routes and colours are drawn over it."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike, NDArray
from plotly.colors import sample_colorscale

from engine import Network
from explorer import text
from explorer.figures import theme
from explorer.figures.cache import reused
from explorer.figures.maps.framing import frame, without_strays
from explorer.figures.maps.geometry import chained, geometry, joined, road_ranks, spots_along
from explorer.figures.maps.label_sides import (
    FEW_NODES,
    end_side,
    name_sides,
    names_fit_inside,
    shown_names,
)
from explorer.figures.maps.lines import Points
from explorer.figures.maps.streets import ENDS, ROADS, STREETS, add_streets
from explorer.text.directions import arc_label

_MOST_LABELS = 45
_MOST_ARROWS = 160
_MOST_MARKERS = 500
_MOST_LETTERS = 18
_SHADES = 12
_RIM = (0.09, 0.07)
NODE_LAYER = 5
"""The `zorder` of nodes and their names. Overlays lie below it unless they ask for more."""
NODES = "nodes"
"""The `name` of the trace that draws the nodes."""
END_LABELS = ("<b>From</b>", "<b>To</b>")


def base_map(
    network: Network,
    origin: str | None = None,
    destination: str | None = None,
    *,
    clickable: Collection[str] = (),
    arrows: bool = True,
) -> go.Figure:
    """Landmarks, arcs and nodes, with the end nodes marked; by default the network's own.

    `clickable` holds "node", "arc" or both. Without `arrows`, the arcs' directions are not shown,
    and a two-way road is one line.
    """
    ends = origin or network.origin, destination or network.destination
    if not geometry(network).is_city:
        return reused(_build, network, *ends, frozenset(clickable), arrows)
    figure = reused(_city, network)
    figure.data[-1].meta = next(iter(clickable), None)
    _add_ends(figure, network, None, *ends)
    return figure


def _blank(network: Network) -> go.Figure:
    """Axes that hold the whole network, with its landmarks."""
    shape = geometry(network)
    low, high = shape.nodes.min(axis=0) - _RIM, shape.nodes.max(axis=0) + _RIM
    figure = theme.new_figure(
        xaxis={"visible": False, "range": [low[0], high[0]]},
        yaxis={"visible": False, "range": [low[1], high[1]], "scaleanchor": "x"},
        margin={"l": 0, "r": 0, "t": 30, "b": 4},
        uirevision=f"map {hash(shape.nodes.tobytes())}",
    )
    _add_landmarks(figure, network)
    return figure


def _build(
    network: Network, origin: str, destination: str, clickable: Collection[str], arrows: bool
) -> go.Figure:
    shape, figure = geometry(network), _blank(network)
    lines = shape.lines.trace() if arrows or "arc" in clickable else joined(chained(shape.centres))
    stroke = {"color": theme.ROAD, "width": 1.6 if shape.spacing > 0.06 else 1.0, "simplify": False}
    figure.add_scatter(**lines, mode="lines", line=stroke, hoverinfo="skip", showlegend=False)
    if arrows and network.arc_count <= _MOST_ARROWS:
        add_arrows(figure, shape.middles, shape.angles, theme.ROAD, 14 if shape.roomy else 7)
    if "arc" in clickable:
        spots = [spots_along(line) for line in shape.lines]
        arcs = np.repeat(np.arange(network.arc_count), list(map(len, spots)))
        labels = [text.plotly(arc_label(network, arc)) for arc in range(network.arc_count)]
        add_targets(figure, np.concatenate(spots), [labels[arc] for arc in arcs], "arc", arcs)
    sides = name_sides(network) if len(network.nodes) <= _MOST_LABELS else None
    _add_nodes(figure, network, sides, "node" if "node" in clickable else None)
    _add_ends(figure, network, sides, origin, destination)
    return figure


def _city(network: Network) -> go.Figure:
    figure = (
        _blank(network).update_traces(opacity=0.5).update_layout(dragmode="pan", legend_traceorder="normal")
    )
    frame(figure, network, without_strays(geometry(network).nodes))
    add_streets(figure, network)
    return figure


def without_ends(figure: go.Figure) -> go.Figure:
    """A base map that marks no trip."""
    figure.data = [trace for trace in figure.data if trace.name != ENDS]
    return figure


def add_arcs(
    figure: go.Figure, network: Network, arcs: ArrayLike, colour: str, width: float, **trace: Any
) -> None:
    """Draw arcs in one colour and width. `trace` holds further settings of the Plotly trace."""
    settings = {"mode": "lines", "hoverinfo": "skip", "showlegend": "name" in trace} | trace
    shape = geometry(network)
    lines = shape.lines.only(arcs)
    if shape.is_city and "legendgroup" not in trace and len(lines):  # Short wide pieces would look hatched.
        lines = shape.centres.only(arcs).merged()
    figure.add_scatter(**lines.trace(), line={"color": colour, "width": width}, **settings)


def add_arrows(
    figure: go.Figure, places: Points, angles: NDArray[np.float64], colour: str, size: Any
) -> None:
    """Draw arrowheads, turned by so many degrees clockwise from up."""
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="markers",
        marker={
            "symbol": "arrow-wide",
            "angle": angles,
            "size": np.multiply(size, 0.8),
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
        },
        hoverinfo="skip",
        showlegend=False,
    )


def add_targets(
    figure: go.Figure, places: Points, labels: Sequence[str], kind: str | None = None, ids: Any = None
) -> None:
    """Unseen spots with tooltips. With a `kind` they can be clicked, and give their id or else their row."""
    # The vertices of a line of no width answer to the mouse as markers do, and cost the browser nothing.
    figure.add_scatter(
        x=places[:, 0],
        y=places[:, 1],
        mode="lines",
        line={"width": 0},
        hovertext=np.array(labels, object),
        hoverinfo="text",
        meta=kind,
        customdata=np.arange(len(places)) if ids is None else np.asarray(ids),
        showlegend=False,
    )


def colour_arcs(
    figure: go.Figure,
    network: Network,
    values: NDArray[np.float64],
    title: str,
    limits: tuple[float, float] | None = None,
) -> None:
    """Colour each arc by its value, with a colour bar. NaN leaves an arc grey. `title` is plain text."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return
    low, high = limits or (float(values[known].min()), float(values[known].max()))
    shades = np.clip((values[known] - low) / ((high - low) or 1.0) * _SHADES, 0, _SHADES - 1).astype(int)
    colours = sample_colorscale(theme.RAMP, _SHADES)
    shape = geometry(network)
    width = 1.2 if shape.is_city else float(np.clip(30 * shape.spacing, 1.6, 4))
    group = STREETS if shape.is_city else None
    if shape.is_city and not road_ranks(network).any():  # Hairlines under the colours would only take time.
        grey = shape.lines.only(np.flatnonzero(~np.isfinite(values))).trace()
        figure.update_traces(grey, selector={"name": ROADS, "legendgroup": STREETS})
    figure.update_traces(textfont={"color": theme.INK, "shadow": theme.WIDE_HALO}, selector={"name": NODES})
    for shade in np.unique(shades):
        add_arcs(figure, network, known[shades == shade], colours[shade], width, legendgroup=group)
    bar = {
        "title": {"text": text.plotly(title), "side": "right", "font": {"size": 14}},
        "thickness": 10,
        "len": 0.8,
        "outlinewidth": 0,
    }
    figure.add_scatter(
        x=[None],
        y=[None],
        mode="markers",
        marker={
            "color": [low],
            "cmin": low,
            "cmax": high if high > low else low + 1,
            "colorscale": colours,
            "colorbar": bar,
        },
        hoverinfo="skip",
        showlegend=False,
    )


def _add_landmarks(figure: go.Figure, network: Network) -> None:
    if network.positions is None:
        return
    for landmark in sorted(network.landmarks, key=lambda landmark: landmark.kind):
        outline, water = geometry(network).project(landmark.points), landmark.kind == "water"
        figure.add_scatter(
            x=outline[:, 0],
            y=outline[:, 1],
            mode="lines",
            line={"color": theme.WATER, "width": 13, "shape": "spline"} if water else {"width": 0},
            fill=None if water else "toself",
            fillcolor=theme.AREA,
            name=text.plotly(landmark.name),
            hoverinfo="name",
            hoverlabel={"namelength": -1},
            hoveron="points" if water else "fills",
            showlegend=False,
        )


def _add_nodes(figure: go.Figure, network: Network, sides: list[str] | None, kind: str | None) -> None:
    shape, names = geometry(network), [text.plotly(name) for name in shown_names(network)]
    add_targets(figure, shape.nodes, names, kind)
    if len(names) > _MOST_MARKERS:
        return
    labelled = sides is not None
    few, inside = len(names) <= FEW_NODES, names_fit_inside(network)
    size = 24 if inside else float(np.clip(55 * shape.spacing, 2.5, 10 if few else 7))
    figure.add_scatter(
        x=shape.nodes[:, 0],
        y=shape.nodes[:, 1],
        mode="markers+text" if labelled else "markers",
        marker={"size": size, "color": theme.PAPER, "line": {"color": theme.MUTED, "width": 1.2}}
        if size > 5
        else {"size": size, "color": theme.ROAD},
        name=NODES,
        text=names if labelled else None,
        textposition=sides,
        cliponaxis=False,
        textfont={"size": 14, "shadow": theme.HALO}
        if few
        else {"size": 11, "color": theme.MUTED, "shadow": theme.HALO},
        hoverinfo="skip",
        showlegend=False,
        zorder=NODE_LAYER if size > 5 else 0,
    )


def _short(label: str) -> str:
    """Of a crossing that is too long for the map, the first street."""
    return label if len(label) <= _MOST_LETTERS else label.partition(" & ")[0]


def _add_ends(
    figure: go.Figure, network: Network, sides: list[str] | None, origin: str, destination: str
) -> None:
    nodes = [network.node_index(origin), network.node_index(destination)]
    ends = geometry(network).nodes[nodes]
    inside, named = names_fit_inside(network), sides is not None
    labels = [
        label if named else f"{label} {text.plotly(_short(network.node_label(name)))}"
        for label, name in zip(END_LABELS, (origin, destination), strict=True)
    ]
    figure.add_scatter(
        x=ends[:, 0],
        y=ends[:, 1],
        mode="markers+text",
        marker={
            "size": 26 if inside else 12,
            "color": theme.INK,
            "symbol": "circle-open" if inside else ["circle", "square"],
            "line": {"width": 2.5 if inside else 1.5, "color": theme.PAPER},
        },
        name=ENDS,
        text=labels,
        textposition=["top center"] * 2
        if geometry(network).is_city
        else [end_side(network, node, sides[node] if sides else None) for node in nodes],
        textfont={"size": 13, "shadow": theme.HALO},
        hoverinfo="skip",
        showlegend=False,
        zorder=NODE_LAYER,
    )
