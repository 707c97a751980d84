"""People on a town's map: where they are at an hour, and where a route passes them."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go
import shapely

from engine import Network, Strategy
from explorer import text
from explorer.figures import theme
from explorer.figures.maps.base_map import NODE_LAYER
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.lines import Lines
from explorer.figures.maps.streets import STREETS
from explorer.figures.marks import Mark
from explorer.text.sites import sites_near
from explorer.text.turns import distance
from explorer.text.units import moment

_EXPOSURE = "exposure"
_MOST_CELLS = 500
"""Along the longer side of the layer."""
_DENSEST, _UNKNOWN, _BAND = 0.55, 0.2, 0.26
"""The opacity of the densest people, of land without a count, and of the band along a route."""
_WIDEST = 0.035
"""Half the band's greatest width, as a share of the route's extent."""
_SITES = {
    "School": (("school", "kindergarten"), {"symbol": "diamond", "size": 7, "color": theme.SCHOOL}),
    "Hospital": (("hospital",), {"symbol": "cross", "size": 10, "color": theme.HOSPITAL}),
}
_RIM = {"line": {"color": theme.PAPER, "width": 1}}


def add_people(figure: go.Figure, network: Network, departure: int, *, explained: bool = True) -> None:
    """Lay the people at this time under a street map, if there are any.

    A caption names the layer. If `explained`, the legend tells of `exposure_marks`.
    """
    people, shape = network.people, geometry(network)
    if people is None or not _has_exposure(network):
        return
    clock = network.clock
    seconds = clock.start_seconds + departure * clock.step_seconds if clock else 0
    # One scale for day and night, so that a change of the hour shows.
    most = _softened(np.nan_to_num(np.fmax(people.day, people.night)))
    top = np.quantile(most[most > 0], 0.97) if (most > 0).any() else 1
    density = _softened(np.nan_to_num(people.at(seconds)))
    box, key = shape.project(people.box), ""
    _add_shade(figure, box, np.minimum(density / top, 1) ** 0.75, theme.PEOPLE, _DENSEST)
    # A layer's unknown land counts as densely peopled, so it must not look empty.
    if not people.estimated and (unknown := np.isnan(people.night)).any():
        _add_shade(figure, box, _softened(unknown.astype(float)), theme.MUTED, _UNKNOWN)
        key = f' <span style="color: {theme.ROAD}">■</span> Unknown'
    varies = not np.array_equal(people.day, people.night, equal_nan=True)
    hour = f" at {moment(network, departure)}" * varies
    figure.add_annotation(
        text=f'<span style="color: {theme.PEOPLE}">■</span> People{hour}{", estimated" * people.estimated}'
        + key,
        font={"size": 12},
        bgcolor=theme.translucent(theme.PAPER, 0.8),
        xref="paper",
        yref="paper",
        x=0,
        y=1,
        showarrow=False,
    )
    if not explained:
        return
    keys = {"Exposure": {"symbol": "square", "size": 13, "color": theme.translucent(theme.CHOSEN, _BAND)}}
    kinds = {site.kind for site in people.sites}
    keys |= {name: marker for name, (own, marker) in _SITES.items() if kinds.intersection(own)}
    for name, marker in keys.items():
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=name, legendrank=1100)


def _add_shade(figure: go.Figure, box: np.ndarray, shares: np.ndarray, colour: str, opacity: float) -> None:
    """Tint a box, given by two corners, with a grid of shares from 0 to 1."""
    near, far = box
    dx, dy = (far - near) / shares.shape[::-1]
    figure.add_heatmap(
        z=np.rint(255 * shares).astype(np.uint8),
        x0=near[0] + dx / 2,
        y0=near[1] + dy / 2,
        dx=dx,
        dy=dy,
        zmin=0,
        zmax=255,
        zsmooth="best",
        colorscale=[[0, theme.translucent(colour, 0)], [1, theme.translucent(colour, opacity)]],
        showscale=False,
        hoverinfo="skip",
        legendgroup=STREETS,
    )


def exposure_marks(strategy: Strategy, colour: str) -> list[Mark]:
    """A band that is as wide as the people exposed for each metre, and the schools and hospitals in reach."""
    network, shape = strategy.network, geometry(strategy.network)
    if network.people is None or not _has_exposure(network):
        return []
    exposed, costs = defaultdict[int, float](float), network.cost_index(_EXPOSURE)
    for rule in strategy.rules():
        if rule.arc is not None:
            exposed[rule.arc] += (
                rule.probability * network.costs[costs, rule.arc, (rule.first + rule.last) // 2]
            )
    lines = shape.centres.only(list(exposed)).shapes()
    rates = np.array(list(exposed.values())) / shape.kilometres[list(exposed)]
    marks: list[Mark] = []
    if rates.any():
        widest = _WIDEST * shape.scale(exposed)
        band = shapely.union_all(shapely.buffer(lines, widest * rates / rates.max(), quad_segs=4))
        band = band.buffer(widest / 3).buffer(-widest / 3).simplify(widest / 40).normalize()
        rings = list(Lines.of(shapely.get_rings(shapely.get_parts(band))))
        fill = {"fill": "toself", "fillcolor": theme.translucent(colour, _BAND), "line": {"width": 0}}
        marks.append({"mode": "lines", "lines": rings, **fill})
    return [*marks, *_site_marks(strategy)]


def _site_marks(strategy: Strategy) -> Iterator[Mark]:
    near = sites_near(strategy)
    for kinds, marker in _SITES.values():
        if sites := [site for site in near if site.kind.lower() in kinds]:
            x, y = geometry(strategy.network).project([site.place for site in sites]).T.round(6).tolist()
            tips = [text.plotly(f"{site.name}, {distance(site.metres)} from the route") for site in sites]
            look = {"marker": marker | _RIM, "zorder": NODE_LAYER - 1}
            yield {"mode": "markers", "x": x, "y": y, "hovertext": tips, **look}


def _has_exposure(network: Network) -> bool:
    """An edit may have removed the cost."""
    return geometry(network).is_city and network.geographic and _EXPOSURE in network.cost_names


def _softened(grid: np.ndarray) -> np.ndarray:
    """A grid of at most `_MOST_CELLS` a side, in which each cell is blended with its neighbours."""
    size = math.ceil(max(grid.shape) / _MOST_CELLS)
    for _ in range(2):  # the rows, and then the columns
        cuts = np.linspace(0, len(grid), math.ceil(len(grid) / size), endpoint=False).astype(int)
        grid = np.add.reduceat(grid, cuts) / np.diff(cuts, append=len(grid))[:, None]
        padded = np.pad(grid, ((1, 1), (0, 0)), "edge")
        grid = ((padded[:-2] + 2 * grid + padded[2:]) / 4).T
    return grid
