"""Giving each direction of a road a row of its own, and telling parallel roads apart."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Flags, Longs
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells
from engine.formats.tables.columns.roles import TRAVEL_ROLES
from engine.formats.tables.columns.table import COST_ROLES, Column, Table
from engine.formats.tables.columns.units import plain, words_of

FORWARD, BACKWARD, BOTH, UNSTATED, CLOSED = 1, 2, 3, 0, 4
_WORDS = {
    **dict.fromkeys(("forward", "ft", "ab", "oneway", "directed"), FORWARD),
    **dict.fromkeys(("-1", "-1.0", "reverse", "reversed", "backward", "tf", "ba"), BACKWARD),
    **dict.fromkeys(("both", "b", "2", "twoway", "reversible", "alternating"), BOTH),
    **dict.fromkeys(("bothways", "bidirectional", "undirected", "mutual"), BOTH),
    **dict.fromkeys(("unknown", "null", "na", "nan", "none"), UNSTATED),
}
_OTHER_END = {"from": "to", "from_x": "to_x", "from_y": "to_y"}
_BACK = re.compile(r"\b(reverse|backward|ba|tf)\b")
_FORTH = re.compile(r"\b(forward|ab|ft(?= ))\b")
_PROHIBITIVE = 1e6
"""Some programs close a direction by giving it at least this cost."""


def is_list(table: Table) -> bool:
    """Whether each row is a road of its own, and not one of a road's periods, outcomes or trips."""
    return not table.first_role("depart", "probability", "date")


def add_directions(table: Table) -> None:
    """Repeat the rows of two-way roads with their ends swapped, and turn those that run backwards."""
    pairs = _reverse_columns(table)
    table.states_directions = bool(pairs) or "two_way" in table or table.options.two_way
    if not table.states_directions:
        return
    if pairs:
        forward = np.logical_and.reduce([_is_open(table, column) for column, _ in pairs])
        backward = np.logical_and.reduce([_is_open(table, back) & ~back.cells.missing for _, back in pairs])
        backward &= ~forward | (
            table["from"].cells.names != table["to"].cells.names
        )  # a loop needs no turning
        table.note(
            "directions",
            f'"{pairs[0][1].header}" gives the way back. Where it is blank or negative, there is none '
            f"({(~backward).sum():,} of {len(table):,} rows).",
        )
    else:
        forward, backward = _stated_directions(table)
    rows = np.concatenate([np.flatnonzero(forward), np.flatnonzero(backward)])
    table.keep(rows)
    turned = np.arange(len(rows)) >= forward.sum()
    for column, back in pairs:
        column.cells = column.cells.replaced(turned, back.cells)
    table.columns = [column for column in table.columns if all(column is not back for _, back in pairs)]
    for one, other in _OTHER_END.items():
        if one in table and other in table:
            first, second = table[one].cells, table[other].cells
            table[one].cells, table[other].cells = (
                first.replaced(turned, second),
                second.replaced(turned, first),
            )
        elif one != "from":  # the position of just one end cannot follow its node
            for column in table.with_role(one, other):
                column.cells = column.cells.replaced(turned, Cells.of(np.full(len(table), None)))


def _reverse_columns(table: Table) -> list[tuple[Column, Column]]:
    """Each column with its counterpart for the way back, such as "cost" with "reverse_cost"."""
    if table.literal:
        return []
    pairs = []
    if "reverse_time" in table and (role := table.first_role(*TRAVEL_ROLES)):
        pairs.append((table[role], table["reverse_time"]))
    usable = table.with_role(*COST_ROLES, *TRAVEL_ROLES)
    forward = {plain(_FORTH.sub("", words_of(column.header))): column for column in usable}
    for column in table.with_role("cost"):
        words = words_of(column.header)
        if _BACK.search(words) and (partner := forward.get(plain(_BACK.sub("", words)))):
            pairs.append((partner, column))
    return pairs


def _is_open(table: Table, column: Column) -> Flags:
    numbers = table.on_trial().numbers(column, np.nan, signed=True)
    is_prohibitive = (numbers >= _PROHIBITIVE) & (np.fmin.reduce(np.abs(numbers)) < _PROHIBITIVE / 1000)
    return np.asarray(~((numbers < 0) | is_prohibitive))


def _stated_directions(table: Table) -> tuple[Flags, Flags]:
    """The rows that run forwards, and those that need a row for the way back."""
    ways = _read_ways(table) if "two_way" in table else np.full(len(table), UNSTATED)
    tails, heads, labels = (table.names(role, optional=True) for role in ("from", "to", "arc"))
    codes = _codes(np.append(tails, heads), np.append(heads, tails), np.append(labels, labels))
    arcs, reverses = codes[: len(table)], codes[len(table) :]
    if not is_list(table):  # one row may speak for all of an arc
        stated = np.zeros(codes.max() + 1, int)
        np.bitwise_or.at(stated, arcs, ways)
        ways = stated[arcs]
    ways = np.where(ways == UNSTATED, BOTH if table.options.two_way else FORWARD, ways)
    forward = (ways != BACKWARD) & (ways != CLOSED)
    has_own_way_back = np.isin(reverses, arcs[forward])
    return forward, (ways == BACKWARD) | ((ways == BOTH) & ~has_own_way_back)


def _read_ways(table: Table) -> Longs:
    column = table["two_way"]
    header = plain(column.header)
    yes_is_one_way = bool(re.search("oneway|^(is)?directed|^dir(ection)?$", header))
    words = _WORDS | dict.fromkeys(values.YES, FORWARD if yes_is_one_way else BOTH)
    words |= dict.fromkeys(values.NO, BOTH if yes_is_one_way else FORWARD)
    if "B" in column.cells.texts:  # both, from first to last, and towards the first
        words |= {"f": FORWARD, "t": BACKWARD}
    if {"FT", "TF"} & set(column.cells.texts):  # as in ArcGIS, where N is neither way
        words["n"] = CLOSED

    def parse(cell: object) -> int:
        if (way := words.get(re.sub(r"(?<=[a-z])[-_ ]", "", values.text(cell).casefold()))) is None:
            raise values.CellError("is neither yes, no nor -1")
        return way

    ways = np.array([way or UNSTATED for way in table.parse(column, parse, UNSTATED)])[column.cells.codes]
    if (closed := ways == CLOSED).any():
        table.note("closed", f'Where "{column.header}" is N, the road is closed both ways.', closed)
    if "oneway" in header and is_list(table) and (unstated := ways == UNSTATED).any():
        table.note("directions", f'Where "{column.header}" says nothing, the road is two-way.', unstated)
        ways[unstated] = BOTH
    return np.asarray(ways, np.int64)


def _codes(*columns: np.ndarray) -> Longs:
    """For each row, a number that it shares with the rows that have the same cells."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own, distinct = pd.factorize(column)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes
