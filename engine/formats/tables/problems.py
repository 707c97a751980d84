"""Gathering all that is wrong with some tables, to report it in one go."""

from collections.abc import Iterable

from engine.errors import InputError

MOST_PER_RULE = 200
_ROWS_SHOWN = 12


class Findings:
    """Problems, which stop the reading, and notes on what was assumed or rounded, which do not."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._rows: dict[tuple[str, str], set[int]] = {}

    def problem(self, place: str, rows: Iterable[int], message: str) -> None:
        """Record a problem. Rows that have the same one are reported together."""
        self._rows.setdefault((place, message), set()).update(map(int, rows))

    def note(self, message: str) -> None:
        """Record something that the user should know."""
        if message not in self.notes:
            self.notes.append(message)

    def check(self) -> None:
        """Raise InputError if there is any problem."""
        places = list(dict.fromkeys(place for place, _ in self._rows))
        ordered = sorted(
            self._rows.items(), key=lambda item: (places.index(item[0][0]), min(item[1], default=0))
        )
        if ordered:
            raise InputError(f"{place}{_listed(rows)}: {message}" for (place, message), rows in ordered)


def _listed(rows: set[int]) -> str:
    if not rows:
        return ""
    words = [str(row) for row in sorted(rows)[:_ROWS_SHOWN]]
    if len(rows) > _ROWS_SHOWN:
        words.append(f"{len(rows) - _ROWS_SHOWN:,} more")
    return f", row {words[0]}" if len(words) == 1 else f", rows {', '.join(words[:-1])} and {words[-1]}"
