"""A table's rows as links, and giving each direction that may be driven a row of its own."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from engine.arrays import Flags, Longs
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells
from engine.formats.tables.columns.roles import TRAVEL_ROLES, is_osm_limit
from engine.formats.tables.columns.table import COST_ROLES, Column, Table
from engine.formats.tables.columns.units import plain, spellings, words_of
from engine.formats.tables.problems import listed
from engine.roads.access import ACCESS_KEY, CLOSED, LOCAL
from engine.roads.classes import OSM_CLASSES, class_name
from engine.roads.directions import direction_of, direction_words, directions
from engine.roads.links import BOTH, NEITHER, UNSTATED, Links, Objects
from engine.roads.tags import each
from engine.roads.units import METRES, MPH
from engine.roads.usable import accesses

_OTHER_END = {"from": "to", "from_x": "to_x", "from_y": "to_y"}
_BACK = re.compile(r"\b(reverse|backward|ba|tf)\b")
_FORTH = re.compile(r"\b(forward|ab|ft(?= ))\b")
_PROHIBITIVE = 1e6
"""Some programs close a direction by giving it at least this cost."""
_CLOSED = ("closed", "inf", "infinity", "∞")
_CLASS_HEADERS = ("highway", "fclass", "roadclass", "roadtype", "facilitytype", "linktype", "class", "type")
_OTHER_TAGS = ("junction", "ref", "maxspeed:forward", "maxspeed:backward", "maxspeed:hgv")
_LIMITS = {"maxheight", "maxweight", "maxwidth", "maxlength", "maxaxleload"}
_BARE_LIMIT = re.compile(r"^[\d.,]+$")
STREET_NAMES = ("name", "roadname", "streetname", "linkname", "route", "routename")
_PGROUTING = {"114": "pedestrian", "116": "bus_guideway", "117": "path", "118": "cycleway", "119": "footway"}
_PGROUTING |= {"120": "bridleway", "122": "steps"}
"""The `tag_id` of osm2pgrouting's ways that are not for cars."""


def is_list(table: Table) -> bool:
    """Whether each row is a road of its own, and not one of a road's periods, outcomes or trips."""
    return not table.first_role("depart", "probability", "date")


def links_of(table: Table) -> Links:
    """The rows as links with their ends and tags."""
    tails, heads = table["from"].cells, table["to"].cells
    index, nodes = pd.factorize(np.append(tails.texts, heads.texts))
    tags = {} if table.literal else _tags(table)
    return Links(
        name="",
        nodes=tuple(nodes),
        tails=index[tails.codes].astype(np.int32),
        heads=index[len(tails.texts) + heads.codes].astype(np.int32),
        turned=table["turned"].cells.names == "True" if "turned" in table else None,
        tags=pd.DataFrame(tags, dtype=object),
        is_osm=any(plain(column.header) == "osmid" for column in table.columns),
        place=table.place,
    )


def _tags(table: Table) -> dict[str, Objects]:
    """The columns that hold OpenStreetMap's tags, a class of road or a street's name."""
    tags: dict[str, Objects] = {}
    for column in table.with_role("ignore", "cost", "speed", "arc"):
        key, word, cells = column.header.lower(), plain(column.header), column.cells
        if column.chosen and column.role == "ignore":
            continue
        if word in _CLASS_HEADERS:
            # Under other headers than OpenStreetMap's, only footways show that these are its classes.
            telling = OSM_CLASSES if word in _CLASS_HEADERS[:2] else {"footway", "cycleway", "steps"}
            column.explained = not telling.isdisjoint(map(class_name, cells.texts))
            tags |= {"highway": cells.names} if column.explained and "highway" not in tags else {}
        elif key == "tag_id" and "highway" not in tags:
            tags["highway"] = each(lambda tag: _PGROUTING.get(tag, "road"), cells.names, object)
        elif is_osm_limit(column):
            tags["maxspeed"] = _with_unit(column)
        elif ":" not in key and (limits := spellings(column.header) & _LIMITS):
            tags[limits.pop()], column.explained = _with_unit(column), True
        elif word in STREET_NAMES or column.role == "arc":
            tags["name" if word in STREET_NAMES else "ref"] = cells.names
        elif key in _OTHER_TAGS or (ACCESS_KEY.match(key) and key != "oneway"):
            tags[key], column.explained = cells.names, True
    return tags


def _with_unit(column: Column) -> Objects:
    """Limits as OpenStreetMap writes them, with the unit of the header after each bare number."""
    suffix = {MPH: " mph", METRES["ft"]: " ft"}.get(column.unit.size if column.unit else 1, "")
    return each(partial(_BARE_LIMIT.sub, rf"\g<0>{suffix}"), column.cells.names, object)


