"""What a comparison of two fronts shows, in words. All of it is plain, unescaped text."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import Comparison, Front
from explorer import text
from explorer.text import quality
from explorer.text.tradeoffs import over_budget
from explorer.text.units import measures, short_names

_WORTH_IT = 0.01
"""A smaller saving hardly pays."""
_SEEN = 0.0005
"""A smaller saving is next to nothing."""
_HAIR = 0.005
"""A budget that is greater by this share is next to the same."""
_MOST_NAMED = 3
_NEARLY_PROVEN = 0.03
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


def is_relative(both: Comparison, limited: int) -> bool:
    """Whether savings are shares. Those in a chance are differences, since its ratios near 0 mislead."""
    return not measures(both.free)[1 - limited].is_chance


def profile(both: Comparison, limited: int, budgets: Iterable[float] | None = None) -> pd.DataFrame:
    """`Comparison.profile`, with the savings as they are told."""
    return both.profile(limited, budgets, relative=is_relative(both, limited))


def on_routes(both: Comparison, limited: int) -> NDArray[np.float64]:
    """For each restricted route, the saving at that route's own budget."""
    return profile(both, limited, both.restricted.values[:, limited])["saving"].to_numpy(float)


def best_case(both: Comparison, limited: int) -> int:
    """The restricted route on which most is saved.

    One that would be passed over anyway does not count, unless no other is worth it: there, another
    restricted route saves as much for a hair more of the budget.
    """
    gains = on_routes(both, limited)
    clear = np.where(_is_matched(both, limited), 0, gains)
    return int((clear if clear.max() >= _WORTH_IT else gains).argmax())


def _is_matched(both: Comparison, limited: int) -> NDArray[np.bool_]:
    own = both.restricted.values[:, limited]
    eased = both.profile(limited, own * (1 + _HAIR))["restricted"].to_numpy()
    return np.asarray(eased <= both.profile(limited, own)["free"].to_numpy())


def headline(both: Comparison, limited: int) -> tuple[str, str]:
    """What the freedom gains over the restricted routes, and any sentence that must stand beside that."""
    words, saved, gains = wording(both), measures(both.free)[1 - limited].name, on_routes(both, limited)
    freedom, count, greatest = words.freedom.capitalize(), len(gains), float(gains.max())
    routes = f"the {count:,} {words.routes}" if count > 1 else f"the only {words.route}"
    routes += _found(both.restricted)
    if greatest >= _WORTH_IT:
        beaten = int((gains >= _SEEN).sum())
        is_all = both.free.exact and beaten == (gains > 0).sum()
        some = f"{'' if is_all else 'at least '}{beaten:,} of " if beaten < count else "all of " * (count > 1)
        gain = float(gains[best_case(both, limited)])
        by, aside = f"{'as much as ' * (beaten > 1)}{amount(both, limited, gain)}", ""
        if passed := (np.flatnonzero(gains > gain) + 1).tolist():
            noun = quality.noun(both.restricted, plural=len(passed) > 1)
            which = f"{noun} {text.listed(passed)}" if len(passed) <= _MOST_NAMED else f"some {noun}"
            aside = (
                f"That saving leaves out {which}, on which another {words.route} saves as much "
                f"for next to no more {short_names(both.free)[limited]}."
            )
        return f"{freedom} beats {some}{routes}, and cuts the {saved} by {by}.", aside
    if both.free.epsilon is None or both.free.epsilon > _NEARLY_PROVEN:
        little = "little" if greatest > 0 else "no"
        proven = "nothing is proven"
        if both.free.epsilon:
            proven = f"its front is proven only to within {text.proven_percent(both.free.epsilon)}"
        return (
            f"The search has found {little} gain from {words.freedom} on {routes}.",
            f"It did not get far enough to rule out a real gain: {proven}.",
        )
    elsewhere = _elsewhere(both, limited)
    where = f"on {'each of ' * (count > 1)}{routes}"
    if greatest <= 0 and both.free.exact:
        verdict, claim = "does not pay", f"{where}, the {saved} stays as it is"
    else:
        little = amount(both, limited, _WORTH_IT)
        verdict, claim = "hardly pays", f"{where}, the saving{_found(both.free)} in {saved} is under {little}"
    if elsewhere:
        return f"With {words.freedom}, {claim}.", elsewhere
    return f"{freedom} {verdict} here: {claim}.", ""


def _elsewhere(both: Comparison, limited: int) -> str:
    """A gain worth telling in the criterion with the budget, or else beyond the restricted front's ends."""
    if (greatest := float(on_routes(both, 1 - limited).max())) >= _WORTH_IT:
        names, by = [unit.name for unit in measures(both.free)], amount(both, 1 - limited, greatest)
        return f"With the budget on the {names[1 - limited]}, the {names[limited]} falls by as much as {by}."
    for axis in (limited, 1 - limited):
        if points_beyond(both, axis) and profile(both, axis, [np.inf])["saving"].max() >= _WORTH_IT:
            return beyond_the_ends(both, limited)
    return ""


