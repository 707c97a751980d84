"""An editing session: the draft, the table that is open in it, and the changes to undo."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

import engine
from engine import InputError, Note
from explorer.session.cache import network_bytes
from explorer.session.view import NetworkSource, View

FIRST_ROW = {"depart": 0, "until": "no end", "travel_time": 1, "probability": 1, "cost": 0}
MOST_UNDOS = 100
_UNDO_BYTES = 2**29


@dataclass(frozen=True, eq=False)
class OpenTable:
    """A table as the user has it now. It is always applied to the draft that it was opened on.

    That way, a misspelt name that is corrected leaves no stray node behind. `only` is the arc or node that
    a long table is narrowed to.
    """

    kind: engine.DraftTable
    only: int | None
    opened_on: engine.Draft
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Editor:
    """The state of the editor. It never changes: each method returns a changed copy.

    Attributes:
        view: what the rest of the app sees. It holds the last draft that was a network.
        fresh: whether the network is being built from nothing, so that there is no "before" to compare with.
        problems: what is wrong in the open table. The table stays as typed, and the draft as it was.
        history: the editors from before each change, the latest last.
    """

    draft: engine.Draft
    view: View
    fresh: bool = False
    table: OpenTable | None = None
    problems: tuple[Note, ...] = ()
    history: tuple[Editor, ...] = ()

    @classmethod
    def of(cls, view: View) -> Self:
        """An editor that starts from the network in view."""
        return cls(engine.Draft.of(view.network), view)

    @property
    def why_unapplied(self) -> str:
        """Why the view lacks the latest edits; empty if it has them all."""
        if self.problems:
            return self.problems[0].message
        return "" if self.draft.is_complete else "The network in the editor has no arc with a travel time."

    def wrong_rows(self) -> pd.DataFrame:
        """All rows of the open table that have a problem, indexed by their numbers from 1."""
        rows = self.table.rows if self.table else pd.DataFrame()
        numbered = rows.set_axis(pd.RangeIndex(1, len(rows) + 1, name="row"))
        return numbered[numbered.index.isin([row for problem in self.problems for row in problem.rows])]

    def cleared(self) -> Editor:
        """A copy with an empty draft. The view keeps its network until the draft has an arc."""
        draft = engine.Draft.blank(["cost"])
        rows = with_changes(draft.table("legs"), {"added_rows": [FIRST_ROW]}, 0)
        return self._next(draft=draft, fresh=True, table=OpenTable("legs", None, draft, rows), problems=())

    def opened(self, kind: engine.DraftTable, only: int | None = None) -> Self:
        """A copy that shows this table. A table with problems stays open instead."""
        if self.table and (self.problems or (self.table.kind, self.table.only) == (kind, only)):
            return self
        return replace(self, table=OpenTable(kind, only, self.draft, self.draft.table(kind, only)))

    def typed(self, rows: pd.DataFrame) -> Editor:
        """A copy whose open table holds these rows. They change the draft, unless they have problems."""
        if self.table is None:
            return self
        table = replace(self.table, rows=rows)
        try:
            return self._applied(
                table.opened_on.with_table(table.kind, _filled_rows(table), table.only), table
            )
        except InputError as error:
            return self._next(table=table, problems=tuple(map(_with_advice, error.details)))

    def changed(self, edit: Callable[[engine.Draft], engine.Draft]) -> Editor:
        """A copy with an edit made by a tool, such as closing an arc. A wrong edit raises InputError."""
        return replace(self, fresh=False)._applied(edit(self.draft), None)

    def undone(self) -> Editor:
        """The editor from before the last change. It keeps what the user has asked since."""
        if not self.history:
            return self
        last = self.history[-1]
        is_same_network = self.draft.is_complete and last.draft.is_complete
        view = self._carried_back(last.view) if is_same_network else last.view
        return replace(last, view=view, history=self.history[:-1])

    def _carried_back(self, earlier: View) -> View:
        """The present question on an earlier network, with whatever the edit since then had to drop."""
        now, left = self.view, earlier.carried_to(self.view.network)
        back = now.carried_to(earlier.network)
        dropped = {letter: pin for letter, pin in earlier.pins.items() if letter not in left.pins}
        view = earlier if (now.settings, now.choice) == (left.settings, left.choice) else back
        return replace(view, source=earlier.source, before=earlier.before, pins={**dropped, **back.pins})

    def _applied(self, draft: engine.Draft, table: OpenTable | None) -> Editor:
        if not draft.is_complete:
            return self._next(draft=draft, table=table, problems=())
        network = draft.network()
        if not self.fresh:
            view = self.view.edited(network)
        elif self.draft.is_complete:
            view = self.view.typed_on(network)
        else:
            view = View.of(network, NetworkSource("edit"))
        return self._next(draft=draft, view=view, table=table, problems=())

    def _next(self, **changes: Any) -> Editor:
        kept = min(MOST_UNDOS, max(_UNDO_BYTES // network_bytes(self.view.network), 2))
        return replace(self, **changes, history=(*self.history, replace(self, history=()))[-kept:])


def _with_advice(problem: Note) -> Note:
    """Add a hint to a sum of probabilities under 1, since most often the next outcome is not typed yet."""
    total = problem.values.get("sum")
    if problem.kind != "probability-sum" or not isinstance(total, int | float) or total >= 1:
        return problem
    advice = (
        "Add a row for the other outcome: the same arc and leaving times, "
        f"another travel time, and probability {1 - total:.6g}."
    )
    return replace(problem, message=f"{problem} {advice}")


def _filled_rows(table: OpenTable) -> pd.DataFrame:
    """The rows, but for any at the end that were just added and name nothing yet."""
    names = (
        table.rows.drop(columns="until", errors="ignore").select_dtypes(exclude=["number", "bool"]).fillna("")
    )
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
