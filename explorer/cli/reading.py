"""The options that say how a file is read, which `stdn`, `stdn solve` and `stdn convert` share.

The engine is imported late, because the app starts to serve before the engine loads.
"""

from __future__ import annotations

import dataclasses
import functools
import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from engine import Network, Note, RoadModel, TableOptions
    from explorer.session.upload import Upload
    from explorer.session.view import View

FORMS = click.Choice(["outcomes", "mean-sd", "trips"])
_UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600}
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def _one_of(*choices: str) -> dict[str, Any]:
    return {"type": click.Choice(choices)}


def _box(written: str) -> tuple[float, ...]:
    return tuple(map(float, written.split(",")))


# Field of `TableOptions` or `RoadModel` → its flag, its help and the rest of its definition.
_OPTIONS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "companions": (
        "--with",
        "A further file, such as a table of nodes or a layer of people. Repeatable.",
        {"multiple": True, "type": _FILE},
    ),
    "costs": ("--cost", "Keep only these costs. Repeatable.", {"multiple": True, "metavar": "NAME"}),
    "encoding": ("--encoding", "The encoding of the text, such as cp1250.", {"metavar": "NAME"}),
    "step": ("--step", "A time step, such as 30s or 5min.", {"metavar": "LENGTH"}),
    "two_way": ("--two-way", "Every road can be driven both ways.", {"is_flag": True}),
    "speed_kmh": ("--speed", "The km/h where the file gives no speed.", {"type": float}),
    "time_unit_seconds": ("--time-unit", "Seconds in the file's unit of time.", {"type": float}),
    "length_unit": ("--length-unit", "The file's unit of length.", _one_of("m", "km", "mi", "ft")),
    "form": ("--form", "Tables: the form, if the headers do not tell it.", {"type": FORMS}),
    "columns": ("--column", "Tables: what a column holds.", {"multiple": True, "metavar": "HEADER=ROLE"}),
    "sheet": ("--sheet", "Tables: the sheet that holds the roads.", {"metavar": "NAME"}),
    "where": ("--where", "Tables: keep only these rows.", {"multiple": True, "metavar": "HEADER=TEXT"}),
    "clock": ("--clock", "Tables: what 7 or 1:00 is.", _one_of("steps", "24-hour", "12-hour")),
    "leaving_times": ("--leaving-times", "Tables: how long a row holds.", _one_of("exact", "periods")),
    "date_order": ("--dates", "Tables: what 01/02 is.", _one_of("day-first", "month-first")),
    "similar_names": ("--similar-names", "Tables: are b and B one node?", _one_of("same", "different")),
    "decimal": ("--decimal", "Tables: the decimal mark.", _one_of(".", ",")),
    "period_minutes": ("--period", "Observed trips: minutes in a period.", {"type": float}),
    "reach_minutes": ("--reach", "Observed trips: minutes for which one speaks.", {"type": float}),
    "min_records": ("--min-records", "Observed trips: a period with fewer borrows some.", {"type": int}),
    "days": ("--days", "Observed trips: keep these.", _one_of("weekdays", "weekends")),
    "first_date": ("--first-date", "Observed trips: keep none before.", {"metavar": "YYYY-MM-DD"}),
    "last_date": ("--last-date", "Observed trips: keep none after.", {"metavar": "YYYY-MM-DD"}),
    "vehicle": ("--vehicle", "Roads: obey the signs for this vehicle.", _one_of("car", "truck", "hazmat")),
    "height_m": ("--height", "Roads: the vehicle's height in metres.", {"type": float}),
    "weight_t": ("--weight", "Roads: the vehicle's weight in tonnes.", {"type": float}),
    "avoid": ("--avoid", "Roads: leave out this road. Repeatable.", {"multiple": True, "metavar": "NAME"}),
    "radius_m": ("--radius", "People: count those within so many metres of a route.", {"type": float}),
    "people_column": ("--people-column", "People: the column that counts them.", {"metavar": "NAME"}),
    "people_crs": ("--people-crs", "People: the layer's CRS, such as EPSG:3067.", {"metavar": "CRS"}),
    "people_layer": ("--people-layer", "People: the layer of a GeoPackage.", {"metavar": "NAME"}),
    "around": ("--around", "OpenStreetMap: keep the part around this place.", {"metavar": "PLACE"}),
    "within_km": ("--within", "OpenStreetMap: the km that this part reaches.", {"type": float}),
    "box": ("--box", "OpenStreetMap: keep this part, in degrees.", {"metavar": "W,S,E,N", "type": _box}),
    "footways": ("--footways", "Roads: keep footways and cycleways, at their own pace.", {"is_flag": True}),
    "coordinates": ("--coordinates", "Roads: what the positions are.", _one_of("degrees", "plane")),
    "day": ("--day", "Roads: the day of the week, or holiday.", {"metavar": "DAY", "type": str.lower}),
    "peaks": ("--peak", "Roads: a rush hour. Repeatable.", {"multiple": True, "metavar": "HH:MM-HH:MM"}),
    "no_peaks": ("--no-peaks", "Roads: no rush hour.", {"is_flag": True}),
    "ramp_minutes": ("--ramp", "Roads: minutes that a rush hour takes to build.", {"type": float}),
    "congestion": ("--congestion", "Roads: scales the delay in rush hours; 1 is usual.", {"type": float}),
    "spread": ("--spread", "Roads: how much travel times vary; 0.3 is usual, 0 is none.", {"type": float}),
    "leave": ("--leave", "Roads: when the trip leaves.", {"metavar": "HH:MM"}),
    "window_minutes": ("--window", "Roads: minutes of departures to offer.", {"type": float}),
    "trip_minutes": ("--trip", "Roads: minutes left after the last departure.", {"type": float}),
}
_FLAG_OF = {"step_seconds": "step", "step_minutes": "step", "departure": "leave"}
"""The options whose flag has another key in `_OPTIONS`."""
_PEOPLE = {"radius_m", "people_column", "people_crs", "people_layer", "encoding"}
"""These apply to a layer of people that comes with a saved network."""
_RUSH_HOUR = {
    *("peaks", "no_peaks", "ramp_minutes", "congestion", "spread", "leave", "window_minutes", "trip_minutes")
}


