"""What a comparison of two fronts shows, in words. All of it is plain, unescaped text."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine import Comparison, Front, SavingSummary
from explorer import text
from explorer.text import quality
from explorer.text.tradeoffs import over_budget
from explorer.text.units import measures, short_names

_NEARLY_PROVEN = 0.02
_APART = 1 + 1e-6
"""A value must be so many times another to count as greater."""


class Wording(NamedTuple):
    """What a comparison calls things.

    Attributes:
        names: the restricted front and the free one.
        freedom: what the free front may do.
        route, routes: what the restricted front's points stand for.
        rest: where the part of a saving comes from that mixing does not give.
    """

    names: tuple[str, str]
    freedom: str
    route: str
    routes: str
    rest: str


ADAPTING = Wording(
    ("A priori", "Time-adaptive"), "adapting", "fixed route", "fixed routes", "reacting to the clock"
)
WAITING = Wording(
    ("No waiting", "With waiting"), "waiting", "route without waits", "routes without waits", "waiting itself"
)
_OTHER = Wording(
    ("First front", "Second front"),
    "the second front",
    "route of the first",
    "routes of the first",
    "the rest",
)


def wording(both: Comparison) -> Wording:
    """The words for a comparison, by what its two fronts differ in."""
    changes = [(getattr(both.restricted, name), getattr(both.free, name)) for name in ("routing", "waiting")]
    if changes[0] == ("a-priori", "adaptive") and len(set(changes[1])) == 1:
        return ADAPTING
    return WAITING if changes[1] == (False, True) and len(set(changes[0])) == 1 else _OTHER


def headline(both: Comparison, limited: int, summary: SavingSummary, greatest_at: float) -> str:
    """The typical saving and the greatest. `greatest_at` is a round budget that gives the greatest."""
    words, units = wording(both), measures(both.free)
    freedom, saved = words.freedom.capitalize(), units[1 - limited].name
    found = "" if _is_exact(both) else " found"
    if summary.greatest <= 0:
        if not found:
            return f"{freedom} saves nothing at any budget that the {words.routes} span."
        if summary.typical_range[1] > _NEARLY_PROVEN:
            return f"The search did not get far enough to tell: it has found no saving from {words.freedom}."
        return f"No saving from {words.freedom} was found at any budget that the {words.routes} span."
    budget = f"with {units[limited].name} at most {units[limited].show(greatest_at, 8)}"
    if summary.span[0] == summary.span[1]:
        return f"{freedom} saves {share(summary.greatest)} of {saved}, {budget}."
    return (
        f"{freedom} typically saves {share(summary.typical)} of {saved}. "
        f"The greatest saving{found} is {share(summary.greatest)}, {budget}."
    )


def explanation(both: Comparison, limited: int, summary: SavingSummary) -> str:
    """What "typically" means, where that saving comes from, how sure it is, and the paper's ε."""
    unit, (low, high) = measures(both.free)[limited], summary.span
    sentences, proven = [], _range(*summary.typical_range)
    if summary.greatest > 0 and high > low:
        least = unit.show(low) if unit.criterion.kind == "LATE" else text.number(low * unit.scale)
        span = f"Mean over budgets from {least} to {unit.show(high)}"
        sentences.append(f"{span}." if _is_exact(both) else f"{span} (with exact fronts, {proven}).")
        sentences.append(_split(both, summary.typical, summary.typical_mixing))
    elif not _is_exact(both):
        sentences.append(f"With exact fronts, the typical saving is {proven}.")
    doubt = "" if _is_exact(both) else f" ({_range(*both.epsilon_range)})"
    sentences.append(f"The paper's ε is {share(both.epsilon)}{doubt}.")
    return " ".join(filter(None, sentences))


