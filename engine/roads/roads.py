"""From a table of links to directed roads with free-flow times: the stages that every format shares.

links → access → directions → positions → lengths and speeds → costs → `DirectedRoads`
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Longs
from engine.errors import InputError
from engine.model.bans import BannedRoad
from engine.model.cost_names import adds_up
from engine.model.limits import check_size
from engine.notes import Note
from engine.roads.access import CLOSED
from engine.roads.classes import peak_delays
from engine.roads.directions import directions
from engine.roads.links import Links, Objects
from engine.roads.model import RoadModel
from engine.roads.positions import LinkGeometry, geometry_of
from engine.roads.speeds import Measures, closed_note, measure
from engine.roads.tags import each, joined
from engine.roads.units import length_symbol
from engine.roads.usable import accesses


class Period(NamedTuple):
    """An arc's free-flow time and changed attributes, every day from `start` to before `end` in seconds.

    The time is infinite if it is closed. Where two overlap, the later one holds.
    """

    arc: int
    start: int
    end: int
    seconds: float = math.inf
    attributes: Mapping[str, float] = {}


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectedRoads:
    """The arcs of a road network, with no uncertainty and no rush hour yet.

    Attributes:
        arcs: one row for each arc. It lacks the nodes that lie only on links which are no roads.
        link, turned: each arc's row among the links that were read, and whether it runs against that.
        access: each arc's `Access`.
        banned, banned_links: the directions that a ban closes or the user avoids, and their rows.
        seconds, metres: each arc's free-flow time, and its length or NaN.
        delay: the share of that time which a peak adds.
        attributes: name → a number of 0 or more for each arc: everything that could be a cost.
        costs: the attributes that are costs by default.
    """

    arcs: Links
    link: Longs
    turned: Flags
    access: Objects
    banned: Sequence[BannedRoad]
    banned_links: frozenset[int]
    geometry: LinkGeometry
    seconds: Floats
    metres: Floats
    delay: Floats
    attributes: Mapping[str, Floats]
    costs: tuple[str, ...]
    units: Mapping[str, str]
    periods: Sequence[Period]
    notes: Sequence[Note]


def to_roads(links: Links, model: RoadModel) -> DirectedRoads:
    """Apply the rules of access, direction, length and speed. Loops and closed links are left out."""
    check_size(0, len(links), 1, 0)
    access, access_notes = accesses(links, model)
    runs, direction_notes = directions(links, model.two_way)
    runs &= links.tails != links.heads
    if not runs.any():
        raise InputError("The network has no arc between two different nodes.")
    link, side = np.nonzero(runs.T)
    turned, access = side > 0, access[side, link]
    is_open = each(lambda own: own.level > CLOSED, access, bool)
    has_ban = each(lambda own: own.ban != "", access, bool)
    ends = np.array([links.tails[link], links.heads[link]])
    ends, is_banned = np.where(turned, ends[::-1], ends), has_ban & ~is_open
    rows = zip(*ends[:, is_banned], links.tag("name")[link[is_banned]], access[is_banned], strict=True)
    banned = [
        BannedRoad(links.nodes[tail], links.nodes[head], joined(name), own.ban)
        for tail, head, name, own in rows
    ]
    banned_links = frozenset(link[is_banned].tolist())
    kept_nodes = np.ones(len(links.nodes), bool)
    kept_nodes[ends], kept_nodes[ends[:, is_open | has_ban]] = False, True
    notes = [*links.notes, *access_notes, *direction_notes]
    while True:  # once more if a time or a speed closes an arc
        if not is_open.any():
            raise InputError(" ".join(["No road is open.", *map(str, access_notes)]))
        link, turned, access = link[is_open], turned[is_open], access[is_open]
        arcs = links.as_arcs(link, turned).with_nodes(kept_nodes)
        geometry = geometry_of(arcs, model.coordinates)
        found = measure(arcs, geometry, model)
        if (is_open := found.seconds != math.inf).all():
            break
        notes.append(closed_note(~is_open, arcs))
    if (untimed := np.isnan(found.seconds)).any():
        arc = arcs.called(int(untimed.argmax()))
        raise InputError(f"Arc {arc} has no travel time. Give it a time or a length, or its nodes positions.")
    delay, delay_notes = peak_delays(arcs)
    periods = _periods(arcs, access, found, delay)
    attributes, attribute_notes = _attributes(arcs, found)
    units = {found.length.name: length_symbol(found.length.unit)} if found.length else {}
    return DirectedRoads(
        arcs=arcs,
        link=link,
        turned=turned,
        access=access,
        banned=banned,
        banned_links=banned_links,
        geometry=geometry,
        seconds=found.seconds,
        metres=found.metres,
        delay=delay,
        attributes=attributes,
        costs=tuple(
            name for name in attributes if adds_up(name) and not (arcs.time and name == arcs.time.name)
        ),
        units={**arcs.units, **{name: unit for name, unit in units.items() if unit}},
        periods=periods,
        notes=[
            *notes,
            *geometry.notes,
            *found.notes,
            *delay_notes,
            *attribute_notes,
            *_day_note(periods, model),
        ],
    )


def _periods(arcs: Links, access: Objects, found: Measures, delay: Floats) -> list[Period]:
    """The file's own periods, and then timed bans. An arc whose speed changes loses its modelled `delay`."""
    periods = []
    for arc, start, end, speed, attributes in arcs.changes:
        seconds = math.inf if speed == 0 else found.seconds[arc]
        if speed > 0 and found.metres[arc] >= 0:
            seconds, delay[arc] = found.metres[arc] / (speed * found.speed_unit) * 3.6, 0
        periods.append(Period(arc, start, end, seconds, attributes))
    return periods + [Period(arc, *span) for arc, own in enumerate(access) for span in own.closed]


def _day_note(periods: Sequence[Period], model: RoadModel) -> list[Note]:
    day = model.day if model.day == "holiday" else model.day.capitalize()
    count = len({period.arc for period in periods})
    what = "close" if all(period.seconds == math.inf for period in periods) else "change"
    message = f"On a {day}, some arcs {what} at certain hours ({count:,})."
    return [Note("day", message, values={"option": "day"})] if count else []


def _attributes(arcs: Links, found: Measures) -> tuple[dict[str, Floats], list[Note]]:
    """Every column of numbers of 0 or more, with the length last. A blank is 0, but no time or length is."""
    attributes, notes = {}, []
    for name, values in arcs.attributes.items():
        blanks, bad = np.isnan(values), (values < 0) | np.isinf(values)
        if bad.any() and adds_up(name):
            message = f"{name} is no cost, as {arcs.called(int(bad.argmax()))} has no number of 0 or more."
            notes.append(Note("not-a-cost", message, values={"attribute": name}))
        elif not (bad.any() or blanks.all()):
            attributes[name] = np.nan_to_num(values)
            if blanks.any() and adds_up(name):
                message = f"{name} is missing on {blanks.sum():,} arcs, and counts as 0 there."
                notes.append(Note("missing-values", message, values={"attribute": name}))
    for own in (own for own in (arcs.time, found.length) if own and own.name):
        if not np.isnan(own.values).any():
            attributes[own.name] = own.values
        elif own is found.length:
            notes.append(Note("not-a-cost", f"{own.name} is no cost, as some arcs lack it."))
    return attributes, notes
