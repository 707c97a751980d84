"""What a user sees in an .xlsx sheet, and calamine does not report.

That is errors such as #N/A, formulas that no program has calculated, and numbers shown as 007 or 20%.
"""

import html
import re
import zipfile
from collections import defaultdict
from decimal import Decimal
from pathlib import PurePosixPath

from defusedxml import ElementTree

from engine.errors import InputError
from engine.formats.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_SHEETS

Corrections = dict[int, dict[int, str]]
"""Row → column → the cell's text. Both count from 0."""

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_SHOWN_OTHERWISE = re.compile(r"0{2,20}|[0#.,]+\s?%")
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
_FILLED_FAR_RIGHT = re.compile(rb'<c r="([A-Z]{2,3})(\d{1,7})"[^<>]*(?<!/)>(?!</c>)')
_VALUE = re.compile(rb"<v>([^<]+)</v>")
_NUMBER = re.compile(rb"-?\d{1,20}(\.\d{1,30})?([eE][+-]?\d\d?)?")
_FORMULA = re.compile(rb"<f\b[^<>]*>([^<]*)")
_NO_RESULT = re.compile(rb"<f\b[^<>]*(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def corrections(name: str, archive: zipfile.ZipFile) -> dict[str, Corrections]:
    """Sheet → the cells that show something other than calamine's value."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    files = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    members = {PurePosixPath(path).name: path for path in archive.namelist() if path.startswith("xl/")}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
    visible = [sheet for sheet in sheets if sheet.get("state", "visible") == "visible"]
    if len(visible) > MAX_SHEETS:
        raise InputError(f"{name}: it can have at most {MAX_SHEETS} sheets.")
    formats, found = _formats(archive), {}
    for sheet in visible:
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        markup, title = archive.read(members[files[link]]), sheet.get("name", "")
        _refuse_strays(f'{name}, sheet "{title}"', markup)
        found[title] = _sheet_corrections(markup, formats)
    return found


def _formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The attribute of each style that pads numbers with zeros or shows percentages → its number format."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind(".//{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b' s="%d"' % style: code for style, code in enumerate(used) if _SHOWN_OTHERWISE.fullmatch(code)}


def _refuse_strays(place: str, markup: bytes) -> None:
    """Name a cell that would make the sheet's grid too large, before that grid is made."""
    for letters, row in (found.groups() for found in _FILLED_FAR_RIGHT.finditer(markup)):
        if (column := _column(letters)) >= MAX_COLUMNS or column * int(row) > MAX_CELLS:
            raise InputError(
                f"{place}: the cell {letters.decode()}{row.decode()} is too far out. A table can have at "
                f"most {MAX_COLUMNS} columns and {MAX_CELLS:,} cells."
            )


def _sheet_corrections(markup: bytes, formats: dict[bytes, str]) -> Corrections:
    changes: Corrections = defaultdict(dict)
    signs = [(re.compile(rb' t="e"'), ""), (_NO_RESULT, "=")]
    signs += [(re.compile(rb' s="\d+"(?=[^<>]*(?<!/)>)'), "format")] if formats else []
    for sign, kind in signs:
        for found in sign.finditer(markup):
            if kind == "format" and found[0] not in formats:
                continue
            start = markup.rfind(b"<c ", max(found.start() - 300, 0), found.start())
            end = markup.find(b"</c>", found.start(), found.end() + 10_000)
            if start < 0 or end < 0 or not (place := _PLACE.search(cell := markup[start:end])):
                continue
            row, column = int(place[2]) - 1, _column(place[1])
            if (
                (shown := _shown(cell, formats.get(found[0], kind)))
                and row < MAX_ROWS
                and column < MAX_COLUMNS
            ):
                changes[row][column] = shown
    return changes


def _shown(cell: bytes, how: str) -> str:
    """The text of a cell that is an error (""), has no result ("=") or has this number format; else ""."""
    if how == "=":
        formula = _FORMULA.search(cell)
        return (
            f"={html.unescape(formula[1].decode(errors='replace'))}"
            if formula and b'"str"' not in cell
            else ""
        )
    if not (value := _VALUE.search(cell)):
        return ""
    if not how:
        return value[1].decode(errors="replace")
    if re.search(rb' t="[^n]', cell) or not _NUMBER.fullmatch(value[1]):
        return ""
    if how.endswith("%"):  # with a fourth decimal, 1.234 cannot be taken for a thousand and more
        percent = f"{(Decimal(value[1].decode()) * 100).normalize():f}"
        return f"{percent}0%" if re.search(r"\.\d{3}$", percent) else f"{percent}%"
    return value[1].decode().zfill(len(how)) if value[1].isdigit() else ""


def _column(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1
