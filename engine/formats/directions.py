"""Noticing a list of two-way roads that names each road only once."""

import networkx as nx

from engine.arrays import Ints
from engine.notes import Note


def one_way_warning(tails: Ints, heads: Ints, place: str = "") -> Note | None:
    """A warning if most roads have no way back, not even round the block as in a city of one-way streets."""
    pairs = set(zip(tails.tolist(), heads.tolist(), strict=True))
    one_way = sum((head, tail) not in pairs for tail, head in pairs)
    if 2 * one_way <= len(pairs):
        return None
    graph: nx.DiGraph[int] = nx.DiGraph(list(pairs))
    if max(map(len, nx.strongly_connected_components(graph))) >= 0.8 * len(graph):
        return None
    return Note(
        "one-way",
        f"{one_way:,} of {len(pairs):,} roads are one-way, as nothing lists the other direction. If each "
        "stands for a road in both directions, use --two-way.",
        "warning",
        place,
        values={"option": "two_way", "suggested": True, "one_way": one_way, "roads": len(pairs)},
    )
