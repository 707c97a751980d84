"""Any NetworkX graph as a road map: its nodes, positions, costs and travel times."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.checks import lookalike_warning
from engine.formats.directions import one_way_warning
from engine.formats.positions import Coordinates, are_degrees, distances, stated_by_crs
from engine.formats.roads import osm
from engine.formats.roads.assembly import assemble
from engine.formats.roads.graph_arcs import Arc, Graph, directed_arcs, edges_of, plain, says_directions
from engine.formats.roads.graph_times import SPEEDS, TIMES, free_flow, is_length
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import RoadMap, with_ways_back
from engine.formats.roads.road_types import class_name, peak_delays, usable
from engine.model.limits import MAX_COSTS, check_size
from engine.model.network import Network
from engine.notes import Note

DRAWING = "stdn drawing"
"""A graph with this attribute has positions in pixels, which are no lengths."""
_IDENTIFIER = re.compile(
    r"(osm|f|object|way|edge|link)?id|.*_(id|original|date)|osmid_.*|key|ref|name|u|v|from|to|index|.*:.*"
    r"|geometry|directed"
)
_NO_COST = re.compile(
    r"(max|min|est_).*|.*speed.*|.*lanes|.*type|width|bearing|ele|incline|capacity|layer|level|highway|oneway|reversed"
)
"""Attributes that are costs only if the model names them."""


def from_graph(graph: Graph, model: object = None, name: str = "", notes: Iterable[Note] = ()) -> Network:
    """Apply the road model to a graph. `notes` are those from reading its file."""
    model = RoadModel() if model is None else model
    if not isinstance(model, RoadModel):
        raise InputError(f"A graph takes a RoadModel as its options, not {type(model).__name__}.")
    check_size(len(graph), graph.number_of_edges(), 1, 0)
    all_arcs, direction_notes = directed_arcs(graph, edges_of(graph))
    arcs, classes, footway_notes = _roads(all_arcs, model)
    unused = _ends(all_arcs) - _ends(arcs)
    nodes = {
        node: {plain(str(key)): value for key, value in data.items()}
        for node, data in graph.nodes(data=True)
        if node not in unused
    }
    index = {node: number for number, node in enumerate(nodes)}
    tails, heads = np.array([(index[arc.tail], index[arc.head]) for arc in arcs], np.int32).T
    crs = str(graph.graph.get("crs", ""))
    positions, stated = _positions(list(nodes.values()), crs)
    geographic, position_notes, straight = False, list[Note](), None
    if positions is not None:
        geographic, position_notes = are_degrees(positions, tails, heads, model.coordinates or stated)
        straight = distances(positions, tails, heads, degrees=geographic)
    attributes, attribute_notes = _attributes(arcs)
    if graph.graph.get(DRAWING) and attributes.keys() & {*TIMES, "weight"}:
        straight = None
    in_metres = geographic or (bool(crs) and not re.search(r"f(ee|oo)?t\b", crs.lower()))
    times = free_flow(arcs, classes, attributes, straight, in_metres, model)
    delay, delay_note = peak_delays(classes)
    names = tuple(" / ".join(map(str, osm.items(arc.tags.get("name")))) for arc in arcs)
    shapes = (
        ()
        if positions is None
        else tuple(
            osm.bends(arc.tags.get("geometry"), positions[tail])
            for arc, tail in zip(arcs, tails, strict=True)
        )
    )
    notes = [*notes, delay_note, *footway_notes, *direction_notes, *position_notes, *times.notes]
    notes += lookalike_warning(map(str, nodes))
    if not (model.two_way or says_directions(arcs)) and (warning := one_way_warning(tails, heads)):
        notes.append(replace(warning, level="note"))  # a directed graph may well be meant so
    roads = RoadMap(
        name=str(graph.name or name or "Road network"),
        nodes=tuple(map(str, nodes)),
        node_labels=_labels(nodes),
        tails=tails,
        heads=heads,
        seconds=times.seconds,
        delay=delay,
        attributes=times.attributes,
        costs=tuple(
            own for own in times.attributes if own != times.name and not _NO_COST.fullmatch(own.lower())
        ),
        units=times.units,
        positions=positions,
        geographic=geographic,
        arc_names=names if any(names) else (),
        arc_shapes=shapes if any(shapes) else (),
        notes=(*notes, *attribute_notes),
    )
    return assemble(with_ways_back(roads) if model.two_way else roads, model)


def _roads(arcs: list[Arc], model: RoadModel) -> tuple[list[Arc], list[str], list[Note]]:
    """The arcs to keep, and the class of each."""
    classes = [class_name(osm.items(arc.tags.get("highway"))) for arc in arcs]
    kept, notes = usable(classes, model.footways)
    return [arcs[i] for i in kept], [classes[i] for i in kept], notes


def _ends(arcs: list[Arc]) -> set[Any]:
    return {node for arc in arcs for node in (arc.tail, arc.head)}


def _labels(nodes: dict[Any, dict[str, Any]]) -> dict[str, str]:
    """Node → what yEd, Gephi or igraph shows for it, where that is not its id."""
    labels = {}
    for node, data in nodes.items():
        given = [*osm.items(data.get("label")), *osm.items(data.get("name"))]
        if given and (label := " ".join(str(given[0]).split())) != str(node):
            labels[str(node)] = label
    return labels


def _positions(nodes: list[dict[str, Any]], crs: str) -> tuple[Floats | None, Coordinates | None]:
    """The positions if every node has one, and what the graph says that they are."""
    for keys in (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"), ("pos",)):
        pairs = [[node.get(key) for key in keys] if keys[1:] else node.get("pos") for node in nodes]
        if not all(isinstance(pair, list | tuple | np.ndarray) and len(pair) >= 2 for pair in pairs):
            continue
        positions = np.array(
            [[osm.number(value) for value in pair[:2]] for pair in pairs if pair is not None]
        )
        if (np.abs(positions) < 1e100).all():
            return positions, "degrees" if keys[0].startswith("l") else stated_by_crs(crs)
    return None, None


def _attributes(arcs: list[Arc]) -> tuple[dict[str, Floats], list[Note]]:
    """Every attribute that holds numbers of 0 or more. A missing length or time is NaN, any other 0."""
    names = dict.fromkeys(name for arc in arcs for name in arc.data)
    if len(names) > 4 * MAX_COSTS:
        raise InputError(f"The arcs have {len(names):,} attributes; the limit is {4 * MAX_COSTS}.")
    attributes, notes = {}, []
    for name in names:
        key = plain(name)
        if _IDENTIFIER.fullmatch(name.lower()) or key in SPEEDS or not key:
            continue
        essential = key in TIMES or is_length(name)
        lists = [[osm.number(item) for item in osm.items(arc.data.get(name))] for arc in arcs]
        given = np.array([bool(own) for own in lists])
        values = np.array([sum(own) / (1 if essential or not own else len(own)) for own in lists], float)
        bad = [arcs[i] for i in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))]
        if bad and (key in TIMES or key == "length"):
            raise InputError(
                f"{arc}: {name} must be a finite number of 0 or more, not {arc.data[name]!r:.60}."
                for arc in bad
            )
        if bad and np.isfinite(values[given]).mean() > 0.5 and not _NO_COST.fullmatch(key):
            message = f"{name} is no cost, as it has values such as {bad[0].data[name]!s:.40}."
            notes.append(Note("not-a-cost", message, values={"attribute": name}))
        if not bad and given.any():
            own_name = key if key == "length" or key in TIMES else name
            attributes[own_name] = np.where(given, values, math.nan if essential else 0)
            if not (given.all() or essential or _NO_COST.fullmatch(key)):
                message = f"{name} is missing on {(~given).sum():,} arcs, and counts as 0 there."
                notes.append(Note("missing-values", message, values={"attribute": name}))
    return attributes, notes
