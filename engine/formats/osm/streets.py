"""OpenStreetMap's roads as links: each way is cut at its junctions, and where the extract ends."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from osmium.filter import KeyFilter, TagFilter

from engine.arrays import Flags, Floats, Longs
from engine.formats.osm.objects import OsmFile, begins_near, reaches
from engine.model.limits import MAX_NODES
from engine.model.people import Box
from engine.model.periods import spans
from engine.notes import Note
from engine.roads.access import ACCESS_KEY, ROADS, ROADS_IF_SIGNED
from engine.roads.classes import FOOTWAYS
from engine.roads.links import BOTH, Links, Quantity, Restriction

_OTHER_KEYS = frozenset(
    {"name", "ref", "junction", "maxspeed", "maxspeed:forward", "maxspeed:backward", "maxspeed:hgv"}
)
_NODE_KEYS = ("barrier", "maxheight", "maxweight", "maxwidth")
_LONGEST_WAY_DEGREES = 1.0
_UNITS_PER_DEGREE = 1e7


class TooManyRoadsError(Exception):
    """The roads read so far are already past the size limit of a network."""


class _Ways(NamedTuple):
    """The ways' ids and tags; and for each of their nodes in turn its way, its id and its position or NaN."""

    ids: list[int]
    tags: list[dict[str, str]]
    way: Longs
    node: Longs
    points: Floats


def read_links(file: OsmFile, name: str, box: Box | None, footways: bool) -> Links | None:
    """The roads, or those within a box. None if there are none."""
    ways = _read_ways(file, box, footways)
    cut = {ways.ids[way] for way in ways.way[np.isnan(ways.points[:, 0])].tolist()}
    ways, firsts, lasts = _pieces(ways)
    if not len(firsts):
        return None
    ids, index, ends = np.unique(ways.node[[*firsts, *lasts]], return_index=True, return_inverse=True)
    of_way, sizes = ways.way[firsts], lasts - firsts + 1
    tagged = {node.id: _access_tags(node.tags) for node in file.nodes(KeyFilter(*_NODE_KEYS))}
    passed = defaultdict(list)
    for at in np.flatnonzero(np.isin(ways.node, list(tagged)) & ~np.isin(ways.node, ids)).tolist():
        passed[int(np.searchsorted(lasts, at))].append(frozenset(tagged[ways.node[at]].items()))
    tags = pd.DataFrame(ways.tags, dtype=object).fillna("").iloc[of_way].reset_index(drop=True)
    tags["barriers"] = np.fromiter((tuple(passed.get(link, ())) for link in range(len(firsts))), object)
    restrictions, notes = _restrictions(file, np.array(ways.ids)[of_way], ids, cut)
    return Links(
        name=name,
        nodes=tuple(map(str, ids.tolist())),
        tails=ends[: len(firsts)].astype(np.int32),
        heads=ends[len(firsts) :].astype(np.int32),
        tags=tags,
        is_osm=True,
        default_direction=BOTH,
        lines=shapely.linestrings(
            ways.points[spans(firsts, sizes)], indices=np.repeat(np.arange(len(firsts)), sizes)
        ),
        positions=ways.points[np.append(firsts, lasts)[index]],
        length=Quantity("length", np.full(len(firsts), np.nan), 1.0),  # measured along the lines
        crs="EPSG:4326",
        restrictions=restrictions,
        barriers={str(node): tagged[node] for node in ids.tolist() if node in tagged},
        notes=notes,
    )


def _access_tags(tags: Iterable[tuple[str, str]]) -> dict[str, str]:
    return {key: value for key, value in tags if key in _OTHER_KEYS or ACCESS_KEY.match(key)}


