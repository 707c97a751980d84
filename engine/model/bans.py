"""Rules of the road that depend on where a traveller comes from: turn bans, and roads for access only."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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

    def for_arcs(self, sources: Longs) -> "Bans":
        """The bans after an edit, given each arc's old index, or -1 if it is new."""
        new = {old: arc for arc, old in enumerate(sources.tolist())}
        kept = (turn for turn in self.turns if all(arc in new for arc in turn.arcs))
        return Bans(
            tuple(turn._replace(arcs=tuple(new[arc] for arc in turn.arcs)) for turn in kept),
            frozenset(new[arc] for arc in self.local if arc in new),
            {new[arc]: reason for arc, reason in self.reasons.items() if arc in new},
            self.roads,
        )
