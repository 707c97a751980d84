"""Any NetworkX graph, and GraphML as OSMnx saves it."""

import math
import re
import statistics
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.format import Format
from engine.formats.roads import osm
from engine.formats.roads.assembly import assemble
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import RoadMap, Shape, duration, looks_geographic
from engine.formats.source import Source
from engine.model.limits import check_size
from engine.model.network import Network

Graph: TypeAlias = "nx.Graph[Any]"
_UNITS = {"_s": 1, "_sec": 1, "_seconds": 1, "_min": 60, "_minutes": 60, "_h": 3600, "_hours": 3600}
_TIMES = {
    name + ending: seconds
    for name, bare in (("travel_time", 1), ("free_flow_time", 60), ("time", 60), ("duration", 60))
    for ending, seconds in {"": bare, **_UNITS}.items()
}
"""Attribute → the seconds in its unit."""
_LENGTHS = {
    "length": 1,
    "length_m": 1,
    "distance": 1,
    "distance_m": 1,
    "length_km": 1000,
    "distance_km": 1000,
}
"""Attribute → the metres in its unit."""
_SPEEDS = ("speed_kph", "speed", "maxspeed")
_IDENTIFIER = re.compile(
    r"(osm|f|object|way|edge|link)?id|.*_(id|original|date)|osmid_.*|key|ref|name|u|v|from|to|index|.*:.*"
)
_NOT_ADDITIVE = re.compile(
    r"(max|min|est_).*|.*speed.*|.*lanes|.*type|width|bearing|ele|incline|capacity|layer|level|highway|oneway|reversed"
)
_EARTH_METRES = 6_371_009
_LIMIT = 2**29


class _Arc(NamedTuple):
    tail: int
    head: int
    label: str
    data: dict[str, Any]


def read(source: Source, model: RoadModel | None, _companions: Sequence[Source]) -> Network:
    """Read a GraphML file."""
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", source.read_text(_LIMIT))
    try:
        # NetworkX's parser expands entities, so a file that could define any goes through a safe one first.
        if "<!DOCTYPE" in text:
            ElementTree.fromstring(text)
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(text, edge_key_type=str, force_multigraph=True)
    except DefusedXmlException:
        raise source.error("XML entity definitions are not allowed. Remove the <!DOCTYPE>.") from None
    except ParseError as error:
        raise source.error(f"the XML is malformed or cut short ({error}).") from None
    except (nx.NetworkXError, AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise source.error(f"this is not valid GraphML ({error}).") from None
    try:
        return from_graph(graph, model, source.stem)
    except InputError as error:
        raise InputError(str(source.error(problem)) for problem in error.problems) from None


def from_graph(graph: Graph, model: object = None, name: str = "") -> Network:
    """Apply the road model to a graph. An undirected edge gives an arc each way, and loops are dropped."""
    model = RoadModel() if model is None else model
    if not isinstance(model, RoadModel):
        raise InputError(f"A graph takes a RoadModel as its options, not {type(model).__name__}.")
    check_size(len(graph), graph.number_of_edges(), 1, 0)
    arcs = _arcs(graph)
    positions, geographic = _positions(graph)
    attributes, notes = _attributes(arcs)
    if not attributes.keys() & _LENGTHS and positions is not None:
        attributes["length"] = _distances(arcs, positions, geographic)
        notes.append("Lengths are straight lines between the nodes.")
    classes = [osm.class_name(arc.data.get("highway")) for arc in arcs]
    seconds, time_name, time_notes = _free_flow(arcs, classes, attributes, model)
    delay = np.array([osm.CLASSES.get(each, osm.OTHER_CLASS).delay for each in classes])
    span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (delay.min(), delay.max())))
    names = tuple(" / ".join(map(str, osm.items(arc.data.get("name")))) for arc in arcs)
    shapes = () if positions is None else tuple(_bends(arc, positions) for arc in arcs)
    roads = RoadMap(
        name=str(graph.name or name or "Road network"),
        nodes=tuple(map(str, graph)),
        tails=np.array([arc.tail for arc in arcs], np.int32),
        heads=np.array([arc.head for arc in arcs], np.int32),
        seconds=seconds,
        delay=delay,
        attributes=attributes,
        costs=tuple(n for n in attributes if n != time_name and not _NOT_ADDITIVE.fullmatch(n.lower())),
        units={"length": "m"} if geographic or "crs" in graph.graph else {},
        positions=positions,
        geographic=geographic,
        arc_names=names if any(names) else (),
        arc_shapes=shapes if any(shapes) else (),
        notes=(f"The peak delay is {span}{', by class of road' * any(classes)}.", *time_notes, *notes),
    )
    return assemble(roads, model)


