"""What every form of the main table comes to: arcs, and their legs."""

from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.costs import Cost
from engine.formats.tables.legs.timeline import Periods, Timeline
from engine.model.distributions import Distributions
from engine.model.limits import check_size

_USUAL_RUN_OUT = 500
_DETOUR = 3
"""A trip may take so many times as long as the quickest way across the network."""


class ArcKey(NamedTuple):
    """An arc as a table names it. The label tells parallel arcs apart."""

    tail: str
    head: str
    label: str

    def __str__(self) -> str:
        return f'"{self.tail}" → "{self.head}"' + (f" ({self.label})" if self.label else "")


class Arcs(NamedTuple):
    """The arcs in order of first mention, and the index of each row's arc."""

    keys: list[ArcKey]
    of_row: Longs


@dataclass(frozen=True)
class Legs:
    """One entry for each arc and period, by arc and then by time.

    Attributes:
        periods: whose `owner` is the arc.
        added: [arc] → the most that rounding up to one step has added to a travel time, if anything.
    """

    timeline: Timeline
    periods: Periods
    distribution: Longs
    distributions: Distributions
    costs: list[Cost]
    added: Floats | None = None


def read_arcs(table: Table) -> Arcs:
    """The arcs that the columns "from", "to" and "arc" name."""
    columns = [table.names("from"), table.names("to"), table.names("arc", optional=True)]
    of_row = np.zeros(len(table), np.int64)
    for column in table.with_role("from", "to", "arc"):
        same, names = pd.factorize(column.cells.texts)
        of_row = pd.factorize(of_row * len(names) + same[column.cells.codes])[0]
    firsts = np.unique(of_row, return_index=True)[1]
    check_size(0, len(firsts), 1, 0)
    return Arcs(list(map(ArcKey, *(names[firsts] for names in columns))), of_row)


def most_by_arc(arcs: Arcs, by_row: Floats) -> Floats:
    """The greatest value in each arc's rows, and at least 0."""
    most = np.zeros(len(arcs.keys))
    np.fmax.at(most, arcs.of_row, by_row)
    return most


def run_out(arcs: Arcs, longest: Floats) -> int:
    """How many steps an open-ended table goes on for, so that a trip that has begun can end.

    `longest` is each row's greatest travel time in steps.
    """
    worst = most_by_arc(arcs, longest)
    nodes = len({name for key in arcs.keys for name in key[:2]})
    enough = np.ceil(np.sort(worst)[::-1][: nodes - 1].sum())
    allowed = max(_USUAL_RUN_OUT, _DETOUR * worst.max())
    if enough > allowed:
        allowed = max(allowed, _DETOUR * _time_across(arcs, np.ceil(worst)))
    return int(min(enough, allowed))


def _time_across(arcs: Arcs, steps: Floats) -> float:
    """About the longest of all quickest ways: from a node to the farthest, and from the farthest back."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    for arc in np.argsort(-steps).tolist():  # of parallel arcs, the quickest comes last and stays
        graph.add_edge(*arcs.keys[arc][:2], weight=float(steps[arc]))
    across = 0.0
    for piece in nx.weakly_connected_components(graph):
        node = max(piece, key=lambda name: (graph.out_degree(name), name))
        for view in (graph, graph.reverse(copy=False), graph):
            times = nx.single_source_dijkstra_path_length(view, node)
            node = max(times, key=times.__getitem__)
            across = max(across, times[node])
    return across
