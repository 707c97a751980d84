"""Reading tables: to a network, or to a preview of what was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells.files import Frames, frame_sheets, read_sheets
from engine.formats.tables.cells.sheet import MAX_CELLS, MAX_SHEETS, Sheet
from engine.formats.tables.columns.layout import identify
from engine.formats.tables.columns.roles import note_unused, settle_roles
from engine.formats.tables.network.assembly import assemble
from engine.formats.tables.network.settings import TableSettings
from engine.formats.tables.options import Form, TableOptions
from engine.formats.tables.problems import Findings
from engine.formats.tables.rows.segments import TMC_FILE
from engine.model.network import Network
from engine.notes import Note

_PREVIEW_ROWS = 50

Part = Source | Frames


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
        place: the file and the sheet of the main table.
        sheets: the names of the sheets that might be the main table, with the one that is first.
    """

    form: Form
    columns: Mapping[str, str]
    rows: pd.DataFrame
    tables: Mapping[str, int]
    notes: tuple[str, ...]
    problems: tuple[str, ...]
    network: Network | None
    details: tuple[Note, ...] = ()
    place: str = ""
    sheets: tuple[str, ...] = ()


def read_network(source: Part, options: TableOptions | None, companions: Sequence[Part]) -> Network:
    """The network in a table and its companions."""
    return network_of(preview([source, *companions], options or TableOptions()))


def network_of(found: TablePreview) -> Network:
    """The network, or else its problems as an error."""
    if found.network is None:
        raise InputError(one for one in found.details if one.level == "problem")
    return found.network


def _sheets(parts: Sequence[Part], findings: Findings) -> list[Sheet]:
    main = parts[0]
    if isinstance(main, Source) and len(parts) == 1 and "tmc" in main.head_text[:200].lower():
        parts = [main, *main.beside(TMC_FILE)[:1]]
    sheets: list[Sheet] = []
    for part in parts:
        sheets += read_sheets(part) if isinstance(part, Source) else frame_sheets(part)
        findings.notes += part.notes if isinstance(part, Source) else []
        if len(sheets) > MAX_SHEETS or sum(len(sheet) * len(sheet.columns) for sheet in sheets) > MAX_CELLS:
            raise InputError(
                f"Together, tables can have at most {MAX_SHEETS} sheets and {MAX_CELLS:,} cells."
            )
    return sheets


def preview(parts: Sequence[Part], options: TableOptions) -> TablePreview:
    """What is understood of a table, which comes first, and its companions."""
    findings = Findings()
    sheets = _sheets(parts, findings)
    tables, titles = identify(sheets, options, findings)
    main, settings = tables["legs"], TableSettings(tables.get("settings"))
    for table in tables.values():
        table.literal = bool(settings.text("version") and settings.text("horizon"))
    form = settle_roles(main)
    if "segments" in tables:
        settle_roles(tables["segments"])
    shown = {column.header: column for column in reversed(main.columns) if column.header}
    shown = {column.header: column for column in main.columns if shown.get(column.header) is column}
    rows = pd.DataFrame(
        {header: column.cells.take(slice(_PREVIEW_ROWS)).names.tolist() for header, column in shown.items()},
        index=pd.Index(main.rows[:_PREVIEW_ROWS], name="row"),
    )
    sizes = {kind: len(table) for kind, table in tables.items()}
    network, problems = None, tuple[Note, ...]()
    try:
        network = assemble(tables, settings, form, parts[0].stem if isinstance(parts[0], Source) else "")
    except InputError as error:
        problems = error.details
        note_unused(main)
    told = network.notes if network else tuple(findings.notes)
    return TablePreview(
        form=form,
        columns={header: column.role for header, column in shown.items()},
        rows=rows,
        tables=sizes,
        notes=tuple(map(str, told)),
        problems=tuple(map(str, problems)),
        network=network,
        details=(*problems, *told),
        place=main.place,
        sheets=titles,
    )
