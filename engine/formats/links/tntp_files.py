"""The lines of any TNTP file, and the node and flow files that go with a net file."""

import json
import math
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.model.limits import MAX_ARCS, MAX_NODES
from engine.roads.tags import number

MAX_BYTES = 2**27
_LARGEST = 1e308
_MOST_DELAY = 1e20
"""Finite, so that with no rush hour it counts for nothing."""
_MOST_PROBLEMS = 100
_CONTENT = re.compile(r"[^\s;:].*")


class Row(NamedTuple):
    """A line of data."""

    line: int
    nodes: tuple[str, ...]
    numbers: list[float]


def read_rows(
    source: Source,
    text: str,
    nodes: Sequence[str],
    numbers: Sequence[str],
    needed: int,
    least: float = 0,
    most: float = _LARGEST,
) -> list[Row]:
    """The lines of data: node numbers, then at least `needed` of the `numbers`, from `least` to `most`."""
    rows: list[Row] = []
    problems: list[str] = []
    rule = "a finite number of 0 or more" if least == 0 else "a finite number"
    for line, fields in _lines(source, text):
        if not rows and not re.match(r"[-+.\d]", fields[0]):
            continue  # a heading
        found = [
            f'{name} must be a node number, not "{field}".'
            for name, field in zip(nodes, fields, strict=False)
            if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", field)
        ]
        values = [number(field) for field in fields[len(nodes) :][: len(numbers)]]
        found += [
            f'{name} must be {rule}, such as 1.5, not "{field}".'
            for name, field, value in zip(numbers, fields[len(nodes) :], values, strict=False)
            if not least <= value <= most
        ]
        if len(values) < needed:
            found.append(f"it needs the columns {', '.join([*nodes, *numbers[:needed]])}.")
        problems += [str(source.error(problem, line)) for problem in found]
        if len(problems) >= _MOST_PROBLEMS:
            break
        names = tuple(field.partition(".")[0].lstrip("0") or "0" for field in fields[: len(nodes)])
        rows.append(Row(line, names, values))
    if problems:
        raise InputError(problems)
    return rows


def _lines(source: Source, text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the fields of each line that is neither blank, a tag nor a comment."""
    line, counted = 1, 0
    for count, content in enumerate(_CONTENT.finditer(text)):
        if count > MAX_ARCS + 1000:
            raise source.error(f"it has too many lines. The limit is {MAX_ARCS:,} links.")
        line, counted = line + text.count("\n", counted, content.start()), content.start()
        if not content[0].startswith(("<", "~")):
            yield line, re.sub(r"[;:]", " ", content[0][:1000].partition("~")[0]).split()


def peak_delays(file: Source, ends: list[tuple[str, ...]], columns: dict[str, Floats]) -> Floats:
    """The BPR function at a flow file's volumes. Its cost column may include tolls, so it is not used."""
    flows: dict[tuple[str, ...], deque[float]] = defaultdict(deque)
    for row in read_rows(file, file.read_text(MAX_BYTES), ("From", "To"), ("Volume",), needed=1):
        flows[row.nodes].append(row.numbers[0])
    volumes = []
    for tail, head in ends:
        if not flows[tail, head]:
            raise file.error(f"it has no volume for the link {tail} → {head}. Is it another network's file?")
        volumes.append(flows[tail, head].popleft())
    capacity = columns["capacity"]
    with np.errstate(over="ignore", invalid="ignore"):
        load = np.divide(volumes, capacity, out=np.zeros(len(ends)), where=capacity > 0)
        return np.nan_to_num(columns["b"] * load ** columns["power"] * (load > 0)).clip(max=_MOST_DELAY)


def node_positions(file: Source, nodes: Sequence[str]) -> Floats:
    """The position of each node in a node file or in GeoJSON, and NaN for the few that it may lack."""
    text = file.read_text(MAX_BYTES)
    if text.lstrip().startswith("{"):
        places = _geojson_points(file, text)
    else:
        rows = read_rows(file, text, ("node",), ("X", "Y"), needed=2, least=-_LARGEST)
        places = {row.nodes[0]: row.numbers for row in rows}
    if 2 * len(missing := [node for node in nodes if node not in places]) > len(nodes):
        raise file.error(f"it has no position for node {missing[0]} ({len(missing):,} missing in all).")
    return np.array([places.get(node, (math.nan, math.nan)) for node in nodes])


def _geojson_points(file: Source, text: str) -> dict[str, list[float]]:
    if text.count("{") + text.count("[") + text.count(",") > 50 * MAX_NODES:
        raise file.error(f"it is too large for a list of at most {MAX_NODES:,} points.")
    try:
        features = json.loads(text)["features"]
    except json.JSONDecodeError as error:
        raise file.error(f"this is not valid JSON ({error.msg}).", error.lineno) from None
    except (KeyError, RecursionError, ValueError):
        features = None
    if not isinstance(features, list):
        raise file.error('it is no GeoJSON collection of points: "features" is missing.')
    places = {}
    for count, feature in enumerate(features, 1):
        try:
            labels = {key.lower(): value for key, value in (feature.get("properties") or {}).items()}
            node = next((labels[key] for key in ("id", "node", "node_id") if key in labels), None)
            x, y, *_ = feature["geometry"]["coordinates"]
            places[str(int(feature["id"] if node is None else node))] = [float(x), float(y)]
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise file.error(f'feature {count} must be a point with a node number as its "id".') from None
    return places
