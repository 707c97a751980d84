"""Gathering all that is wrong with some tables, to report it in one go."""

from collections.abc import Iterable
from dataclasses import replace

from engine.errors import InputError
from engine.notes import Note

MOST_PER_RULE = 200
_ROWS_SHOWN = 12


class Findings:
    """Problems, which stop the reading, and notes and warnings, which do not."""

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self._rows: dict[Note, set[int]] = {}

    def problem(
        self, place: str, rows: Iterable[int], message: str, kind: str = "invalid", **values: object
    ) -> None:
        """Record a problem. Rows that have the same one are reported together."""
        problem = Note(kind, message, "problem", place, values=values)
        self._rows.setdefault(problem, set()).update(map(int, rows))

    def note(
        self, kind: str, message: str, *, place: str = "", rows: Iterable[int] = (), **values: object
    ) -> None:
        """Record something that was assumed, left out or rounded."""
        self.add(Note(kind, message, "note", place, tuple(sorted(set(map(int, rows)))), values))

    def add(self, note: Note) -> None:
        """Record a note or a warning, unless the same has been said already."""
        if all(note.message != earlier.message for earlier in self.notes):
            self.notes.append(note)

    def check(self) -> None:
        """Raise InputError if there is any problem."""
        places = list(dict.fromkeys(problem.place for problem in self._rows))
        problems = [
            replace(problem, message=f"{problem.place}{_listed(rows)}: {problem}", rows=tuple(sorted(rows)))
            for problem, rows in self._rows.items()
        ]
        if problems:
            raise InputError(sorted(problems, key=lambda one: (places.index(one.place), one.rows[:1])))


def _listed(rows: set[int]) -> str:
    if not rows:
        return ""
    words = [str(row) for row in sorted(rows)[:_ROWS_SHOWN]]
    if len(rows) > _ROWS_SHOWN:
        words.append(f"{len(rows) - _ROWS_SHOWN:,} more")
    return f", row {words[0]}" if len(words) == 1 else f", rows {', '.join(words[:-1])} and {words[-1]}"
