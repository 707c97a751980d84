"""Making sure that one node has one name."""

import re
import unicodedata
from collections.abc import Set as AbstractSet

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.formats.tables.cells.values import SPREADSHEET_ERRORS, text
from engine.formats.tables.columns.table import Table

_WITH_ZERO_DECIMALS = re.compile(r"(-?\d+)[.,]00?")
_CUT_SHORT = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


def _node_names(table: Table) -> list[str]:
    """The names in "from" and "to", in order of first mention."""
    if not (ends := [column.cells for column in table.with_role("from", "to")]):
        return []
    rows = np.unique(np.concatenate([pd.Series(end.codes).drop_duplicates().index for end in ends]))
    return list(
        filter(None, pd.unique(np.column_stack([end.texts[end.codes[rows]] for end in ends]).ravel()))
    )


def settle_names(table: Table, listed: AbstractSet[str]) -> None:
    """Let 2.0 be the node 2, and ask whether b and B are one node. Names that are `listed` as nodes stay."""
    names = _node_names(table)
    own = [name for name in names if name not in listed]
    for name in own:
        if name in SPREADSHEET_ERRORS:
            table.complain(_rows_of(table, name), f'"{name}" is the error of a formula, not a node.')
        elif _CUT_SHORT.fullmatch(name):
            message = "a spreadsheet has rounded the ids. Format them as text, and fill them anew."
            table.complain(_rows_of(table, name), message, "rounded-names")
            break
    whole = {name: found[1] for name in own if (found := _WITH_ZERO_DECIMALS.fullmatch(name))}
    renamed = whole if not {*names, *listed}.isdisjoint(whole.values()) else {}
    first = {
        _key(name): name
        for name in (
            *reversed([renamed.get(name, name) for name in own]),
            *(name for name in names if name in listed),
        )
    }
    alike = {
        name: other
        for name in own
        if (other := first[_key(renamed.get(name, name))]) != renamed.get(name, name)
    }
    # Accents that are stored in another way, and characters that do not show, make no difference.
    visible = {name: other for name, other in alike.items() if _as_seen(name) != _as_seen(other)}
    if visible and table.options.similar_names is None:
        name, other = next(iter(visible.items()))
        more = f" The same goes for {len(visible) - 1:,} more names." if len(visible) > 1 else ""
        choices = {"same": "One node", "different": "Two nodes"}
        table.ask("similar-names", f'Are "{other}" and "{name}" one node?{more}', "similar_names", choices)
    if renamed := renamed | ({} if table.options.similar_names == "different" else alike):
        for column in table.with_role("from", "to"):
            column.cells = column.cells.mapped(lambda cell: renamed.get(text(cell), cell))
        name, other = next(iter(renamed.items()))
        table.note(
            "same-names", f'Names such as "{other}" and "{name}" are taken as one node.', names=list(renamed)
        )


def _key(name: str) -> str:
    """A name without its letter case, its leading zeros and a full stop at its end."""
    return re.sub(r"^0+(?=\d+$)", "", _as_seen(name).casefold().rstrip("."))


def _rows_of(table: Table, name: str) -> Flags:
    ends = (
        np.asarray(column.cells.texts == name)[column.cells.codes] for column in table.with_role("from", "to")
    )
    return np.asarray(np.logical_or.reduce(list(ends)))


def _as_seen(name: str) -> str:
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(filter(str.isprintable, " ".join(words)))
