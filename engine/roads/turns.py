"""From the access of each arc, turn restrictions and barriers at junctions to a network's `Bans`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from engine.model.bans import Bans, TurnBan
from engine.roads.access import LOCAL, OPEN, Vehicle, road_access, turn_restriction
from engine.roads.conditions import ALL_DAY, periods
from engine.roads.links import Restriction
from engine.roads.roads import DirectedRoads

Path = tuple[int, ...]
_LONGEST_VIA = 50


def bans_of(roads: DirectedRoads, vehicle: Vehicle) -> Bans | None:
    """None if no rule of access has touched these roads."""
    graph, links = _Graph(roads), roads.arcs
    turns = [ban for restriction in links.restrictions for ban in graph.banned_by(restriction, vehicle)]
    reasons = {arc: own.ban for arc, own in enumerate(roads.access) if own.ban}
    local = {arc for arc, own in enumerate(roads.access) if own.level == LOCAL}
    for node, tags in links.barriers.items():
        access = road_access({"highway": "road"}, vehicle, barriers=[tags])
        passages = [(arc, then) for arc in graph.entering[node] for then in graph.exits(arc, but_back=True)]
        if access.level == LOCAL:
            gated = {arc for passage in passages for arc in passage}
            local, reasons = local | gated, dict.fromkeys(gated, access.ban) | reasons
        if access.closed or access.level not in (LOCAL, OPEN):
            turns += [TurnBan(passage, access.closed, access.ban) for passage in passages]
    if not (turns or local or reasons or roads.banned):
        return None
    return Bans(tuple(dict.fromkeys(turns)), frozenset(local), reasons, tuple(roads.banned))


class _Graph:
    """The arcs by their links, and by the names of their ends."""

    def __init__(self, roads: DirectedRoads) -> None:
        nodes, self._link = roads.arcs.nodes, roads.link.tolist()
        self._tails, self._heads = (
            [nodes[node] for node in ends.tolist()] for ends in (roads.arcs.tails, roads.arcs.heads)
        )
        self._of_link: dict[int, list[int]] = defaultdict(list)
        self._leaving: dict[str, list[int]] = defaultdict(list)
        self.entering: dict[str, list[int]] = defaultdict(list)
        for arc, link in enumerate(self._link):
            self._of_link[link].append(arc)
            self._leaving[self._tails[arc]].append(arc)
            self.entering[self._heads[arc]].append(arc)
        self._banned_links = roads.banned_links

    def exits(self, arc: int, but_back: bool = False) -> list[int]:
        """The arcs that can follow an arc; perhaps without the way back along it."""
        link = self._link[arc] if but_back else None
        return [then for then in self._leaving[self._heads[arc]] if self._link[then] != link]

    def banned_by(self, restriction: Restriction, vehicle: Vehicle) -> Iterator[TurnBan]:
        """A "no" bans the manoeuvre, and an "only" every way of leaving it."""
        kind, minutes = turn_restriction(restriction.tags, vehicle)
        hours, ends = () if minutes == ALL_DAY else periods(minutes), set(restriction.end)
        for path in self._approaches(restriction) if kind else ():
            onto = [arc for arc in self.exits(path[-1]) if self._link[arc] in ends]
            if self._link[path[-1]] in ends:  # from a way onto itself: back along it, or else on
                onto = [
                    arc for arc in onto if (self._link[arc] == self._link[path[-1]]) == ("u_turn" in kind)
                ]
            if kind.startswith("no_"):
                yield from (TurnBan((*path, arc), hours) for arc in onto)
            elif onto or restriction.is_cut or ends & self._banned_links:
                for driven in range(1, len(path) + 1):
                    allowed = path[driven : driven + 1] or onto
                    others = (arc for arc in self.exits(path[driven - 1]) if arc not in allowed)
                    yield from (TurnBan((*path[:driven], arc), hours) for arc in others)

    def _approaches(self, restriction: Restriction) -> Iterable[Path]:
        """The paths from the last arc of a "from" way to the end of the "via"."""
        starts: list[Path] = [(arc,) for link in restriction.start for arc in self._of_link[link]]
        if restriction.via_node:
            return [path for path in starts if self._heads[path[0]] == restriction.via_node]
        way_of = {link: way for way, links in enumerate(restriction.via) for link in links}
        found, paths = [], starts
        for _ in range(_LONGEST_VIA):
            paths = [
                (*path, arc)
                for path in paths[:_LONGEST_VIA]
                for arc in self.exits(path[-1])
                if self._link[arc] in way_of and all(self._link[arc] != self._link[own] for own in path)
            ]
            whole = (
                path
                for path in paths
                if len({way_of[self._link[arc]] for arc in path[1:]}) == len(restriction.via)
            )
            found += [
                path
                for path in whole
                if any(self._link[arc] in restriction.end for arc in self.exits(path[-1]))
            ]
        return found
