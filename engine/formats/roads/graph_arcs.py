"""Which edges of a graph are roads, and in which directions each can be driven."""

import re
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from engine.errors import InputError
from engine.formats.roads import osm
from engine.notes import Note

Graph: TypeAlias = "nx.Graph[Any]"
_YES, _NO, _AGAINST = ("yes", "true", "1", "1.0"), ("no", "false", "0", "0.0"), ("-1", "-1.0", "reverse")


class Arc(NamedTuple):
    """An edge in one direction. `tags` is its data, under names made `plain`."""

    tail: Any
    head: Any
    data: dict[str, Any]
    tags: dict[str, Any]

    def __str__(self) -> str:
        return f'Arc "{self.tail}" → "{self.head}"'

    def turned(self) -> "Arc":
        """The same edge in the other direction."""
        return self._replace(tail=self.head, head=self.tail)


def plain(name: str) -> str:
    """An attribute's name without its case and punctuation: "Travel time (min)" is "travel_time_min"."""
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")


def edges_of(graph: Graph) -> list[Arc]:
    """Every edge that is no loop, once, with the graph's defaults filled in."""
    defaults, names = graph.graph.get("edge_default"), dict[str, str]()
    edges = []
    for tail, head, own in graph.edges(data=True):
        merged = {**defaults, **own} if isinstance(defaults, dict) else own
        data = {str(key): value for key, value in merged.items()}
        names.update((name, plain(name)) for name in data.keys() - names.keys())
        if tail != head:
            edges.append(Arc(tail, head, data, {names[name]: value for name, value in data.items()}))
    if not edges:
        raise InputError("The graph has no arc between two different nodes.")
    return edges


def directed_arcs(graph: Graph, edges: list[Arc]) -> tuple[list[Arc], list[Note]]:
    """The arcs that the edges stand for, going by the kind of graph and by their `oneway` tags."""
    # OSMnx has turned a way with oneway=-1 already, though it may keep the tag.
    by_osmnx = "osmnx" in str(graph.graph.get("created_with", "")).lower() or "reversed" in edges[0].tags
    return _of_directed(edges, by_osmnx) if graph.is_directed() else _of_undirected(edges, by_osmnx)


def says_directions(arcs: list[Arc]) -> bool:
    """Whether the graph tells one-way streets from others, so that a missing way back is meant."""
    return any(_oneway(arc) for arc in arcs)


def _of_directed(edges: list[Arc], by_osmnx: bool) -> tuple[list[Arc], list[Note]]:
    """Two-way roads may be listed only once, as by OSMnx with `all_oneway`. Then most have no way back."""
    tags = [_oneway(edge) for edge in edges]
    # In OpenStreetMap's own tags, no tag means two-way. OSMnx otherwise puts True or False on every edge.
    has_osm_tags = bool({"yes", "no", "-1"} & set(tags)) or (by_osmnx and not any(tags))
    two_way = [
        tag in _NO or (not tag and has_osm_tags and not osm.implies_one_way(edge.tags))
        for edge, tag in zip(edges, tags, strict=True)
    ]
    pairs = {(edge.tail, edge.head) for edge in edges}
    lacking = [(edge.head, edge.tail) not in pairs for edge, both in zip(edges, two_way, strict=True) if both]
    listed_once = 2 * sum(lacking) > len(lacking)
    arcs, turned = [], 0
    for edge, tag, both in zip(edges, tags, two_way, strict=True):
        if tag in _AGAINST and not by_osmnx:
            arcs.append(edge.turned())
            turned += 1
        else:
            arcs += [edge, edge.turned()] if both and listed_once else [edge]
    notes = []
    if listed_once:
        message = f"Two-way roads are listed once, and get an arc in each direction ({len(lacking):,})."
        notes.append(Note("directions", message, values={"two_way": len(lacking)}))
    if turned:
        message = f"Roads with oneway=-1 are driven against the direction of their edge ({turned:,})."
        notes.append(Note("directions", message, values={"turned": turned}))
    return arcs, notes


def _of_undirected(edges: list[Arc], by_osmnx: bool) -> tuple[list[Arc], list[Note]]:
    """An undirected edge has no order of its own, so a one-way street needs `from` and `to`."""
    arcs, one_way, unknown = [], 0, 0
    for edge in edges:
        tag, both = _oneway(edge), [edge, edge.turned()]
        if tag not in (*_YES, *_AGAINST):
            arcs += both
            continue
        stated = {(str(edge.tags.get(a)), str(edge.tags.get(b))) for a, b in (("from", "to"), ("u", "v"))}
        if along := [arc for arc in both if (str(arc.tail), str(arc.head)) in stated]:
            arcs.append(along[0].turned() if tag in _AGAINST and not by_osmnx else along[0])
            one_way += 1
        else:
            arcs += both
            unknown += 1
    notes = []
    if one_way:
        message = f'The graph is undirected, but one-way roads go only from "from" to "to" ({one_way:,}).'
        notes.append(Note("directions", message, values={"one_way": one_way}))
    if unknown:
        message = (
            f"{unknown:,} roads are one-way, but the graph is undirected and does not say which way. Routes "
            'may take them in the wrong one. Save the graph as directed, or give its edges "from" and "to".'
        )
        notes.append(Note("unknown-directions", message, "warning", values={"roads": unknown}))
    return arcs, notes


def _oneway(edge: Arc) -> str:
    """What an edge says of being one-way, in lower case, or "". A merged edge is one-way if a part is."""
    for name in ("oneway", "one_way", "directed"):
        if values := [str(item).strip().lower() for item in osm.items(edge.tags.get(name))]:
            return next((value for value in values if value not in _NO), values[0])
    return ""
