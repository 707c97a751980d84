"""OpenStreetMap's limits and conditional restrictions, such as `no @ (Mo-Fr 07:00-09:00 AND weight>7.5)`.

A set of times is a bit mask of the minutes of one day.
"""

import math
import operator
import re
from collections.abc import Iterator, Mapping

DAY_MINUTES = 1440
ALL_DAY = (1 << DAY_MINUTES) - 1
_DAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
_DAY = f"(?:{'|'.join(_DAYS)}|ph)"
_DAY_LIST = rf"{_DAY}(?:-{_DAY})?(?:,{_DAY}(?:-{_DAY})?)*"
_SPAN = r"\d\d?:\d\d-\d\d?:\d\d"
_RULE = re.compile(rf"({_DAY_LIST})?({_SPAN}(?:,{_SPAN})*|24h|24/7|off)?([;,]|$)")
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le, "=": operator.eq}
_METRES_OR_TONNES = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "t": 1, "kg": 0.001}
_METRES_OR_TONNES |= {"st": 0.907185, "lt": 1.016047, "lb": 0.000453592, "lbs": 0.000453592}


def size(text: str) -> float:
    """A limit in metres or tonnes, from "3.5", "3,5 m", "7500 kg" or feet and inches. NaN if it is none."""
    if found := re.fullmatch(
        r"""(\d{1,3}(?:\.\d+)?)\s*(?:'|ft)\s*(?:(\d\d?(?:\.\d+)?)\s*(?:"|''|in)?)?""", text
    ):
        return float(found[1]) * 0.3048 + float(found[2] or 0) * 0.0254
    if found := re.fullmatch(r"(\d{1,6}(?:\.\d+|,\d\d?)?)\s*([a-z]*)", text):
        return float(found[1].replace(",", ".")) * _METRES_OR_TONNES.get(found[2], math.nan)
    return math.nan


def clauses(text: str) -> Iterator[tuple[str, str]]:
    """Each value of a conditional tag, with its condition. A later one overrides an earlier one."""
    for clause in re.split(r";(?=[^;@()]*@)", text):
        value, _, condition = clause.partition("@")
        yield value.strip(), re.sub(r"[()]", "", condition).strip()


def minutes_when(condition: str, day: str, sizes: Mapping[str, float]) -> tuple[int, bool]:
    """The minutes of `day` at which a condition may hold for a vehicle, and whether all of it was read."""
    minutes, read = ALL_DAY, True
    for part in re.split(r"\s+and\s+", condition):
        found = re.fullmatch(r"(?:max)?(\w+?)(?:rating)?\s*([<>]=?|=)\s*(.+)", part)
        if found and found[1] in sizes and not math.isnan(limit := size(found[3])):
            minutes &= ALL_DAY if _COMPARISONS[found[2]](sizes[found[1]], limit) else 0
        elif (hours := _opening_hours(part, day)) is not None:
            minutes &= hours
        else:
            read = False
    return minutes, read


def periods(minutes: int) -> tuple[tuple[int, int], ...]:
    """The runs of a set of minutes, as seconds after midnight: from the first, to before the second."""
    bits = f"{minutes:0{DAY_MINUTES}b}"[::-1]
    return tuple((run.start() * 60, run.end() * 60) for run in re.finditer("1+", bits))


def _opening_hours(text: str, day: str) -> int | None:
    """Weekdays and clock times in the syntax of `opening_hours`; None for dates, sunsets and the like.

    A holiday counts as a Sunday too. Hours that run past midnight reach into the next day. Rules add up,
    because mappers part them by ";" and "," alike; only "off" takes a day away.
    """
    text, at = re.sub(r"\s", "", text).replace("–", "-"), 0
    weekday = _DAYS.index("su" if day == "holiday" else day[:2])
    today = {_DAYS[weekday], "ph"} if day == "holiday" else {_DAYS[weekday]}
    minutes, from_yesterday = 0, 0
    while at < len(text):
        rule = _RULE.match(text, at)
        if not rule or not (rule[1] or rule[2]):
            return None
        days, hours, at = _days(rule[1]), _hours(rule[2]), rule.end()
        if days & today:
            minutes = 0 if rule[2] == "off" else minutes | hours & ALL_DAY
        if _DAYS[weekday - 1] in days:
            from_yesterday |= hours >> DAY_MINUTES
    return (minutes | from_yesterday) & ALL_DAY if text else None


def _days(text: str | None) -> set[str]:
    days = set()
    for part in (text or "mo-su").split(","):
        days |= {part[:2], part[-2:]}
        if "ph" not in part:
            first, last = _DAYS.index(part[:2]), _DAYS.index(part[-2:])
            days |= set((_DAYS * 2)[first : first + (last - first) % 7])
    return days


def _hours(text: str | None) -> int:
    """The minutes of two days that these spans cover, if they begin on the first."""
    minutes = 0
    for span in re.findall(r"(\d+):(\d+)-(\d+):(\d+)", text or ""):
        start, end = int(span[0]) * 60 + int(span[1]), int(span[2]) * 60 + int(span[3])
        minutes |= ((1 << ((end - start) % DAY_MINUTES or DAY_MINUTES)) - 1) << start
    return 0 if text == "off" else minutes or ALL_DAY