@dataclasses.dataclass(frozen=True)
class Reading:
    """The reading options that were given, by the names in `_OPTIONS`."""

    given: Mapping[str, Any]

    @property
    def companions(self) -> tuple[Path, ...]:
        """The further files."""
        return tuple(self.given.get("companions", ()))

    def upload(self, file: Path, criteria: str = "") -> Upload:
        """A file and its companions, read as the options say.

        A road network also keeps any attribute that the `criteria` name, such as its capacity.
        """
        from engine import RoadModel
        from explorer.session.upload import Upload

        files = {file.name: file} | {
            path.name if path.name != file.name else str(path): path for path in self.companions
        }
        upload = Upload(files).read(self.options(file))
        if (network := upload.network) is None:
            return upload
        if "costs" in self.given:
            return dataclasses.replace(upload, network=_with_only(network, self.given["costs"]))
        if isinstance(upload.options, RoadModel) and (named := _unused_attributes(network, criteria)):
            return Reading({**self.given, "costs": (*named, *network.cost_names)}).upload(file)
        return upload

    def load(self, file: Path, criteria: str = "") -> Network:
        """The network in a file. Its notes are printed."""
        return _network(self.upload(file, criteria))

    def view(self, file: Path, criteria: str = "") -> View:
        """A saved view, or a first look at any other network file."""
        return self._saved_view(file) or _first_view(self.upload(file, criteria))

    def view_or_question(self, file: Path) -> View | Upload:
        """As `view`, or else the files if they raise a question, for the app to ask."""
        if saved := self._saved_view(file):
            return saved
        upload = self.upload(file)
        return upload if upload.questions else _first_view(upload)

    def _saved_view(self, file: Path) -> View | None:
        from engine import InputError
        from explorer.session.sharing.view_file import read_view

        with file.open("rb") as stream:
            saved = read_view(stream)
        if saved and self.given:
            flags = ", ".join(_OPTIONS[name][0] for name in self.given)
            raise InputError(f"{file.name} is a saved view, so {flags} cannot be used.")
        tell(saved.network.notes if saved else ())
        return saved

    def options(self, file: Path) -> TableOptions | RoadModel | None:
        """The options for this kind of file, or None if it takes none. A flag for another kind is refused."""
        from engine import InputError, RoadModel, TableOptions, options_for

        given = {name: value for name, value in self.given.items() if name != "companions"}
        kind = options_for(file)
        if kind is RoadModel and "columns" in given and ".csv" in file.suffixes:  # GMNS, read as any table
            kind = TableOptions
        fields = {field.name for field in dataclasses.fields(kind)} if kind else set()
        fitting = (
            {"costs", "step", *fields, *_RUSH_HOUR}
            if kind
            else {"costs", *(_PEOPLE if self.companions else ())}
        )
        if unfit := [_OPTIONS[name][0] for name in given if name not in fitting]:
            what = {TableOptions: "a table", RoadModel: "a road network"}.get(
                kind or object, "neither a table nor a road network"
            )
            raise InputError(f"{file.name} is {what}, so {', '.join(unfit)} cannot be used.")
        step = _seconds(given.pop("step")) if "step" in given else None
        rush_hour = _rush_hour({name: given.pop(name) for name in _RUSH_HOUR & given.keys()})
        if kind is RoadModel:
            return RoadModel(step_seconds=step, **rush_hour, **given)
        given.pop("costs", None)
        if kind is None:
            return RoadModel(**given) if self.companions else None
        return TableOptions(
            columns=dict(_split("--column", text, "=", "Toll=cost") for text in given.pop("columns", ())),
            where=dict(_split("--where", text, "=", "weather=dry") for text in given.pop("where", ())),
            step_minutes=step and step / 60,
            road_model=RoadModel(**rush_hour) if rush_hour else None,
            **given,
        )


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options, which it gets as one argument, `reading`."""

    @functools.wraps(command)
    def gathered(**arguments: Any) -> None:
        values = {name: arguments.pop(name) for name in _OPTIONS}
        given = {name: own for name, own in values.items() if own not in (None, ()) and own is not False}
        command(reading=Reading(given), **arguments)

    decorated: Callable[..., None] = gathered
    for name, (flag, help_text, definition) in reversed(_OPTIONS.items()):
        decorated = click.option(flag, name, help=help_text, **definition)(decorated)
    return decorated


def tell(notes: Iterable[Note]) -> None:
    """Print on standard error what was assumed, in one paragraph, and then each warning on its own."""
    notes = list(notes)
    if assumed := [with_flag(note) for note in notes if note.level != "warning"]:
        click.echo(" ".join(assumed), err=True)
    for note in notes:
        if note.level == "warning":
            click.echo(f"{click.style('Warning:', fg='yellow', bold=True)} {with_flag(note)}", err=True)


def with_flag(note: Note) -> str:
    """A message of the engine, with the flag that answers it or that changes the outcome."""
    if not (flag := _flag(note.values.get("option"))):
        return note.message
    if not note.choices or note.level == "note":
        return f"{note.message} See {flag}."
    answers = [_answer(_flag(option), value, label) for value, label, option in note.choices]
    if note.kind == "missing-columns" and flag == "--column":  # the message lists the headers
        answers = [f"--column HEADER={next(iter(note.choices[0].value.values()))}"]
    answers += [f"else {_flag(note.values['otherwise'])}"] if "otherwise" in note.values else []
    return f"{note.message} Use {' or '.join(answers)}."


def _flag(option: object) -> str:
    return _OPTIONS.get(_FLAG_OF.get(str(option), str(option)), ("",))[0]


def _answer(flag: str, value: object, label: str) -> str:
    if value is True:
        return flag
    pairs = value.items() if isinstance(value, Mapping) else ()
    words = [f"{header}={own}" for header, own in pairs] or [
        f"{value:g}" if isinstance(value, float) else str(value)
    ]
    typed = " ".join(f"{flag} {shlex.quote(word)}" for word in words)
    return typed if label in typed else f"{typed} ({label[:1].lower()}{label[1:]})"


def _network(upload: Upload) -> Network:
    from engine import InputError

    if upload.network is None:
        raise InputError(upload.problems)
    tell(upload.notes)
    return upload.network


def _first_view(upload: Upload) -> View:
    from explorer.session.view import NetworkSource, View

    return View.of(_network(upload), NetworkSource("upload", upload.name, upload=upload))


def _rush_hour(given: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `RoadModel` that these options set."""
    from engine import InputError

    if "no_peaks" in given and "peaks" in given:
        raise InputError("Give --peak or --no-peaks, not both.")
    if given.pop("no_peaks", False) or "peaks" in given:
        given["peaks"] = [_split("--peak", text, "-", "07:30-08:30") for text in given.get("peaks", ())]
    if "leave" in given:
        given["departure"] = given.pop("leave")
    return given


