"""TNTP, the format of Transportation Networks for Research: a net file, with node and flow files."""

import json
import math
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.format import Format
from engine.formats.positions import complete_positions
from engine.formats.roads.assembly import assemble
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import ORDINARY_DELAY, RoadMap, duration, looks_geographic
from engine.formats.source import Source
from engine.model.network import Network

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_TAG = re.compile(r"^[ \t]*<([A-Z ]+)>(.*)$", re.MULTILINE | re.IGNORECASE)
_HEADINGS = {
    "capacity": r"\bcap",
    "length": r"\blen|\bdist",
    "free_flow_time": r"time|\bfft|\bt_?0\b",
    "toll": r"\btoll",
}
_TIME_UNIT = re.compile(r"(?:time|fft+)\w* ?\((h|m|s)(?:ours?|rs?|in\w*|ec\w*)?\)")
_UNIT_SECONDS = {"h": 3600, "m": 60, "s": 1}
_LIMIT = 2**27
Ends = tuple[str, str]


class _Row(NamedTuple):
    line: int
    nodes: tuple[str, ...]
    numbers: list[float]


def read(source: Source, model: RoadModel | None, companions: Sequence[Source]) -> Network:
    """Read a net file. Node and flow files are the companions, or else lie beside it."""
    model, text = model or RoadModel(), source.read_text(_LIMIT)
    tags = {" ".join(name.upper().split()): value.strip(" \t;") for name, value in _TAG.findall(text)}
    links, heading = _links(source, text, tags), _heading(text)
    ends = [(link.nodes[0], link.nodes[1]) for link in links]
    nodes = tuple(sorted({node for pair in ends for node in pair}, key=int))
    index = {name: number for number, name in enumerate(nodes)}
    table = np.array([(link.numbers + [0.0] * len(_COLUMNS))[: len(_COLUMNS)] for link in links])
    columns = _named_columns(source, heading, table)
    stated = _TIME_UNIT.search(heading)
    unit = model.time_unit_seconds or (_UNIT_SECONDS[stated[1]] if stated else 60)
    notes = [f"The file's times are read in units of {duration(unit)}."]
    extras = {_kind(file): file for file in (*_beside(source), *companions)}
    if "flow" in extras:
        delay = _delays(extras["flow"], ends, columns)
        notes.append(f"Peak delays follow from the volumes in {extras['flow'].name}, by the BPR function.")
    else:
        delay = np.full(len(links), ORDINARY_DELAY)
        notes.append(f"With no flow file, every road has a peak delay of {ORDINARY_DELAY:.0%}.")
    tails, heads = ([index[pair[end]] for pair in ends] for end in (0, 1))
    positions = None
    if "node" in extras:
        known = _positions(extras["node"], nodes)
        positions = complete_positions(known, tails, heads)
        if missing := np.isnan(known[:, 0]).sum():
            notes.append(f"Nodes with no position are drawn beside their neighbours ({missing:,}).")
    first_through = _whole_tag(source, tags, "FIRST THRU NODE") or 1
    if zones := frozenset(name for name in nodes if 0 < int(name) < first_through):
        notes.append(f"Nodes below {first_through} are zones: no route passes through them.")
    attributes = {
        name: columns[name]
        for name in ("capacity", "free_flow_time", "toll", "length")
        if columns[name].any()
    }
    roads = RoadMap(
        name=_prefix(source) or "Road network",
        nodes=nodes,
        tails=np.array(tails, np.int32),
        heads=np.array(heads, np.int32),
        seconds=columns["free_flow_time"] * unit,
        delay=delay,
        attributes=attributes,
        costs=tuple(name for name in ("toll", "length") if name in attributes),
        units=_units(text),
        terminals=zones,
        positions=positions,
        geographic=positions is not None and looks_geographic(positions),
        notes=tuple(notes),
    )
    return assemble(roads, model)