def _read_ways(file: OsmFile, box: Box | None, footways: bool) -> _Ways:
    kinds = (*ROADS, *ROADS_IF_SIGNED, *(FOOTWAYS if footways else ()))
    tags, nodes = {}, {}
    for way in file.ways(TagFilter(*(("highway", kind) for kind in kinds))):
        if box and not (begins_near(way, box, _LONGEST_WAY_DEGREES) and reaches(file.points(way), box)):
            continue
        if way.tags.get("area") != "yes":
            tags[way.id] = _access_tags(way.tags)
            nodes[way.id] = np.array([(node.ref, node.x, node.y) for node in way.nodes], np.int64).reshape(
                -1, 3
            )
        if len(tags) > MAX_NODES:
            raise TooManyRoadsError
    rows = np.concatenate([np.zeros((0, 3), np.int64), *nodes.values()])
    node, points = rows[:, 0], rows[:, 1:] / _UNITS_PER_DEGREE
    if (node < 0).any():  # An editor numbers new nodes so, and osmium keeps no location for them.
        drawn = {own.id: (own.lon, own.lat) for own in file.nodes() if own.id < 0}
        points[node < 0] = [drawn.get(own, (np.nan, np.nan)) for own in node[node < 0].tolist()]
    west, south, east, north = box or (-180, -90, 180, 90)
    points[~((points >= (west, south)) & (points <= (east, north))).all(axis=1)] = np.nan
    of_way = np.repeat(np.arange(len(nodes)), [len(own) for own in nodes.values()])
    return _Ways(list(tags), list(tags.values()), of_way, node, points)


def _pieces(ways: _Ways) -> tuple[_Ways, Longs, Longs]:
    """The ways without repeated or stranded nodes, and the first and last place of each piece in them."""

    def only(kept: Flags) -> _Ways:
        return ways._replace(way=ways.way[kept], node=ways.node[kept], points=ways.points[kept])

    ways = only((np.diff(ways.node, prepend=0) != 0) | (np.diff(ways.way, prepend=-1) != 0))
    is_held = ~np.isnan(ways.points[:, 0])
    goes_on = np.append((np.diff(ways.way) == 0) & is_held[:-1] & is_held[1:], False)[: len(is_held)]
    arrives = np.roll(goes_on, 1)
    ways, goes_on, arrives = only(goes_on | arrives), goes_on[goes_on | arrives], arrives[goes_on | arrives]
    is_end = pd.Series(ways.node).duplicated(keep=False).to_numpy() | ~(goes_on & arrives)
    return ways, np.flatnonzero(is_end & goes_on), np.flatnonzero(is_end & arrives)


def _restrictions(
    file: OsmFile, way_of_link: Longs, junctions: Longs, cut: set[int]
) -> tuple[list[Restriction], list[Note]]:
    """The turn restrictions on these links, and a note on those that lack a member. `cut` ways lack nodes."""
    links_of, nodes = pd.Series(way_of_link).groupby(way_of_link).indices, set(junctions.tolist())
    restrictions, incomplete = [], 0
    for relation in file.relations(KeyFilter("type")):
        if not relation.tags["type"].startswith("restriction"):
            continue
        members = defaultdict(list)
        for member in relation.members:
            members[member.role, member.type].append(member.ref)
        start, via, end = (
            [tuple(map(int, links_of[way])) for way in members[role, "w"] if way in links_of]
            for role in ("from", "via", "to")
        )
        node = next((str(node) for node in members["via", "n"] if node in nodes), "")
        is_cut = not cut.isdisjoint(members["to", "w"])
        if start and (end or is_cut) and (node or 0 < len(via) == len(members["via", "w"])):
            start_links, end_links = (tuple(itertools.chain(*ways)) for ways in (start, end))
            restrictions.append(
                Restriction(dict(relation.tags), start_links, node, tuple(via), end_links, is_cut)
            )
        else:
            incomplete += bool(start)
    message = f"Turn restrictions that lack a member, or lead onto no road, are left out ({incomplete:,})."
    return restrictions, [Note("incomplete-restrictions", message)] if incomplete else []
