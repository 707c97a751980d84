"""The optional fields of a network that are saved whole, each under a top-level key of its own name."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, cast

import shapely

from engine.errors import InputError
from engine.formats.native.document import Part
from engine.formats.native.records import read_records, record_entries
from engine.formats.native.towns import bans_entry, people_entry, read_bans, read_people
from engine.model.network import Landmark
from engine.model.scenery import Feature, Scenery
from engine.notes import Note


class Extra(NamedTuple):
    """How a field is written and read. A field that is None, False or empty is left out of the file.

    `write` gives JSON data, which may hold NumPy arrays. An iterator is written as a list, one entry a line.
    """

    write: Callable[[Any], Any]
    read: Callable[[Part], Any]


def _note_entries(notes: Iterable[Note]) -> Iterable[dict[str, Any]]:
    for note in notes:
        entry = vars(note) | {"values": dict(note.values)}
        yield {key: value for key, value in entry.items() if value}


def _note(part: Part) -> Note:
    part.with_keys("kind message", "level place rows values")
    level, values = part.get("level", "note"), part.get("values", {})
    if level.text() not in ("note", "warning", "problem"):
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


def read_repeats(part: Part) -> range:
    """The steps that repeat for ever."""
    first = part.with_keys("at", "through").get("at").whole()
    return range(first, part.get("through", first).whole(first) + 1)


def _landmark(part: Part) -> Landmark:
    kind = part.with_keys("kind points", "name").get("kind")
    if kind.text() not in ("water", "area"):
        raise kind.wrong('"water" or "area"')
    points = part.get("points").points()
    if not points:
        raise part.error("it has no points.")
    return Landmark(part.get("name", "").text(), cast("Literal['water', 'area']", kind.value), points)


def _scenery_entry(scenery: Scenery) -> dict[str, Any]:
    features = [
        vars(feature) | {"shape": feature.shape.wkt.replace(", ", ",")} for feature in scenery.features
    ]
    return {"credit": scenery.credit, "features": features}


def _scenery(part: Part) -> Scenery:
    features = part.with_keys("", "credit features").get("features", []).items()
    return Scenery(tuple(map(_feature, features)), part.get("credit", "").text())


def _feature(part: Part) -> Feature:
    kind, name = part.with_keys("kind shape", "name").get("kind").text(), part.get("name", "").text()
    text = part.get("shape").text()
    try:
        return Feature(kind, shapely.from_wkt(text), name)
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise part.get("shape").wrong('Well-Known Text, such as "POINT (8.69 49.41)"') from None
    except InputError as error:
        raise part.error(str(error)) from None


EXTRAS = {
    "modelled": Extra(bool, Part.flag),
    "arc_classes": Extra(list, lambda part: tuple(item.text() for item in part.items())),
    "repeats": Extra(lambda steps: {"at": steps[0], "through": steps[-1]}, read_repeats),
    "notes": Extra(_note_entries, lambda part: tuple(map(_note, part.items()))),
    "landmarks": Extra(
        lambda landmarks: map(dataclasses.asdict, landmarks), lambda part: tuple(map(_landmark, part.items()))
    ),
    "scenery": Extra(_scenery_entry, _scenery),
    "bans": Extra(bans_entry, read_bans),
    "people": Extra(people_entry, read_people),
    "reach_seconds": Extra(float, lambda part: part.number(0)),
    "records": Extra(record_entries, read_records),
}
