"""A graph in which every route keeps the turn bans, and uses local roads only at its ends.

A junction is copied for each beginning of a turn ban that ends at it, and a copy lacks the arcs that would
complete a ban. For one trip, the local roads around its two ends are copied once more, and all others are
left out.
"""

import weakref
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.model.bans import Bans

Hours = tuple[tuple[int, int], ...]
_PUBLIC_NODES = 200
"""Open roads that join so many nodes count as public, even if they are not the largest such part."""


class _Zone(NamedTuple):
    """Where a trip may drive before it reaches the public roads, or after it has left them.

    Attributes:
        arcs: the local arcs, and the open ones that lie behind them, as a yard lies behind its gate.
        is_public: [junction] → whether open roads serve it. A trip has no zone at such an end.
        outwards: node → its neighbours by those arcs, going away from that end of the trip.
    """

    arcs: Flags
    is_public: Flags
    outwards: Mapping[int, Sequence[int]]


class TurnGraph:
    """The graph with turn bans laid in, which all trips share.

    It is the Aho-Corasick automaton of the bans: a copy stands for the longest beginning of a ban that the
    traveller has just driven, and the node itself for none.
    """

    def __init__(self, bans: Bans, road_tails: Ints, road_heads: Ints, count: int) -> None:
        self._ends, self._count = np.array([road_tails, road_heads]), count
        banned = _banned_turns(bans, road_tails, road_heads)
        begun = dict.fromkeys(arcs[:length] for arcs in banned for length in range(1, len(arcs)))
        copy_of = {arcs: node for node, arcs in enumerate(begun, count)}
        heads, leaving = road_heads.tolist(), _grouped(road_tails, range(len(road_tails)))
        rows = [(tail, copy_of.get((arc,), heads[arc]), arc) for tail in leaving for arc in leaving[tail]]
        self.closed: dict[int, Hours] = {}
        for driven, node in copy_of.items():
            for arc in leaving.get(heads[driven[-1]], ()):
                endings = [(*driven[start:], arc) for start in range(len(driven) + 1)]
                broken = [banned[arcs] for arcs in endings if arcs in banned]
                if all(broken):  # none of them holds all day
                    if broken:
                        self.closed[len(rows)] = sum(broken, ())
                    head = next((copy_of[arcs] for arcs in endings if arcs in copy_of), heads[arc])
                    rows.append((node, head, arc))
        self.tails, self.heads, self.road = np.array(rows, np.int32).reshape(-1, 3).T
        self.junction = np.array([*range(count), *(heads[arcs[-1]] for arcs in begun)], np.int32)
        self._local = np.isin(self.road, list(bans.local))
        is_free = ~np.isin(self.road, [*bans.local, *bans.reasons])
        parts = strong_parts(self.tails[is_free], self.heads[is_free])
        public = set().union(*parts[:1], *(part for part in parts if len(part) >= _PUBLIC_NODES))
        self._first = self._zone(self.heads, self.tails, is_free, public)
        self._last = self._zone(self.tails, self.heads, is_free, public)

    @classmethod
    def of(cls, bans: Bans, tails: Ints, heads: Ints, count: int) -> "TurnGraph":
        """The graph for these arcs and so many nodes. It is kept for as long as the bans are."""
        graph = _TURN_GRAPHS.get(bans)
        # A changed copy of a network may have kept its bans.
        if graph is None or graph._count != count or not np.array_equal(graph._ends, [tails, heads]):
            graph = _TURN_GRAPHS[bans] = cls(bans, tails, heads, count)
        return graph

    def main_part(self, usable: Flags) -> Flags:
        """[junction] → whether it is in the largest part in which these roads legally lead everywhere."""
        kept = usable[self.road] & ~np.isin(np.arange(len(self.road)), list(self.closed))
        main = np.zeros(self._count, bool)
        main[self.junction[list(set().union(*strong_parts(self.tails[kept], self.heads[kept])[:1]))]] = True
        return main

    def for_trip(self, origin: int, destination: int) -> tuple[Ints, Ints, Ints, Ints, dict[int, Hours]]:
        """Each node's junction; each arc's road, tail and head; and the hours of the arcs that close.

        A trip has three phases: local roads from the origin, open roads, and local roads again.
        """
        count, tails, heads = len(self.junction), self.tails, self.heads
        arrived = np.flatnonzero(self.junction == destination).tolist()
        starts, ends = not self._first.is_public[origin], not self._last.is_public[destination]
        first, last = self._first.arcs & starts, self._last.arcs & ends
        start = sorted(_reached(self._first.outwards, [origin] * starts) - {origin, *arrived})
        end = sorted(_reached(self._last.outwards, arrived * ends) - {*arrived})
        # [phase, node] → its copy in that phase, or -1
        copy = np.full((3, count), -1, np.int32)
        copy[1] = np.arange(count)
        copy[0, start], copy[2, end] = np.split(count + np.arange(len(start) + len(end)), [len(start)])
        copy[0, origin], copy[:, arrived] = origin, destination
        entered = np.zeros(count, bool)
        entered[heads], entered[origin] = True, False
        onwards = np.where(self._local, np.where(last, copy[2, heads], -1), copy[1, heads])
        moves = (
            (copy[0, tails], np.where(first, copy[0, heads], onwards)),
            (np.where(entered[tails], copy[1, tails], -1), onwards),
            (np.where(last, copy[2, tails], -1), copy[2, heads]),
        )
        new_tails, new_heads = np.concatenate(moves, axis=1)
        kept = np.flatnonzero((new_tails >= 0) & (new_heads >= 0) & (new_tails != destination))
        arcs = kept % len(tails)
        timed = np.flatnonzero(np.isin(arcs, list(self.closed))).tolist()
        junction = np.concatenate([self.junction, self.junction[start], self.junction[end]])
        closed = {arc: self.closed[arcs[arc]] for arc in timed}
        return junction, self.road[arcs], new_tails[kept], new_heads[kept], closed

    def _zone(self, near: Ints, far: Ints, is_free: Flags, public: set[int]) -> _Zone:
        """The zone into which arcs lead from the public roads, from their `near` ends to their `far` ones."""

        def joined(arcs: Flags) -> Flags:
            nodes = list(_reached(_grouped(near[arcs], far[arcs].tolist()), public))
            return np.isin(np.arange(self._count), self.junction[nodes])

        is_public = joined(is_free)
        is_behind = (joined(np.ones(len(near), bool)) & ~is_public)[self.junction]
        arcs = self._local | (is_behind[near] & is_behind[far])
        return _Zone(arcs, is_public, _grouped(far[arcs], near[arcs].tolist()))


