"""Who may use a GMNS link, going by its allowed_uses and its lanes."""

import re
from collections.abc import Mapping
from enum import IntEnum

from engine.formats.links.gmns_tables import Columns

_ANY_VEHICLE = {"all", "motor", "vehicle", "general", "drive"}
_CARS, _TRUCKS = {"auto", "car", "sov", "passenger"}, {"truck", "hgv"}
_WALKERS = {"walk", "ped", "pedestrian", "foot", "sidewalk"}
_CYCLISTS = {"bike", "bicycle", "cycle"}
_OTHERS = re.compile(r"bus|transit|rail(way)?|tram|aeroway|ferry|taxi|hov\d?\+?|parking|shoulder|none")


class User(IntEnum):
    """Who may use a link, slowest first."""

    NOBODY, WALKER, CYCLIST, DRIVER = range(4)


class Uses:
    """Reads lists of uses, with the groups of use_group and the letters of use_definition.

    Attributes:
        unknown: the uses that were not understood. They count as the vehicle.
    """

    def __init__(self, tables: Mapping[str, Columns], vehicle: str) -> None:
        self._groups: dict[str, set[str]] = {}
        for kind, key, members in (("use_definition", "mode_id", "use"), ("use_group", "use_group", "uses")):
            pairs = zip(*map(tables[kind].texts, (key, members)), strict=True) if kind in tables else ()
            self._groups |= {name.lower(): _listed(uses) for name, uses in pairs}
        # A network that never names trucks lets them go wherever cars do.
        named = set[str]().union(*map(self._members, set(tables["link"].texts("allowed_uses"))))
        self._own = _ANY_VEHICLE | (_TRUCKS if vehicle != "car" and named & _TRUCKS else _CARS)
        self._known: dict[str, User] = {}
        self.unknown: set[str] = set()

    def user(self, allowed_uses: str, lanes: float) -> User:
        """The fastest who may use a link. If it lists no uses, drivers may, unless it has no lanes."""
        if not allowed_uses:
            return User.NOBODY if lanes == 0 else User.DRIVER
        if allowed_uses not in self._known:
            uses = self._members(allowed_uses)
            unknown = set() if uses & self._own else uses - _CARS - _TRUCKS - _WALKERS - _CYCLISTS
            self.unknown |= {use for use in unknown if not _OTHERS.fullmatch(use)}
            kinds = (
                (self._own | self.unknown, User.DRIVER),
                (_CYCLISTS, User.CYCLIST),
                (_WALKERS, User.WALKER),
            )
            self._known[allowed_uses] = next((user for words, user in kinds if uses & words), User.NOBODY)
        return self._known[allowed_uses]

    def _members(self, allowed_uses: str) -> set[str]:
        """AequilibraE writes a letter for each use, with nothing between them."""
        uses = {own for use in _listed(allowed_uses) for own in (use if {*use} <= {*self._groups} else [use])}
        while members := {use for group in uses for use in self._groups.get(group, ())} - uses:
            uses |= members
        return uses - self._groups.keys()


def _listed(uses: str) -> set[str]:
    return set(re.findall(r"[\w+]+", uses.lower()))
