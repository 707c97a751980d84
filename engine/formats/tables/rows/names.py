"""Making sure that one node has one name."""

import re
import unicodedata
from collections.abc import Set as AbstractSet

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.formats.tables.cells.values import SPREADSHEET_ERRORS
from engine.formats.tables.columns.table import Table
from engine.formats.tables.problems import MOST_PER_RULE

_WITH_ZERO_DECIMALS = re.compile(r"(-?\d+)[.,]00?")
_CUT_SHORT = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def node_names(table: Table) -> list[str]:
    """The names in "from" and "to", in order of first mention."""
    if not (ends := [column.cells for column in table.with_role("from", "to")]):
        return []
    rows = np.unique(np.concatenate([pd.Series(end.codes).drop_duplicates().index for end in ends]))
    return list(
        filter(None, pd.unique(np.column_stack([end.texts[end.codes[rows]] for end in ends]).ravel()))
    )


def unify_numbers(table: Table, listed: AbstractSet[str]) -> None:
    """Let 2.0 be the node 2, as where a program wrote one column of ids as decimals.

    `listed` are the names in a table of nodes. One that stands there keeps its spelling.
    """
    names = node_names(table)
    whole = {
        name: found[1]
        for name in names
        if name not in listed and (found := _WITH_ZERO_DECIMALS.fullmatch(name))
    }
    known = {*names, *listed}
    if not (twice := {name: plain for name, plain in whole.items() if plain in known}):
        return
    all_are_numbers = all(name in whole or name.lstrip("-").isdigit() for name in names)
    renamed = whole if all_are_numbers else twice
    for column in table.with_role("from", "to"):
        column.cells = column.cells.mapped(lambda cell: renamed.get(str(cell).strip(), cell))
    name, plain = next(iter(twice.items()))
    table.note(
        "same-names", f'Names such as "{plain}" and "{name}" are taken as one node.', names=list(twice)
    )


def check_names(table: Table, listed: AbstractSet[str]) -> None:
    """Report names that are errors of formulas, or that are probably one node, unless they are `listed`."""
    seen: dict[str, str] = {}
    alike, similar = list[list[str]](), list[list[str]]()
    for name in node_names(table):
        if name in SPREADSHEET_ERRORS and name not in listed:
            table.complain(_rows_of(table, name), f'"{name}" is the error of a formula, not a node.')
        key = re.sub(r"^0+(?=\d+$)", "", _as_seen(name).casefold().rstrip("."))
        if (other := seen.setdefault(key, name)) != name and not (other in listed and name in listed):
            (alike if _as_seen(other) == _as_seen(name) else similar).append([other, name])
    for other, name in alike[:MOST_PER_RULE]:
        table.complain(
            [int(_rows_of(table, each).argmax()) for each in (other, name)],
            f'the nodes "{other}" and "{name}" look alike but are typed with other characters. '
            "Copy one over the other, or list both in a table of nodes.",
        )
    if cut := [name for name in seen.values() if _CUT_SHORT.fullmatch(name)]:
        message = (
            f'A spreadsheet has rounded ids such as "{cut[0]}", so different nodes may have become one. '
            "Format the columns as text, and fill them anew."
        )
        table.warn("rounded-names", message, names=cut[:MOST_PER_RULE])
    if similar:
        more = f", and so are {len(similar) - 1:,} more such pairs" if len(similar) > 1 else ""
        table.warn(
            "similar-names",
            f'"{similar[0][0]}" and "{similar[0][1]}" are taken as two different nodes{more}. '
            "Spell them alike, or list both in a table of nodes.",
            pairs=similar,
        )


def _rows_of(table: Table, name: str) -> Flags:
    ends = (
        np.asarray(column.cells.texts == name)[column.cells.codes] for column in table.with_role("from", "to")
    )
    return np.asarray(np.logical_or.reduce(list(ends)))


def _as_seen(name: str) -> str:
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(filter(str.isprintable, " ".join(words)))
