"""Leaving out the rows of other days, and roads that are closed or not for cars."""

import numpy as np

from engine.arrays import Flags
from engine.formats.roads import osm, road_types
from engine.formats.tables.columns.roles import TRAVEL_ROLES, unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.problems import listed

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = {
    **{name: "weekdays" for day in _WEEK[:5] for name in (day, day[:3])},
    **{name: "weekends" for day in _WEEK[5:] for name in (day, day[:3])},
    **dict.fromkeys(("weekday", "weekdays", "workday", "workdays", "workingday", "monfri"), "weekdays"),
    **dict.fromkeys(("weekend", "weekends", "satsun"), "weekends"),
}
_CLOSED = ("closed", "inf", "infinity", "∞")
_OSM_CLASSES = (
    *("footway", "cycleway", "steps", "path", "pedestrian", "motorway", "trunk", "primary", "secondary"),
    *("tertiary", "residential", "unclassified", "service", "living_street"),
)
"""Under OpenStreetMap's own headers, any of these shows classes. Under others, only the first three do."""
_CLASS_HEADERS = ("highway", "fclass", "roadclass", "roadtype", "facilitytype", "linktype", "class", "type")


def day_column(table: Table) -> Column | None:
    """The column of words such as "weekday" or "Sat", if there is one."""
    for column in table.with_role("ignore"):
        if len(column.cells.texts) <= len(_DAYS) and all(plain(day) in _DAYS for day in column.cells.texts):
            return column
    return None


def keep_chosen_days(table: Table) -> None:
    """Of rows for weekdays and rows for weekends, keep one kind. Trips are chosen in `observed` instead."""
    options, column = table.options, day_column(table)
    if options.first_date or options.last_date or (options.days and column is None):
        message = 'days can be chosen only among observed trips, or by a column of words such as "weekday".'
        table.findings.problem(table.place, [], message)
        table.findings.check()
    if column and (options.days or _some_road_has_both(table, column)):
        table.keep(chosen_days(table, column))
        column.explained = len(column.cells.texts) == 1


def _some_road_has_both(table: Table, column: Column) -> bool:
    """Whether a road has rows for weekdays and for weekends. If none has, the days are those of a survey."""
    roads = np.column_stack([each.cells.codes for each in table.with_role("from", "to", "arc")])
    on_weekdays = column.cells.where(lambda day: _DAYS[plain(day)] == "weekdays")
    return len(np.unique(np.column_stack([roads, on_weekdays]), axis=0)) > len(np.unique(roads, axis=0))


def chosen_days(table: Table, column: Column) -> Flags:
    """The rows that a `day_column` gives to the chosen days, or else to weekdays."""
    days = table.options.days or "weekdays"
    if not (chosen := column.cells.where(lambda day: _DAYS[plain(day)] == days)).any():
        table.findings.problem(table.place, [], f'no "{column.header}" is of {days}.')
        table.findings.check()
    message = f'Only the rows for {days} are kept, going by "{column.header}". Choose with --days.'
    table.note("chosen-days", message, option="days")
    return chosen


def keep_usable_roads(table: Table) -> None:
    """Leave out rows whose travel time is "closed" or "inf", and the footways among streets."""
    if (role := table.first_role(*TRAVEL_ROLES)) and not table[role].period and "depart" not in table:
        closed = table[role].cells.where(lambda cell: cell.lower() in _CLOSED)
        if closed.any() and not closed.all() and "reverse_time" not in table:
            table.note("closed", f"Closed roads are left out ({listed(table.rows[closed])}).", closed)
            table.keep(~closed)
    if classes := road_classes(table):
        model = table.options.road_model
        kept, notes = road_types.usable(classes, table.options.footways or bool(model and model.footways))
        for note in notes:
            table.findings.add(note)
        table.keep(np.array(kept))


def road_classes(table: Table) -> list[str]:
    """Each row's class of road, if a column has OpenStreetMap's classes; else nothing."""
    for column in unused_columns(table):
        if plain(column.header) in _CLASS_HEADERS:
            names = np.array([road_types.class_name(osm.items(cell)) for cell in column.cells.texts], object)
            telling = _OSM_CLASSES if plain(column.header) in _CLASS_HEADERS[:2] else _OSM_CLASSES[:3]
            if not set(telling).isdisjoint(names):
                return list(names[column.cells.codes])
    return []