def at_budget(both: Comparison, limited: int, row: Any) -> tuple[str, str]:
    """A headline and a sentence for a row of `Comparison.profile`."""
    words, units = wording(both), measures(both.free)
    unit, saved = units[limited], units[1 - limited]
    within = f"With {unit.subject if unit.criterion.kind else unit.name} at most {unit.show(row.budget, 8)}"
    if math.isnan(row.free):
        return over_budget(both.free, limited)
    if math.isnan(row.restricted):
        return (
            f"{within}, only {words.freedom} will do.",
            f"No {words.route}{_found(both.restricted)} keeps this budget. "
            + _given_up(both, limited, row.budget),
        )
    proof = "" if _is_exact(both) else f" With exact fronts, the saving is {_range(row.least, row.most)}."
    if row.saving <= 0:
        verdict = f"{words.freedom} saves nothing" if _is_exact(both) else "no saving was found"
        return f"{within}, {verdict}.", f"Both reach {saved.show(row.restricted)} in {saved.name}.{proof}"
    digits = 4 if row.saving > 0.002 else 6
    change = f"from {text.number(row.restricted * saved.scale, digits)} to {saved.show(row.free, digits)}"
    detail = _given_up(both, limited, row.budget) or _split(both, row.saving, row.mixing)
    cut = f"{words.freedom} cuts {saved.name} by {share(row.saving)}"
    return f"{within}, {cut}, {change}.", f"{detail}{proof}".strip()


def points_beyond(both: Comparison, axis: int) -> int:
    """How many free points are worse in this criterion than every restricted one."""
    return int((both.free.values[:, axis] > _end(both.restricted, axis)[axis] * _APART).sum())


def beyond_the_ends(both: Comparison, limited: int) -> str:
    """What the free points past either end of the restricted front gain and give up, if there are any."""
    nouns, sentences = (quality.noun(both.free), quality.noun(both.free, plural=True)), []
    for axis, which in ((limited, "last"), (1 - limited, "first")):
        if count := points_beyond(both, axis):
            lie, subject = ("lies", "It") if count == 1 else ("lie", "The furthest")
            sentences.append(
                f"{text.count(count, *nouns)} {lie} beyond the {which} {wording(both).route}, "
                f"and outside the headline. {subject} {_trade(both, axis, _end(both.free, axis))}."
            )
    return " ".join(sentences)


def beyond_in_brief(both: Comparison, limited: int) -> list[str]:
    """Short lines for a chart, on the free points past the restricted front's last budget."""
    near, far, names = _end(both.restricted, limited), _end(both.free, limited), short_names(both.free)
    lines = [f"Beyond the {wording(both).routes}"]
    if near.all():
        change = abs(far / near - 1)
        lines += [
            f"up to {share(change[1 - limited])} less {names[1 - limited]}",
            f"for {share(change[limited])} more {names[limited]}",
        ]
    return lines


def _end(front: Front, axis: int) -> NDArray[np.float64]:
    """The values of the point that is worst in this criterion."""
    return np.asarray(front.values[0 if axis else -1])


def _given_up(both: Comparison, limited: int, most: float) -> str:
    """What the best free point in a budget pays, if it lies beyond an end of the restricted front."""
    point = both.free.within_budget(limited, most)
    for axis in (0, 1):
        if point and point.values[axis] > _end(both.restricted, axis)[axis] * _APART:
            return (
                f"Against the nearest {wording(both).route}, it {_trade(both, axis, np.array(point.values))}."
            )
    return ""


def _trade(both: Comparison, paid: int, values: NDArray[np.float64]) -> str:
    """What a point gains and loses against the restricted front's end in the criterion that it pays in."""
    end, units, names = _end(both.restricted, paid), measures(both.free), short_names(both.free)
    gain, loss = (
        f"{units[axis].difference(end[axis], values[axis])} in {names[axis]}" for axis in (1 - paid, paid)
    )
    return f"saves {gain} and gives up {loss}"


def _split(both: Comparison, saving: float, mixing: float | None) -> str:
    """How much of a saving a mix of restricted routes gives too."""
    words = wording(both)
    if mixing is None or math.isnan(mixing):
        return ""
    if mixing <= 0:
        return f"All of it comes from {words.rest}."
    if mixing >= saving * (1 - 1e-6):
        return f"All of it is mixing: two {words.routes}, mixed, save at least as much."
    mixed, rest = share(mixing), share(saving - mixing)
    return f"Mixing two {words.routes} would save {mixed}; {words.rest} adds {rest}."


def share(saving: float) -> str:
    """A saving as a percentage, to about one decimal."""
    return text.percent(saving, 3 if saving >= 0.1 else 2)


def _range(least: float, most: float) -> str:
    """Two shares, rounded outwards so that the range stays true."""
    return f"{math.floor(1000 * least + 1e-9) / 10:g}% to {math.ceil(1000 * most - 1e-9) / 10:g}%"


def _is_exact(both: Comparison) -> bool:
    return both.restricted.exact and both.free.exact


def _found(front: Front) -> str:
    return "" if front.exact else " found"
