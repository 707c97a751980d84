"""A town's bans and people in JSON."""

from typing import Any

import numpy as np

from engine.formats.native.document import Part
from engine.formats.native.packing import packed, unpacked
from engine.model.bans import BannedRoad, Bans, TurnBan
from engine.model.clock import DAY
from engine.model.limits import MAX_ARCS
from engine.model.people import People, Site

_WIDEST_GRID = 4096


def bans_entry(bans: Bans) -> dict[str, Any]:
    """Arcs are known by their index."""
    return {
        "turns": [{key: value for key, value in turn._asdict().items() if value} for turn in bans.turns],
        "local": sorted(bans.local),
        "reasons": sorted(bans.reasons.items()),
        "roads": bans.roads,
    }


def read_bans(part: Part) -> Bans:
    """The bans that `bans_entry` wrote."""
    part.with_keys("", "turns local reasons roads")
    turns = (turn.with_keys("arcs", "periods ban") for turn in part.get("turns", []).items())
    return Bans(
        tuple(
            TurnBan(
                _arcs(turn.get("arcs")),
                tuple(map(_period, turn.get("periods", []).items())),
                turn.get("ban", "").text(),
            )
            for turn in turns
        ),
        frozenset(_arcs(part.get("local", []))),
        {arc.whole(0, MAX_ARCS): ban.text() for arc, ban in _rows(part.get("reasons", []), 2)},
        tuple(BannedRoad(*map(Part.text, row)) for row in _rows(part.get("roads", []), 4)),
    )


def people_entry(people: People) -> dict[str, Any]:
    """The grids are packed."""
    grids = {name: packed(getattr(people, name), "<f4") for name in ("day", "night")}
    return vars(people) | grids | {"shape": people.day.shape}


def read_people(part: Part) -> People:
    """The people that `people_entry` wrote."""
    part.with_keys("box shape day night radius_m", "estimated sites")
    west, south, east, north = (edge.number() for edge in _row(part.get("box"), 4))
    shape = [size.whole(1, _WIDEST_GRID) for size in _row(part.get("shape"), 2)]
    return People(
        box=(west, south, east, north),
        day=unpacked(part.get("day"), "<f4", *shape).astype(float),
        night=unpacked(part.get("night"), "<f4", *shape).astype(float),
        radius_m=part.get("radius_m").number(0),
        estimated=part.get("estimated", False).flag(),
        sites=tuple(
            Site(name.text(), kind.text(), x.number(), y.number())
            for name, kind, x, y in _rows(part.get("sites", []), 4)
        ),
    )


def _rows(part: Part, width: int) -> list[list[Part]]:
    return [_row(row, width) for row in part.items()]


def _row(part: Part, width: int) -> list[Part]:
    if len(items := part.items()) != width:
        raise part.error(f"expected a list of {width} values.")
    return items


def _arcs(part: Part) -> tuple[int, ...]:
    return (
        tuple(map(int, part.numbers(0, MAX_ARCS, whole=True)))
        if isinstance(part.value, np.ndarray) or part.items()
        else ()
    )


def _period(part: Part) -> tuple[int, int]:
    start, end = _row(part, 2)
    return start.whole(0, DAY), end.whole(0, DAY)