def keep_open_directions(table: Table) -> None:
    """Give each direction that is open to the vehicle a row, with its ends in that order."""
    pairs, links, model = _reverse_columns(table), links_of(table), table.options.model
    links = _with_directions(table, links, has_pairs=bool(pairs))
    is_hourly = any(column.period for column in table.columns)
    runs, warning = directions(links, model.two_way, warn=not table.literal and (is_list(table) or is_hourly))
    access, notes = accesses(links, model)
    # Without the rush-hour model a table has no time of day for a ban, so it holds all day.
    has_clock = table.options.road_model is not None
    levels = each(lambda own: CLOSED if own.closed and not has_clock else own.level, access.ravel(), int)
    levels = levels.reshape(2, -1)
    runs &= levels > CLOSED
    for note in (*notes, *warning):
        table.findings.add(note)
    for column, back in pairs:
        is_unstated = links.direction == UNSTATED if links.direction is not None else True
        runs &= [_is_open(table, column), _is_open(table, back) & ~(back.cells.missing & is_unstated)]
        runs[1] &= ~runs[0] | (links.tails != links.heads)  # a loop needs no turning
    if pairs:
        message = f'"{pairs[0][1].header}" gives the way back.'
        table.note("directions", f"{message} {(~runs[1]).sum():,} of {len(table):,} rows have none.")
    elif (role := table.first_role(*TRAVEL_ROLES)) and not (is_hourly or "depart" in table):
        runs &= ~_closed_rows(table, table[role])
    if not runs.any():
        table.refuse("every road is closed in both directions.")
    if runs[1].any() or not runs[0].all():
        side, rows = np.nonzero(runs)
        table.keep(rows)
        _turn(table, side > 0, pairs)
    if (local := levels[runs] == LOCAL).any():
        table.columns.append(Column("", "local", Cells.of(local), derived=True))
    table.columns = [column for column in table.columns if all(column is not back for _, back in pairs)]


def _closed_rows(table: Table, times: Column) -> Flags:
    """The rows whose time is "closed" or "inf", or is blank in a list that has no lengths."""
    closed = times.cells.where(lambda cell: cell.lower() in _CLOSED)
    is_blank = times.cells.missing & is_list(table) & ("length" not in table)
    if (closed | is_blank).all():
        return np.zeros(len(table), bool)
    if closed.any():
        table.note("closed", f"Closed roads are left out ({listed(table.rows[closed])}).", closed)
    if is_blank.any():
        table.warn(
            "closed", f"Roads with no travel time count as closed ({listed(table.rows[is_blank])}).", is_blank
        )
    return np.asarray(closed | is_blank)


def _turn(table: Table, turned: Flags, pairs: list[tuple[Column, Column]]) -> None:
    table.columns.append(Column("", "turned", Cells.of(turned), derived=True))
    for column, back in pairs:
        column.cells = column.cells.replaced(turned & ~back.cells.missing, back.cells)
    for one, other in _OTHER_END.items():
        if one in table and other in table:
            first, second = table[one].cells, table[other].cells
            table[one].cells = first.replaced(turned, second)
            table[other].cells = second.replaced(turned, first)
        else:  # the position of just one end cannot follow its node
            for column in table.with_role(one, other):
                column.cells = column.cells.replaced(turned, Cells.of(np.full(len(table), None)))


def _reverse_columns(table: Table) -> list[tuple[Column, Column]]:
    """Each column with its counterpart for the way back, such as "cost" with "reverse_cost"."""
    if table.literal:
        return []
    pairs = []
    if "reverse_time" in table and (role := table.first_role(*TRAVEL_ROLES)):
        pairs.append((table[role], table["reverse_time"]))
    usable = table.with_role(*COST_ROLES, *TRAVEL_ROLES)
    forward = {plain(_FORTH.sub("", words_of(column.header))): column for column in usable}
    for column in table.with_role("cost"):
        words = words_of(column.header)
        if _BACK.search(words) and (partner := forward.get(plain(_BACK.sub("", words)))):
            pairs.append((partner, column))
    return pairs


def _is_open(table: Table, column: Column) -> Flags:
    numbers = table.peek(column, signed=True)
    is_prohibitive = (numbers >= _PROHIBITIVE) & (np.fmin.reduce(np.abs(numbers)) < _PROHIBITIVE / 1000)
    return np.asarray(~((numbers < 0) | is_prohibitive))


def _with_directions(table: Table, links: Links, *, has_pairs: bool) -> Links:
    """The links with the ways that a column states. Columns for the way back make two-way the default."""
    columns = table.with_role("two_way")
    if has_pairs:
        links = replace(links, default_direction=BOTH)
        columns += [
            own for own in table.columns if plain(own.header) in ("direction", "dir") and not own.chosen
        ]
    else:
        links = replace(links, road_ids=table.groups("arc"))
    if not columns:
        return links
    ways = _read_ways(table.on_trial() if has_pairs else table, columns[0])
    if not is_list(table):  # one row may speak for all of an arc
        arcs, stated = table.groups("from", "to", "arc"), np.zeros(len(table), int)
        np.bitwise_or.at(stated, arcs, ways)
        ways = stated[arcs]
    elif "oneway" in plain(columns[0].header):
        links = replace(links, default_direction=BOTH)
    return replace(links, direction=ways)


def _read_ways(table: Table, column: Column) -> Longs:
    yes_is_one_way = bool(re.search("oneway|^(is)?directed|^dir(ection)?$", plain(column.header)))
    is_geofabrik = any(plain(own.header) == "fclass" for own in table.columns)  # whose F and T need no B
    words = direction_words([*column.cells.texts, "B" * is_geofabrik], yes_is_one_way=yes_is_one_way)

    def parse(cell: object) -> int:
        if (way := direction_of(values.text(cell), words)) is None:
            raise values.CellError("is neither yes, no nor -1")
        return way

    ways = np.array([way or UNSTATED for way in table.parse(column, parse, UNSTATED)])[column.cells.codes]
    if (closed := ways == NEITHER).any():
        table.note("closed", f'By "{column.header}", {closed.sum():,} roads are closed both ways.', closed)
    return np.asarray(ways, np.int64)
