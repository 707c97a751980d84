"""GMNS, the General Modeling Network Specification: a table of links, with further tables beside it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from engine.arrays import Flags
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.format import Format
from engine.formats.links.columns import column_for, speeds_of, stated_unit
from engine.formats.links.gmns_periods import periods_on, states_of, whole_day
from engine.formats.links.gmns_tables import Columns, find_tables, is_link_table
from engine.formats.links.gmns_uses import User, Uses
from engine.model.network import Network
from engine.notes import Note
from engine.roads.assembly import to_network
from engine.roads.classes import FOOTWAYS, OSM_CLASSES, class_name
from engine.roads.links import BOTH, FORWARD, UNSTATED, Change, Links, Objects, Quantity
from engine.roads.model import RoadModel
from engine.roads.speeds import possible_units
from engine.roads.tags import each
from engine.roads.units import METRES, Measure, size_named

_NO_NUMBERS = ("name", "directed", "dir_flag", "geometry", "toll", "from_biway", "is_link")
Tables = Mapping[str, Columns]


def read(source: Source, model: RoadModel | None, companions: Sequence[Source]) -> Network:
    """The network in a link table. The other tables are the companions, or else lie beside it."""
    model = model or RoadModel()
    tables, notes = find_tables(source, companions)
    table, settings = tables["link"], tables.get("config")
    config = {name: settings.texts(name)[0] for name in settings.headers} if settings else {}
    ends, nodes = pd.factorize(np.column_stack([table.ids("from_node_id"), table.ids("to_node_id")]).ravel())
    tails, heads = ends.astype(np.int32).reshape(-1, 2).T
    kinds = np.where(
        table.texts("facility_type") == "", *map(table.texts, ("link_type_name", "facility_type"))
    )
    # Where `directed` is blank, a dir_flag of 0 marks a link as undirected, unless its way back is listed.
    directed, is_unflagged = table.answers("directed"), table.ids("dir_flag", required=False) == "0"
    ids = table.ids("link_id", required=False)
    links = Links(
        name=config.get("dataset_name") or source.stem,
        nodes=tuple(nodes),
        tails=tails,
        heads=heads,
        tags=pd.DataFrame(
            {"highway": each(class_name, kinds, object), "name": table.texts("name")}, dtype=object
        ),
        direction=np.select([directed == 1, (directed == 0) | is_unflagged], [FORWARD, BOTH], UNSTATED),
        road_ids=np.where(np.isnan(directed), "", np.where(ids == "", table.rows, ids)),
        units={"toll": config.get("currency", "")},
        lines=_lines(tables),
        crs=config.get("crs", ""),
        place=table.place,
        notes=notes,
    )
    links = _with_numbers(_with_nodes(links, tables.get("node")), table, config)
    return to_network(_with_uses(links, tables, model), model)


def _lines(tables: Tables) -> Objects:
    own, shapes = tables["link"].texts("geometry"), tables.get("geometry")
    shared = dict(zip(shapes.ids("geometry_id"), shapes.texts("geometry"), strict=True)) if shapes else {}
    others = each(shared.get, tables["link"].ids("geometry_id", required=False), object)
    return np.asarray(shapely.from_wkt(np.where(own == "", others, own), on_invalid="ignore"))


def _with_nodes(links: Links, table: Columns | None) -> Links:
    """The links with their nodes' positions and labels, and with the centroids as terminals."""
    nodes, is_connector = np.array(links.nodes, object), _are_connectors(links)
    ends = np.array([links.tails, links.heads])
    is_centroid = ~np.isin(np.arange(len(nodes)), ends[:, ~is_connector]) & (not is_connector.all())
    if table:
        rows = {node: row for row, node in enumerate(table.ids("node_id"))}
        at = np.array([rows.get(node, -1) for node in nodes])
        points = np.column_stack([table.numbers(name, -math.inf) for name in ("x_coord", "y_coord")])
        names, kinds, zones, flags = (
            np.append(table.ids(name, required=False), "")[at]
            for name in ("name", "node_type", "zone_id", "is_centroid")
        )
        is_centroid |= each(lambda kind: "centroid" in kind.lower(), kinds, bool) | (flags == "1")
        # Zones that mostly lead straight to each other are junctions as well.
        if 2 * (is_zone := zones == nodes)[ends].all(axis=0).sum() < is_zone[ends].any(axis=0).sum():
            is_centroid |= is_zone
        labels = {node: name for node, name in zip(nodes, names, strict=True) if name not in ("", node)}
        links = replace(links, positions=np.vstack([points, [math.nan] * 2])[at], node_labels=labels)
    note = Note("zones", f"No route passes through a centroid ({is_centroid.sum():,} in all).")
    notes = [*links.notes, note] if is_centroid.any() else links.notes
    return replace(links, terminals=frozenset(nodes[is_centroid]), notes=notes)


