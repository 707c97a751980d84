"""Settling the roles of the main table's columns, where a header alone does not."""

import re
from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.formats.tables.cells import times, values
from engine.formats.tables.cells.sheet import Cells
from engine.formats.tables.columns.amounts import read_durations
from engine.formats.tables.columns.hourly import find_period_columns
from engine.formats.tables.columns.table import COST_ROLES, Column, Table, quoted
from engine.formats.tables.columns.units import plain, words_of
from engine.formats.tables.columns.vocabulary import FURTHER, LAST_RESORT, LEGS, Vocabulary, matching
from engine.formats.tables.options import Form
from engine.notes import offer

TRAVEL_ROLES = ("mean", "travel_time", "likeliest", "least")
"""The roles that give a travel time. Of those that a table has, the first counts as the typical one."""
_SAMPLE = 200
_POSITION_ROLES = ("from_x", "from_y", "to_x", "to_y")
_PGROUTING = {"source", "target", "cost_s", "length_m"}
_PGROUTING_UNUSED = ("length", "cost", "reverse_cost", "source_osm", "target_osm")
"""osm2pgrouting gives the first three in degrees."""
_DIRECTION_WORDS = re.compile(r"-1|both|two.?way|one.?way|forward|backward|reverse", re.IGNORECASE)
_TELLING_DIRECTIONS = (
    {"oneway", "twoway", "both", "bothways", "bidirectional", "directed", "undirected", "mutual"},
    {"ft", "tf", "b", "both", "n"},
)
"""A column with only the words of one of these sets gives directions, whatever its header."""
_WEIGHTS = ("weight", "frequency", "freq")
_RARE = 0.1
"""If no road's probabilities add up to this much, they are of accidents and not of travel times."""
_TIME_WORD = re.compile(r"time|duration|\b(tt|min|minutes|seconds)\b")
_FREE_FLOW = re.compile(r"free ?flow|\b(ff|uncongested|static|base|off ?peak|(no|without) traffic)\b")
_IN_TRAFFIC = re.compile(r"\b(traffic|congested|live|actual|observed|measured|peak|loaded)\b")
_OTHER_MEAN = re.compile(r"\b(mean|average|avg) travel ?time")
_FEW_DATES = 7
"""Means of more dates than this are readings to pool by time of day, and no timetable."""


def settle_roles(table: Table) -> Form:
    """Give the main table's columns their final roles, and tell its form."""
    if not table.literal:
        if {column.header for column in table.columns} >= _PGROUTING:
            _dismiss([column for column in table.columns if column.header in _PGROUTING_UNUSED])
        find_period_columns(table)
        _add_roles(table, FURTHER)
        _dismiss([column for column in table.with_role("cost") if column.header.startswith("maxspeed:")])
        _take_back_unfounded(table)
        _find_directions(table)
        _tell_times_from_durations(table)
        if not table.first_role(*TRAVEL_ROLES, "arrival"):
            _add_roles(table, LAST_RESORT)
        _choose_travel_time(table)
        _settle_probabilities(table)
    form = table.options.form or _form(table)
    if form == "trips" and not table.first_role("travel_time", "arrival"):
        for column in table.with_role("mean"):
            column.role = "travel_time"
    if not table.literal:
        if (form != "mean-sd" or "sd" in table) and table.first_role(*TRAVEL_ROLES[:3], "arrival"):
            _dismiss(table.with_role("least", "greatest"), "cost")
        _dismiss(_not_of_form(table, form))
    finish_roles(table)
    return form


def finish_roles(table: Table) -> None:
    """Leave out columns of text that would be costs, and report columns that are there twice."""
    if len(table):
        costs = [each for each in table.with_role(*COST_ROLES) if not (each.period or is_osm_limit(each))]
        _dismiss([column for column in costs if not _holds_numbers(column.cells)])
    used = [column for column in table.columns if column.role != "ignore"]
    headers = Counter(column.header for column in used)
    roles = Counter((column.role, column.period) for column in used if column.role != "cost")
    for message in (
        *(f'the column "{name}" appears {count} times.' for name, count in headers.items() if count > 1),
        *(f'{count} columns have the role "{role}".' for (role, _), count in roles.items() if count > 1),
    ):
        table.fault(message)


def unused_columns(table: Table) -> list[Column]:
    """The columns that have a header but no role, and not by the user's choice."""
    return [each for each in table.with_role("ignore") if each.header and not (each.chosen or each.explained)]


def note_unused(table: Table) -> None:
    """Say which columns are not used, unless the user has said so."""
    if unused := [column.header for column in unused_columns(table)]:
        subject = "column {} is" if len(unused) == 1 else "columns {} are"
        table.note("unused-columns", f"The {subject.format(quoted(unused))} not used.", columns=unused)


def _dismiss(columns: list[Column], role: str = "ignore") -> None:
    for column in columns:
        if not column.chosen:
            column.role = role


def _add_roles(table: Table, vocabulary: Vocabulary) -> None:
    free = {
        place: column.header
        for place, column in enumerate(table.columns)
        if column.role in ("cost", "ignore") and not (column.chosen or column.period)
        if column.role == "cost" or plain(column.header) in FURTHER["date"]
    }
    for place, role in matching(free, vocabulary, [column.role for column in table.columns]).items():
        table.columns[place].role = role


