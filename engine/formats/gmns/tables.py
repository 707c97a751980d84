"""The tables of a GMNS network: finding them, and reading their columns."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells import values as cells
from engine.formats.tables.cells.files import read_sheets
from engine.notes import Note

_HEADER_ROWS = 20
_MISSING = ("", "nan", "null", "na")
_OWN_TIMES = re.compile(r"(?!vdf).*(time|duration|depart|probab|minutes|seconds).*|mean\b.*")
_OWN_COLUMNS = (("length", "length"), ("distance", "length"), ("speed", "free_speed"))
"""A header with the first word, in a table without the second column, is not of GMNS."""
# The first kind whose columns a table has is its kind.
_KINDS = {
    "link": [{"from_node_id", "to_node_id"}],
    "unread": [{"lane_id"}, {"segment_id"}, {"mvmt_id"}],
    "link_tod": [{"link_id", "time_day"}, {"link_id", "timeday_id"}],
    "time_set_definitions": [{"timeday_id", "start_time"}],
    "node": [{"node_id", "x_coord"}],
    "geometry": [{"geometry_id", "geometry"}],
    "use_group": [{"use_group", "uses"}],
    "config": [{"dataset_name"}, {"long_length"}, {"short_length"}, {"crs"}],
}
_BESIDE = r"(nodes?|config|link_tod|time_set_definitions?|geometry|use_group)"


def is_link_table(source: Source) -> bool:
    """Whether a file starts like link.csv. One with times or units of its own is left to the table reader."""
    for line in source.head_text.lower().split("\n")[:_HEADER_ROWS]:
        names = {_plain(cell) for cell in re.split(r"[,;\t|]", line)}
        if {"from_node_id", "to_node_id"} <= names:
            is_gmns = "free_speed" in names or ("link_id" in names and bool(names & {"directed", "length"}))
            return (
                is_gmns
                and not any(word in line and own not in names for word, own in _OWN_COLUMNS)
                and not any(map(_OWN_TIMES.fullmatch, names))
            )
    return False


def _plain(header: str) -> str:
    return "_".join(header.lower().strip('" ').split())


class Table:
    """One table, as columns of text under names in lower case. A column that it lacks is blank."""

    def __init__(self, source: Source) -> None:
        sheet = read_sheets(source)[0]
        self.place, self.kind, start, headers = source.name, "", 0, list[str]()
        for start, row in enumerate(sheet.top[:_HEADER_ROWS]):  # noqa: B007
            headers = [_plain(cells.text(cell)) for cell in row]
            if kinds := [kind for kind, ways in _KINDS.items() if any(way <= set(headers) for way in ways)]:
                self.kind = kinds[0]
                break
        self.rows = sheet.numbers[start + 1 :].tolist()
        self._columns = {
            header: sheet.columns[at].names[start + 1 :].tolist()
            for at, header in reversed(list(enumerate(headers)))
        }
        self.headers = [header for header in dict.fromkeys(headers) if header]
        self._has_commas = sheet.delimiter == ","

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, name: str) -> list[str]:
        """A column, with "" for every way of writing a missing value."""
        return [
            "" if text.lower() in _MISSING else text for text in self._columns.get(name, [""] * len(self))
        ]

    def ids(self, name: str, *, required: bool = True) -> list[str]:
        """A column of keys. A whole number that a data frame has written as 7.0 is 7."""
        keys = [re.sub(r"^(\d+)\.0+$", r"\1", text) for text in self._columns.get(name, [""] * len(self))]
        if required:
            self.refuse((row for row, key in enumerate(keys) if not key), f"{name} is blank.")
        return keys

    def numbers(self, name: str, least: float = 0) -> Floats:
        """A column of numbers, with NaN for blanks."""
        texts = self.texts(name)
        distinct = dict.fromkeys(filter(None, texts))
        marks = cells.decimal_marks(distinct) or (
            set() if self._has_commas else {"," for t in distinct if "," in t}
        )
        decimal, values = "," if marks == {","} else ".", {"": math.nan}
        for text in distinct:
            try:
                values[text] = cells.number(text, decimal)
                if values[text] < least:
                    raise cells.CellError(f"is less than {least:g}")
            except cells.CellError as error:
                self.refuse(
                    (row for row, own in enumerate(texts) if own == text), f'{name} "{text[:40]}" {error}.'
                )
        return np.array([values[text] for text in texts], float)

    def answers(self, name: str) -> list[bool | None]:
        """A column of true and false, with None for blanks."""
        words = {"": None, **dict.fromkeys(("true", "t", "yes", "1", "1.0"), True)}
        words |= dict.fromkeys(("false", "f", "no", "0", "0.0"), False)
        texts = [text.lower() for text in self.texts(name)]
        self.refuse(
            (row for row, text in enumerate(texts) if text not in words), f"{name} must be true or false."
        )
        return [words[text] for text in texts]

    def refuse(self, indices: Iterable[int], problem: str) -> None:
        """Raise InputError if any row has this problem."""
        if rows := tuple(self.rows[index] for index in indices):
            more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            message = f"{self.place}, row {rows[0]}{more}: {problem}"
            raise InputError(Note("invalid", message, "problem", self.place, rows))


def find_tables(source: Source, companions: Sequence[Source]) -> tuple[dict[str, Table], list[Note]]:
    """Kind → table. Companions are told by their columns, and come before files that lie beside the links."""
    tables, notes = {"link": Table(source)}, list(source.notes)
    if tables["link"].kind != "link" or not tables["link"].rows:
        raise source.error("it lists no links under from_node_id and to_node_id.")
    named = re.fullmatch(r"(.*?)links?(.*)", source.stem, re.IGNORECASE)
    before, after = map(re.escape, named.groups()) if named else ("", "")
    used, unused = [], []
    beside = source.beside(rf"({before})?{_BESIDE}({after})?\.(csv|tsv|txt)")
    given = {file.name for file in companions}
    for file in (*companions, *sorted(beside, key=lambda file: -len(file.stem))):
        if file.name in given and file not in companions:
            continue
        table = Table(file)
        if table.kind in ("", "unread", *tables):
            unused.append(file.name)
        else:
            tables[table.kind] = table
            used.append(file.name)
            notes += file.notes
    unused += [
        file.name for file in source.beside(r"(movement|segment|lane)(_tod)?\.csv") if file.name not in given
    ]
    message = f"The links are read as GMNS{', with ' + ', '.join(used) if used else ''}."
    notes.insert(0, Note("files", message, place=source.name, values={"files": used}))
    if unused:
        message = f"Not used: {', '.join(unused)}. Turn bans, lanes and segments have no effect on routes."
        notes.append(Note("unused-files", message, values={"files": unused}))
    return tables, notes
