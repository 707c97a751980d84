"""The reading options that tables and road networks share, each offered where a note calls for it."""

import datetime as dt
import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from engine import Note, RoadModel, TableOptions
from explorer import text
from explorer.session.upload import Upload
from explorer.ui import state

Changes = dict[str, Any]
_WIDTH = 200
_TIME_UNITS = {1: "seconds", 60: "minutes", 3600: "hours"}
_LENGTH_UNITS = {"m": "metres", "km": "kilometres", "mi": "miles", "ft": "feet"}
_CLOCKS = {"steps": "time steps", "24-hour": "24-hour clock", "12-hour": "12-hour clock"}
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "holiday")
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western (cp1252)",
    "cp1250": "Central European (cp1250)",
    "iso8859-2": "Central European (ISO)",
    "cp1257": "Baltic (cp1257)",
    "cp1254": "Turkish (cp1254)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "gb18030": "Chinese (GB 18030)",
    "big5": "Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (cp949)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
}


class OptionsForm:
    """Some options, with widgets that show them and hand every change to `apply`.

    `apply` gets a function that makes the new options, so that it can catch a value that they refuse.
    """

    def __init__(self, options: Any, apply: Callable[[Callable[[], Any]], None]) -> None:
        self.options, self._apply = options, apply

    def change(self, changes: Callable[[], Changes]) -> None:
        """Apply the options with these changes."""
        self._apply(lambda: replace(self.options, **changes()))

    def field(self, name: str) -> dict[str, Any]:
        """The arguments that bind a widget to an option."""
        return self.converted(name, getattr(self.options, name), lambda new: {name: new})

    def converted(self, key: str, value: Any, changes: Callable[[Any], Changes]) -> dict[str, Any]:
        """The arguments for a widget that shows `value`, and whose new value gives `changes`."""
        return state.bound(f"upload-{key}", value, lambda new: self.change(lambda: changes(new)))

    def part(self, name: str) -> "OptionsForm":
        """The form of an option that has options of its own."""
        return OptionsForm(getattr(self.options, name), lambda make: self.change(lambda: {name: make()}))


def _toggle(label: str, meaning: str, form: OptionsForm, name: str) -> None:
    st.toggle(label, help=meaning, width=_WIDTH, **form.field(name))


def _select(
    label: str, choices: Mapping[Any, str], form: OptionsForm, name: str, blank: str = "Automatic"
) -> None:
    value = getattr(form.options, name)
    labels = {key: words[0].upper() + words[1:] for key, words in choices.items()}
    labels = ({"": blank} if blank else {}) | labels
    labels.setdefault(value or "", str(value))  # as given on the command line
    binding = form.converted(name, value or "", lambda new: {name: new or None})
    st.selectbox(label, labels, format_func=labels.__getitem__, width=_WIDTH, **binding)


def _number(label: str, meaning: str, form: OptionsForm, name: str) -> None:
    st.number_input(
        label,
        0.0,
        value=None,
        step=5.0,
        format="%g",
        placeholder="Automatic",
        help=meaning,
        width=_WIDTH,
        **form.field(name),
    )


def _date(label: str, form: OptionsForm, name: str) -> None:
    value = getattr(form.options, name)
    shown = dt.datetime.fromisoformat(str(value)).date() if value else None
    binding = form.converted(name, shown, lambda new: {name: new})
    st.date_input(label, None, dt.date(1970, 1, 1), dt.date(2100, 1, 1), width=130, **binding)


def _text(label: str, example: str, form: OptionsForm, name: str) -> None:
    binding = form.converted(name, getattr(form.options, name) or "", lambda new: {name: new.strip() or None})
    st.text_input(label, placeholder=example, width=_WIDTH, **binding)


def _chosen_rows(form: OptionsForm, name: str) -> None:
    label = f"Choose the {text.markdown(text.listed(form.options.where))} again"
    st.button(label, on_click=form.change, args=(lambda: {name: {}},))


