"""A choice in the words with which the report opens. All of it is plain, unescaped text."""

from collections.abc import Iterable
from dataclasses import replace

from engine import Front, Strategy
from explorer import text
from explorer.session.departures import Aims, goal
from explorer.session.selected_routes import NamedRoute, Selection
from explorer.text import quality, tradeoffs
from explorer.text.directions import outline, rules_in_words
from explorer.text.units import measures, moment, rounded_up, values_in_words

_MOST_RULES = 3


def headline(selection: Selection) -> str:
    """What to do: "Leave at 07:00 and take route 3." Or that nothing is chosen."""
    front = selection.front
    if selection.chosen is None:
        return selection.summary()[0]
    verb = "take" if front.routing == "a-priori" else "follow"
    leaving = moment(front.network, front.departure)
    noun = quality.noun(front)
    name = f"the {noun} below" if selection.index is None else f"{noun} {selection.index + 1:,}"
    return f"Leave at {leaving} and {verb} {name}."


def answer(selection: Selection) -> str:
    """What the chosen route gains against the quickest, if the criteria tell."""
    front, chosen = selection.front, selection.chosen
    return (
        tradeoffs.against_quickest(front, list(map(chosen.strategy.value, front.criteria))) if chosen else ""
    )


def way(strategy: Strategy) -> str:
    """Where a route goes, in a line or two. A long one is cut short, since its steps follow."""
    rules = list(rules_in_words(strategy).values())
    timing = "; ".join(rules[:_MOST_RULES])
    if len(rules) > _MOST_RULES:
        timing += f"; and so on, at {text.count(len(rules), 'node')} in all"
    if not strategy.arcs:
        return f"The way depends on the time: {timing}."
    return outline(strategy.network, strategy.arcs) + (f". With waits: {timing}." if rules else "")


def figures(selection: Selection) -> list[tuple[str, str, str]]:
    """The chosen route's values and its chance of keeping the deadline, each as name, amount and remark."""
    if selection.chosen is None:
        return []
    front, choice, strategy = selection.front, selection.view.choice, selection.chosen.strategy
    rows = []
    for axis, unit in enumerate(measures(front)):
        limited = choice.by == "budget" and choice.limited == axis
        remark = f"Budget: at most {unit.exactly(choice.budget_on(front), 6)}" if limited else ""
        rows.append((unit.name[0].upper() + unit.name[1:], unit.show(strategy.value(unit.criterion)), remark))
    chance = text.percent(strategy.chance_by(selection.deadline), 3)
    name, criterion = ("95th percentile", "PCT:95") if front.network.modelled else ("At the latest", "MMT")
    arrival = rounded_up(front.network, front.departure + round(strategy.value(criterion)))
    latest = f"{name}: {moment(front.network, arrival)}"
    return [*rows, (f"Chance of arriving by {moment(front.network, selection.deadline)}", chance, latest)]


def reason(selection: Selection) -> str:
    """Why this route, and what it gains and gives up against its neighbours."""
    front, choice, units = selection.front, selection.view.choice, measures(selection.front)
    if selection.chosen is None:
        return (
            selection.summary()[1] if choice.by == "budget" else "The map shows the arcs that the front uses."
        )
    if len(front.points) == 1 and selection.rule not in ("advice", "held"):
        return selection.summary()[1]
    aim = goal(front.network, Aims.of(choice, selection.deadline))
    rules = {
        "advice": f"It leaves last, of those found to {aim}.",
        "held": "It was chosen earlier, and kept.",
        "knee": "It is the knee of the front, a balance of the two criteria.",
        "weight": f"It is the best if {units[1].name} gets {choice.weight:.0%} of the weight.",
        "budget": f"It has the least {units[1 - choice.limited].name} within the budget"
        f"{'' if front.exact else ', of those found'}.",
        "point": "It was picked from the front by hand.",
    }
    neighbours = "" if front.network.people and answer(selection) else selection.summary()[1]
    return f"{rules[selection.rule]} {neighbours}".rstrip()


def before_the_edit(selection: Selection, before: Front) -> str:
    """What the same rule chooses on the front from before the edit; nothing if no rule is in use."""
    front, choice = selection.front, selection.view.choice
    if selection.rule in ("none", "advice", "held"):
        return ""
    index = replace(choice, budget=choice.budget_on(front)).pick(before)
    if index is None:
        return (
            f"Before the edit, no {quality.noun(front)}{'' if before.exact else ' found'} kept this budget."
        )
    point = before.points[index]
    values = " and ".join(
        f"{unit.name} {unit.show(value)}" for unit, value in zip(measures(before), point.values, strict=True)
    )
    how = "the nearest point had" if choice.by == "point" else "the same rule gave"
    return f"Before the edit, {how} {values}" + (
        f": {way(point.strategy).rstrip('.')}." if point.path else "."
    )


def routes_compared(front: Front, routes: Iterable[NamedRoute]) -> str:
    """Which routes a report on a comparison lists step by step."""
    values = (
        f"{route.name.lower()}, with {values_in_words(front, map(route.strategy.value, front.criteria))}"
        for route in routes
    )
    listed = "; and ".join(values)
    return f"The routes below are those that this report starts on: {listed}." if listed else ""
