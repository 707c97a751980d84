"""The background of a town's map: water, green, roads by class, names, a scale bar and the credit.

Its layers are traces with the `legendgroup` `STREETS`. The app and the report paint them on a canvas, and
follow the zoom with widths, names and the scale bar: see `streets.js`. `still` sets those for one view, so
that Plotly alone can draw the same map.
"""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from engine import Network
from explorer import text
from explorer.figures import theme
from explorer.figures.maps import names
from explorer.figures.maps.geometry import geometry, road_ranks
from explorer.figures.maps.label_sides import shown_names
from explorer.figures.maps.lines import Lines

STREETS = "streets"
ROADS, NAMES, JUNCTIONS, ENDS = "roads", "names", "junctions", "ends"
"""The `name` of the traces of roads; and of those with the names, the nodes and the two ends of the trip."""
LOCAL = "local"
"""The `name` of the trace of the streets that are no way through, and of its key."""
_FILLS = {
    "sea": theme.WATER,
    "wood": theme.WOOD,
    "park": theme.PARK,
    "sand": theme.AREA,
    "water": theme.WATER,
}
_STROKES = {
    "stream": {"color": theme.WATER, "width": 0.9},
    "river": {"color": theme.WATER, "width": 3},
    "railway": {"color": theme.RAILWAY, "width": 0.7},
    "closed": {"color": theme.ROADS[2], "width": 1, "dash": "dot"},
}
_ROAD_WIDTHS = (0.6, 1.0, 1.7, 2.3, 2.9)
"""In pixels at 8 metres a pixel, for each of `road_ranks`."""
_DETAIL_METRES = 0.7
_END_ROOM = 130, 30
"""In pixels: how far names keep from an end of the trip, sideways and in height. It has a label."""
_CORNER = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False}
_SMALL_PRINT = {"size": 11, "color": theme.MUTED, "shadow": theme.HALO}


def add_streets(figure: go.Figure, network: Network) -> None:
    """Add the layers. The last holds the nodes, as targets. A click on an arc is found by its place."""
    shape, ranks = geometry(network), road_ranks(network)
    if network.positions is not None:
        _add_scenery(figure, network)
    if not ranks.any():
        _add_layer(
            figure, shape.centres.only(shape.roads), line={"color": theme.ROAD, "width": 1}, name=ROADS
        )
    for rank in np.unique(ranks[shape.roads]) if ranks.any() else ():
        lines = shape.centres.only(shape.roads[ranks[shape.roads] == rank]).merged(
            _DETAIL_METRES / shape.metres
        )
        stroke = {"color": theme.ROADS[rank], "width": _ROAD_WIDTHS[rank]}
        _add_layer(figure, lines, line=stroke, name=ROADS)
    _add_restrictions(figure, network)
    rows, texts = names.names(network)
    facts = {"metres": shape.metres, "measured": network.geographic, "texts": texts}
    facts["styles"] = [{"color": own.colour, "font": _font(own)} for own in names.STYLES.values()]
    figure.add_scatter(customdata=rows.ravel(), meta=facts, name=NAMES, visible=False, legendgroup=STREETS)
    if note := _small_print(network):
        figure.add_annotation(text=text.plotly(note), font=_SMALL_PRINT, **_CORNER)
    x, y = shape.nodes.T.astype(np.float32)
    labels = np.array([text.plotly(name) for name in shown_names(network)], object)
    unseen = {"mode": "lines", "line": {"width": 0}, "showlegend": False, "legendgroup": STREETS}
    figure.add_scatter(x=x, y=y, hovertext=labels, hoverinfo="text", name=JUNCTIONS, **unseen)


def _add_restrictions(figure: go.Figure, network: Network) -> None:
    """Mark the streets that are no way through, which explains a detour. Nobody expects one by a driveway."""
    shape, keys = geometry(network), []
    local = np.array(sorted(network.bans.local if network.bans else ()), np.int64)
    local = local[road_ranks(network)[local] > 0]
    if len(local):
        once = np.unique(shape.centres.only(local).halfway()[0].round(7), axis=0, return_index=True)[1]
        lines = shape.centres.only(local[once]).merged(_DETAIL_METRES / shape.metres)
        _add_layer(
            figure, lines, line={"color": theme.NO_WAY_THROUGH, "width": 1.3, "dash": "dot"}, name=LOCAL
        )
        keys.append((theme.NO_WAY_THROUGH, "No way through"))
    if network.scenery and any(network.scenery.of_kind("closed")):
        keys.append((theme.MUTED, "Closed to this vehicle"))
    if keys:
        figure.add_annotation(
            text="  ".join(
                f'<span style="color: {colour}"><b>···</b></span> {name}' for colour, name in keys
            ),
            font={"size": 12},
            bgcolor=theme.translucent(theme.PAPER, 0.8),
            name=LOCAL,
            **_CORNER | {"y": 1},
        )


