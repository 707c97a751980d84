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


def settle_names(table: Table, listed: AbstractSet[str]) -> None:
    """Let 2.0 be the node 2, and ask whether b and B are one node. Names that are `listed` as nodes stay."""
    ends = [column.cells for column in table.with_role("from", "to")]
    mentions = np.column_stack([ends[0].codes, len(ends[0].texts) + ends[1].codes]).ravel()
    names = dict.fromkeys(filter(None, np.append(ends[0].texts, ends[1].texts)[pd.unique(mentions)]))
    own = [name for name in names if name not in listed]

    def rows_of(name: str) -> Flags:
        return ends[0].where(name.__eq__) | ends[1].where(name.__eq__)

    for name in SPREADSHEET_ERRORS.intersection(own):
        table.complain(rows_of(name), f'"{name}" is the error of a formula, not a node.')
    if rounded := next(filter(_CUT_SHORT.fullmatch, own), None):
        message = "a spreadsheet has rounded the ids. Format them as text, and fill them anew."
        table.complain(rows_of(rounded), message, "rounded-names")
    whole = {name: found[1] for name in own if (found := _WITH_ZERO_DECIMALS.fullmatch(name))}
    renamed = whole if not {*names, *listed}.isdisjoint(whole.values()) else {}
    spelt = {name: renamed.get(name, name) for name in own}
    first = {_key(name): name for name in (*reversed(spelt.values()), *filter(listed.__contains__, names))}
    alike = {name: first[_key(spelt[name])] for name in own if first[_key(spelt[name])] != spelt[name]}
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


def _as_seen(name: str) -> str:
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(filter(str.isprintable, " ".join(words)))