def _links(source: Source, text: str, tags: dict[str, str]) -> list[_Row]:
    if "NUMBER OF LINKS" not in tags:
        raise source.error(
            "it has no <NUMBER OF LINKS>, so it is no TNTP net file. Open the file that ends in _net.tntp; "
            "node and flow files go with it."
        )
    links = _rows(source, text, ("init_node", "term_node"), _COLUMNS, needed=3)
    if len(links) < (declared := _whole_tag(source, tags, "NUMBER OF LINKS")):
        raise source.error(
            f"it declares {declared:,} links but lists {len(links):,}. If it is not cut short, correct "
            "<NUMBER OF LINKS>."
        )
    if not links:
        raise source.error("it lists no links.")
    most = max(len(link.numbers) for link in links)
    if len(links[-1].numbers) < min(most, len(_COLUMNS)):
        raise source.error("the last link lacks some columns. The file is cut short.", links[-1].line)
    return links


def _heading(text: str) -> str:
    """The comment that names the columns, in lower case; "" if there is none."""
    comments = re.findall(r"^[ \t]*~(.*)", text[:20_000].lower(), re.MULTILINE)
    headings = [line for line in comments if re.search(r"^\W*(init|tail|from|a\b).*\b(cap|len)", line)]
    return str(headings[-1]) if headings else ""


def _named_columns(source: Source, heading: str, table: Floats) -> dict[str, Floats]:
    """The columns in their usual order, unless the heading shows that the file has another."""
    columns = dict(zip(_COLUMNS, table.T, strict=True))
    if not heading:
        return columns
    places = {name: found.start() for name, word in _HEADINGS.items() if (found := re.search(word, heading))}
    if "free_flow_time" not in places:
        raise source.error(f"its heading names no free-flow time. The columns must be {', '.join(_COLUMNS)}.")
    if places.pop("toll", None) is None:
        columns["toll"] = np.zeros(len(table))
    if len(places) == 3:
        columns |= dict(zip(sorted(places, key=places.__getitem__), table.T, strict=False))
    return columns


def _rows(
    source: Source, text: str, nodes: Sequence[str], numbers: Sequence[str], needed: int, least: float = 0
) -> list[_Row]:
    """The lines of data: node numbers, then at least `needed` of the `numbers`."""
    rows: list[_Row] = []
    problems: list[str] = []
    for line, content in enumerate(text.split("\n"), 1):
        fields = re.sub(r"[;:]", " ", content.partition("~")[0]).split()
        is_heading = not rows and fields and not re.match(r"[-+.\d]", fields[0])
        if not fields or is_heading or fields[0].startswith("<"):
            continue
        found = [
            f'{name} must be a node number, not "{field}".'
            for name, field in zip(nodes, fields, strict=False)
            if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", field)
        ]
        values = [_number(field) for field in fields[len(nodes) :][: len(numbers)]]
        found += [
            f'{name} must be a finite number{" of 0 or more" * (least == 0)}, such as 1.5, not "{field}".'
            for name, field, value in zip(numbers, fields[len(nodes) :], values, strict=False)
            if not (math.isfinite(value) and value >= least)
        ]
        if len(values) < needed:
            found.append(f"it needs the columns {', '.join([*nodes, *numbers[:needed]])}.")
        problems += [str(source.error(problem, line)) for problem in found]
        rows.append(
            _Row(line, tuple(f.partition(".")[0].lstrip("0") or "0" for f in fields[: len(nodes)]), values)
        )
    if problems:
        raise InputError(problems)
    return rows


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _whole_tag(source: Source, tags: dict[str, str], name: str) -> int:
    value = tags.get(name, "0").partition("~")[0].strip()
    if not re.fullmatch(r"-?[0-9]{1,18}", value):
        raise source.error(f'<{name}> must be a whole number, not "{value}".')
    return int(value)


def _units(text: str) -> dict[str, str]:
    """Units from a heading such as "Length (ft)"."""
    found = re.findall(r"\b(length|toll) ?\(([\w$€ ]{1,12})\)", text[:4000], re.IGNORECASE)
    return {name.lower(): unit for name, unit in found}


def _prefix(source: Source) -> str:
    return re.sub(r"[_-]net$", "", source.stem, flags=re.IGNORECASE)


