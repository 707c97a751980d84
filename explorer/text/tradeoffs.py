"""What a point gains and gives up: against its neighbours, or against the front from before an edit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast

from engine import TOLERANCE, Front
from explorer import text
from explorer.text import quality
from explorer.text.units import measures, short_names, units_differ, values_in_words

DENSE = 20
"""On a front of more points than this, neighbours differ too little to be worth a sentence."""


def point_in_words(front: Front, index: int) -> str:
    """A point's number and values: "Route 2 of 4: expected c1 = 6, expected c2 = 8."."""
    values = values_in_words(front, front.points[index].values)
    return f"{quality.noun(front).title()} {index + 1:,} of {len(front.points):,}: {values}."


def over_budget(front: Front, limited: int) -> tuple[str, str]:
    """A headline and a sentence for a budget that no point keeps."""
    unit, least = measures(front)[limited], front.values[:, limited].min()
    found = "" if front.exact else " found"
    return (
        f"No {quality.noun(front)}{found} keeps this budget.",
        f"The least {unit.name}{found} is {unit.show(least, 6)}.",
    )


def rate_in_words(front: Front, weights: Iterable[float]) -> str:
    """What a trade-off with these two weights means: "1 min is worth 130 people"."""
    (first, second), (on_first, on_second) = measures(front), weights
    if not (on_first and on_second):
        return f"Only {(first if on_first else second).name} counts"
    one, rate = first.exactly(1 / first.scale), second.exactly(on_first / on_second / first.scale, 3)
    if not units_differ(front):
        names = short_names(front)
        one, rate = f"{one} in {names[0]}", f"{rate} in {names[1]}"
    return f"{one} is worth {rate}"


def against_neighbours(front: Front, index: int) -> str:
    """One plain sentence on what a point gains and gives up against the points beside it.

    It is empty on a dense front.
    """
    if len(front.points) > DENSE:
        return ""
    own, units = front.points[index].values, measures(front)
    names, clauses = short_names(front), []
    for neighbour, gain in ((index - 1, 1), (index + 1, 0)):
        if 0 <= neighbour < len(front.points):
            other = front.points[neighbour].values
            saved, added = (
                f"{units[axis].difference(other[axis], own[axis])} in {names[axis]}"
                for axis in (gain, 1 - gain)
            )
            clauses.append(f"against {quality.noun(front)} {neighbour + 1} it saves {saved} and adds {added}")
    sentence = (
        "; ".join(clauses)
        or f"no other{'' if front.exact else ' that was found'} is better in either criterion"
    )
    return f"{sentence[0].upper()}{sentence[1:]}."


def against_quickest(front: Front, values: Sequence[float]) -> str:
    """What a route with these values gains against the quickest; "" unless a time is set against a cost."""
    units = measures(front)
    timed = [axis for axis, unit in enumerate(units) if unit.criterion.cost is None and not unit.is_chance]
    if len(timed) != 1 or units[1 - timed[0]].is_chance:
        return ""
    axis, noun = timed[0], quality.noun(front) + ("" if front.exact else " found")
    quickest, cheapest = front.values[[-axis, axis - 1]]
    time, cost = units[axis], units[1 - axis]

    def trade(own: Sequence[float]) -> str:
        spared = cost.difference(quickest[1 - axis], own[1 - axis])
        gain = f"saves {spared} in {cost.subject}"
        if cost.criterion.cost == "exposure" and " people" in spared:
            about = "an estimated " * (cost.subject != "exposure")
            gain = f"exposes {about}{spared.replace(' people', ' fewer people')}"
        more = time.difference(quickest[axis], own[axis]).partition(" (")[0]
        return f"{gain}, for {more} more{'' if time.criterion.code == 'MET' else f' in {time.name}'}"

    if values[1 - axis] < quickest[1 - axis] * (1 - TOLERANCE) and values[axis] >= quickest[axis]:
        return f"Against the quickest {noun}, it {trade(values)}."
    if len(front.points) > 1 and math.isclose(values[axis], quickest[axis]):
        last = f"{quality.noun(front).title()} {1 if axis else len(front.points):,}"
        return f"It is the quickest {noun}. {last} {trade(cheapest)}."
    return ""


def against_before(front: Front, before: Front, limited: int, most: float | None) -> str:
    """What an edit costs or gains, at the front's two ends.

    If the criterion `limited` has a budget of at `most` so much, it is judged within that budget instead.
    Narrowed fronts are compared only up to the travel time that both searches reached. Else a closed road,
    by making the quickest route slower, would let in routes that seem to be its gain.
    """
    limits = [cast("float", note.values["steps"]) for note in map(quality.narrowing, (front, before)) if note]
    codes = [criterion.code for criterion in front.criteria]
    if not limits or "MET" not in codes:
        return _effect_of_edit(front, before, limited, most)
    time = codes.index("MET")
    unit, limit = measures(front)[time], min(limits)
    new, old = (
        replace(own, points=tuple(point for point in own.points if point.values[time] <= limit))
        for own in (front, before)
    )
    if new.points and old.points:
        return f"{_effect_of_edit(new, old, limited, most)[:-1]}, among routes of up to {unit.show(limit)}."
    least = (unit.show(own.values[:, time].min()) for own in (before, front))
    return f"The edit takes the least travel time from {' to '.join(least)}."


def _effect_of_edit(front: Front, before: Front, limited: int, most: float | None) -> str:
    units, names = measures(front), short_names(front)

    def effect(axis: int, old: float, new: float) -> str:
        if math.isclose(old, new, rel_tol=TOLERANCE):
            return ""
        verb = "raises" if new > old else "lowers"
        return f"{verb} the least {names[axis]} by {units[axis].difference(old, new)}"

    if most is not None:
        free = 1 - limited
        old, new = before.within_budget(limited, most), front.within_budget(limited, most)
        if old and new:
            change = effect(free, old.values[free], new.values[free])
            return f"Within the budget, the edit {change or f'leaves the least {names[free]} as it was'}."
        if old or new:
            return f"The edit puts the budget {'out of' if new is None else 'within'} reach."
    ends = [effect(axis, before.values[:, axis].min(), front.values[:, axis].min()) for axis in (0, 1)]
    if any(ends):
        return f"The edit {' and '.join(filter(None, ends))}."
    losses, gains = front.shortfalls(before), before.shortfalls(front)
    if lost := int((losses > TOLERANCE).sum()):
        return (
            f"The edit leaves both ends, but worsens {lost:,} of the {len(losses):,} earlier points "
            f"by up to {text.proven_percent(losses.max())}."
        )
    if gains.max() > TOLERANCE:
        return f"The edit leaves both ends, and between them gains up to {text.percent(gains.max())}."
    return "The edit leaves the front as it was."
