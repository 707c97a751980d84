"""Large arrays in JSON: little-endian numbers, packed with zlib and written in Base64."""

import base64
import math
import zlib

import numpy as np

from engine.formats.native.document import Part
from engine.model.limits import MAX_CELLS
from engine.model.periods import Array, PeriodTable


def packed(array: Array, kind: str) -> str:
    """An array as text. `kind` is the type of its numbers, such as "<f4"."""
    return base64.b64encode(zlib.compress(array.astype(kind).tobytes(), 1)).decode()


def unpacked(part: Part, kind: str, *shape: int) -> Array:
    """The array of this shape that `packed` wrote."""
    size = np.dtype(kind).itemsize * math.prod(shape)
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(part.text()), size + 1)
        return np.frombuffer(bytearray(content), kind).reshape(shape)
    except (ValueError, zlib.error):
        raise part.error("the packed numbers are damaged.") from None


def table_entry(table: PeriodTable) -> dict[str, object]:
    """A table by period."""
    table = table.compacted()
    return {
        "periods": len(table.times),
        "profile": packed(table.profile, "<i4"),
        "changes": packed(table.times, "<i4"),
        "values": packed(table.values, "<f8" if table.ndim == 3 else "<i4"),
    }


def read_table(part: Part, *shape: int) -> PeriodTable:
    """The table of this shape that `table_entry` wrote."""
    count = part.with_keys("periods profile changes values").get("periods").whole(0, MAX_CELLS)
    profile, times = (
        unpacked(part.get("profile"), "<i4", *shape[:-1]),
        unpacked(part.get("changes"), "<i4", count),
    )
    start = np.append(np.flatnonzero(times == 0), count)
    rising = (np.diff(times, prepend=shape[-1]) > 0) | (times == 0)
    if not (rising & (times < shape[-1])).all() or not ((profile >= 0) & (profile < len(start) - 1)).all():
        raise part.error("each row must have a profile, whose changes rise from 0 within the horizon.")
    values = unpacked(part.get("values"), "<f8" if len(shape) == 3 else "<i4", count)
    return PeriodTable(profile, start, times, values, shape[-1])