def details(both: Comparison, limited: int) -> str:
    """The mean saving over all budgets, where it comes from and how sure it is, and the paper's ε."""
    unit, summary = measures(both.free)[limited], both.summary(limited, relative=is_relative(both, limited))
    (low, high), sentences = summary.span, []
    if high > low:
        span = f"Over all budgets that the {wording(both).routes} span"
        if not unit.is_chance:
            span = f"Over all budgets from {unit.show(low)} to {unit.show(high)}"
        mean = amount(both, limited, summary.typical) if summary.typical > 0 else "nothing"
        sentences.append(f"{span}, the mean saving{'' if _is_exact(both) else ' found'} is {mean}.")
        sentences.append(_split(both, limited, "that mean", summary.typical, summary.typical_mixing))
        sentences.append(_proven(both, limited, "the mean", *summary.typical_range))
    sentences.append(f"The paper's ε is {share(both.epsilon)}")
    least, most = _outwards(*both.epsilon_range)
    sentences[-1] += (
        "." if _is_exact(both) or least == most else f" (with exact fronts, {least}% to {most}%)."
    )
    return " ".join(filter(None, sentences))


def at_budget(
    both: Comparison, limited: int, row: Any, route: int | None, *, detailed: bool
) -> tuple[str, str]:
    """A headline and a sentence for a row of `profile`. Its budget may be a restricted `route`'s own."""
    words, units = wording(both), measures(both.free)
    unit, saved = units[limited], units[1 - limited]
    within = f"With the {unit.name} at most {unit.exactly(row.budget)}"
    if route is not None:
        within = f"Against {quality.noun(both.restricted)} {route + 1:,}"
    if math.isnan(row.free):
        return over_budget(both.free, limited)
    if math.isnan(row.restricted):
        return (
            f"{within}, only {words.freedom} {'will' if both.restricted.exact else 'was found to'} do.",
            f"No {words.route}{_found(both.restricted)} keeps this budget. "
            f"{_given_up(both, limited, row.budget)}".strip(),
        )
    proof = _proven(both, limited, "the saving", row.least, row.most) if detailed else ""
    if row.saving < _SEEN:
        verdict = f"{words.freedom} saves {'next to ' * (row.saving > 0)}nothing"
        verdict = verdict if both.free.exact else f"{'next to ' * (row.saving > 0)}no saving was found"
        same = f"The {saved.name} {'is' if row.saving > 0 else 'stays at'} {saved.show(row.free)}."
        return f"{within}, {verdict}.", f"{same} {proof}".strip()
    before, after = saved.show(row.restricted), saved.show(row.free)
    change = "" if before == after else f", from {before.removesuffix(f' {saved.unit}')} to {after}"
    detail = _given_up(both, limited, row.budget)
    if detailed:
        detail = detail or _split(both, limited, "this saving", row.saving, row.mixing)
    elif route is not None:
        detail = f"The {unit.name} does not rise."
    cut = f"{words.freedom} cuts the {saved.name} by {amount(both, limited, row.saving)}"
    return f"{within}, {cut}{change}.", f"{detail} {proof}".strip()


def of_pair(both: Comparison, restricted: int, free: int) -> tuple[str, str]:
    """A headline and a sentence on any two points, which need not be the best within one budget."""
    fronts, units = (both.restricted, both.free), measures(both.free)
    old, new = (front.values[index] for front, index in zip(fronts, (restricted, free), strict=True))
    clauses = (
        f"{'saves' if now < was else 'adds'} {unit.difference(was, now)} in {name}"
        for unit, name, was, now in zip(units, short_names(both.free), old, new, strict=True)
        if not math.isclose(was, now)
    )
    against = (
        f"Against {quality.noun(both.restricted)} {restricted + 1:,}, {quality.noun(both.free)} {free + 1:,}"
    )
    return f"{against} {' and '.join(clauses) or 'is the same'}.", "Move the budget line to go on."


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
                f"{text.count(count, *nouns)} {lie} beyond the {which} {wording(both).route}. "
                f"{subject} {_trade(both, axis, _end(both.free, axis))}."
            )
    return " ".join(sentences)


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


def _split(both: Comparison, limited: int, what: str, saving: float, mixing: float | None) -> str:
    """How much of a saving a mix of restricted routes gives too."""
    words = wording(both)
    if mixing is None or math.isnan(mixing) or saving < _SEEN:
        return ""
    if mixing <= 0:
        return f"All of {what} comes from {words.rest}."
    if mixing >= saving * (1 - 1e-6):
        return f"Mixing two {words.routes} would give all of {what}."
    mixed, rest = (amount(both, limited, part) for part in (mixing, saving - mixing))
    return f"Of {what}, mixing two {words.routes} would give {mixed}, and {words.rest} adds {rest}."


def _proven(both: Comparison, limited: int, what: str, least: float, most: float) -> str:
    """Where a saving lies between the exact fronts, unless these are known."""
    low, high = _outwards(least, most)
    if _is_exact(both):
        return ""
    if most - least < _SEEN:
        return f"With exact fronts, {what} is about the same."
    span = f"{low}% to {high}%" if is_relative(both, limited) else f"{low} to {high} percentage points"
    return f"With exact fronts, {what} is {span}."


def amount(both: Comparison, limited: int, saving: float) -> str:
    """A saving of `profile`, with its unit."""
    return share(saving) if is_relative(both, limited) else text.points(saving)


def share(saving: float) -> str:
    """A saving as a percentage, to about one decimal."""
    return text.percent(saving, 3 if saving >= 0.1 else 2)


def _outwards(least: float, most: float) -> tuple[str, str]:
    """Two shares in percent, rounded outwards so that the range stays true."""
    return f"{math.floor(1000 * least + 1e-9) / 10 + 0:g}", f"{math.ceil(1000 * most - 1e-9) / 10 + 0:g}"


def _is_exact(both: Comparison) -> bool:
    return both.restricted.exact and both.free.exact


def _found(front: Front) -> str:
    return "" if front.exact else " found"
