"""Which links the vehicle may use: the access rules, footways, and the roads that the user avoids."""

import difflib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from engine.arrays import Flags
from engine.errors import InputError
from engine.notes import Note, offer
from engine.roads.access import ACCESS_KEY, CLOSED, OPEN, ROADS, Access, Vehicle, road_access
from engine.roads.classes import FOOTWAYS, NO_ROADS, class_name
from engine.roads.links import Links, Objects, row_codes
from engine.roads.model import RoadModel
from engine.roads.tags import each, items

AVOIDED = Access(CLOSED, ban="avoided")
_VEHICLES = {"car": "cars", "truck": "this truck", "hazmat": "this truck with dangerous goods"}
_SPELLINGS = {"true": "yes", "false": "no", "0": "", "0.0": ""}
_BANS = {"no", "private", "destination", "delivery"}


def accesses(links: Links, model: RoadModel) -> tuple[Objects, list[Note]]:
    """[along or against, link] → its `Access`; and notes on the links that are left out.

    Footways are kept if they are asked for, or are all there is.
    """
    columns = _access_tags(links)
    codes = row_codes(*columns.values())
    firsts, counts = np.unique(codes, return_index=True, return_counts=True)[1:]
    kinds = [{key: column[row] for key, column in columns.items() if column[row]} for row in firsts.tolist()]
    is_osm, vehicle = links.is_osm and any(columns["highway"]), model.driven
    verdicts = [[_access(tags, vehicle, forward, is_osm) for tags in kinds] for forward in (True, False)]
    footways, others, banned, unread = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    for tags, along, against, count in zip(kinds, *verdicts, counts.tolist(), strict=True):
        name, ban = class_name(tags.get("highway")), along.ban or against.ban
        if along.unread or against.unread:
            unread[ban] += count
        if not (along.level or against.level):
            tally = banned if ban else footways if name in FOOTWAYS else others
            tally[ban or name or "no highway"] += count
    drivable = len(links) - footways.total() - others.total()
    notes = [
        *([_whose_rules(vehicle)] if is_osm else []),
        *_counted("closed", others, "are no roads are left out"),
        *_counted("banned", banned, f"are closed to {_VEHICLES[vehicle.kind]} are left out"),
        *_counted("unread-bans", unread, "have an unreadable restriction are taken as restricted"),
    ]
    table = np.fromiter((access for side in verdicts for access in side), object).reshape(2, -1)
    if model.footways or not drivable:
        walked = [class_name(tags.get("highway")) in FOOTWAYS for tags in kinds]
        table = np.where(walked, _single(Access(OPEN)), table)
        notes += _counted(
            "footways", footways, "are not for cars are travelled on foot or by bicycle", option="footways"
        )
    else:
        keep = offer("footways", {True: "Keep them at their own pace"})
        notes += _counted("footways", footways, "are for walkers or cyclists are left out", **keep)
    table = table[:, codes]
    if links.turned is not None:
        table = np.where(links.turned, table[::-1], table)
    if not model.avoid:
        return table, notes
    avoided = _avoided(links, model.avoid)
    notes.append(Note("avoided", f"Avoided: {', '.join(model.avoid)}.", values={"option": "avoid"}))
    return np.where(avoided, _single(AVOIDED), table), notes


def _whose_rules(vehicle: Vehicle) -> Note:
    name = {"hazmat": "truck with dangerous goods"}.get(vehicle.kind, vehicle.kind)
    size = "{height:g} m high and of {weight:g} t".format(**vehicle.sizes)
    message = f"Routes keep the map's bans for a {name}, {size}. It may lack some, so a route is no permit."
    return Note("vehicle", message, values={"option": "vehicle"})


def _access_tags(links: Links) -> dict[str, Objects]:
    """The columns that the access rules read. In other data than OpenStreetMap, "hgv" may count trucks."""
    keys = [key for key in map(str, links.tags) if ACCESS_KEY.match(key) or key == "barriers"]
    columns = {key: links.tag(key) for key in ("highway", *keys)}
    for key in () if links.is_osm else {*keys} - {"highway"}:
        columns[key] = each(lambda cell: _SPELLINGS.get(cell.lower(), cell), columns[key], object)
        is_tag = key.startswith("max") or ":" in key or _BANS & {*map(str.lower, columns[key])}
        if not is_tag or key == "area":
            del columns[key]
    return columns


def _access(tags: Mapping[str, Any], vehicle: Vehicle, forward: bool, is_osm: bool) -> Access:
    """Of merged ways, the strictest counts. Outside OpenStreetMap, a link of no known class is a road."""
    barriers = [dict(node) for node in tags.get("barriers", ())]
    lists = {key: items(cell) or [cell] for key, cell in tags.items() if key != "barriers"}
    verdicts = []
    for at in range(max(map(len, lists.values()), default=1)):
        own = {key: str(values[at % len(values)]) for key, values in lists.items()}
        name = class_name(own.get("highway"))
        own["highway"] = name if is_osm or name in (*ROADS, *FOOTWAYS, *NO_ROADS) else "road"
        verdicts.append(road_access(own, vehicle, forward, barriers))
    return min(verdicts, key=lambda access: (access.level, not access.closed))


def _single(access: Access) -> Objects:
    return np.fromiter([access], object)


def _counted(kind: str, causes: Counter[str], what: str, **values: object) -> list[Note]:
    if not causes:
        return []
    listed = ", ".join(cause[:60] for cause, _ in causes.most_common(5)) + (", …" if len(causes) > 5 else "")
    message = f"Links that {what} ({causes.total():,}: {listed})."
    return [Note(kind, message, values={**values, "links": causes.total()})]


def _avoided(links: Links, wanted: Sequence[str]) -> Flags:
    """The links with one of these names or numbers. Letter case and spaces do not count."""
    columns = [links.tag(key) for key in ("name", "ref")]
    known = {_folded(name): name for column in columns for cell in set(column) for name in _names(cell)}
    problems = []
    for name in wanted:
        if _folded(name) not in known:
            near = difflib.get_close_matches(_folded(name), known, 3)
            near += sorted(own for own in known if _folded(name) in own and own not in near)[:3]
            hint = "Did you mean " + " or ".join(f'"{known[own]}"' for own in near) + "?" if near else ""
            message = f'There is no road "{name}" to avoid. {hint if known else "The roads have no names."}'
            problems.append(Note("unknown-road", message.strip(), "problem", values={"road": name}))
    if problems:
        raise InputError(problems)
    names = set(map(_folded, wanted))
    found = (
        each(lambda cell: not names.isdisjoint(map(_folded, _names(cell))), own, bool) for own in columns
    )
    return np.asarray(np.logical_or(*found))


def _names(cell: str) -> Iterable[str]:
    return (name.strip() for item in items(cell) for name in (str(item), *str(item).split(";")))


def _folded(name: str) -> str:
    return "".join(name.casefold().split())
