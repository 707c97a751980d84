"""A network's notes, as they are saved."""

import dataclasses
from typing import Any, Literal, cast

from engine.formats.native.document import Part
from engine.notes import Note

_LEVELS = ("note", "warning", "problem")


def note_entry(note: Note) -> dict[str, Any]:
    """A note without its empty fields."""
    entry = {field.name: getattr(note, field.name) for field in dataclasses.fields(note)}
    return {key: value for key, value in (entry | {"values": dict(note.values)}).items() if value}


def read_note(part: Part) -> Note:
    """The note that `note_entry` wrote."""
    part.with_keys("kind message", "level place rows values")
    level, values = part.get("level", "note"), part.get("values", {})
    if level.text() not in _LEVELS:
        raise level.wrong('"note", "warning" or "problem"')
    if not isinstance(values.value, dict):
        raise values.wrong("an object")
    return Note(
        part.get("kind").text(),
        part.get("message").text(),
        cast("Literal['note', 'warning', 'problem']", level.value),
        part.get("place", "").text(),
        tuple(row.whole(0, 2**53) for row in part.get("rows", []).items()),
        values.value,
    )
