"""Which ways a link runs: as its row states, else as OpenStreetMap implies, else by default."""

import re
from collections.abc import Collection
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Ints, Longs
from engine.notes import Note, offer
from engine.roads.links import BACKWARD, BOTH, FORWARD, NEITHER, UNSTATED, Links, row_codes
from engine.roads.tags import each, items

_YES, _NO = ("yes", "y", "true", "t", "1", "1.0"), ("no", "n", "false", "f", "0", "0.0")
_WORDS = {
    **dict.fromkeys(("forward", "ft", "ab", "oneway", "directed"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "reverse", "reversed", "backward", "tf", "ba"), BACKWARD),
    **dict.fromkeys(("both", "b", "2", "twoway", "alternating"), BOTH),
    **dict.fromkeys(("bothways", "bidirectional", "undirected", "mutual"), BOTH),
    "reversible": NEITHER,  # one-way, at hours that the data does not give
    **dict.fromkeys(("", "unknown", "null", "na", "nan", "none"), UNSTATED),
}
_ONE_WAY_KINDS = {"motorway", "roundabout", "circular"}


def direction_words(cells: Collection[str] = (), *, yes_is_one_way: bool = True) -> dict[str, int]:
    """Word → the ways that it means, in a column with these cells."""
    yes, no = (FORWARD, BOTH) if yes_is_one_way else (BOTH, FORWARD)
    words = _WORDS | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
    if "B" in cells:  # both, from first to last, and towards the first
        words |= {"f": FORWARD, "t": BACKWARD}
    if "FT" in cells or "TF" in cells:  # as in ArcGIS
        words["n"] = NEITHER
    return words


def direction_of(cell: str, words: dict[str, int]) -> int | None:
    """The ways that a cell states, or None if it cannot be read. Merged ways are one-way if a part is."""
    ways = [words.get(re.sub(r"(?<=[a-z])[-_ ]", "", str(item).strip().casefold())) for item in items(cell)]
    return next((way for way in ways if way != BOTH), BOTH if ways else UNSTATED)


def stated_by_tags(links: Links) -> Longs:
    """The ways that each link's `oneway` tag states."""
    words = direction_words(set(links.tag("oneway")))
    return each(lambda cell: direction_of(cell, words) or UNSTATED, links.tag("oneway"), int)


def settled_ways(links: Links, two_way: bool) -> Longs:
    """The ways of each link. None is UNSTATED."""
    ways = stated_by_tags(links)
    if links.direction is not None:
        ways = np.where(links.direction == UNSTATED, ways, links.direction)
    for key in ("highway", "junction"):
        implied = each(
            lambda cell: not _ONE_WAY_KINDS.isdisjoint(map(str, items(cell))), links.tag(key), bool
        )
        ways[(ways == UNSTATED) & implied] = FORWARD
    return np.where(ways == UNSTATED, BOTH if two_way else links.default_direction, ways)


def directions(links: Links, two_way: bool, *, warn: bool = True) -> tuple[Flags, list[Note]]:
    """[along or against, link] → whether the link gives that arc; and a warning if ways back seem missing.

    A two-way link gives no arc against itself where another row lists that direction of its road.
    """
    ways = settled_ways(links, two_way)
    along, against = (ways & FORWARD) > 0, (ways & BACKWARD) > 0
    if links.road_ids is not None and against.any():
        against &= ~(along & has_way_back(links.tails, links.heads, links.road_ids, along))
    is_stated = (links.direction is not None and links.direction.any()) or any(links.tag("oneway"))
    is_open = warn and not (is_stated or against.any() or two_way)
    return np.array([along, against]), _one_way_warning(links) if is_open else []


def has_way_back(tails: Ints, heads: Ints, ids: NDArray[Any], among: Flags) -> Flags:
    """Whether one of the rows `among` has each row's id, and its ends the other way round."""
    codes = row_codes(np.append(tails, heads), np.append(heads, tails), np.append(ids, ids))
    return np.isin(codes[len(tails) :], codes[: len(tails)][among])


def _one_way_warning(links: Links) -> list[Note]:
    """A warning if most roads have no way back, not even round the block as in a city of one-way streets."""
    pairs = set(zip(links.tails.tolist(), links.heads.tolist(), strict=True))
    one_way = sum((head, tail) not in pairs for tail, head in pairs)
    if 2 * one_way <= len(pairs):
        return []
    graph: nx.DiGraph[int] = nx.DiGraph(list(pairs))
    if max(map(len, nx.strongly_connected_components(graph))) >= 0.8 * len(graph):
        return []
    message = f"{one_way:,} of {len(pairs):,} roads are one-way, as nothing lists the other direction."
    values = offer("two_way", {True: "Drive every road both ways"}) | {
        "one_way": one_way,
        "roads": len(pairs),
    }
    return [Note("one-way", message, "warning", links.place, values=values)]