_CONTROLS: dict[str, Callable[[OptionsForm, str], None]] = {
    "two_way": functools.partial(_toggle, "Roads are two-way", "A road that is listed once gets a way back."),
    "footways": functools.partial(_toggle, "Keep footways", "They are walked, and cycleways are cycled."),
    "speed_kmh": functools.partial(_number, "Speed, km/h", "For roads that have a length but no speed."),
    "time_unit_seconds": functools.partial(_select, "Unit of time", _TIME_UNITS),
    "length_unit": functools.partial(_select, "Unit of length", _LENGTH_UNITS),
    "coordinates": functools.partial(_select, "Positions are", {"degrees": "degrees", "plane": "in a plane"}),
    "encoding": functools.partial(_select, "Encoding", _ENCODINGS),
    "day": functools.partial(_select, "Day", {day: day for day in _DAYS}, blank=""),
    "days": functools.partial(_select, "Days", {"weekdays": "weekdays", "weekends": "weekends"}, blank="All"),
    "clock": functools.partial(_select, "Leaving times", _CLOCKS),
    "date_order": functools.partial(
        _select, "Dates start with", {"day-first": "day", "month-first": "month"}
    ),
    "similar_names": functools.partial(
        _select, "Similar names", {"same": "one node", "different": "two nodes"}
    ),
    "leaving_times": functools.partial(
        _select, "A row holds", {"exact": "at its time only", "periods": "until the next"}
    ),
    "height_m": functools.partial(_number, "Vehicle's height, m", "A truck is 4 m high unless you say."),
    "weight_t": functools.partial(_number, "Vehicle's weight, t", "A truck weighs 40 t unless you say."),
    "around": functools.partial(_text, "Keep the part around", "A place, or 49.41,8.69"),
    "within_km": functools.partial(_number, "The part reaches, km", "From that place, in each direction."),
    "people_column": functools.partial(_text, "Columns of people: day,night", "One name, or two"),
    "people_crs": functools.partial(_text, "CRS of the layer", "EPSG:3067"),
    "people_layer": functools.partial(_text, "Layer of people", "Its name"),
    "where": _chosen_rows,
    "first_date": functools.partial(_date, "First date"),
    "last_date": functools.partial(_date, "Last date"),
}
_FOR_TRIPS = ("days", "first_date", "last_date")
_ONLY_IF_CALLED_FOR = ("day", "clock", "leaving_times", "date_order", "similar_names", "where")
_FOR_PEOPLE = ("people_column", "people_crs", "people_layer")
_FOR_TOWNS = ("height_m", "weight_t", "around", "within_km")
_TYPED_ANSWERS = ("speed_kmh", "around", "people_crs", "people_column")
"""A question about one of these may have another answer than those that it offers."""
_OWN_WORDS = ("columns", "sheet", "where", "people_column", "people_layer")
"""The choices of these options are text from the file, which keeps its letter case."""
_WORTH_A_LOOK = ("two_way", "footways", "speed_kmh", "encoding", "day", "days")
"""These are offered for a plain note too. Nearly every file has a note on its units."""


def show_warnings(notes: Iterable[Note], form: OptionsForm | None = None) -> None:
    """Each warning, with a button for each remedy that it offers."""
    for number, note in enumerate(note for note in notes if note.level == "warning"):
        st.warning(text.markdown(note.message), icon=":material/warning:")
        if form and note.choices:
            answers(note, form, f"mend-{number}")


def offered_controls(upload: Upload, form: OptionsForm) -> None:
    """The controls of the options that the notes call for, and of those that the user has set."""
    if names := _offered(upload, form.options):
        _show(names, form)
        if upload.preview is None and not upload.problems:  # A table's notes are all in view.
            reasons = (
                own for own in upload.notes if own.level == "note" and own.values.get("option") in names
            )
            st.caption(text.markdown(" ".join(map(str, reasons))))


def other_controls(upload: Upload, form: OptionsForm) -> None:
    """The controls that `offered_controls` leaves out, as far as they can apply to this file."""
    hidden = {*_ONLY_IF_CALLED_FOR, *_FOR_TRIPS, *_FOR_PEOPLE, *_offered(upload, form.options)}
    if not (upload.network and any(upload.network.arc_classes)):
        hidden.update(_FOR_TOWNS)
    _show([name for name in _CONTROLS if hasattr(form.options, name) and name not in hidden], form)


def _show(names: list[str], form: OptionsForm) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            _CONTROLS[name](form, name)


def _offered(upload: Upload, options: TableOptions | RoadModel) -> list[str]:
    called_for = set[object]()
    for note in (*upload.problems, *upload.notes):
        name = note.values.get("option")
        if name in _WORTH_A_LOOK if note.level == "note" else name in _TYPED_ANSWERS or not note.choices:
            called_for.add(name)
        called_for.add(note.values.get("otherwise"))
    if upload.network and upload.network.scenery:  # A town has notes on all of these, and rarely needs them.
        called_for -= {*_WORTH_A_LOOK}
    if getattr(options, "around", None):
        called_for.add("within_km")
    if upload.preview and upload.preview.form == "trips":
        called_for.update(_FOR_TRIPS)
    defaults = type(options)()
    return [
        name
        for name in _CONTROLS
        if hasattr(options, name)
        and (name in called_for or getattr(options, name) != getattr(defaults, name))
    ]


def answers(note: Note, form: OptionsForm, key: str) -> None:
    """A button for each choice that a question or a warning offers."""
    row = st.container(horizontal=True, gap="xsmall")
    for place, (value, label, name) in enumerate(note.choices):
        own = (
            form
            if hasattr(form.options, name) or not getattr(form.options, "road_model", None)
            else form.part("road_model")
        )
        if hasattr(own.options, name):
            changes = {name: {**getattr(own.options, name), **value} if isinstance(value, Mapping) else value}
            words = text.markdown(label if name in _OWN_WORDS else label[:1].upper() + label[1:])
            row.button(words, key=f"{key}-{place}", on_click=own.change, args=(changes.copy,))
