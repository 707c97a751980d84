"""The link_tod table: what holds on a link at some times of some days."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.links.columns import speeds_of
from engine.formats.links.gmns_tables import Columns
from engine.model.clock import DAY
from engine.roads.links import Quantity
from engine.roads.model import DAYS, seconds_of

_MOST_PER_LINK = 400
_TIME_DAY = re.compile(r"([01]{8})_(\d\d):?(\d\d)_(\d\d):?(\d\d)")


class State(NamedTuple):
    """The fields of a link that may change over the day. NaN and "" say nothing."""

    free_speed: float
    lanes: float
    toll: float
    allowed_uses: str

    def overlaid(self, other: "State") -> "State":
        """This state, with whatever the other one says in its place."""
        numbers = (own if math.isnan(new) else new for own, new in zip(self[:3], other[:3], strict=True))
        speed, lanes, toll = numbers
        return State(speed, lanes, toll, other.allowed_uses or self.allowed_uses)


class Span(NamedTuple):
    """A row of link_tod, from `start` to before `end`, in seconds after midnight."""

    start: int
    end: int
    state: State


class _Times(NamedTuple):
    days: str  # "1" or "0" for each of `DAYS`
    start: int
    end: int


def states_of(table: Columns, speeds: Quantity | None) -> list[State]:
    """The state that each row of a link or link_tod table gives. `speeds` are those of the links."""
    own = speeds_of("free_speed", table.texts("free_speed"), speeds and speeds.unit).values
    numbers = (own.tolist(), table.numbers("lanes").tolist(), table.numbers("toll").tolist())
    return list(map(State, *numbers, table.texts("allowed_uses")))


def periods_on(day: str, tables: Mapping[str, Columns], speeds: Quantity | None) -> dict[int, list[Span]]:
    """Row of the link table → its periods on this day. One that runs past midnight is cut there."""
    if not (table := tables.get("link_tod")):
        return {}
    links = {key: row for row, key in enumerate(tables["link"].ids("link_id"))}
    keys = table.ids("link_id")
    table.refuse([row for row, key in enumerate(keys) if key not in links], "no link has this link_id.")
    today = DAYS.index(day)
    yesterday = today if day == "holiday" else (today - 1) % 7
    periods: dict[int, list[Span]] = defaultdict(list)
    rows = zip(keys, _times(table, tables.get("time_set_definitions")), states_of(table, speeds), strict=True)
    for row, (key, times, state) in enumerate(rows):
        if times.start < times.end:
            spans = [(today, times.start, times.end)]
        else:
            spans = [(today, times.start, DAY), (yesterday, 0, times.end)]
        own = periods[links[key]]
        own += [Span(start, end, state) for on, start, end in spans if times.days[on] == "1" and start < end]
        if len(own) > _MOST_PER_LINK:
            table.refuse([row], f"a link can have at most {_MOST_PER_LINK} periods in a day.")
    return {link: own for link, own in periods.items() if own}


def whole_day(usual: State, periods: list[Span]) -> Iterator[Span]:
    """A link's day from midnight to midnight. Where periods overlap, the later row wins."""
    cuts = sorted({0, DAY, *(time for period in periods for time in (period.start, period.end))})
    for start, end in itertools.pairwise(cuts):
        state = usual
        for period in periods:
            if period.start <= start < period.end:
                state = state.overlaid(period.state)
        yield Span(start, end, state)


def _times(table: Columns, definitions: Columns | None) -> Iterator[_Times]:
    defined = _defined_times(definitions) if definitions else {}
    given = zip(table.texts("time_day"), table.ids("timeday_id", required=False), strict=True)
    for row, (written, key) in enumerate(given):
        if found := _TIME_DAY.fullmatch(written):
            yield _checked(table, row, found[1], f"{found[2]}:{found[3]}", f"{found[4]}:{found[5]}")
        elif written or not key:
            table.refuse([row], f'time_day must be written as 01111100_0700_0900, not "{written[:40]}".')
        elif key in defined:
            yield defined[key]
        else:
            table.refuse([row], f'the timeday_id "{key[:40]}" is not in a time_set_definitions table.')


def _defined_times(table: Columns) -> dict[str, _Times]:
    days = zip(*(table.answers(day) for day in DAYS), strict=True)
    rows = zip(table.ids("timeday_id"), days, table.texts("start_time"), table.texts("end_time"), strict=True)
    return {
        key: _checked(table, row, "".join("1" if on == 1 else "0" for on in own), start, end)
        for row, (key, own, start, end) in enumerate(rows)
    }


def _checked(table: Columns, row: int, days: str, start: str, end: str) -> _Times:
    try:
        first, last = seconds_of(start), seconds_of(end)
    except InputError as error:
        table.refuse([row], str(error))
    return _Times(days, first, DAY if last >= DAY - 60 else last)  # 23:59 ends the day