def _arcs(graph: Graph) -> list[_Arc]:
    index = {node: number for number, node in enumerate(graph)}
    defaults = graph.graph.get("edge_default")
    arcs = []
    for tail, head, own in graph.edges(data=True):
        merged = {**defaults, **own} if isinstance(defaults, dict) else own
        data = {_standard_name(str(key)): value for key, value in merged.items()}
        directions = [(tail, head)] if graph.is_directed() else [(tail, head), (head, tail)]
        arcs += [_Arc(index[u], index[v], f'Arc "{u}" → "{v}"', data) for u, v in directions if u != v]
    if not arcs:
        raise InputError("The graph has no arc between two different nodes.")
    return arcs


def _standard_name(name: str) -> str:
    plain = name.strip().lower().replace(" ", "_")
    return plain if plain in ("length", "highway", "name", "geometry", *_TIMES, *_SPEEDS) else name


def _positions(graph: Graph) -> tuple[Floats | None, bool]:
    nodes = [{str(key).lower(): value for key, value in data.items()} for _, data in graph.nodes(data=True)]
    crs = str(graph.graph.get("crs", "")).lower()
    for keys in (("x", "y"), ("lon", "lat"), ("longitude", "latitude"), ("pos",)):
        pairs = [[node.get(key) for key in keys] if keys[1:] else node.get("pos") for node in nodes]
        if not all(isinstance(pair, list | tuple | np.ndarray) and len(pair) >= 2 for pair in pairs):
            continue
        positions = np.array(
            [[osm.number(value) for value in pair[:2]] for pair in pairs if pair is not None]
        )
        if np.isfinite(positions).all():
            # A projection's definition names the degrees that it starts from, so the numbers must fit too.
            stated = re.search(r"4326|longlat|crs84", crs) or keys[0].startswith("lon")
            fits = np.abs(positions).max() <= 360
            return positions, bool(stated and fits) or looks_geographic(positions)
    return None, False


def _attributes(arcs: list[_Arc]) -> tuple[dict[str, Floats], list[str]]:
    """Every attribute that holds numbers of 0 or more. A missing length or time is NaN, any other 0."""
    attributes, notes = {}, []
    for name in dict.fromkeys(name for arc in arcs for name in arc.data):
        if _IDENTIFIER.fullmatch(name.lower()) or name in ("geometry", *_SPEEDS) or not name.strip():
            continue
        essential = name in ("length", *_TIMES)
        lists = [[osm.number(item) for item in osm.items(arc.data.get(name))] for arc in arcs]
        given = np.array([bool(own) for own in lists])
        values = np.array([sum(own) / (1 if essential or not own else len(own)) for own in lists], float)
        bad = [arcs[i] for i in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))]
        if name == "length":
            bad += [arcs[i] for i in np.flatnonzero(~given)]
        if bad and essential:
            raise InputError(
                f"{arc.label}: {name} must be a finite number of 0 or more, not {arc.data.get(name)!r}."
                for arc in bad
            )
        if bad and np.isfinite(values[given]).mean() > 0.5 and not _NOT_ADDITIVE.fullmatch(name.lower()):
            notes.append(f"{name} is no cost, as it has values such as {bad[0].data[name]}.")
        if not bad and given.any():
            attributes[name] = np.where(given, values, math.nan if essential else 0)
            if not (given.all() or essential or _NOT_ADDITIVE.fullmatch(name.lower())):
                notes.append(f"{name} is missing on {(~given).sum():,} arcs, and counts as 0 there.")
    return attributes, notes