def _beside(source: Source) -> Iterator[Source]:
    """The node and flow files that share the net file's folder and the start of its name."""
    if source.path is None:
        return
    pattern = re.escape(_prefix(source)) + r"[_-](nodes?|flow)\.(tntp|txt|geojson)(\.gz|\.xz)?"
    for path in sorted(source.path.parent.glob("*")):
        if re.fullmatch(pattern, path.name, re.IGNORECASE):
            yield Source(path)


def _kind(file: Source) -> Literal["node", "flow", "trips"]:
    head = file.head_text.lower()
    if "<total od flow>" in head or re.search(r"^\s*origin\s+\d", head, re.MULTILINE):
        return "trips"  # it comes with every TNTP network, and holds nothing that is needed here
    if head.lstrip().startswith("{") or re.search(r"\bnode\w*\s+x", head):
        return "node"
    if re.search(r"\bvolume\b", head) or "flow" in file.stem.lower():
        return "flow"
    if "node" in file.stem.lower():
        return "node"
    raise file.error("it is neither a TNTP node file (node, X, Y) nor a flow file (From, To, Volume).")


def _delays(file: Source, ends: list[Ends], columns: dict[str, Floats]) -> Floats:
    """The BPR function at the file's volumes. Its cost column may include tolls, so it is not used."""
    flows: dict[tuple[str, ...], deque[float]] = defaultdict(deque)
    for row in _rows(file, file.read_text(_LIMIT), ("From", "To"), ("Volume",), needed=1):
        flows[row.nodes].append(row.numbers[0])
    volumes = []
    for tail, head in ends:
        if not flows[tail, head]:
            raise file.error(f"it has no volume for the link {tail} → {head}. Is it another network's file?")
        volumes.append(flows[tail, head].popleft())
    capacity = columns["capacity"]
    load = np.divide(volumes, capacity, out=np.zeros(len(ends)), where=capacity > 0)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(columns["b"] * load ** columns["power"] * (load > 0))


def _positions(file: Source, nodes: Sequence[str]) -> Floats:
    text = file.read_text(_LIMIT)
    if text.lstrip().startswith("{"):
        places = _geojson_points(file, text)
    else:
        rows = _rows(file, text, ("node",), ("X", "Y"), needed=2, least=-math.inf)
        places = {row.nodes[0]: row.numbers for row in rows}
    if 2 * len(missing := [node for node in nodes if node not in places]) > len(nodes):
        raise file.error(f"it has no position for node {missing[0]} ({len(missing):,} missing in all).")
    return np.array([places.get(node, (math.nan, math.nan)) for node in nodes])


def _geojson_points(file: Source, text: str) -> dict[str, list[float]]:
    try:
        features = json.loads(text)["features"]
    except json.JSONDecodeError as error:
        raise file.error(f"this is not valid JSON ({error.msg}).", error.lineno) from None
    except (KeyError, RecursionError, ValueError):
        features = None
    if not isinstance(features, list):
        raise file.error('it is no GeoJSON collection of points: "features" is missing.')
    places = {}
    for number, feature in enumerate(features, 1):
        try:
            labels = {key.lower(): value for key, value in (feature.get("properties") or {}).items()}
            node = next((labels[key] for key in ("id", "node", "node_id") if key in labels), None)
            x, y, *_ = feature["geometry"]["coordinates"]
            places[str(int(feature["id"] if node is None else node))] = [float(x), float(y)]
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise file.error(f'feature {number} must be a point with a node number as its "id".') from None
    return places


def _recognises(source: Source) -> bool:
    """Also by name, so that a node or flow file on its own is not mistaken for a table."""
    return source.suffix == ".tntp" or bool(
        re.search(r"(?im)^[ \t]*<NUMBER OF \w+>", source.head_text[:4000])
    )


FORMAT = Format(
    name="tntp",
    title="a TNTP road network",
    suffixes=(".tntp",),
    recognises=_recognises,
    read=read,
    options=RoadModel,
    takes_companions=True,
)
