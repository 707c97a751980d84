"""What `stdn solve` prints of a front and of the route that it has chosen."""

from collections.abc import Sequence

from engine import Front, Network
from explorer import text
from explorer.session.on_time import remarks
from explorer.session.selected_routes import Selection
from explorer.text import landmarks, quality, tradeoffs
from explorer.text.directions import itinerary, rules_in_words
from explorer.text.turns import distance, has_turns, turns
from explorer.text.units import measures, moment


def listing(front: Front) -> str:
    """The trip, what is proven, and a table of the points."""
    table = front.to_frame()
    first, second, kind, path = table.columns
    if has_turns(front.network):  # All the streets of a route would fill several lines.
        uses = {row: point.strategy.arc_use() for row, point in enumerate(front.points)}
        table[path] = list(landmarks.ways(front.network, front.origin, uses).values())
    columns = [
        _right(["No.", *(str(row + 1) for row in table.index)]),
        *(
            _right([name, *unit.column(table[name].tolist(), 6, apart=True)])
            for name, unit in zip((first, second), measures(front), strict=True)
        ),
        _left([kind, *table[kind]]),
        [path, *table[path]],
    ]
    origin, destination = map(front.network.node_label, (front.origin, front.destination))
    trip = f"From {origin} to {destination}, leaving at {moment(front.network, front.departure)}."
    rows = map("  ".join, zip(*columns, strict=True))
    return "\n".join([trip, f"{quality.verdict(front)}. {quality.meaning(front)}", "", *rows])


def choice_in_words(selection: Selection) -> str:
    """The chosen route's values, its way, and what it gains and gives up; or why there is none."""
    headline, sentence = selection.summary()
    if selection.chosen is None:
        return f"{headline} {sentence}"
    front, strategy = selection.front, selection.chosen.strategy
    if front.network.people:
        sentence = tradeoffs.against_quickest(front, list(map(strategy.value, front.criteria))) or sentence
    way = _way(strategy.network, strategy.arcs) if strategy.arcs else []
    return "\n".join(
        [headline, *(f"  {line}" for line in [*way, *rules_in_words(strategy).values()]), sentence]
    )


def _way(network: Network, arcs: Sequence[int]) -> list[str]:
    if not has_turns(network):
        return [itinerary(network, arcs)]
    return [f"{turn.words}, for {distance(turn.metres)}" for turn in turns(network, arcs)]


def on_time_in_words(selection: Selection) -> str:
    """The chosen route's chance of keeping the deadline, and what there is to say of it."""
    said, deadline, chosen = remarks(selection), selection.deadline, selection.routes[0]
    chance = text.percent(chosen.strategy.chance_by(deadline), 3)
    lines = [
        f"{chosen.name} arrives by {moment(selection.front.network, deadline)} with a chance of {chance}.",
        said.independence,
        said.days,
        said.rule,
        said.warning and f"Warning: {said.warning}",
        said.surer and f"{said.surer} The criterion LATE:{deadline} shows it.",
    ]
    return "\n".join(filter(None, lines))


def _right(cells: list[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]


def _left(cells: list[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.ljust(width) for cell in cells]
