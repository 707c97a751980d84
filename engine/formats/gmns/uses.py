"""Who may use a GMNS link, going by its allowed_uses and its lanes."""

import re
from enum import Enum

from engine.formats.gmns.tables import Table

_CARS = {"all", "auto", "car", "sov", "motor", "vehicle", "general", "drive", "passenger"}
_WALKERS = {"walk", "ped", "pedestrian", "foot", "sidewalk"}
_CYCLISTS = {"bike", "bicycle", "cycle"}
_OTHERS = re.compile(r"bus|transit|rail(way)?|tram|aeroway|ferry|taxi|truck|hov\d?\+?|parking|shoulder|none")


class Access(Enum):
    """The fastest traveller, of those that can be routed, who may use a link."""

    CAR = ""
    BICYCLE = "cycleway"
    FOOT = "footway"
    NOBODY = "closed"


class Uses:
    """Reads lists of uses, with the groups that a use_group table defines.

    Attributes:
        unknown: the uses that were not understood. They count as cars.
    """

    def __init__(self, groups: Table | None) -> None:
        pairs = zip(groups.texts("use_group"), groups.texts("uses"), strict=True) if groups else ()
        self._groups = {name.lower(): _listed(uses) for name, uses in pairs}
        self._known: dict[str, Access] = {}
        self.unknown: set[str] = set()

    def access(self, allowed_uses: str, lanes: float) -> Access:
        """Who may use a link. If it lists no uses, cars may, unless it has no lanes."""
        if not allowed_uses:
            return Access.NOBODY if lanes == 0 else Access.CAR
        if allowed_uses not in self._known:
            self._known[allowed_uses] = self._access(_listed(allowed_uses))
        return self._known[allowed_uses]

    def _access(self, uses: set[str]) -> Access:
        while members := {use for group in uses for use in self._groups.get(group, ())} - uses:
            uses |= members
        uses -= self._groups.keys()
        if uses & _CARS:
            return Access.CAR
        if unknown := {use for use in uses - _WALKERS - _CYCLISTS if not _OTHERS.fullmatch(use)}:
            self.unknown |= unknown
            return Access.CAR
        if uses & _CYCLISTS:
            return Access.BICYCLE
        return Access.FOOT if uses & _WALKERS else Access.NOBODY


def _listed(uses: str) -> set[str]:
    return set(re.findall(r"[\w+]+", uses.lower()))
