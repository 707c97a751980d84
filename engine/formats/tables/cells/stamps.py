"""Very many timestamps at once. Nearly all differ, but with their minutes and seconds taken off, few do."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.formats.tables.cells.sheet import Cells, Objects

MANY = 2000
"""Fewer distinct timestamps are read one by one."""
_STAMP = (
    r"^(?P<hour>(?:(?:19[7-9]\d|2\d\d\d)[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,9}[-/.]\d{2,4})[T ]\d\d?):"
    r"(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d{1,9})?))?(?P<rest>[ A-Za-z+-].{0,12})?$"
)


class Stamps(NamedTuple):
    """The texts that are `found` to be timestamps, as their whole `hours` and the `seconds` past those."""

    found: Flags
    hours: Cells
    seconds: Floats


def split_stamps(texts: Objects) -> Stamps:
    """Split texts such as "3/1/2025 8:30:15 PM" into "3/1/2025 8:00 PM" and 1815."""
    import pyarrow as pa  # type: ignore[import-untyped]
    import pyarrow.compute as pc  # type: ignore[import-untyped]

    parts = pc.extract_regex(
        pa.array(np.where(list(map(str.isascii, texts)), texts, ""), pa.string()), _STAMP
    )
    found, parts = np.asarray(parts.is_valid()), parts.drop_null()
    hours = pc.binary_join_element_wise(parts.field("hour"), parts.field("rest"), ":00").dictionary_encode()
    minutes, seconds = (
        np.asarray(pc.utf8_lpad(parts.field(name), 1, "0").cast(pa.float64()))
        for name in ("minutes", "seconds")
    )
    cells = Cells.of(np.array(hours.dictionary.to_pylist(), object), np.asarray(hours.indices))
    return Stamps(found, cells, minutes * 60 + seconds.round(3))


def stamp_texts(stamps: pd.DatetimeIndex) -> list[str]:
    """The timestamps in ISO form, each with its offset from UTC if they have a time zone."""
    local = stamps.tz_localize(None)
    texts = np.datetime_as_string(
        local.to_numpy(), "ms" if local.microsecond.to_numpy().any() else "s"
    ).tolist()
    if stamps.tz is None:
        return list(texts)
    ahead = ((local - stamps.tz_convert(None)) // pd.Timedelta(minutes=1)).tolist()
    zones = {
        each: f"{'-' if each < 0 else '+'}{abs(each) // 60:02}:{abs(each) % 60:02}" for each in set(ahead)
    }
    return [text + zones[each] for text, each in zip(texts, ahead, strict=True)]
