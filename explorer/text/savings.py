"""What a comparison of two fronts shows, in words. All of it is plain, unescaped text."""

import math
from typing import Any, NamedTuple

from engine import Comparison, Front, SavingSummary
from explorer import text
from explorer.text import quality
from explorer.text.units import measures

_NEARLY_PROVEN = 0.02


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
    sentences = []
    if summary.greatest > 0 and high > low:
        sentences.append(f"Mean over budgets from {text.number(low * unit.scale)} to {unit.show(high)}.")
        sentences.append(_split(both, summary.typical, summary.typical_mixing))
    if not _is_exact(both):
        sentences.append(f"Exact fronts would give {_range(*summary.typical_range)}.")
    doubt = "" if _is_exact(both) else f" ({_range(*both.epsilon_range)})"
    sentences.append(f"The paper's ε is {share(both.epsilon)}{doubt}.")
    return " ".join(filter(None, sentences))


def at_budget(both: Comparison, limited: int, row: Any) -> tuple[str, str]:
    """A headline and a sentence for a row of `Comparison.profile`."""
    words, units = wording(both), measures(both.free)
    unit, saved = units[limited], units[1 - limited]
    within = f"With {unit.name} at most {unit.show(row.budget, 8)}"
    if math.isnan(row.free):
        least = (
            f"The least {unit.name}{_found(both.free)} is {unit.show(both.free.values[:, limited].min(), 6)}."
        )
        return f"{within}, no {quality.noun(both.free)}{_found(both.free)} will do.", least
    if math.isnan(row.restricted):
        return (
            f"{within}, only {words.freedom} will do.",
            f"No {words.route}{_found(both.restricted)} keeps this budget. "
            + _given_up(both, limited, row.budget),
        )
    proof = "" if _is_exact(both) else f" Exact fronts would give {_range(row.least, row.most)}."
    if row.saving <= 0:
        verdict, found = (
            (f"{words.freedom} saves nothing", "") if _is_exact(both) else ("no saving was found", " found")
        )
        least = f"The least {saved.name}{found} is {saved.show(row.restricted)} either way."
        return f"{within}, {verdict}.", least + proof
    digits = 4 if row.saving > 0.002 else 6
    change = f"from {text.number(row.restricted * saved.scale, digits)} to {saved.show(row.free, digits)}"
    detail = _given_up(both, limited, row.budget) or _split(both, row.saving, row.mixing)
    return f"{within}, {words.freedom} cuts {saved.name} by {share(row.saving)}, {change}.", (
        detail + proof
    ).strip()


def beyond_the_end(both: Comparison, limited: int) -> str:
    """What the free points past the restricted front's end gain and give up, if there are any."""
    own = both.free.values[:, limited]
    count = int((own > both.restricted.values[:, limited].max() * (1 + 1e-6)).sum())
    if not count:
        return ""
    nouns = quality.noun(both.free), quality.noun(both.free, plural=True)
    lie, them, subject = ("lies", "it", "It") if count == 1 else ("lie", "them", "The furthest")
    return (
        f"{text.count(count, *nouns)} {lie} beyond the last {wording(both).route}, and the headline leaves "
        f"{them} out. {_given_up(both, limited, own.max(), subject)}"
    )


def _given_up(both: Comparison, limited: int, most: float, subject: str = "It") -> str:
    """What the best free point in a budget pays, if it lies beyond an end of the restricted front."""
    point, ends = both.free.within_budget(limited, most), both.restricted.values
    if point is None:
        return ""
    units, route = measures(both.free), wording(both).route
    for paid in (0, 1):
        end = ends[ends[:, paid].argmax()]
        if point.values[paid] > end[paid] * (1 + 1e-6):
            gain, loss = (
                f"{units[axis].difference(end[axis], point.values[axis])} in {units[axis].name}"
                for axis in (1 - paid, paid)
            )
            return f"{subject} saves {gain} and gives up {loss}, against the nearest {route}."
    return ""


def _split(both: Comparison, saving: float, mixing: float | None) -> str:
    """How much of a saving a mix of restricted routes gives too."""
    words = wording(both)
    if mixing is None or math.isnan(mixing):
        return ""
    if mixing <= 0:
        return f"All of it comes from {words.rest}."
    if mixing >= saving * (1 - 1e-6):
        return f"Mixing two {words.routes} would save at least as much."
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
