"""Rules of the road that depend on where a traveller comes from: turn bans, and roads for access only."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import NamedTuple

from engine.arrays import Longs
from engine.errors import InputError
from engine.model.clock import DAY


class TurnBan(NamedTuple):
    """Two or more arcs that may not be driven one after the other.

    `periods` are when the last of them may not be entered, as pairs of seconds after midnight. Without any,
    the ban holds all day. `ban` is the tag of the barrier between them, if that is the cause.
    """

    arcs: tuple[int, ...]
    periods: tuple[tuple[int, int], ...] = ()
    ban: str = ""


class BannedRoad(NamedTuple):
    """A road that is no arc, because `ban` closes it: a tag such as "hazmat=no", or the user's wish."""

    tail: str
    head: str
    name: str
    ban: str


@dataclass(frozen=True, eq=False, repr=False)
class Bans:
    """A network that has these also allows no U-turn in mid-road: only at a junction or a dead end.

    Attributes:
        local: the arcs that may begin or end a trip, and are no way through.
        reasons: arc → the tag that makes it local, or closes it at some hours.
        roads: the roads that were left out. They only serve to say why a trip has no route.
    """

    turns: tuple[TurnBan, ...] = ()
    local: frozenset[int] = frozenset()
    reasons: Mapping[int, str] = field(default_factory=dict)
    roads: tuple[BannedRoad, ...] = ()

    def __repr__(self) -> str:
        return f"<Bans: {len(self.turns):,} turns, {len(self.local):,} local arcs, {len(self.roads):,} roads>"

    def check(self, arc_count: int, has_clock: bool) -> None:
        """Raise InputError unless the bans fit so many arcs."""
        named = {*self.local, *self.reasons, *(arc for turn in self.turns for arc in turn.arcs)}
        if named and not 0 <= min(named) <= max(named) < arc_count:
            raise InputError(f"The bans name an arc that is not among the {arc_count:,} of the network.")
        for arcs, periods, _ in self.turns:
            if len(arcs) < 2 or not all(0 <= start < end <= DAY for start, end in periods):
                raise InputError(f"The turn ban on {list(arcs)} needs two arcs, and periods within a day.")
            if periods and not has_clock:
                raise InputError("A turn ban holds at some hours, so the network needs a clock.")

    def for_arcs(self, sources: Longs, tails: Sequence[int], heads: Sequence[int]) -> "Bans":
        """The bans after an edit, given each arc's ends and its old index, or -1 if it is new.

        A new way back along a local road is local, and a barrier at a junction stops new arcs too.
        """
        copies, entering, leaving = (defaultdict[int, list[int]](list) for _ in range(3))
        olds = sources.tolist()
        for arc, old in enumerate(olds):
            copies[old].append(arc)
            entering[heads[arc]].append(arc)
            leaving[tails[arc]].append(arc)
        turns = [
            turn._replace(arcs=arcs)
            for turn in self.turns
            for arcs in product(*(copies[old] for old in turn.arcs))
            if all(heads[arc] == tails[then] for arc, then in pairwise(arcs))
        ]
        for junction, barrier in {heads[turn.arcs[0]]: turn for turn in turns if turn.ban}.items():
            passages = product(entering[junction], leaving[junction])
            turns += [barrier._replace(arcs=arcs) for arcs in passages if tails[arcs[0]] != heads[arcs[1]]]
        for arc in copies[-1]:
            along = (olds[own] for own in entering[tails[arc]] if tails[own] == heads[arc])
            olds[arc] = next((old for old in along if old in self.local), -1)
        return Bans(
            tuple(dict.fromkeys(turns)),
            frozenset(arc for arc, old in enumerate(olds) if old in self.local),
            {arc: self.reasons[old] for arc, old in enumerate(olds) if old in self.reasons},
            self.roads,
        )

    def with_names(self, renamed: Mapping[str, str]) -> "Bans":
        """The bans after an edit of the nodes, given the new name of each that is kept."""
        kept = (road for road in self.roads if road.tail in renamed and road.head in renamed)
        roads = tuple(road._replace(tail=renamed[road.tail], head=renamed[road.head]) for road in kept)
        return replace(self, roads=roads)