def _free_flow(
    arcs: list[_Arc], classes: list[str], attributes: dict[str, Floats], model: RoadModel
) -> tuple[Floats, str | None, list[str]]:
    """Each arc's seconds, the attribute that gave them if any, and what was assumed."""
    if not attributes and not any(key in arc.data for arc in arcs for key in _TIMES):
        return np.full(len(arcs), 60.0), None, ["The arcs have no times or lengths, so each takes a minute."]
    length = next((name for name in _LENGTHS if name in attributes), None)
    candidates = [*_TIMES] if length and _has_speeds(arcs) else [*_TIMES, "weight"]
    name = next((name for name in candidates if name in attributes), None)
    seconds, notes = np.full(len(arcs), math.nan), []
    if name:
        unit = model.time_unit_seconds or _TIMES.get(name, 60)
        seconds = attributes[name] * unit
        notes.append(f"Free-flow times are the attribute {name}, in units of {duration(unit)}.")
    for partial in [each for each in attributes if np.isnan(attributes[each]).any()]:
        del attributes[partial]
    if not (missing := np.isnan(seconds)).any():
        return seconds, name, notes
    if length is None:
        raise InputError(
            f"{arcs[np.argmax(missing)].label} has no travel time. Give the arcs a travel_time in seconds or "
            "a length in metres, or give the nodes x and y."
        )
    speeds, guessed = _speeds(arcs, classes, model)
    metres, unit_name = attributes[length] * _LENGTHS[length], "km" if length.endswith("km") else "metres"
    notes.append(f"{'Other' if name else 'Free-flow'} times are {length} in {unit_name} over speed.")
    if count := sum(guessed & missing):
        rule = f"{model.speed_kmh:g} km/h" if model.speed_kmh else "the usual speed of their class of road"
        notes.append(f"{count:,} of {len(arcs):,} arcs have no speed, and get {rule}.")
    return np.where(missing, metres / speeds * 3.6, seconds), name, notes


def _has_speeds(arcs: list[_Arc]) -> bool:
    return any(key in arc.data for arc in arcs for key in (*_SPEEDS, "highway"))


def _speeds(arcs: list[_Arc], classes: list[str], model: RoadModel) -> tuple[Floats, Flags]:
    """Speeds in km/h, and which were guessed. A class's own speeds count if a quarter of it has one."""
    stated = ((osm.speed_kmh(arc.data.get(key)) for key in _SPEEDS) for arc in arcs)
    speeds = np.array([next((speed for speed in own if speed > 0), math.nan) for own in stated])
    guessed, class_of = np.isnan(speeds), np.array(classes)
    for name in set(classes):
        members = class_of == name
        known = speeds[members & ~guessed]
        typical = osm.CLASSES.get(name, osm.OTHER_CLASS).speed_kmh
        usual = statistics.fmean(known) if 4 * len(known) >= members.sum() else typical
        speeds[members & guessed] = model.speed_kmh or usual
    return speeds, guessed


def _distances(arcs: list[_Arc], positions: Floats, geographic: bool) -> Floats:
    start, end = positions[[arc.tail for arc in arcs]], positions[[arc.head for arc in arcs]]
    if not geographic:
        return np.asarray(np.hypot(*(end - start).T))
    (east, north), latitudes = np.radians(end - start).T, np.radians([start[:, 1], end[:, 1]])
    haversine = np.sin(north / 2) ** 2 + np.cos(latitudes).prod(axis=0) * np.sin(east / 2) ** 2
    return np.asarray(2 * _EARTH_METRES * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def _bends(arc: _Arc, positions: Floats) -> Shape:
    """The inner points of an arc's geometry, from tail to head."""
    points = osm.line_points(arc.data.get("geometry"))
    tail = positions[arc.tail]
    if points and math.dist(points[-1], tail) < math.dist(points[0], tail):
        points = points[::-1]
    return points[1:-1]


FORMAT = Format(
    name="graphml",
    title="a GraphML road network",
    suffixes=(".graphml",),
    recognises=lambda source: source.xml_root == "graphml",
    read=read,
    options=RoadModel,
)
