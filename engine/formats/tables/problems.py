"""Gathering all that is wrong with some tables, to report it in one go."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Longs
from engine.errors import InputError
from engine.notes import Note

MOST_PER_RULE = 200
_ROWS_SHOWN = 12


class Findings:
    """Problems, which stop the reading, and notes and warnings, which do not.

    Attributes:
        problems: each problem, as yet without its place and rows in the message → its rows.
    """

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self.problems: dict[Note, set[int]] = {}

    def problem(
        self, place: str, rows: Longs | Sequence[int], message: str, kind: str = "invalid", **values: object
    ) -> None:
        """Record a problem. Rows that have the same one are reported together."""
        problem = Note(kind, message, "problem", place, values=values)
        self.problems.setdefault(problem, set()).update(np.asarray(rows, int).tolist())

    def add(self, note: Note | None) -> None:
        """Record a note or a warning, unless the same has been said already."""
        if note and all(note.message != earlier.message for earlier in self.notes):
            self.notes.append(note)

    def adopt(self, other: "Findings") -> None:
        """Take over the problems and notes of a trial."""
        for problem, rows in other.problems.items():
            self.problems.setdefault(problem, set()).update(rows)
        for note in other.notes:
            self.add(note)

    def check(self) -> None:
        """Raise InputError if there is any problem."""
        if self.problems:
            raise self.error()

    def error(self) -> InputError:
        """All the problems, by place and row."""
        places, problems = [problem.place for problem in self.problems], []
        for problem, rows in self.problems.items():
            where = f"{problem.place}, {listed(list(rows))}" if rows else problem.place
            problems.append(replace(problem, message=f"{where}: {problem}", rows=tuple(sorted(rows))))
        return InputError(sorted(problems, key=lambda one: (places.index(one.place), one.rows[:1])))


def listed(rows: Longs | Sequence[int]) -> str:
    """Row numbers for a message: "row 2", or "rows 2, 3 and 7"."""
    distinct = np.unique(rows)
    words = [str(row) for row in distinct[:_ROWS_SHOWN]]
    if len(distinct) > _ROWS_SHOWN:
        words.append(f"{len(distinct) - _ROWS_SHOWN:,} more")
    return f"row {words[0]}" if len(words) == 1 else f"rows {', '.join(words[:-1])} and {words[-1]}"
