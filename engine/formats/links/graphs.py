"""A graph's nodes and edges as links. The graph is a NetworkX one, or comes from a GraphML file."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd
import shapely

from engine.arrays import Floats
from engine.errors import InputError, question
from engine.formats.checks import lookalike_warning
from engine.formats.links.columns import column_for, speeds_of, stated_unit
from engine.formats.tables.columns.units import plain
from engine.model.limits import MAX_COSTS, check_size
from engine.model.network import Network
from engine.notes import Note, offer
from engine.roads.assembly import to_network
from engine.roads.directions import has_way_back, settled_ways, stated_by_tags
from engine.roads.links import BACKWARD, BOTH, FORWARD, UNSTATED, Links, Objects, Quantity
from engine.roads.model import RoadModel
from engine.roads.positions import geometry_of
from engine.roads.speeds import fitting_unit
from engine.roads.tags import each, items, number

Graph: TypeAlias = "nx.Graph[Any]"
Data = dict[str, Any]
DRAWING = "stdn drawing"
"""A graph with this attribute has positions in pixels, which are no lengths."""
_NO_NUMBERS = re.compile(
    r"(osm|f|object|way|edge|link)?id|.*_(id|original|date)|osmid_.*|key|ref|name|u|v|from|to|index|.*:.*"
    r"|geometry|directed|maxspeed"
)
_POSITIONS = (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"), ("pos",))


@dataclass
class Edge:
    """An edge with its attributes."""

    tail: str
    head: str
    directed: bool
    data: Data = field(default_factory=dict)


def from_graph(graph: Graph, model: RoadModel | None = None) -> Network:
    """The network of a NetworkX graph."""
    model = model or RoadModel()
    check_size(len(graph), graph.number_of_edges(), 1, 0)
    nodes = {str(node): data for node, data in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        raise InputError('Two nodes of the graph have the same name, as 1 and "1" do. Rename one.')
    defaults = graph.graph.get("edge_default")
    edges = [
        Edge(
            str(tail), str(head), graph.is_directed(), defaults | data if isinstance(defaults, dict) else data
        )
        for tail, head, data in graph.edges(data=True)
    ]
    return to_network(graph_links(nodes, edges, graph.graph, model), model)


def graph_links(nodes: Mapping[str, Data], edges: Sequence[Edge], facts: Data, model: RoadModel) -> Links:
    """The links of a graph. `facts` are the attributes of the graph itself."""
    if not (edges := [edge for edge in edges if edge.tail != edge.head]):
        raise InputError("The graph has no arc between two different nodes.")
    names = dict.fromkeys(name for edge in edges for name in edge.data)
    if len(names) > 4 * MAX_COSTS:
        raise InputError(f"The arcs have {len(names):,} attributes; the limit is {4 * MAX_COSTS}.")
    columns = {str(name): np.array([_text(edge.data.get(name)) for edge in edges], object) for name in names}
    tags = {name.lower(): cells for name, cells in columns.items()}
    by_osmnx = "osmnx" in str(facts.get("created_with", "")).lower() or "reversed" in tags
    for name in columns:
        if plain(name) in ("oneway", "directed"):
            cells = columns[name]  # OSMnx has turned a way with oneway=-1 already, though it may keep the tag
            tags.setdefault("oneway", cells)
            tags["oneway"] = np.where(by_osmnx & (tags["oneway"] == "-1"), "yes", tags["oneway"])
    node_data = [{plain(str(key)): value for key, value in data.items()} for data in nodes.values()]
    index = {node: at for at, node in enumerate(nodes)}
    tails, heads = np.array([(index[edge.tail], index[edge.head]) for edge in edges], np.int32).T
    positions, crs = _positions(node_data, str(facts.get("crs", "")))
    links = Links(
        name=str(facts.get("name") or "Road network"),
        nodes=tuple(nodes),
        node_labels=_labels(dict(zip(nodes, node_data, strict=True))),
        tails=tails,
        heads=heads,
        tags=pd.DataFrame(tags, dtype=object),
        is_osm=by_osmnx or "osmid" in tags,
        turned=tags["reversed"] == "True" if "reversed" in tags else None,
        lines=shapely.from_wkt(tags["geometry"], on_invalid="ignore") if "geometry" in tags else None,
        positions=positions,
        crs=crs,
        notes=lookalike_warning(nodes),
    )
    links = _with_numbers(links, columns, model)
    if facts.get(DRAWING) and links.time and not links.length:
        links = replace(links, is_drawing=True)
    return _with_directions(links, np.array([edge.directed for edge in edges]), by_osmnx, model)


def _text(value: object) -> str:
    if isinstance(value, tuple | set):
        value = list(value)
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else str(value).strip()


def _with_numbers(links: Links, columns: dict[str, Objects], model: RoadModel) -> Links:
    """The links with their times, lengths, speeds and attributes. The first two add up over merged ways."""

    def quantity(name: str, usual: float, most: float) -> Quantity:
        values = each(lambda cell: _numbers(cell, sum), columns[name])
        if (bad := np.flatnonzero((values < 0) | (values > most))).size:
            raise InputError(
                f"Arc {links.called(link)}: {name} must be a number of 0 or more, "
                f"not {columns[name][link]!r:.60}."
                for link in bad[:100]
            )
        return Quantity("length" if name.lower() == "length" else name, values, stated_unit(name), usual)

    times, lengths, speeds = (column_for(measure, columns) for measure in ("time", "length", "speed"))
    time = quantity(times[0], 1 if plain(times[0]) == "traveltime" else 60, math.inf) if times else None
    length = quantity(lengths[0], 1, 1e300) if lengths else None
    links = replace(
        links, time=time, length=length, speed=speeds_of(speeds[0], columns[speeds[0]]) if speeds else None
    )
    used = [*times[:1], *lengths[:1], *speeds]
    if "weight" in columns and not time and (role := _role_of_weight(links, columns["weight"], model)):
        weight = quantity("weight", 60 if role == "time" else 1, math.inf)
        links = replace(links, time=weight) if role == "time" else replace(links, length=weight)
        used.append("weight")
    if not (links.time or links.length or links.positions is not None or columns):
        note = Note("no-times", "The arcs have no times or lengths, so each takes a minute.")
        return replace(links, time=Quantity("", np.ones(len(links)), 60), notes=[*links.notes, note])
    attributes = {}
    for name, cells in columns.items():
        if name not in used and plain(name) and not _NO_NUMBERS.fullmatch(name.lower()):
            values = each(lambda cell: _numbers(cell, lambda own: sum(own) / len(own)), cells)
            if 2 * np.isfinite(values).sum() > (~np.isnan(values)).sum():
                attributes[name] = values
    return replace(links, attributes=attributes)


def _numbers(cell: str, joined: Any) -> float:
    """The numbers in a cell as one: NaN if it is blank, and minus infinity if it holds something else."""
    numbers = [number(item) for item in items(cell)]
    return math.nan if not numbers else -math.inf if any(map(math.isnan, numbers)) else joined(numbers)


def _role_of_weight(links: Links, cells: Objects, model: RoadModel) -> str | None:
    """Whether `weight` is the "time" or the "length". It is neither if it is not needed."""
    weights = each(number, cells)
    has_speeds = links.speed or "maxspeed" in links.tags or "highway" in links.tags
    if model.time_unit_seconds:
        return "time"
    if links.length:
        return None if has_speeds or np.allclose(weights, links.length.values, rtol=0.01) else "time"
    if model.length_unit or fitting_unit(weights, geometry_of(links, model.coordinates)) == 1:
        return "length"
    if has_speeds and links.positions is not None:
        return None
    if (typical := np.median(np.nan_to_num(weights, posinf=0))) > 100:  # a road seldom takes more minutes
        message = f"The typical weight is {typical:,.0f}. What are the weights?"
        values = offer("time_unit_seconds", {1: "seconds", 60: "minutes"})
        values["choices"].insert(0, {"option": "length_unit", "value": "m", "label": "metres"})
        raise InputError(Note("weight", message, "problem", values=values))
    return "time"


def _with_directions(links: Links, directed: Any, by_osmnx: bool, model: RoadModel) -> Links:
    """The links with what the kind of each edge says of its direction."""
    stated = stated_by_tags(links)
    # In OpenStreetMap's own tags, no tag means two-way. OSMnx otherwise puts True or False on every edge.
    has_osm_tags = bool({"yes", "no", "-1"} & set(links.tag("oneway"))) or (by_osmnx and not stated.any())
    ids = np.where(directed, -1, np.arange(len(links)))
    links = replace(links, default_direction=BOTH if has_osm_tags else FORWARD, road_ids=ids)
    # Most graphs list both directions of a two-way road. There, one that is missing was taken out.
    two_way = directed & (settled_ways(links, two_way=False) == BOTH)
    is_listed = 2 * (two_way & has_way_back(links.tails, links.heads, ids, directed)).sum() >= two_way.sum()
    direction = np.where(
        directed, np.where(two_way & is_listed & (not model.two_way), FORWARD, UNSTATED), BOTH
    )
    # An undirected edge has no order of its own, so a one-way street needs `from` and `to`.
    one_way = ~directed & np.isin(stated, (FORWARD, BACKWARD))
    ends = np.array(links.nodes, object)[[links.tails, links.heads]] if one_way.any() else None
    for first, last in (("u", "v"), ("from", "to")) if ends is not None else ():
        given = np.array([links.tag(first), links.tag(last)])
        direction = np.where(one_way & (given == ends).all(axis=0), stated, direction)
        direction = np.where(one_way & (given[::-1] == ends).all(axis=0), BOTH - stated, direction)
    if (unknown := (one_way & (direction == BOTH)).sum()) and not model.two_way:
        message = (
            f"{unknown:,} roads are one-way, but the graph is undirected and does not say which way. Save "
            'it as directed, or give its edges "from" and "to". Or may routes take them both ways?'
        )
        raise question("unknown-directions", message, "two_way", {True: "Drive them both ways"})
    return replace(links, direction=direction)


def _labels(nodes: Mapping[str, Data]) -> dict[str, str]:
    """Node → what yEd, Gephi or igraph shows for it, where that is not its id."""
    labels = {}
    for node, data in nodes.items():
        given = [*items(data.get("label")), *items(data.get("name"))]
        if given and (label := " ".join(str(given[0]).split())) != node:
            labels[node] = label
    return labels


def _positions(nodes: list[Data], crs: str) -> tuple[Floats | None, str]:
    """The positions, with NaN for those that are missing, and their reference system."""
    for keys in _POSITIONS:
        pairs = [[node.get(key) for key in keys] if keys[1:] else node.get("pos") for node in nodes]
        pairs = [
            pair if isinstance(pair, list | tuple | np.ndarray) and len(pair) >= 2 else "  " for pair in pairs
        ]
        positions = np.array([[number(pair[0]), number(pair[1])] for pair in pairs])  # type: ignore[index]
        if np.isfinite(positions).all(axis=1).any():
            return positions, "EPSG:4326" if keys[0].startswith("l") else crs
    return None, crs
