"""TNTP, the format of Transportation Networks for Research: a net file, with node and flow files."""

import math
import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.formats.files.source import Source
from engine.formats.format import Format
from engine.formats.links.tntp_files import MAX_BYTES, Row, node_positions, peak_delays, read_rows
from engine.model.network import Network
from engine.notes import Note
from engine.roads.assembly import to_network
from engine.roads.links import Links, Quantity
from engine.roads.model import RoadModel
from engine.roads.units import METRES, size_named

_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_TAG = re.compile(r"^[ \t]*<([A-Z ]+)>(.*)$", re.MULTILINE | re.IGNORECASE)
_HEADINGS = {
    "capacity": r"\bcap",
    "length": r"\blen|\bdist",
    "free_flow_time": r"time|\bfft|\bt_?0\b",
    "toll": r"\btoll",
}
_TIME_UNIT = re.compile(r"(?:time|fft+)\w* ?\((\w{1,12})\)")
_ENOUGH_LINKS = 20
_HEADER_CHARACTERS = 20_000
_DATE = r"[\d_-]{0,20}"
_NET_NAME = re.compile(rf"(?:^|[_-])net(?:work)?({_DATE})$", re.IGNORECASE)


def read(source: Source, model: RoadModel | None, companions: Sequence[Source]) -> Network:
    """Read a net file. Node and flow files are the companions, or else lie beside it."""
    model, text = model or RoadModel(), source.read_text(MAX_BYTES)
    tags = {
        " ".join(name.upper().split()): value.strip(" \t;")
        for name, value in _TAG.findall(text[:_HEADER_CHARACTERS])
    }
    links, heading = _links(source, text, tags), _heading(text)
    ends = [link.nodes for link in links]
    nodes = tuple(sorted({node for pair in ends for node in pair}, key=int))
    index = {name: number for number, name in enumerate(nodes)}
    tails, heads = np.array([(index[tail], index[head]) for tail, head in ends], np.int32).T
    table = np.array([(link.numbers + [0.0] * len(_COLUMNS))[: len(_COLUMNS)] for link in links])
    columns, units = _named_columns(source, heading, table), _units(text)
    is_open = np.isfinite(columns["free_flow_time"])
    for name, values in columns.items():
        if (broken := np.isinf(values) & is_open).any():
            raise source.error(f'{name} must be a finite number, not "inf".', links[broken.argmax()].line)
    extras, notes = {_kind(file): file for file in (*_beside(source), *companions)}, list(source.notes)
    if flows := extras.get("flow"):
        message = f"Peak delays follow from the volumes in {flows.name}, by the BPR function."
        notes.append(Note("peak-delay", message, place=flows.name))
    first_through = _whole_tag(source, tags, "FIRST THRU NODE") or 1
    if zones := frozenset(name for name in nodes if 0 < int(name) < first_through):
        notes.append(Note("zones", f"Nodes below {first_through} are zones: no route passes through them."))
    length = Quantity(
        "length", columns["length"], size_named(units.get("length", ""), "length"), METRES["km"]
    )
    stated = _TIME_UNIT.search(heading)
    time = Quantity("free_flow_time", columns["free_flow_time"], stated and size_named(stated[1], "time"), 60)
    if not model.time_unit_seconds and (hours := _in_place_of_false_times(columns)) is not None:
        time = time._replace(values=hours, unit=3600)
        message = "free_flow_time falls as links get longer, so it holds no times. Length over speed is used."
        notes.append(
            Note("false-times", message, "warning", source.name, values={"option": "time_unit_seconds"})
        )
    table_of_links = Links(
        name=_NET_NAME.sub("", source.stem) or "Road network",
        nodes=nodes,
        tails=tails,
        heads=heads,
        road_ids=np.zeros(len(ends)),
        time=time,
        length=length if length.values[is_open].any() else None,
        delay=peak_delays(flows, ends, columns) if flows else None,
        attributes={name: columns[name] for name in ("capacity", "toll") if columns[name][is_open].any()},
        units=units,
        positions=node_positions(extras["node"], nodes) if "node" in extras else None,
        terminals=zones,
        place=source.name,
        notes=notes,
    )
    return to_network(table_of_links, model)


def _in_place_of_false_times(columns: dict[str, Floats]) -> Floats | None:
    """Length over speed in hours, if every link has a speed and the file's times fall as those rise."""
    times, lengths, speeds = (columns[name] for name in ("free_flow_time", "length", "speed"))
    proper = np.isfinite(times) & (times > 0) & (lengths > 0)
    if proper.sum() < _ENOUGH_LINKS or not (speeds[proper] > 0).all():
        return None
    with np.errstate(all="ignore"):
        hours = np.where(np.isinf(times), times, np.where(speeds > 0, lengths / speeds, 0))
        correlation = np.corrcoef(np.log(times[proper]), np.log(hours[proper]))[0, 1]
    return hours if correlation < -0.8 and 1 / 3600 <= np.median(hours[proper]) <= 1 else None


def _links(source: Source, text: str, tags: dict[str, str]) -> list[Row]:
    if "NUMBER OF LINKS" not in tags:
        raise source.error(
            "it has no <NUMBER OF LINKS>, so it is no TNTP net file. Open the file that ends in _net.tntp; "
            "node and flow files go with it."
        )
    links = read_rows(source, text, ("init_node", "term_node"), _COLUMNS, needed=3, most=math.inf)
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
    comments = re.findall(r"^[ \t]*~(.*)", text[:_HEADER_CHARACTERS].lower(), re.MULTILINE)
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


def _whole_tag(source: Source, tags: dict[str, str], name: str) -> int:
    value = tags.get(name, "0").partition("~")[0].strip()
    if not re.fullmatch(r"-?[0-9]{1,18}", value):
        raise source.error(f'<{name}> must be a whole number, not "{value}".')
    return int(value)


def _units(text: str) -> dict[str, str]:
    """Units from a heading such as "Length (ft)"."""
    found = re.findall(r"\b(length|toll) ?\(([\w$€ ]{1,12})\)", text[:4000], re.IGNORECASE)
    return {name.lower(): unit for name, unit in found}


def _beside(source: Source) -> list[Source]:
    """The node and flow files that start like the net file. Of several dates, its own comes last."""
    named = _NET_NAME.search(source.stem)
    start, date = (source.stem[: named.start()], named[1]) if named else (source.stem, "")
    files = source.beside(rf"{re.escape(start)}[_-]?(nodes?|flows?){_DATE}\.(tntp|txt|geojson)")
    return sorted(files, key=lambda file: re.sub(r".*[A-Za-z]", "", file.stem) == date)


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
    companions="parts",
)
