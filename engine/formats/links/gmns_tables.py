"""The tables of a GMNS network: finding them, and reading their columns."""

import math
import re
from collections.abc import Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells import values
from engine.formats.tables.cells.files import read_frame
from engine.notes import Note
from engine.roads.links import Objects
from engine.roads.tags import each

_HEADER_ROWS = 20
_CUT = {name[:10]: name for name in ("from_node_id", "facility_type", "allowed_uses", "geometry_id")}
"""A shapefile keeps ten letters of a header."""
_ONLY_GMNS = {"free_speed", "allowed_uses", "dir_flag"}
_OWN_TIMES = re.compile(r"(?!vdf).*(time|duration|minutes|seconds|speed).*")
_UNCERTAIN = re.compile(r"(depart|probability|timestamp|mean\b|sd\b).*")
# The first kind whose columns a table has is its kind.
_KINDS = {
    "link": [{"from_node_id", "to_node_id"}],
    "unread": [{"lane_id"}, {"segment_id"}, {"mvmt_id"}],
    "link_tod": [{"link_id", "time_day"}, {"link_id", "timeday_id"}],
    "time_set_definitions": [{"timeday_id", "start_time"}],
    "node": [{"node_id", "x_coord"}],
    "geometry": [{"geometry_id", "geometry"}],
    "use_group": [{"use_group", "uses"}],
    "use_definition": [{"use", "persons_per_vehicle"}, {"use", "mode_id"}],
    "config": [{"dataset_name"}, {"long_length"}, {"short_length"}, {"crs"}],
}
_BESIDE = r"(nodes?|config|link_tod|time_set_definitions?|geometry|use_group|use_definition)"


def is_link_table(source: Source) -> bool:
    """Whether a file has the key columns of link.csv, and no leaving times or chances of its own."""
    for line in source.head_text.split("\n")[:_HEADER_ROWS]:
        names = {_plain(cell) for cell in re.split(r"[,;\t|]", line)}
        if {"from_node_id", "to_node_id"} <= names:
            is_plain = (
                "link_id" in names
                and names & {"directed", "length"}
                and not any(map(_OWN_TIMES.match, names))
            )
            return bool(names & _ONLY_GMNS or is_plain) and not any(map(_UNCERTAIN.match, names))
    return False


def _plain(header: str) -> str:
    name = "_".join(header.lower().strip('"\r ').split())
    return _CUT.get(name, name)


class Columns:
    """One table, as columns of text under names in lower case. A column that it lacks is blank."""

    def __init__(self, source: Source) -> None:
        frame = read_frame(source)
        self.place, self.rows, self._decimal = source.name, frame.index.to_numpy(), frame.attrs["decimal"]
        self._has_commas = not re.search(r"[;\t|]", source.head_text.partition("\n")[0])
        self._cells: dict[str, Objects] = {}
        for header, cells in frame.items():
            self._cells.setdefault(_plain(str(header)), cells.to_numpy(object))
        self.headers = list(filter(None, self._cells))
        self.kind = next(
            (kind for kind, ways in _KINDS.items() if any(way <= {*self._cells} for way in ways)), ""
        )

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, name: str) -> Objects:
        """A column, with "" for every way of writing a missing value."""
        cells = self._cells.get(name, np.full(len(self), "", object))
        return each(lambda text: "" if text.lower() in ("nan", "null", "na") else text, cells, object)

    def ids(self, name: str, *, required: bool = True) -> Objects:
        """A column of keys. A whole number that a data frame has written as 7.0 is 7."""
        cells = self._cells.get(name, np.full(len(self), "", object))
        self.refuse(required & (cells == ""), f"{name} is blank.")
        return each(lambda text: re.sub(r"^(\d+)\.0+$", r"\1", text), cells, object)

    def numbers(self, name: str, least: float | None = 0) -> Floats:
        """A column of numbers, with NaN for blanks. With no `least`, any other text is minus infinity."""
        texts = self.texts(name)

        def parse(text: str) -> float:
            # Where commas do not part the cells, that of 1,234 is a decimal mark.
            decimal = self._decimal or ("," if "," in text and not self._has_commas else ".")
            try:
                value = values.number(text, decimal) if text else math.nan
                if least is not None and value < least:
                    raise values.CellError(f"is less than {least:g}")
            except values.CellError as error:
                if least is not None:
                    self.refuse(texts == text, f'{name} "{text[:40]}" {error}.')
                return -math.inf
            return value

        return each(parse, texts)

    def answers(self, name: str) -> Floats:
        """A column of true and false, as 1 and 0, with NaN for blanks."""
        words = {"": math.nan, **dict.fromkeys(values.YES, 1), **dict.fromkeys(values.NO, 0)}
        answers = each(lambda text: words.get(text.lower(), -1), self.texts(name))
        self.refuse(answers < 0, f"{name} must be true or false.")
        return answers

    def refuse(self, wrong: Flags | list[int], problem: str) -> None:
        """Raise InputError if any row has this problem."""
        if rows := tuple(self.rows[wrong].tolist()):
            more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            message = f"{self.place}, row {rows[0]}{more}: {problem}"
            raise InputError(Note("invalid", message, "problem", self.place, rows))


def find_tables(source: Source, companions: Sequence[Source]) -> tuple[dict[str, Columns], list[Note]]:
    """Kind → table. Companions are told by their columns, and come before files that lie beside the links."""
    tables, notes = {"link": Columns(source)}, list(source.notes)
    if tables["link"].kind != "link" or not len(tables["link"]):
        raise source.error("it lists no links under from_node_id and to_node_id.")
    named = re.fullmatch(r"(.*?)links?(.*)", source.stem, re.IGNORECASE)
    before, after = map(re.escape, named.groups()) if named else ("", "")
    used, unused = [], []
    beside = source.beside(rf"({before})?{_BESIDE}({after})?\.(csv|tsv|txt)")
    given = {file.name for file in companions}
    for file in (*companions, *sorted(beside, key=lambda file: -len(file.stem))):
        if file.name in given and file not in companions:
            continue
        table = Columns(file)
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