_TURN_GRAPHS: "weakref.WeakKeyDictionary[Bans, TurnGraph]" = weakref.WeakKeyDictionary()


def _banned_turns(bans: Bans, tails: Ints, heads: Ints) -> dict[tuple[int, ...], Hours]:
    """Each banned sequence of arcs with its hours, or () for all day. U-turns in mid-road are among them."""
    banned: dict[tuple[int, ...], Hours] = {}
    for arcs, hours, _ in bans.turns:
        always = not hours or banned.get(arcs) == ()
        banned[arcs] = () if always else (*banned.get(arcs, ()), *hours)
    pairs = np.unique(np.sort([tails, heads], axis=0), axis=1)
    in_mid_road = np.bincount(pairs.ravel()) == 2
    leaving = np.flatnonzero(in_mid_road[tails])
    back = _grouped(tails[leaving].astype(np.int64) << 32 | heads[leaving], leaving.tolist())
    for arc in np.flatnonzero(in_mid_road[heads]).tolist():
        banned |= {(arc, other): () for other in back.get(int(heads[arc]) << 32 | int(tails[arc]), ())}
    return banned


def strong_parts(tails: Ints, heads: Ints) -> list[set[int]]:
    """The strongly connected components, largest first."""
    import networkx as nx  # Slow to import, and seldom needed.

    graph = nx.DiGraph(zip(tails.tolist(), heads.tolist(), strict=True))
    return sorted(nx.strongly_connected_components(graph), key=len, reverse=True)


def _grouped(keys: np.ndarray, values: Iterable[int]) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for key, value in zip(keys.tolist(), values, strict=True):
        groups[key].append(value)
    return dict(groups)


def _reached(neighbours: Mapping[int, Sequence[int]], roots: Iterable[int]) -> set[int]:
    found = set(roots)
    pending = list(found)
    while pending:
        new = set(neighbours.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
