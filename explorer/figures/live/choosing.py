"""The scene in which one point of a front is chosen: by pointing, by a trade-off or by a budget.

It draws on the charts "front", "map" and "arrivals" of `explorer.figures.selected`, and fills the slots
"headline", "detail", "chance", "days", "rate" and "budget".
"""

from collections.abc import Collection
from typing import Literal

import numpy as np

from engine import Front
from explorer import text
from explorer.figures import marks, theme
from explorer.figures.arrivals import DEADLINE, Arrivals, bar_width, span_of
from explorer.figures.criterion_space import question_of, shown
from explorer.figures.live import markup
from explorer.figures.live.budgets import budget_stops
from explorer.figures.live.scene import Dragging, Layer, Option, Pointing, Scene
from explorer.figures.live.sketches import Look, Sketch, chosen_option, routes_layer, sketches
from explorer.figures.observed_days import day_histogram, day_span, day_ticks
from explorer.session.cache import kept_with_owner
from explorer.session.choice import Choice
from explorer.session.on_time import chosen_days
from explorer.session.selected_routes import Selection
from explorer.text import landmarks, observed_days, tradeoffs
from explorer.text.units import measures, moment

MOST_NUMBERED = 12
"""On a front of up to so many points, each has its number beside it."""
_RULES = ("weight", "budget")


def choosing_scene(selection: Selection, rules: Collection[str]) -> Scene:
    """The scene that starts on a selection. `rules` holds "weight", "budget", both or neither.

    A settled layer's value is the point's values, the second criterion's share, or the budget.
    """
    front, choice, index = selection.front, selection.view.choice, selection.index
    look = _look(selection)
    layers, on_show = {"background": _background(selection, look)}, dict[str, int | None]()
    if "weight" in rules:
        layers["weight"] = _weights(front, None if _is_whole_percent(choice.weight) else choice.weight)
        on_show["weight"] = round(100 * choice.weight) if selection.rule == "weight" else None
    if "budget" in rules:
        budget = choice.budget_on(front)
        stops = budget_stops(front.values[:, choice.limited], measures(front)[choice.limited], budget)
        layers["budget"] = _budgets(front, choice.limited, stops)
        on_show["budget"] = stops.index(budget) if selection.rule == "budget" else None
    layers["routes"] = routes_layer(front, look)
    layers["points"] = _points(front, selection.deadline, selection.main)
    is_drawn = index in sketches(front, theme.CHOSEN)
    only_with = {"points": index} | ({"budget": None} if index is None and "budget" in rules else {})
    layers["chosen"] = Layer([_chosen(selection, look, is_drawn=is_drawn)], only_with=only_with)
    layers["late"] = _late(selection.deadline)
    layers["days"] = Layer([_days(selection, look)], only_with=only_with)
    on_show |= {"points": index, "background": 0, "chosen": 0, "late": 0, "days": 0}
    return Scene(layers, on_show, keys=("budget", "points") if "budget" in rules else ("points",))


def still_scene(selection: Selection) -> Scene:
    """The chosen route on the map and in the arrivals, with nothing else to choose."""
    look = _look(selection)
    layers = {
        "background": _background(selection, look),
        "chosen": Layer([_chosen(selection, look, is_drawn=False)]),
        "late": _late(selection.deadline),
        "days": Layer([_days(selection, look)]),
    }
    return Scene(layers, dict.fromkeys(layers, 0))


def first_look(selection: Selection) -> Option:
    """The ring, the route and the words that `choosing_scene` starts on. These take no sketches to make."""
    front, chosen = selection.front, selection.chosen
    texts = dict(zip(("headline", "detail"), selection.summary(), strict=True))
    if chosen is None or selection.index is None:
        return Option(texts=texts)
    ring = marks.ring(shown(front, front.values[selection.index])[0].tolist(), theme.CHOSEN)
    return Option({"front": [ring], "map": Sketch.of(chosen.strategy, theme.CHOSEN).route}, texts)