def _font(style: names.Style) -> dict[str, Any]:
    return {"size": style.size, "weight": style.weight, "style": style.slant}


def _small_print(network: Network) -> str:
    if network.positions is None:  # So many streets look like a true map.
        return "A schematic layout: the nodes have no positions."
    if network.scenery:
        return network.scenery.credit
    return "© OpenStreetMap contributors" if network.geographic and road_ranks(network).any() else ""


def _add_scenery(figure: go.Figure, network: Network) -> None:
    for kind in (*_FILLS, *_STROKES) if network.scenery else ():
        assert network.scenery
        parts = shapely.get_parts([feature.shape for feature in network.scenery.of_kind(kind)])
        if not len(parts):
            continue
        parts = shapely.transform(parts, geometry(network).project)
        if kind in _FILLS:  # A hole runs the other way round than its outline, and so stays empty.
            rings = Lines.of(shapely.get_rings(shapely.normalize(parts)))
            _add_layer(figure, rings, fill="toself", fillcolor=_FILLS[kind], line={"width": 0})
        else:
            _add_layer(figure, Lines.of(parts), line=_STROKES[kind])


def _add_layer(figure: go.Figure, lines: Lines, **trace: Any) -> None:
    figure.add_scatter(
        **lines.trace(), mode="lines", hoverinfo="skip", showlegend=False, legendgroup=STREETS, **trace
    )


def still(figure: go.Figure) -> go.Figure:
    """Give a figure of a set size the widths, names and scale bar of its opening view, in place."""
    held = next(figure.select_traces({"name": NAMES, "legendgroup": STREETS}), None)
    if held is None:
        return figure
    figure.data = [trace for trace in figure.data if trace is not held]
    facts, layout = held.meta, figure.layout
    ranges = np.array([layout.xaxis.range, layout.yaxis.range])
    room = np.array([layout.width, layout.height - layout.margin.t - layout.margin.b])
    pixel = float((np.ptp(ranges, axis=1) / room).max())
    scale = pixel * facts["metres"]
    for trace in figure.select_traces({"legendgroup": STREETS, "type": "scatter"}):
        trace.line.width *= min(max(math.sqrt(8 / scale), 0.35), 3.5)
    rows = np.reshape(held.customdata, (-1, 6))
    seen = (np.abs(rows[:, :2] - ranges.mean(axis=1)) < (room / 2 - (40, 20)) * pixel).all(axis=1)
    for ends in figure.select_traces({"name": ENDS}):
        for place in zip(ends.x, ends.y, strict=True):
            seen &= (np.abs(rows[:, :2] - place) > np.multiply(_END_ROOM, pixel)).any(axis=1)
    notes = list(layout.annotations)
    for x, y, _, angle, style, name in rows[seen & (rows[:, 2] == names.level(scale))].tolist():
        look = facts["styles"][int(style)]
        font = look["font"] | {"color": look["color"], "shadow": theme.HALO}
        words = text.plotly(facts["texts"][int(name)])
        notes.append({"x": x, "y": y, "text": words, "textangle": angle, "font": font, "showarrow": False})
    if facts["measured"]:
        power = 10 ** math.floor(math.log10(110 * scale))
        metres = max(step * power for step in (1, 2, 5) if step * power <= 110 * scale)
        left = ranges[0].mean() - (room[0] / 2 - 10) * pixel
        words = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        bar = {"x0": left, "x1": left + metres / facts["metres"], "y0": 0.015, "y1": 0.015, "yref": "paper"}
        label = {"text": words, "font": _SMALL_PRINT, "yanchor": "bottom"}
        figure.add_shape(type="line", line={"color": theme.MUTED, "width": 2}, label=label, **bar)
    return figure.update_layout(overwrite=True, annotations=notes)
