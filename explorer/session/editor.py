"""An editing session: the draft, the table that is open in it, and the way back."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from engine import Draft, InputError
from explorer.session.view import NetworkSource, View

Kind = Literal["legs", "arcs", "nodes", "costs", "waits", "penalties"]
FIRST_ROW = {"depart": 0, "until": 20, "travel_time": 1, "probability": 1, "cost": 0}
MOST_UNDOS = 100
_UNDO_BYTES = 2**29
_PLACE = re.compile(r"[\w ]+, rows? ((?:\d+(?:, | and )?)+?)(?: and [\d,]+ more)?:")
_SHORT_SUM = re.compile(r"the probabilities sum to (0[.\d]*), not 1\.$")


@dataclass(frozen=True, eq=False)
class OpenTable:
    """A table as the user has it now. It is always applied to the draft that it was opened on.

    That way, a misspelt name that is corrected leaves no stray node behind.
    """

    kind: Kind
    only: int | None
    opened_on: Draft
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Editor:
    """One moment of an editing session. Every change returns the next.

    Attributes:
        view: what the rest of the app sees. It holds the last draft that was a network.
        fresh: whether the network is being built from nothing, so that there is no "before" to compare with.
        problems: what is wrong in the open table. It stays as typed, and the draft as it was.
    """

    draft: Draft
    view: View
    fresh: bool = False
    table: OpenTable | None = None
    problems: tuple[str, ...] = ()
    history: tuple["Editor", ...] = ()

    @classmethod
    def of(cls, view: View) -> Self:
        """A session that starts from the network in view."""
        return cls(Draft.of(view.network), view)

    @property
    def why_unapplied(self) -> str:
        """Why the view lacks the latest edits; empty if it has them all."""
        if self.problems:
            return self.problems[0]
        return "" if self.draft.is_complete else "The network in the editor has no arc with a travel time."

    def wrong_rows(self) -> pd.DataFrame:
        """The rows that the problems name, under their numbers."""
        rows = self.table.rows if self.table else pd.DataFrame()
        places = " ".join(found[1] for problem in self.problems if (found := _PLACE.match(problem)))
        numbered = rows.set_axis(pd.RangeIndex(1, len(rows) + 1, name="row"))
        return numbered[numbered.index.isin(list(map(int, re.findall(r"\d+", places))))]

    def cleared(self) -> "Editor":
        """Start from nothing."""
        draft = Draft.blank(["cost"])
        rows = with_changes(draft.table("legs"), {"added_rows": [FIRST_ROW]}, 0)
        return self._next(draft=draft, fresh=True, table=OpenTable("legs", None, draft, rows), problems=())

    def opened(self, kind: Kind, only: int | None = None) -> Self:
        """With this table open."""
        if self.table and (self.problems or (self.table.kind, self.table.only) == (kind, only)):
            return self
        return replace(self, table=OpenTable(kind, only, self.draft, self.draft.table(kind, only)))

    def typed(self, rows: pd.DataFrame) -> "Editor":
        """With these rows in the open table."""
        if self.table is None:
            return self
        table = replace(self.table, rows=rows)
        try:
            return self._applied(table.opened_on.with_table(table.kind, _begun(table), table.only), table)
        except InputError as error:
            return self._next(table=table, problems=tuple(map(_with_advice, error.problems)))

    def changed(self, edit: Callable[[Draft], Draft]) -> "Editor":
        """With an edit that is not typed into a table. A wrong one raises InputError."""
        return replace(self, fresh=False)._applied(edit(self.draft), None)

    def undone(self) -> "Editor":
        """One change back. The settings stay as they are now, as far as they apply."""
        if not self.history:
            return self
        last = self.history[-1]
        view = (
            last.view
            if self.fresh
            else replace(last.view, settings=self.view.settings.fitted(last.view.network))
        )
        return replace(last, view=view, history=self.history[:-1])

    def _applied(self, draft: Draft, table: OpenTable | None) -> "Editor":
        if not draft.is_complete:
            return self._next(draft=draft, table=table, problems=())
        network = draft.network()
        view = View.of(network, NetworkSource("edit")) if self.fresh else self.view.edited(network)
        return self._next(draft=draft, view=view, table=table, problems=())

    def _next(self, **changes: Any) -> "Editor":
        network = self.view.network
        size = network.legs.nbytes + network.costs.nbytes + 2 * network.penalties.nbytes
        kept = min(MOST_UNDOS, max(_UNDO_BYTES // size, 2))
        return replace(self, **changes, history=(*self.history, replace(self, history=()))[-kept:])


def _with_advice(problem: str) -> str:
    """A sum under 1 most often means that the next outcome has not been typed yet."""
    if not (found := _SHORT_SUM.search(problem)):
        return problem
    return (
        f"{problem} Add a row for the other outcome: the same arc and leaving times, "
        f"another travel time, and probability {1 - float(found[1]):.6g}."
    )


def _begun(table: OpenTable) -> pd.DataFrame:
    """The rows, but for any at the end that were just added and name nothing yet."""
    names = table.rows.select_dtypes(exclude=["number", "bool"]).fillna("")
    named = np.flatnonzero((names != "").any(axis=1))
    return table.rows.iloc[: named.max(initial=-1) + 1] if len(names.columns) else table.rows


def with_changes(rows: pd.DataFrame, changes: Mapping[str, Any], first_new: int) -> pd.DataFrame:
    """The rows after the changes that a data editor reports. New rows are labelled from `first_new` on."""
    cells = rows.astype(object)
    for position, row in changes.get("edited_rows", {}).items():
        for column, value in row.items():
            cells.loc[rows.index[int(position)], column] = value
    added = pd.DataFrame(changes.get("added_rows", []), columns=rows.columns, dtype=object)
    added.index += first_new
    kept = cells.drop(index=rows.index[changes.get("deleted_rows", [])])
    return pd.concat([kept, added]).astype(rows.dtypes.to_dict())