def front_span(front: Front) -> tuple[int, int]:
    """The first and the last arrival that any of a front's routes shows."""
    return span_of(sketch.arrivals for sketch in sketches(front, theme.CHOSEN).values())


def _look(selection: Selection) -> Look:
    return Look("map", theme.CHOSEN, bar_width(selection.front.network, front_span(selection.front)))


def _chosen(selection: Selection, look: Look, *, is_drawn: bool) -> Option:
    """What only the chosen route has. Off the front, that includes its ring and its words."""
    if selection.chosen is None:
        return Option()
    front, strategy = selection.front, selection.chosen.strategy
    drawn = chosen_option(strategy, look, is_drawn=is_drawn).marks
    texts = {"chance": text.percent(strategy.chance_by(selection.deadline), 3)}
    if selection.index is None:
        place = shown(front, [strategy.value(criterion) for criterion in front.criteria])[0].tolist()
        drawn = {**drawn, "front": [marks.ring(place, theme.CHOSEN)]}
        texts |= dict(zip(("headline", "detail"), selection.summary(), strict=True))
    return Option(drawn, texts)


def front_rows(selection: Selection) -> str:
    """The front as a table whose rows choose their points."""
    listed = (
        {*selection.main, *([] if selection.index is None else [selection.index])} if selection.main else None
    )
    return markup.rows("points", _columns(selection.front, selection.deadline), listed)


@kept_with_owner
def _columns(front: Front, deadline: int) -> dict[str, markup.SortableColumn]:
    indices, made = range(len(front.points)), sketches(front, theme.CHOSEN)
    columns = {"No.": markup.SortableColumn([f"{index + 1:,}" for index in indices], indices)}
    for unit, values in zip(measures(front), shown(front, front.values).T.tolist(), strict=True):
        title = unit.title if unit.title not in columns else f"{unit.title} (again)"
        columns[title] = markup.SortableColumn(unit.column(values), values)
    chances = [front.points[index].chance_by(deadline) if index in made else -1 for index in indices]
    in_words = [text.chance(chance) if chance >= 0 else "" for chance in chances]
    columns[f"Arrives by {moment(front.network, deadline)}"] = markup.SortableColumn(in_words, chances)
    columns["Kind"] = markup.SortableColumn([point.kind for point in front.points])
    columns["Route"] = markup.SortableColumn([_ways(front).get(index, "") for index in indices])
    return columns


@kept_with_owner
def _ways(front: Front) -> dict[int, str]:
    uses = {index: sketch.use for index, sketch in sketches(front, theme.CHOSEN).items()}
    return landmarks.ways(front.network, front.origin, uses)


def _is_whole_percent(share: float) -> bool:
    return round(100 * share) / 100 == share


def _background(selection: Selection, look: Look) -> Layer:
    """The pins' arrivals, and the words for as long as nothing is chosen."""
    colours = [theme.colour(route) for route in selection.pinned]
    arrivals = [
        Arrivals.of(route.strategy).histogram(colour, look.bar_width, 0.1)
        for route, colour in zip(selection.pinned, colours, strict=True)
    ]
    headline, detail = selection.summary() if selection.chosen is None else ("", "")
    return Layer([Option({"arrivals": arrivals}, {"headline": headline, "detail": detail, "chance": "–"})])


def _days(selection: Selection, look: Look) -> Option:
    """The chosen route's observed days, if it has any."""
    days = chosen_days(selection)
    if not (days and days.dates):
        return Option()
    model = front_span(selection.front)
    drawn = [day_histogram(days, look.bar_width), *day_ticks(days, max(model[1], day_span(days)[1]), 8)]
    return Option({"arrivals": drawn}, {"days": observed_days.count(days, selection.deadline)})


def _late(deadline: int) -> Layer:
    """A line after the deadline, and a veil over the arrivals beyond it."""
    at = deadline + 0.5
    line = marks.rule("x", at) | {"line": DEADLINE}
    return Layer([Option({"arrivals": [marks.shade("x", at, theme.PAPER, 0.55), line]})])