def _choose_travel_time(table: Table) -> None:
    """Of several columns of travel times one counts, and the others are no costs. A tie is a question."""
    costs = [each for each in table.with_role("cost") if not (each.chosen or each.period)]
    if not table.first_role(*TRAVEL_ROLES, "arrival", "length") and any(
        each.header == "reverse_cost" for each in costs
    ):
        _dismiss([each for each in costs if each.header == "cost"], "travel_time")  # as pgRouting has it
    _dismiss([each for each in costs if _OTHER_MEAN.search(words_of(each.header))])
    rivals = [
        each
        for each in costs
        if each.role == "cost" and _names_travel_time(each) and _holds_numbers(each.cells)
    ]
    if not (role := table.first_role("mean", "travel_time")):
        _dismiss(rivals[: not table.first_role(*TRAVEL_ROLES, "arrival", "speed")], role := "travel_time")
        rivals = rivals[1:] if role in table else []
    _dismiss(rivals)
    if not rivals or (first := table[role]).chosen or first.period or role == "mean":
        return
    if not _FREE_FLOW.search(words_of(first.header)):
        rivals = [each for each in rivals if not _FREE_FLOW.search(words_of(each.header))]
    if rivals := [each for each in rivals if not _are_proportional(table, first, each)]:
        headers = [each.header for each in (*rivals, first)]
        choices = offer("columns", [({header: role}, header) for header in headers])
        message = f"{quoted(headers)} each give a travel time. Which one counts?"
        table.findings.problem(table.place, [], message, "travel-time-column", **choices)


def _names_travel_time(column: Column) -> bool:
    words = words_of(column.header)
    is_qualified = _TIME_WORD.search(words) and (_FREE_FLOW.search(words) or _IN_TRAFFIC.search(words))
    return bool(is_qualified or matching({0: column.header}, {"travel_time": LEGS["travel_time"]}, []))


def _are_proportional(table: Table, one: Column, other: Column) -> bool:
    """Whether two columns hold the same times, in one unit or in two."""
    first, second = (table.peek(column)[:_SAMPLE] for column in (one, other))
    return any(np.allclose(first * ratio, second, 0.02, equal_nan=True) for ratio in (1, 60, 1 / 60))


def _settle_probabilities(table: Table) -> None:
    """Probabilities of travel times sum to 1 for each leg. That tells "weight", and chances of accidents."""

    def sums(column: Column, *roles: str) -> Floats:
        amounts = np.nan_to_num(table.peek(column))
        return np.bincount(table.groups("from", "to", "depart", *roles), amounts).astype(float)

    def are_whole(totals: Floats) -> bool:
        return len(totals) < len(table) and any(np.allclose(totals, whole, 0.05) for whole in (1, 100))

    for column in table.with_role("cost") if "probability" not in table else ():
        if plain(column.header) in _WEIGHTS and are_whole(sums(column, "arc")):
            _dismiss([column], "probability")
    for column in table.with_role("probability") if len(table) else ():
        if 0 < sums(column, "arc").max() < _RARE:
            _dismiss([column], "cost")
        elif "from" in table and "arc" in table and are_whole(sums(column)):
            _dismiss(table.with_role("arc") if sums(column, "arc").size > sums(column).size else [])


def _take_back_unfounded(table: Table) -> None:
    """Undo the roles that need a partner, or certain cells, and lack them."""
    if "greatest" in table and "least" not in table:  # beside "time_max", "time_min" is not in minutes
        twin = plain(table["greatest"].header).replace("max", "min")
        twins = [each for each in table.with_role("depart", "travel_time") if plain(each.header) == twin]
        _dismiss(twins, "least")
    if not ("least" in table and "greatest" in table):
        _dismiss(table.with_role("least", "greatest"), "cost")
        _dismiss(
            table.with_role("likeliest"), "cost" if table.first_role(*TRAVEL_ROLES[:2]) else "travel_time"
        )
    for x, y in (_POSITION_ROLES[:2], _POSITION_ROLES[2:]):
        if not (x in table and y in table):
            _dismiss(table.with_role(x, y), "cost")
    for column in table.with_role("two_way"):
        is_vague = plain(column.header) in ("direction", "dir")  # it may be a bearing, or a line's direction
        if is_vague and not any(map(_DIRECTION_WORDS.fullmatch, column.cells.texts[:_SAMPLE])):
            _dismiss([column])
    for column in table.with_role("sd"):
        if is_of_speed(column) and (table.first_role(*TRAVEL_ROLES) or "speed" not in table):
            _dismiss([column])
    for column in table.with_role("date"):
        if plain(column.header) == "day" and not any(
            re.search(r"\d[-/.]\d", day) for day in column.cells.texts
        ):
            _dismiss([column])


