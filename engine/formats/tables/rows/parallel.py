"""Rows that share their two ends: parallel roads, or one road under several scenarios."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Longs
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.roles import unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.problems import listed
from engine.formats.tables.rows.directions import STREET_NAMES
from engine.model.limits import check_size

ALL = "*"
_MOST_KINDS = 31


def keep_chosen_rows(table: Table) -> None:
    """Apply the option `where`."""
    for header, wanted in table.options.where.items():
        if (column := next((each for each in table.columns if each.header == header), None)) is None:
            table.refuse(f'there is no column "{header}".', option="where")
        column.role, column.explained = "ignore" if column.role == "cost" else column.role, True
        if wanted != ALL:
            if not (kept := column.cells.names == str(wanted)).any():
                table.refuse(f'no row has "{wanted}" under "{header}".', option="where")
            table.note(
                "chosen-rows", f'Only the rows whose "{header}" is "{wanted}" are kept.', option="where"
            )
            table.keep(kept)


def label_parallel_roads(table: Table) -> None:
    """In a list, let rows with the same ends be parallel arcs, each named by its street or its row."""
    arcs = table.groups("from", "to", "arc")
    counts = np.bincount(arcs)
    if not (repeated := counts[arcs] > 1).any():
        return
    streets = [each for each in table.with_role("ignore") if plain(each.header) in STREET_NAMES]
    streets += [each for each in table.columns if table.options.where.get(each.header) == ALL]
    if repeated.mean() > 0.5 and ALL not in table.options.where.values():
        has_times = any(re.search(r"\d:\d\d", column.cells.texts[0]) for column in table.with_role("ignore"))
        if not (has_times or streets):
            _ask_for_kind(table, arcs, {ALL: "All, as parallel roads"})
        if has_times or (len(counts) > 1 and np.median(counts) >= 3):
            advice = (
                'Most roads have several rows. If these are parallel roads, name each in a column "arc". '
            )
            table.require("depart", advice=advice)
            table.findings.check()
    check_size(0, len(table), 1, 0)
    labels = table.names("arc", optional=True).copy()
    if streets:
        labels = np.where(repeated & (labels == ""), streets[0].cells.names, labels)
    for row in np.flatnonzero(pd.DataFrame({"arc": arcs, "label": labels}).duplicated(keep=False)).tolist():
        labels[row] = f"{labels[row]}, row {table.rows[row]}".removeprefix(", ")
    table.columns = [column for column in table.columns if column.role != "arc"]
    table.columns.append(Column("arc", "arc", Cells.of(objects(labels))))
    message = f"Roads with the same two ends are taken as parallel ({listed(table.rows[repeated])})."
    table.note("parallel-roads", message, repeated)


def check_kinds_of_rows(table: Table) -> None:
    """Ask which to keep of means or certain times that are given once for each weather or the like."""
    if "probability" not in table and unused_columns(table):
        legs = table.groups("from", "to", "arc", "depart")
        if legs.max() + 1 < len(table):
            _ask_for_kind(table, legs, {})


def _ask_for_kind(table: Table, groups: Longs, others: dict[str, str]) -> None:
    """Ask if an unused column has a few words, such as "dry" and "wet", that never repeat within a group."""
    for column in unused_columns(table):
        kinds = column.cells.texts
        is_kind = 1 < len(kinds) <= min(_MOST_KINDS, len(table) // 2 + 1)
        if is_kind and len(np.unique(groups * len(kinds) + column.cells.codes)) == len(table):
            labels = {kind: kind[:40] or "(blank)" for kind in kinds} | others
            choices = [({column.header: kind}, label) for kind, label in labels.items()]
            message = f'A road has a row for each "{column.header}". Which rows count?'
            table.ask("kinds-of-rows", message, "where", choices)
