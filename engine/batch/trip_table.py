"""Reading a table of trips: which columns hold the ends and the departure, and what a row asks for."""

import itertools
import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.formats.files.source import File
from engine.formats.tables.cells.files import read_frame
from engine.formats.tables.cells.times import moments
from engine.formats.tables.columns.vocabulary import LEGS, matching
from engine.model.clock import Clock
from engine.model.network import Network

MOST_TRIPS = 100_000
_ENDS = {"from": ("from", "origin", "start"), "to": ("to", "destination", "dest", "end")}
_AXES = {"y": ("lat", "latitude"), "x": ("lon", "lng", "longitude")}
_VOCABULARY = {
    f"{end}_{axis}": {joined: 0 for a, b in itertools.product(words, names) for joined in (a + b, b + a)}
    for (end, words), (axis, names) in itertools.product(_ENDS.items(), _AXES.items())
} | {role: LEGS[role] for role in ("from", "to", "depart")}


class Asked(NamedTuple):
    """One row, as text. `in_steps` says whether a bare number as the departure is a step."""

    origin: str
    destination: str
    departure: str
    in_steps: bool


def read_trips(trips: File | pd.DataFrame) -> tuple[list[Asked], pd.DataFrame]:
    """What each row asks for, and the table's other columns."""
    cells = read_frame(trips)
    headers = dict(enumerate(map(str, cells.columns)))
    places = {role: place for place, role in matching(headers, _VOCABULARY, ()).items()}
    if not all(end in places or {f"{end}_x", f"{end}_y"} <= places.keys() for end in ("from", "to")):
        found = ", ".join(f'"{header}"' for header in list(headers.values())[:12])
        is_split = any(re.fullmatch(r"-?[0-9]+\.[0-9]+", header) for header in headers.values())
        hint = ' Put each "latitude,longitude" in quotes.' if is_split else ""
        raise InputError(
            'A table of trips needs the columns "from" and "to", and may have "departure". '
            f"Found {found}.{hint}"
        )
    if not 0 < len(cells) <= MOST_TRIPS:
        raise InputError(f"A table may hold from 1 to {MOST_TRIPS:,} trips, not {len(cells):,}.")
    used = []

    def column(role: str) -> list[str]:
        return cells.iloc[:, places[role]].tolist() if role in places else [""] * len(cells)

    def end(role: str) -> list[str]:
        """Coordinates in columns of their own count before a name, which may then be a customer's."""
        if not {f"{role}_x", f"{role}_y"} <= places.keys():
            used.append(places[role])
            return column(role)
        rows = zip(column(role), column(f"{role}_y"), column(f"{role}_x"), strict=True)
        used.extend(places[f"{role}_{axis}"] for axis in "xy")
        return [
            ",".join(cell.replace(",", ".") for cell in place) if any(place) else name
            for name, *place in rows
        ]

    in_steps = False
    if (place := places.get("depart")) is not None:
        used.append(place)
        header = headers[place].casefold()
        in_steps = "step" in header or (isinstance(trips, pd.DataFrame) and header == "departure")
    rows = zip(end("from"), end("to"), column("depart"), strict=True)
    asked = [Asked(*row, in_steps) for row in rows]
    return asked, cells.iloc[:, [place for place in headers if place not in used]].reset_index(drop=True)


def departure_of(network: Network, asked: Asked, usual: int) -> int:
    """The step at which a trip leaves: the first that is not before its time."""
    given, clock = asked.departure, network.clock
    if not given:
        return usual
    if (step := re.fullmatch(r"([0-9]{1,9})(\.0)?", given)) and (asked.in_steps or clock is None):
        return int(step[1])
    if clock is None:
        raise InputError(f'The network has no clock, so the departure must be a whole step, not "{given}".')
    seconds = Clock.parse(given)
    if seconds is None and ":" in given:
        _, (seconds,), (offset,) = moments(np.array([given], object))
        if offset == 0:
            raise InputError(
                f'The departure "{given}" is in UTC. Write it in the local time, without a zone.'
            )
    if seconds is None or math.isnan(seconds):
        raise InputError(f'The departure "{given}" is no time of day. Write it as 08:00.')
    return network.time_step(clock.label(math.ceil(clock.step_at(seconds) - 1e-6)))