@kept_with_owner
def _points(front: Front, deadline: int, main: tuple[int, ...]) -> Layer:
    """An option for each point. If some are the `main` ones, the keys and the pointer prefer those."""
    made, places, options = sketches(front, theme.CHOSEN), shown(front, front.values).tolist(), []
    for index, (point, place) in enumerate(zip(front.points, places, strict=True)):
        ring = marks.ring(place, theme.CHOSEN, hovertext=point_tooltip(front, index))
        if (index not in main) if main else len(places) > MOST_NUMBERED:
            font = {"size": 13, "color": theme.CHOSEN, "shadow": theme.HALO}
            ring |= {
                "mode": "markers+text",
                "text": [f"<b>{index + 1}</b>"],
                "textposition": "bottom left",
                "textfont": font,
            }
        texts = {
            "headline": tradeoffs.point_in_words(front, index),
            "detail": tradeoffs.against_neighbours(front, index),
        }
        if index in made:
            texts["chance"] = text.percent(front.points[index].chance_by(deadline), 3)
            texts["detail"] = texts["detail"] or f"It goes {_ways(front)[index]}."
        if front.network.people:
            texts["detail"] = tradeoffs.against_quickest(front, point.values) or texts["detail"]
        options.append(Option({"front": [ring]}, texts, {"routes": index}, point.values))
    minor = [index for index in range(len(places)) if index not in (main or made)]
    pointing = Pointing("front", places, minor, question_of(front))
    return Layer(options, Option(picks={"routes": None}), pointing, clears=_RULES, steps=main)


def point_tooltip(front: Front, index: int, name: str = "No.") -> str:
    """A point's number, kind and values, escaped for Plotly."""
    point = front.points[index]
    values = (
        f"{unit.label}: {unit.show(value, 6)}"
        for unit, value in zip(measures(front), point.values, strict=True)
    )
    return "<br>".join(map(text.plotly, (f"{name} {index + 1:,}, {point.kind}", *values)))


@kept_with_owner
def _weights(front: Front, also: float | None) -> Layer:
    """An option for each whole percent. The share `also` takes the place of the nearest one."""
    shares = [percent / 100 for percent in range(101)]
    if also is not None:
        shares[round(100 * also)] = also
    options = []
    for share in shares:
        choice = Choice("weight", share)
        index = choice.pick(front) or 0
        # The line of equal weighted sums, from well before the front to well beyond it.
        along = 3 * np.ptp(front.values, axis=0) * (share, share - 1)
        x, y = shown(front, [front.values[index] - along, front.values[index] + along]).T.tolist()
        line = {"mode": "lines", "x": x, "y": y, "line": {"color": theme.CHOSEN, "width": 2}}
        rate = tradeoffs.rate_in_words(front, choice.weights_on(front))
        options.append(Option({"front": [line]}, {"rate": rate}, {"points": index}, share))
    return Layer(options, clears=("budget",))


@kept_with_owner
def _budgets(front: Front, limited: int, stops: list[float]) -> Layer:
    unit, axis = measures(front)[limited], _axis(limited)
    headline, detail = tradeoffs.over_budget(front, limited)
    middle, options = (front.values[0, limited] + front.values[-1, limited]) / 2, []
    for most in stops:
        at, words = most * unit.scale, f"at most {unit.exactly(most)}"
        index = Choice("budget", limited=limited, budget=most).pick(front)
        drawn = [marks.shade(axis, at, theme.MUTED, 0.12), marks.rule(axis, at)]
        drawn += marks.grip(axis, at, text.plotly(words), past_middle=most > middle)
        texts = {"budget": words} | ({"headline": headline, "detail": detail} if index is None else {})
        options.append(Option({"front": drawn}, texts, {"points": index}, most))
    return Layer(
        options, dragging=Dragging("front", axis, [most * unit.scale for most in stops]), clears=("weight",)
    )


def _axis(limited: int) -> Literal["x", "y"]:
    return "y" if limited else "x"
