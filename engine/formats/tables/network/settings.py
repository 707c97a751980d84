"""The optional table of settings: what is true of the network as a whole."""

from collections.abc import Callable
from typing import TypeVar

from engine.formats.tables.cells.times import clock_time
from engine.formats.tables.cells.values import CellError, number, text
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.legs.timeline import Timeline

FORMAT_VERSION = 2
UNIT_PREFIX = "unit of "
_LARGEST = 1e15
_KNOWN = (
    *("version", "name", "description", "origin", "destination", "departure", "horizon"),
    *("step_minutes", "step_seconds", "start", "start_seconds"),
)
Value = TypeVar("Value")


class TableSettings:
    """Setting → value. Without a table, every setting is missing."""

    def __init__(self, table: Table | None) -> None:
        self._table = table
        self._rows: dict[str, int] = {}
        self.units: dict[str, str] = {}
        if table is None or not table.require("setting", "value"):
            return
        known = {plain(name): name for name in _KNOWN}
        values = table.names("value", optional=True)
        for row, name in enumerate(table.names("setting")):
            if name.casefold().startswith(UNIT_PREFIX):
                self.units[name[len(UNIT_PREFIX) :]] = values[row]
            elif plain(name) not in known:
                table.complain([row], f'there is no setting "{name}". There are {", ".join(_KNOWN)}.')
            elif (earlier := self._rows.setdefault(known[plain(name)], row)) != row:
                table.complain([earlier, row], f'"{name}" is set twice.')
        if (self.number("version") or 0) > FORMAT_VERSION:
            self.complain("version", "it was saved by a later release. Upgrade to open it.")

    def complain(self, name: str, message: str) -> None:
        """Report a problem in the row of this setting."""
        if self._table is not None:
            self._table.complain([self._rows[name]], message)

    def forget(self, name: str) -> None:
        """Treat a setting as missing."""
        self._rows.pop(name, None)

    def text(self, name: str) -> str:
        """A setting as text, or ""."""
        return self._read(name, text) or ""

    def number(self, name: str) -> float | None:
        """A setting as a number that is not negative."""
        return self._read(name, _amount)

    @property
    def step_seconds(self) -> float | None:
        """The length of a step."""
        return self.number("step_seconds") or (self.number("step_minutes") or 0) * 60 or None

    @property
    def start_seconds(self) -> float | None:
        """The time of day at step 0."""
        start = self._read("start", _clock_seconds)
        return self.number("start_seconds") if start is None else start

    def departure(self, timeline: Timeline) -> int | None:
        """The default departure, as a step."""

        def parse(cell: object) -> int:
            if timeline.clock and (time := clock_time(cell)) is not None:
                return round((time - timeline.clock.start_seconds) / timeline.clock.step_seconds)
            return round(_amount(cell))

        return self._read("departure", parse)

    def _read(self, name: str, parse: Callable[[object], Value]) -> Value | None:
        if self._table is None or name not in self._rows:
            return None
        cells = self._table["value"].cells
        cell = cells.values[cells.codes[self._rows[name]]]
        try:
            return parse(cell) if text(cell) else None
        except CellError as error:
            self.complain(name, f'"{text(cell)[:60]}" for "{name}" {error}.')
            return None


def _amount(cell: object) -> float:
    value = number(cell, "," if "," in str(cell) else ".")
    if not 0 <= value <= _LARGEST:
        raise CellError("is negative" if value < 0 else "is too large")
    return value


def _clock_seconds(cell: object) -> float:
    if (time := clock_time(cell)) is None:
        raise CellError("is not a clock time such as 06:00")
    return time
