"""TNTP, the format of Transportation Networks for Research: a net file, with node and flow files."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from engine.arrays import Flags, Floats
from engine.formats.directions import one_way_warning
from engine.formats.files.source import Source
from engine.formats.format import Format
from engine.formats.positions import are_degrees, placed
from engine.formats.roads.assembly import assemble
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import RoadMap, duration, with_arcs, with_ways_back
from engine.formats.roads.tntp_files import MAX_BYTES, Row, node_positions, peak_delays, read_rows
from engine.formats.speeds import METRES, length_unit_named, speed_warning
from engine.model.network import Network
from engine.notes import Note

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
    ends = [(link.nodes[0], link.nodes[1]) for link in links]
    nodes = tuple(sorted({node for pair in ends for node in pair}, key=int))
    index = {name: number for number, name in enumerate(nodes)}
    tails, heads = np.array([(index[tail], index[head]) for tail, head in ends], np.int32).T
    table = np.array([(link.numbers + [0.0] * len(_COLUMNS))[: len(_COLUMNS)] for link in links])
    columns, units = _named_columns(source, heading, table), _units(text)
    is_open, closure_notes = _open_links(source, links, columns)
    seconds, time_notes = _seconds(source, heading, columns, units.get("length", ""), model)
    extras = {_kind(file): file for file in (*_beside(source), *companions)}
    delay, delay_note = peak_delays(extras.get("flow"), ends, columns)
    notes = [*source.notes, *time_notes, delay_note, *closure_notes]
    positions, geographic = None, False
    if "node" in extras:
        positions, placing_notes = placed(node_positions(extras["node"], nodes), tails, heads)
        geographic, position_notes = are_degrees(positions, tails, heads, model.coordinates)
        notes += [*placing_notes, *position_notes]
    first_through = _whole_tag(source, tags, "FIRST THRU NODE") or 1
    if zones := frozenset(name for name in nodes if 0 < int(name) < first_through):
        notes.append(Note("zones", f"Nodes below {first_through} are zones: no route passes through them."))
    if not model.two_way and (warning := one_way_warning(tails, heads, source.name)):
        notes.append(replace(warning, level="note"))  # the format lists each direction, so it may be meant
    attributes = {
        name: columns[name]
        for name in ("capacity", "free_flow_time", "toll", "length")
        if columns[name][is_open].any()
    }
    roads = RoadMap(
        name=_NET_NAME.sub("", source.stem) or "Road network",
        nodes=nodes,
        tails=tails,
        heads=heads,
        seconds=seconds,
        delay=delay,
        attributes=attributes,
        costs=tuple(name for name in ("toll", "length") if name in attributes),
        units=units | ({"length": model.length_unit} if model.length_unit else {}),
        terminals=zones,
        positions=positions,
        geographic=geographic,
        notes=tuple(notes),
    )
    roads = with_arcs(roads, np.flatnonzero(is_open).tolist(), [False] * int(is_open.sum()))
    return assemble(with_ways_back(roads) if model.two_way else roads, model)


def _open_links(source: Source, links: list[Row], columns: dict[str, Floats]) -> tuple[Flags, list[Note]]:
    """Which links are open. Only a free-flow time may be infinite, and that closes its link."""
    is_open = np.isfinite(columns["free_flow_time"])
    for name, values in columns.items():
        if (broken := np.isinf(values) & is_open).any():
            raise source.error(f'{name} must be a finite number, not "inf".', links[broken.argmax()].line)
    if not is_open.any():
        raise source.error("every link has an infinite free-flow time, so all are closed.")
    if not (lines := tuple(links[link].line for link in np.flatnonzero(~is_open))):
        return is_open, []
    message = f"Links with an infinite free-flow time count as closed ({len(lines):,}, from line {lines[0]})."
    return is_open, [Note("closed", message, place=source.name, rows=lines)]


def _seconds(
    source: Source, heading: str, columns: dict[str, Floats], length_word: str, model: RoadModel
) -> tuple[Floats, list[Note]]:
    """The free-flow times. TNTP fixes no units, so they are checked against the lengths."""
    if not model.time_unit_seconds and (seconds := _in_place_of_false_times(columns)) is not None:
        message = (
            "The longer a link is, the shorter is its free_flow_time, so that column holds no times. Length "
            "over speed is used instead. To use the column all the same, give --time-unit."
        )
        return seconds, [Note("false-times", message, "warning", source.name)]
    stated = _TIME_UNIT.search(heading)
    unit = model.time_unit_seconds or (_UNIT_SECONDS[stated[1]] if stated else 60)
    length_unit = model.length_unit or length_unit_named(length_word)
    with np.errstate(over="ignore"):
        seconds, metres = columns["free_flow_time"] * unit, columns["length"] * METRES[length_unit or "m"]
    message = f"The file's times are read in units of {duration(unit)}."
    notes = [Note("time-unit", message, place=source.name, values={"option": "time_unit_seconds"})]
    warning = speed_warning(seconds, metres, unit, source.name, unit_is_known=bool(length_unit))
    return seconds, [*notes, warning] if warning else notes


def _in_place_of_false_times(columns: dict[str, Floats]) -> Floats | None:
    """Length over speed in seconds, if every link has a speed and the file's times fall as those rise."""
    times, lengths, speeds = (columns[name] for name in ("free_flow_time", "length", "speed"))
    proper = np.isfinite(times) & (times > 0) & (lengths > 0)
    if proper.sum() < _ENOUGH_LINKS or not (speeds[proper] > 0).all():
        return None
    with np.errstate(all="ignore"):
        seconds = np.where(speeds > 0, lengths / speeds * 3600, 0)
        correlation = np.corrcoef(np.log(times[proper]), np.log(seconds[proper]))[0, 1]
    return seconds if correlation < -0.8 and 1 <= np.median(seconds[proper]) <= 3600 else None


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
    takes_companions=True,
)
