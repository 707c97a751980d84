"""Reading tables: to a network, or to a preview of what was understood."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from engine.errors import InputError
from engine.formats.source import File, Source
from engine.formats.tables import cells
from engine.formats.tables.assembly import assemble
from engine.formats.tables.headers import plain
from engine.formats.tables.identify import form_of, identify
from engine.formats.tables.options import Form, TableOptions
from engine.formats.tables.problems import Findings
from engine.formats.tables.sheets import Frames, Sheet, frame_sheets, read_sheets
from engine.model.network import Network
from engine.notes import Note

_PREVIEW_ROWS = 50
_WEIGHTS = ("weight", "frequency", "freq")


@dataclass(frozen=True, eq=False, kw_only=True)
class TablePreview:
    """What was understood of a table.

    Attributes:
        columns: header → role for the main table, as `TableOptions.columns` takes it.
        rows: its first rows as text, indexed by their row numbers.
        tables: kind → number of rows, for every table that was found. The main one is "legs".
        notes: what was assumed, left out or rounded.
        problems: all that stops the network from being built.
        details: the problems and then the notes, as data.
        network: the result, or None if there are problems.
    """

    form: Form
    columns: Mapping[str, str]
    rows: pd.DataFrame
    tables: Mapping[str, int]
    notes: tuple[str, ...]
    problems: tuple[str, ...]
    network: Network | None
    details: tuple[Note, ...] = ()


def preview_table(
    source: File | Frames, options: TableOptions | None = None, *, companions: Iterable[File | Frames] = ()
) -> TablePreview:
    """Read a table as `load` does, but return its problems along with what was understood.

    Raises:
        InputError: not even the cells can be read.
    """
    return _preview([_opened(part) for part in (source, *companions)], options or TableOptions())


def read_network(
    source: Source | Frames, options: TableOptions | None, companions: Sequence[Source | Frames]
) -> Network:
    """The network in a table and its companions."""
    preview = _preview([source, *companions], options or TableOptions())
    if preview.network is None:
        raise InputError(one for one in preview.details if one.level == "problem")
    return preview.network


def read_frames(frames: Frames, options: object, companions: Iterable[File | Frames]) -> Network:
    """The network in one DataFrame or in several."""
    if options is not None and not isinstance(options, TableOptions):
        raise InputError(f"{type(options).__name__} does not apply to a table. Use TableOptions.")
    return read_network(frames, options, [_opened(part) for part in companions])


def _opened(part: File | Frames) -> Source | Frames:
    return part if isinstance(part, pd.DataFrame | Mapping) else Source(part)


def _preview(parts: Sequence[Source | Frames], options: TableOptions) -> TablePreview:
    sheets: list[Sheet] = []
    for part in parts:
        sheets += read_sheets(part) if isinstance(part, Source) else frame_sheets(part)
    name = parts[0].stem if isinstance(parts[0], Source) else ""
    first = _attempt(sheets, options, name)
    for columns in _second_guesses(first) if first.problems and not options.columns else ():
        if not (second := _attempt(sheets, replace(options, columns=columns), name)).problems:
            return second
    return first


def _second_guesses(first: TablePreview) -> Iterator[dict[str, str]]:
    """Other roles for columns whose header has two common meanings. They count only if all then adds up."""
    roles = set(first.columns.values())
    for header, role in first.columns.items():
        if role == "cost" and plain(header) in _WEIGHTS and "probability" not in roles:
            yield {header: "probability"}
        if role == "arc" and {"from", "to", "probability"} <= roles:
            yield {header: "ignore"}  # it numbers the rows, or names only an arc's first


def _attempt(sheets: Sequence[Sheet], options: TableOptions, name: str) -> TablePreview:
    findings = Findings()
    tables = identify(sheets, options, findings)
    main = tables["legs"]
    form = options.form or form_of(main)
    named = {header: at for at, header in reversed(list(enumerate(main.headers))) if header}
    shown = sorted(named.values())
    rows = pd.DataFrame(
        {main.headers[at]: [cells.text(cell) for cell in main.cells[:_PREVIEW_ROWS, at]] for at in shown},
        index=pd.Index(main.rows[:_PREVIEW_ROWS], name="row"),
    )
    sizes = {kind: len(table) for kind, table in tables.items()}
    network, problems = None, tuple[Note, ...]()
    try:
        network = assemble(tables, form, options, name)
    except InputError as error:
        problems = error.details
    return TablePreview(
        form=form,
        columns={main.headers[at]: main.roles[at] for at in shown},
        rows=rows,
        tables=sizes,
        notes=tuple(map(str, findings.notes)),
        problems=tuple(map(str, problems)),
        details=(*problems, *findings.notes),
        network=network,
    )
