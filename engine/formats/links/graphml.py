"""GraphML, as NetworkX, OSMnx, igraph, Gephi and yEd write it, read as a stream."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.parsers import expat

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.format import Format
from engine.formats.links.graphs import DRAWING, Edge, graph_links
from engine.model.limits import MAX_ARCS, MAX_NODES
from engine.model.network import Network
from engine.notes import Note
from engine.roads.assembly import to_network
from engine.roads.links import Links
from engine.roads.model import RoadModel
from engine.roads.tags import number

MAX_BYTES = 2**29
_MOST_DEPTH = 100
_ANY_ELEMENTS = 200_000
"""Past this, a packed file may hold ten elements for each of its bytes. Only filler packs tighter."""
_MOST_KEYS = 1000
_WITH_TEXT = ("data", "default", "NodeLabel", "EdgeLabel")
Attributes = dict[str, str]


@dataclass
class _Key:
    """A declared attribute. One without a name holds a drawing, or the like."""

    name: str | None
    domain: str
    is_boolean: bool
    default: str | None = None

    def value(self, text: str) -> str | bool:
        return text.strip().lower() in ("true", "1") if self.is_boolean else text


def read(source: Source, model: RoadModel | None, _companions: Sequence[Source]) -> Network:
    """The network in a GraphML file."""
    model, reader = model or RoadModel(), _Reader(source)
    reader.read()
    try:
        return to_network(reader.links(model), model)
    except InputError as error:
        raise InputError(
            replace(problem, message=f"{source.name}: {problem}", place=source.name)
            for problem in error.details
        ) from None


class _Reader:
    """Gathers the first graph of a file, with those nested in its nodes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._parser = expat.ParserCreate("utf-8")  # the text is decoded already, whatever it declares
        self._parser.buffer_text = True
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entities
        self._keys: dict[str, _Key] = {}
        self._facts: dict[str, Any] = {}
        self._nodes: dict[str, dict[str, Any]] = {}
        self._edges: list[Edge] = []
        self._groups: set[str] = set()
        self._open: list[tuple[str, Attributes]] = []
        self._owners: list[dict[str, Any]] = [{}]
        """The data of each open graph, node and edge, innermost last."""
        self._text: list[str] = []
        self._graphs = self._open_data = self._redrawn = 0
        self._elements_left = max(_ANY_ELEMENTS, 10 * source.size)

    def read(self) -> None:
        try:
            for count, text in enumerate(self._source.text_chunks(MAX_BYTES)):
                # A declaration after blank lines is an error to the parser, which needs none.
                self._parser.Parse(re.sub(r"\A(\s*)<\?xml [^>]*>", r"\1", text) if count == 0 else text)
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            problem = f"the XML is malformed or cut short ({expat.ErrorString(error.code)})."
            raise self._source.error(problem, error.lineno) from None
        if not self._graphs:
            raise self._source.error("this is not valid GraphML, as it has no <graph>.")

    def links(self, model: RoadModel) -> Links:
        ends = dict.fromkeys(end for edge in self._edges for end in (edge.tail, edge.head))
        of_nodes, of_edges, of_graph = map(self._defaults, ("node", "edge", "graph"))
        nodes = {
            node: of_nodes | self._nodes.get(node, {})
            for node in (*self._nodes, *ends)
            if node in ends or node not in self._groups
        }
        for edge in self._edges:
            edge.data = of_edges | edge.data
        links = graph_links(nodes, self._edges, {"name": self._source.stem} | of_graph | self._facts, model)
        notes = [*self._source.notes, *links.notes]
        if self._graphs > 1:
            message = f"The file holds {self._graphs} graphs, and only the first is read."
            notes.append(Note("unused-graphs", message, "warning", self._source.name))
        if self._redrawn:
            message = f"{self._redrawn:,} edges go as their arrows are drawn: both ways if they have none."
            notes.append(Note("directions", message, place=self._source.name))
        return replace(links, notes=notes)

    def _defaults(self, domain: str) -> dict[str, Any]:
        return {
            key.name: key.value(key.default)
            for key in self._keys.values()
            if key.name and key.default and key.domain in (domain, "all")
        }

    def _start(self, name: str, attributes: Attributes) -> None:
        tag = name.rpartition(":")[2]
        self._elements_left -= 1
        if self._elements_left < 0:
            raise self._error(
                "it unpacks to a flood of elements. If it really is a network, unpack it first."
            )
        if len(self._open) > _MOST_DEPTH:
            raise self._error("its elements are nested too deeply.")
        if tag == "graph" and len(self._open) == 1:
            self._graphs += 1
        if self._graphs > 1 or (self._open_data and tag not in ("NodeLabel", "EdgeLabel")):
            if self._graphs == 1:
                self._read_drawing(tag, attributes)
            tag = ""  # nothing is to be done at its end
        elif tag in _WITH_TEXT:
            self._text = []
            self._open_data += 1
        else:
            self._start_structure(tag, attributes)
        self._open.append((tag, attributes))

    def _start_structure(self, tag: str, attributes: Attributes) -> None:
        if tag == "key":
            is_boolean = attributes.get("attr.type") == "boolean"
            name = None if "yfiles.type" in attributes else attributes.get("attr.name", attributes.get("id"))
            self._keys[self._needed(attributes, "id")] = _Key(name, attributes.get("for", "all"), is_boolean)
        elif tag == "graph":
            self._groups.update(own["id"] for outer, own in self._open if outer == "node")
            self._owners.append(self._facts if len(self._open) == 1 else {})
        elif tag == "node":
            self._owners.append(self._nodes.setdefault(self._needed(attributes, "id"), {}))
        elif tag == "edge":
            default = next(
                (own.get("edgedefault") for outer, own in self._open[::-1] if outer == "graph"), ""
            )
            directed = attributes.get("directed", str(default == "directed")).strip().lower()
            if directed not in ("true", "1", "false", "0"):
                raise self._error(f'directed must be "true" or "false", not "{directed[:40]}".')
            ends = self._needed(attributes, "source"), self._needed(attributes, "target")
            self._edges.append(Edge(*ends, directed in ("true", "1")))
            self._owners.append(self._edges[-1].data)
        elif tag == "hyperedge":
            raise self._error("a <hyperedge> is no road. Give each road as an <edge>.")
        for items, most, what in (
            (self._nodes, MAX_NODES, "nodes"),
            (self._edges, MAX_ARCS, "edges"),
            (self._keys, _MOST_KEYS, "keys"),
        ):
            if len(items) > most:
                raise self._error(f"it has more than {most:,} {what}, which is the limit.")

    def _read_drawing(self, tag: str, attributes: Attributes) -> None:
        """Take a node's centre and an edge's arrows from yEd, whose y points down."""
        owner = self._owners[-1]
        if tag == "Geometry":
            x, y, width, height = (number(attributes.get(key, 0)) for key in ("x", "y", "width", "height"))
            self._facts[DRAWING] = True
            owner.setdefault("x", x + width / 2)
            owner.setdefault("y", -y - height / 2)
        elif tag == "Arrows" and self._edges and owner is (edge := self._edges[-1]).data and edge.directed:
            back, forth = (attributes.get(end, "none") != "none" for end in ("source", "target"))
            self._redrawn += back or not forth
            edge.directed = back != forth
            if back and not forth:
                edge.tail, edge.head = edge.head, edge.tail

    def _characters(self, text: str) -> None:
        if self._open and self._open[-1][0] in _WITH_TEXT:
            self._text.append(text)

    def _end(self, _name: str) -> None:
        tag, attributes = self._open.pop()
        if tag in _WITH_TEXT:
            self._open_data -= 1
        if tag in ("graph", "node", "edge"):
            self._owners.pop()
        elif tag == "data":
            if (key := self._keys.get(attributes.get("key", ""))) is None:
                raise self._error(
                    f'this is not valid GraphML: no <key> has the id "{attributes.get("key")}".'
                )
            if key.name and (text := "".join(self._text)).strip():
                self._owners[-1][key.name] = key.value(text)
        elif tag == "default" and self._open and self._open[-1][0] == "key":
            self._keys[self._open[-1][1]["id"]].default = "".join(self._text).strip()
        elif tag in ("NodeLabel", "EdgeLabel") and (label := " ".join("".join(self._text).split())):
            is_weight = tag == "EdgeLabel" and number(label) >= 0
            self._owners[-1].setdefault("weight" if is_weight else "label", label)

    def _needed(self, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            raise self._error(f'this is not valid GraphML: the attribute "{name}" is missing.')
        return attributes[name]

    def _error(self, problem: str) -> InputError:
        return self._source.error(problem, self._parser.CurrentLineNumber)

    def _refuse_entities(self, *_: object) -> None:
        raise self._error("XML entity definitions are not allowed. Remove the <!DOCTYPE>.")


FORMAT = Format(
    name="graphml",
    title="a GraphML road network",
    suffixes=(".graphml",),
    recognises=lambda source: source.xml_root == "graphml",
    read=read,
    options=RoadModel,
)