def _find_directions(table: Table) -> None:
    """Know a column of directions by its words, as Gephi's "Type" and a GIS's "DIR_TRAVEL"."""
    for column in table.with_role("cost", "ignore"):
        if "two_way" in table or column.chosen or len(column.cells.texts) > 8:
            continue
        words = set(map(plain, column.cells.texts)) - {""}
        is_telling = bool(words - {"b", "n", "ft"}) and any(words <= own for own in _TELLING_DIRECTIONS)
        is_lettered = "dir" in plain(column.header) and {"b"} <= words <= {"b", "f", "t", "ft"}
        if is_telling or is_lettered:
            column.role = "two_way"
            table.note("directions", f'"{column.header}" tells which ways the roads run.')


def is_osm_limit(column: Column) -> bool:
    """Whether a column holds speed limits as OpenStreetMap writes them, such as DE:urban."""
    return column.role == "speed" and "maxspeed" in plain(column.header)


def is_of_speed(column: Column) -> bool:
    """Whether a column of standard deviations is about the speed, and not the travel time."""
    return "speed" in plain(column.header) or bool(column.unit and column.unit.measure == "speed")


def _tell_times_from_durations(table: Table) -> None:
    """Settle "time", which may be when or how long, and "end", which may end a period or a trip."""
    for column in table.with_role("travel_time"):
        if plain(column.header) in ("time", "t") and "depart" not in table:
            dates, seconds, _ = times.moments(column.cells.texts[:20])
            has_other = table.first_role("least", "speed") or any(each.period for each in table.columns)
            if not np.isnan(seconds).all() and (has_other or any(dates.texts)):
                _dismiss([column], "depart")
    if "arrival" in table and table.first_role("least", "speed") and not is_observed(table):
        _dismiss([column for column in table.with_role("arrival") if "end" in plain(column.header)], "until")
    if "travel_time" in table and "arrival" not in table and is_observed(table):
        ends = [each for each in table.with_role("cost") if plain(each.header) in LAST_RESORT["arrival"]]
        _dismiss(
            [end for end in (*table.with_role("until"), *ends) if _is_arrival(table, end)][:1], "arrival"
        )


def _is_arrival(table: Table, column: Column) -> bool:
    """Whether in most rows the time from "depart" to this column is the travel time, in some unit."""
    start, end = (times.moments(own.cells.take(slice(_SAMPLE)).names) for own in (table["depart"], column))
    taken = read_durations(table.on_trial(), "travel_time", in_minutes=True).values[:_SAMPLE]
    passed = (end.seconds - start.seconds) % times.DAY
    return bool((np.minimum(abs(taken - passed), abs(taken / 60 - passed)) <= 60).mean() > 0.8)


def is_observed(table: Table) -> bool:
    """Whether leaving times have a date or odd seconds, as those of a timetable do not."""
    if "depart" not in table:
        return False
    is_stamp = re.search("timestamp|datetime|tstamp", plain(table["depart"].header))
    has_dates = "date" in table or any(plain(column.header) == "date" for column in table.columns)
    dates, seconds, _ = times.moments(table["depart"].cells.texts[:20])
    return bool(is_stamp or has_dates or any(dates.texts) or (seconds % 5 > 0).any())


def _form(table: Table) -> Form:
    if any(column.period for column in table.columns):
        return "trips" if "date" in table and "sd" not in table else "mean-sd"
    if "probability" in table:
        return "outcomes"
    if _are_dated_readings(table):
        return "trips"
    if "mean" in table or "sd" in table or ("depart" not in table and "arrival" not in table):
        return "mean-sd"
    if "until" not in table and is_observed(table) and ("least" not in table or "travel_time" in table):
        return "trips"
    return "mean-sd" if "least" in table or not table.first_role("travel_time", "arrival") else "outcomes"


def _are_dated_readings(table: Table) -> bool:
    """Whether the rows are each road's means on many dates, or its travel times by date alone."""
    if table.first_role("sd", "least", "until", "arrival"):
        return False
    if "depart" not in table:
        ends = [column.cells.codes for column in table.with_role("from", "to", "arc")]
        has_dates = "date" in table and len(table["date"].cells.texts) > 1
        return has_dates and bool(ends) and 2 * np.unique(ends, axis=1).shape[1] <= len(table)
    if "mean" not in table or not is_observed(table):
        return False
    if "date" in table:
        return len(table["date"].cells.texts) > _FEW_DATES
    stamps = table["depart"].cells.texts
    return len(times.moments(stamps[:: len(stamps) // _SAMPLE + 1]).dates.texts) > _FEW_DATES


def _not_of_form(table: Table, form: Form) -> list[Column]:
    """The columns that this form has no use for."""
    unused = ["date"] if form != "trips" else ["until", "probability", "sd"]
    if form == "mean-sd" and "mean" in table:
        unused += ["travel_time"]
    return table.with_role(*unused)


def _holds_numbers(cells: Cells) -> bool:
    """Whether at least a third of the filled cells are numbers, so that the others are mistakes."""
    filled = cells.codes[~cells.missing]
    codes, counts = np.unique(filled[:: len(filled) // 5000 + 1], return_counts=True)
    numeric = np.array([values.is_meant_as_number(cell) for cell in cells.texts[codes]], bool)
    return bool(0 < counts.sum() <= 3 * counts[numeric].sum())