def _split(flag: str, text: str, mark: str, example: str) -> tuple[str, str]:
    from engine import InputError

    before, _, after = text.rpartition(mark)
    if not (before and after):
        raise InputError(f'{flag} takes a value such as {example}, not "{text}".')
    return before.strip(), after.strip()


def _seconds(length: str) -> float:
    from engine import InputError

    if not (match := re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(s|min|h)", length.strip().lower())):
        raise InputError(f'--step takes a length with its unit, such as 30s, 5min or 1h, not "{length}".')
    return float(match[1]) * _UNIT_SECONDS[match[2]]


def _unused_attributes(network: Network, criteria: str) -> list[str]:
    """The attributes that are no costs of a road network, but which these criteria name."""
    values: Any = next((note.values for note in network.notes if note.kind == "unused-attributes"), {})
    return [name for name in values.get("attributes", ()) if f":{name}," in f"{criteria},"]


def _with_only(network: Network, costs: Iterable[str]) -> Network:
    """The network with these costs alone, in this order."""
    kept = list(dict.fromkeys(map(network.cost_index, costs)))
    if kept == list(range(len(network.cost_names))):
        return network
    return dataclasses.replace(
        network,
        cost_names=tuple(network.cost_names[cost] for cost in kept),
        cost_units=tuple(network.cost_units[cost] for cost in kept) if network.cost_units else (),
        **{name: getattr(network, name)[kept] for name in ("costs", "wait_costs", "penalties")},
    )
