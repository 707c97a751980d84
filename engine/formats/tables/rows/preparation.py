"""The order in which the rows of the main table are rewritten, and what they must then have."""

from collections.abc import Set as AbstractSet
from typing import Any

from engine.formats.tables.cells.times import DAY_PART, duration_seconds
from engine.formats.tables.cells.values import readings
from engine.formats.tables.columns.roles import TRAVEL_ROLES, unused_columns
from engine.formats.tables.columns.table import COST_ROLES, Table, quoted
from engine.formats.tables.columns.units import words_of
from engine.formats.tables.columns.vocabulary import VOCABULARIES, known_roles
from engine.formats.tables.options import Form
from engine.formats.tables.rows import directions, names, segments, selection, shorthand
from engine.formats.tables.rows.lengths import SPEED_CHOICES, has_lengths_and_speeds
from engine.notes import offer

_MOST_CHOICES = 12


def prepare(table: Table, form: Form, roads: Table | None, listed: AbstractSet[str]) -> None:
    """Rewrite the main table. `roads` lists the roads that it names by a code, and `listed` the nodes."""
    if not len(table):
        table.fault("there are no rows under the header.")
    if form == "trips" and "date" in table and "depart" not in table:
        shorthand.add_midnights(table)
    if len(table) and roads is not None:
        segments.join_segments(table, roads)
    _require_columns(table, form)
    if form != "trips":
        shorthand.fill_repeats(table, form)
    selection.keep_chosen_rows(table)
    if "from" not in table and _has_positions(table):
        segments.ends_from_positions(table)
    elif "from" not in table:
        segments.ends_from_names(table)
    names.settle_names(table, listed)
    if form != "trips":
        selection.keep_chosen_days(table)
    directions.keep_open_directions(table)
    if directions.is_list(table):
        selection.label_parallel_roads(table)
    elif form != "trips" and not table.literal:
        selection.check_kinds_of_rows(table)
    shorthand.unpivot(table)
    shorthand.spell_out_times(table)


def _has_positions(table: Table) -> bool:
    return all(role in table for role in segments.POSITION_ROLES)


def _require_columns(table: Table, form: Form) -> None:
    can_tell_ends = ("arc" in table and not segments.has_tmc_codes(table)) or _has_positions(table)
    needed = [] if can_tell_ends and not table.first_role("from", "to") else ["from", "to"]
    is_hourly = any(column.period for column in table.columns)
    if not is_hourly and (form == "trips" or table.first_role("arrival", "until")):
        needed.append("depart")
    timing = TRAVEL_ROLES if form == "mean-sd" else ("travel_time", "arrival")
    if not (table.first_role(*timing) or has_lengths_and_speeds(table)):
        needed.append("travel_time")
    if "least" in table or "greatest" in table:
        needed += ["least", "greatest"]
    missing = [role for role in needed if role not in table]
    if missing:
        remedy = _remedy(table, missing[0]) if len(table) else {}
        table.require(*missing, advice=_advice(table, missing), **remedy)
    if missing or not len(table) or any(problem.choices for problem in table.findings.problems):
        table.findings.check()


def _remedy(table: Table, role: str) -> dict[str, Any]:
    """The columns that might have a missing role. With a length, a speed will do for a travel time."""
    roles = ("cost", "ignore") if role in ("from", "to", "depart") else ("cost",)
    free = [each.header for each in table.with_role(*roles) if each.header and not each.chosen]
    free += [
        each.header
        for each in unused_columns(table)
        if role == "travel_time" and duration_seconds(each.cells.texts[0], ".")
    ]
    speed_will_do = role == "travel_time" and "length" in table
    if speed_will_do and not (free and table.options.columns):
        return SPEED_CHOICES
    if not free or (_advice(table, ["from"]) and role == "from"):
        return {}
    choices = offer("columns", [({header: role}, header) for header in free[:_MOST_CHOICES]])
    return choices | ({"otherwise": "speed_kmh"} if speed_will_do else {})


def _advice(table: Table, missing: list[str]) -> str:
    """The likely cause of missing columns, as a sentence and a space; or ""."""
    headers = [column.header for column in table.columns if column.header]
    if segments.has_tmc_codes(table) and "from" in missing:
        return (
            "These are NPMRDS readings. Put TMC_Identification.csv beside them, or add it as a further file. "
        )
    if (
        "from" in missing
        and known_roles(headers, VOCABULARIES["nodes"]) >= {"node", "x", "y"}
        and len(headers) < 5
    ):
        return "This looks like a table of nodes. Add the file of roads. "
    if len({*headers[1:]} & {*table.columns[0].cells.texts}) > max(len(headers) / 2, 1):
        return "This looks like a matrix. List it with one row for each road instead. "
    if "from" in missing and any(map(readings, headers)) and all(map(readings, headers[2:])):
        return "The first row looks like data. Add a row of headers, such as from, to, minutes. "
    if "travel_time" not in missing:
        return ""
    costs = [column.header for column in table.with_role(*COST_ROLES)]
    if periods := [header for header in costs if DAY_PART.search(words_of(header))]:
        return f'To use {quoted(periods)} as periods, give each its hours, as in "07:00-09:00". '
    if "length" in table:
        return f'To work it out from "{table["length"].header}", give a speed. '
    return 'To work it out, give a column "length" and a speed. ' if "from" not in missing else ""
