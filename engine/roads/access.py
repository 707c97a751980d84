"""Where and when a vehicle may drive, by OpenStreetMap's tags.

The rules list what may be driven, so a value that is not known closes the road. A key for a narrower class
of vehicle overrides a wider one. Within a class, a key for one direction overrides the plain key, and a
conditional key overrides both while its condition holds.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from engine.roads.conditions import ALL_DAY, clauses, minutes_when, periods, size

Tags = Mapping[str, str]
VEHICLES = ("car", "truck", "hazmat")
CLOSED, LOCAL, OPEN = range(3)
"""The levels of access. A LOCAL road may begin or end a trip, and is no way through."""

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROADS = frozenset(
    {*_MAIN_ROADS, *(f"{name}_link" for name in _MAIN_ROADS)}
    | {"unclassified", "residential", "living_street", "service", "road"}
)
ROADS_IF_SIGNED = frozenset({"track", "pedestrian"})
"""These may be driven only where a tag says so."""
_RESERVED_SERVICE = {"emergency_access", "bus", "busbay"}
_PASSABLE_BARRIERS = frozenset(
    {"no", "entrance", "arch", "toll_booth", "border_control", "cattle_grid", "height_restrictor", "kerb"}
    | {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate", "sally_port"}
)
_LEVELS = {
    **dict.fromkeys(("yes", "permissive", "designated", "official", "discouraged", "public"), OPEN),
    **dict.fromkeys(
        ("destination", "delivery", "private", "customers", "customer", "residents", "permit"), LOCAL
    ),
}
_NO_LIMIT = {"none", "no", "unsigned", "default", "no_sign", "no_indications"}
_LOADS = ("hazmat", *(f"hazmat:{kind}" for kind in ("A", "B", "C", "D", "E", "water", "explosive")))
"""The load is not known, so a ban on any class of dangerous goods counts."""
_TUNNEL_CATEGORIES = ("hazmat:adr_tunnel_cat", "hazmat:tunnel_cat")
_LIMITS = {
    "height": ("maxheight", "maxheight:physical"),
    "weight": ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"),
    "width": ("maxwidth", "maxwidth:physical"),
    "length": ("maxlength",),
    "axleload": ("maxaxleload",),
}
_HEAVY_TONNES = 3.5
ACCESS_KEY = re.compile(
    r"(highway|area|service|barrier|kerb|locked|impassable|smoothness)$"
    r"|(access|vehicle|motor_vehicle|motorcar|goods|hgv|hazmat|oneway"
    r"|max(height|(gc)?weight(rating)?|width|length|axleload))(:(?!lanes)|$)"
)
"""Matches the keys that these rules read. Roads that agree in them have the same access."""


@dataclass(frozen=True)
class Vehicle:
    """What is driven, and on which day of the week. A size of None is the usual one of its kind."""

    kind: str = "car"
    height_m: float | None = None
    weight_t: float | None = None
    day: str = "tuesday"

    @property
    def sizes(self) -> dict[str, float]:
        """Metres and tonnes. A truck is as long and as wide as a rigid truck may be in the EU."""
        height, weight, width, length = (1.6, 1.5, 1.8, 4.5) if self.kind == "car" else (4, 40, 2.5, 12)
        weight = self.weight_t or weight
        shape = {"height": self.height_m or height, "width": width, "length": length}
        return shape | {"weight": weight, "axleload": min(weight / 2, 10)}

    @property
    def modes(self) -> tuple[str, ...]:
        """The access keys of its classes, from the widest to the narrowest."""
        own = "hgv" if self.sizes["weight"] > _HEAVY_TONNES else "goods"
        return "access", "vehicle", "motor_vehicle", "motorcar" if self.kind == "car" else own


class Access(NamedTuple):
    """How far a vehicle may use a road.

    Attributes:
        level: CLOSED, LOCAL or OPEN, at the best time of the day.
        closed: when it has less than that, and so is closed: pairs of seconds after midnight.
        ban: the tag that restricts it, such as "hazmat=no"; "" if there is none, or if it is no road at all.
        unread: whether it is restricted because a value or a condition could not be read.
    """

    level: int
    closed: tuple[tuple[int, int], ...] = ()
    ban: str = ""
    unread: bool = False


class _Verdict(NamedTuple):
    """The minutes at which a road is open, and those at which it is at least local."""

    open: int = ALL_DAY
    local: int = ALL_DAY
    ban: str = ""
    unread: bool = False

    def overridden(self, level: int, minutes: int, tag: str, unread: bool = False) -> "_Verdict":
        """The verdict with this level during these minutes."""
        is_open = self.open & ~minutes | (minutes if level == OPEN else 0)
        local = self.local & ~minutes | (minutes if level >= LOCAL else 0)
        if is_open == ALL_DAY:
            return _Verdict()
        blamed = minutes and level < OPEN
        return _Verdict(is_open, local, *((tag, unread) if blamed else (self.ban, self.unread)))


def road_access(tags: Tags, vehicle: Vehicle, forward: bool = True, barriers: Iterable[Tags] = ()) -> Access:
    """Access to a way, along its own direction or against it, past the nodes with these tags.

    The plain `oneway` tag is left to the stage that settles directions.
    """
    highway, side = tags.get("highway"), "forward" if forward else "backward"
    if highway not in ROADS | ROADS_IF_SIGNED or tags.get("area") == "yes":
        return Access(CLOSED)
    signed_only = highway in ROADS_IF_SIGNED or tags.get("service") in _RESERVED_SERVICE
    # On a way that is not built for traffic, a plain access=yes speaks of walkers.
    modes = vehicle.modes[1:] if signed_only else vehicle.modes
    verdicts = [_by_class(tags, vehicle, side, modes, _Verdict(0, 0) if signed_only else _Verdict())]
    if signed_only and not verdicts[0].local:
        return Access(CLOSED)
    verdicts += [*_by_load_and_size(tags, vehicle, side), *_by_one_way(tags, vehicle, forward)]
    verdicts += [
        _Verdict(0, 0, f"{key}={value}")
        for key, value in (("impassable", "yes"), ("smoothness", "impassable"), ("oneway", "reversible"))
        if tags.get(key) == value
    ]
    for node in barriers:
        kind = node.get("barrier", "no")
        passable = kind in _PASSABLE_BARRIERS and node.get("kerb") != "raised"
        start = _Verdict() if passable else _Verdict(0, 0, f"barrier={kind}")
        verdict = _by_class(node, vehicle, side, vehicle.modes if passable else vehicle.modes[1:], start)
        verdicts += [verdict, *_by_load_and_size(node, vehicle, side)]
        if node.get("locked") == "yes":  # Only those who belong there have a key.
            verdicts.append(_Verdict(0, ALL_DAY, "locked=yes"))
    return _strictest(verdicts)


def turn_restriction(tags: Tags, vehicle: Vehicle) -> tuple[str, int]:
    """What a restriction relation says to a vehicle, such as "no_left_turn", and at which minutes."""
    own = [*vehicle.modes[1:], *(["hazmat"] if vehicle.kind == "hazmat" else [])]
    if not set(own).isdisjoint(re.split(r"\s*;\s*", tags.get("except", ""))):
        return "", 0
    if tags.get("type") not in ("restriction", *(f"restriction:{mode}" for mode in own)):
        return "", 0
    kind, minutes = "", 0
    for key in ("restriction", *(f"restriction:{mode}" for mode in own)):
        if key in tags:
            kind, minutes = tags[key], ALL_DAY
        for value, condition in clauses(tags.get(f"{key}:conditional", "").lower()):
            when, read = minutes_when(condition, vehicle.day, vehicle.sizes)
            if value.startswith(("no_", "only_")) and when:
                kind, minutes = value, minutes | when
            elif value and read:
                minutes &= ~when
    is_ban = kind.startswith(("no_", "only_")) and not kind.endswith("_on_red")
    return (kind, minutes) if minutes and is_ban else ("", 0)


def _strictest(verdicts: Sequence[_Verdict]) -> Access:
    is_open = local = ALL_DAY
    for verdict in verdicts:
        is_open, local = is_open & verdict.open, local & verdict.local
    cause = min(verdicts, key=lambda verdict: (verdict.local.bit_count(), verdict.open.bit_count()))
    if not local:
        return Access(CLOSED, (), cause.ban, cause.unread)
    return Access(OPEN if is_open else LOCAL, periods(ALL_DAY & ~(is_open or local)), cause.ban, cause.unread)


def _by_class(tags: Tags, vehicle: Vehicle, side: str, modes: Sequence[str], start: _Verdict) -> _Verdict:
    verdict = _by_keys(tags, vehicle, side, modes[:-1], _level, start)
    # A ban on cars or vans holds for trucks too, but a permission does not.
    for key in ("motorcar", "goods") if vehicle.kind != "car" else ():
        lighter = _by_keys(tags, vehicle, side, [key], _level, _Verdict())
        if lighter.ban:
            verdict = lighter._replace(open=lighter.open & verdict.open, local=lighter.local & verdict.local)
    return _by_keys(tags, vehicle, side, modes[-1:], _level, verdict)


def _by_load_and_size(tags: Tags, vehicle: Vehicle, side: str) -> Iterator[_Verdict]:
    if vehicle.kind == "hazmat":
        for key in _LOADS:
            yield _by_keys(tags, vehicle, side, [key], _level, _Verdict())
        # Of the ADR's categories of tunnel, only A lets every load through.
        yield _by_keys(
            tags, vehicle, side, _TUNNEL_CATEGORIES, lambda own: OPEN if own == "a" else CLOSED, _Verdict()
        )
    for name, own in vehicle.sizes.items():

        def level(value: str, own: float = own) -> int | None:
            if value in _NO_LIMIT:
                return OPEN
            if math.isnan(limit := size(value)):  # such as "below_default", which stops no car
                return OPEN if vehicle.kind == "car" else None
            return OPEN if own <= limit else CLOSED

        for key in _LIMITS[name]:
            yield _by_keys(tags, vehicle, side, [key, f"{key}:{vehicle.modes[-1]}"], level, _Verdict())


def _by_one_way(tags: Tags, vehicle: Vehicle, forward: bool) -> Iterator[_Verdict]:
    """One-way rules that hold only for some vehicles, or only at some hours."""
    against = ("-1",) if forward else ("yes", "true", "1")
    others = {key: value for key, value in tags.items() if key.startswith("oneway:")}
    keys = ["oneway", *(f"oneway:{mode}" for mode in vehicle.modes[1:])]
    yield _by_keys(others, vehicle, "", keys, lambda value: CLOSED if value in against else OPEN, _Verdict())


def _level(value: str) -> int:
    """Of a list such as "agricultural;delivery", the best that applies."""
    return max(_LEVELS.get(part.strip(), CLOSED) for part in value.split(";"))


def _by_keys(
    tags: Tags,
    vehicle: Vehicle,
    side: str,
    keys: Sequence[str],
    level_of: Callable[[str], int | None],
    verdict: _Verdict,
) -> _Verdict:
    """Apply these keys in turn, each overriding those before. A level of None could not be read."""
    for base in keys:
        for key in (base, f"{base}:{side}"):
            if (value := tags.get(key, "").strip().lower()) and value != "unknown":
                level = level_of(value)
                verdict = verdict.overridden(level or CLOSED, ALL_DAY, f"{key}={tags[key]}", level is None)
        for key in (f"{base}:conditional", f"{base}:{side}:conditional"):
            for value, condition in clauses(tags[key].lower()) if tags.get(key) else ():
                verdict = _if_condition(verdict, level_of(value), condition, vehicle, f"{key}={tags[key]}")
    return verdict


def _if_condition(
    verdict: _Verdict, level: int | None, condition: str, vehicle: Vehicle, tag: str
) -> _Verdict:
    """A condition that cannot be read may restrict a road, but never opens one."""
    if _LEVELS.get(condition) == LOCAL and level:  # "none @ destination"
        return verdict._replace(local=ALL_DAY)
    minutes, read = minutes_when(condition, vehicle.day, vehicle.sizes)
    if not read:
        minutes &= 0 if level == OPEN else verdict.local
    return verdict.overridden(level or CLOSED, minutes, tag, not read or level is None)
