"""A network's dated trips, as they are saved: one entry for each arc."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.native.document import Part
from engine.formats.native.profiles import read_changes
from engine.model.clock import DAY
from engine.model.records import Records

_MOST_DAYS = 99_999


def record_entries(records: Records) -> Iterator[dict[str, Any]]:
    """The entry of each arc that has records."""
    order = np.argsort(records.arc, kind="stable")
    groups = np.split(order, np.searchsorted(records.arc[order], np.arange(1, len(records.arcs))))
    for (tail, head, name), own in zip(records.arcs, groups, strict=True):
        if len(own):
            trips: dict[str, Any] = {
                "days": records.day[own],
                "entered": records.entered[own],
                "seconds": records.seconds[own],
            }
            if edit := records.edits.get((tail, head, name)):
                trips |= {"changes": edit[0].astype(int), "factors": edit[1]}
            yield {"from": tail, "to": head} | ({"name": name} if name else {}) | trips


def read_records(listing: Part) -> Records | None:
    """The records that `record_entries` wrote, or None if there are none."""
    arcs: list[tuple[str, str, str]] = []
    columns: list[list[Floats]] = []
    edits = {}
    for part in listing.items():
        part.with_keys("from to days entered seconds", "name changes factors")
        arcs.append((part.get("from").text(), part.get("to").text(), part.get("name", "").text()))
        days = part.get("days").numbers(-_MOST_DAYS, _MOST_DAYS, whole=True)
        entered, seconds = (part.get(key).numbers(0, DAY, whole=False) for key in ("entered", "seconds"))
        if not len(days) == len(entered) == len(seconds):
            raise part.error('"days", "entered" and "seconds" must each have one number for each trip.')
        if "factors" in part:
            factors = part.get("factors").numbers(1e-9, 1e9, whole=False)
            edits[arcs[-1]] = read_changes(part.get("changes"), len(factors)), factors
        columns.append([np.full(len(days), float(len(columns))), days, entered, seconds])
    if not arcs:
        return None
    try:
        return Records(tuple(arcs), *np.hstack(columns), edits=edits)  # type: ignore[misc]
    except InputError as error:
        raise listing.error(str(error)) from None
