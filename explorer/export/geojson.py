"""Routes as GeoJSON (RFC 7946), for networks whose nodes have geographic positions."""

import itertools
import json
import math
from collections.abc import Sequence
from typing import Any

from engine import Criterion, InputError, Network
from explorer.export.tables import rounded
from explorer.figures import theme
from explorer.session.selected_routes import NamedRoute
from explorer.text.units import Measure

FORMAT_VERSION = 1


def routes_geojson(routes: Sequence[NamedRoute]) -> str:
    """A line for each path. A strategy that is no path gives one for each arc, with its probability."""
    features = []
    for route in routes:
        strategy, network = route.strategy, route.strategy.network
        units = [Measure.of(network, criterion) for criterion in Criterion.all_for(network)]
        properties = {
            "route": route.name,
            "stroke": theme.colour(route),
            "departure": network.time_label(strategy.departure),
        }
        values = {unit.title: rounded(strategy.value(unit.criterion) * unit.scale) for unit in units}
        parts = (
            {strategy.arcs: 1.0} if strategy.arcs else {(arc,): p for arc, p in strategy.arc_use().items()}
        )
        features += [
            _feature(network, arcs, properties | values | {"probability": rounded(p)})
            for arcs, p in parts.items()
        ]
    collection = {"type": "FeatureCollection", "version": FORMAT_VERSION, "features": features}
    return json.dumps(collection, ensure_ascii=False)


def _feature(network: Network, arcs: Sequence[int], properties: dict[str, Any]) -> dict[str, Any]:
    if network.positions is None or not network.geographic or (abs(network.positions) > (360, 90)).any():
        raise InputError("GeoJSON needs nodes with a longitude and a latitude, in degrees.")
    line = [network.positions[network.tails[arcs[0]]].tolist()]
    for arc in arcs:
        line += [
            *(network.arc_shapes[arc] if network.arc_shapes else ()),
            network.positions[network.heads[arc]].tolist(),
        ]
    nodes = [network.arc_ends(arcs[0])[0], *(network.arc_ends(arc)[1] for arc in arcs)]
    parts = _cut_at_antimeridian(line)
    geometry: dict[str, Any] = {"type": "MultiLineString", "coordinates": parts}
    if len(parts) == 1:
        geometry = {"type": "LineString", "coordinates": parts[0]}
    return {"type": "Feature", "geometry": geometry, "properties": properties | {"nodes": nodes}}


def _cut_at_antimeridian(line: Sequence[Sequence[float]]) -> list[list[list[float]]]:
    """A line with longitudes from -180 to 180, in parts that do not cross from one end to the other."""
    points = [[x if abs(x) <= 180 else x - math.copysign(360, x), y] for x, y in line]
    parts = [points[:1]]
    for (last_x, last_y), (x, y) in itertools.pairwise(points):
        if abs(x - last_x) > 180:
            edge, width = math.copysign(180, last_x), 360 - abs(x - last_x)
            crossing = last_y + (y - last_y) * abs(edge - last_x) / width if width else y
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([x, y])
    return parts