def _are_connectors(links: Links) -> Flags:
    return each(lambda kind: "connector" in kind, links.tag("highway"), bool)


def _with_numbers(links: Links, table: Columns, config: Mapping[str, str]) -> Links:
    """The links with their times, lengths and speeds, and the other columns of numbers but zeros."""
    times, lengths, speeds = (column_for(measure, table.headers) for measure in ("time", "length", "speed"))
    time = next((Quantity(name, table.numbers(name), stated_unit(name), 60) for name in times), None)
    name = lengths[0] if lengths else "length"
    values, unit = table.numbers(name), stated_unit(name) or _unit(config, "long_length", "length")
    usual = METRES["km" if OSM_CLASSES.isdisjoint(links.tag("highway")) else "m"]  # osm2gmns writes metres
    if unit and np.nanmax(values, initial=0) * unit > 1000 and not possible_units(values, [unit]):
        # Lengths are often in the short unit, whatever the config table says.
        unit, usual = None, _unit(config, "short_length", "length") or 1.0
    speed = None
    if speeds:
        speed = speeds_of(speeds[0], table.texts(speeds[0]), _unit(config, "speed", "speed"))
        table.refuse(np.isnan(speed.values) & (table.texts(speeds[0]) != ""), f"{speeds[0]} is no speed.")
        speed.values[_are_connectors(links) & (speed.values == 0)] = math.nan
    attributes = {}
    for own in table.headers:
        if not (
            own in (*_NO_NUMBERS, name, *times[:1], *speeds)
            or own.endswith("_id")
            or own[:4] in ("vdf_", "ruc_")
        ):
            numbers = table.numbers(own, None)
            if (numbers > 0).any() and 2 * np.isfinite(numbers).sum() > (~np.isnan(numbers)).sum():
                attributes[own] = numbers
    attributes["toll"] = np.nan_to_num(table.numbers("toll"))
    time = time if time and (time.values > 0).any() else None
    return replace(
        links, time=time, length=Quantity(name, values, unit, usual), speed=speed, attributes=attributes
    )


def _unit(config: Mapping[str, str], name: str, measure: Measure) -> float | None:
    if (size := size_named(config.get(name, ""), measure)) or not config.get(name):
        return size
    known = "mph, kph or m/s" if measure == "speed" else "mile, km, meter or foot"
    raise InputError(f'The {name} "{config[name][:40]}" is unknown. Use {known}.')


def _with_uses(links: Links, tables: Tables, model: RoadModel) -> Links:
    """The links with who may use them as tags, and with their periods.

    A link's class goes by the most that it allows at any time of the day. It is closed while it allows less.
    """
    uses, table = Uses(tables, model.vehicle), tables["link"]
    states = states_of(table, links.speed)
    users = np.array([uses.user(state.allowed_uses, state.lanes) for state in states])
    changes = []
    for link, spans in periods_on(model.day, tables, links.speed).items():
        usual, day = states[link], list(whole_day(states[link], spans))
        allowed = [uses.user(state.allowed_uses, state.lanes) for *_, state in day]
        users[link] = max(allowed)
        for (start, end, state), user in zip(day, allowed, strict=True):
            speed = math.nan if state.free_speed == usual.free_speed else state.free_speed
            speed = 0 if user < users[link] else speed
            tolls = {} if state.toll == usual.toll or math.isnan(state.toll) else {"toll": state.toll}
            if speed >= 0 or tolls:
                changes.append(Change(link, start, end, speed, tolls))
    # Connectors and sidewalks have no lanes.
    classes, lists_none = links.tag("highway"), table.texts("allowed_uses") == ""
    users[lists_none & (_are_connectors(links) | each(FOOTWAYS.__contains__, classes, bool))] = User.DRIVER
    classes = np.select([users == User.CYCLIST, users == User.WALKER], ["cycleway", "footway"], classes)
    tags = links.tags.assign(highway=classes, access=np.where(users == User.NOBODY, "no", ""))
    attributes, notes = dict(links.attributes), list(links.notes)
    if not (attributes["toll"].any() or any(change.attributes for change in changes)):
        del attributes["toll"]
    if uses.unknown:
        listed = ", ".join(sorted(uses.unknown)[:8])
        notes.append(Note("unknown-uses", f"These uses are unknown, and count as cars: {listed}."))
    return replace(links, tags=tags, changes=changes, attributes=attributes, notes=notes)


FORMAT = Format(
    name="gmns",
    title="a GMNS road network",
    suffixes=(),
    recognises=is_link_table,
    read=read,
    options=RoadModel,
    companions="parts",
)
