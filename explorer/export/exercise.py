"""An exercise sheet on a small network, and its solution: two HTML files that print on A4."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

import engine
from engine import Criterion, Front, Network, NoRouteError, Strategy
from explorer import text
from explorer.figures import scripts, theme
from explorer.figures.criterion_space import criterion_space
from explorer.figures.hypergraph import HypergraphLayout
from explorer.figures.live.recursion import at_the_destination, conclusion, rule, sums
from explorer.session.solve_settings import Settings
from explorer.session.view import View
from explorer.session.worked import Worked, work, workable_criteria
from explorer.text import recursion as words
from explorer.text.glossary import KINDS

_NODE = 30
"""The size of a node on paper, in pixels."""
_MOST_PATHS = 12
"""So many can be listed by hand. Of more, the solution lists the efficient ones."""


def exercise_sheet(view: View) -> str:
    """The timetable, the blank hypergraph and the tasks. It holds no part of the solution."""
    network, settings = view.network, view.settings
    criteria = workable_criteria(settings)
    costs = [work(network, settings, each) for each in criteria if each.cost and not each.worst_case]
    worked = work(network, settings, criteria[0])
    penalties = [
        (end[1], [words.amount(own.states[end].value) for own in costs])
        for end in worked.ends
        if any(own.states[end].value for own in costs)
    ]
    return _render(
        view,
        {"hypergraph": HypergraphLayout(worked, _NODE).figure()},
        solution=False,
        costs=[own.criterion.cost for own in costs],
        timetable=_timetable(worked, costs),
        penalties=penalties,
        left_out=words.CIRCLES if worked.loopless else "",
        start=words.state_name(network, worked.start),
    )


def exercise_solution(view: View) -> str:
    """Every sum of both recursions, the paths with their values, and the front."""
    network, settings = view.network, view.settings
    recursions = [work(network, settings, criterion) for criterion in workable_criteria(settings)[:2]]
    figures = {f"recursion-{index}": _solved_hypergraph(worked) for index, worked in enumerate(recursions)}
    fixed = replace(
        settings, criteria=_pair(settings), routing="a-priori", waiting="off", method="auto", epsilon=0
    )
    try:
        front = fixed.solve(network)
    except NoRouteError:
        paths, gain = [], "No path is sure to arrive without waiting."
    else:
        figures["front"] = criterion_space(front).update_layout(dragmode=False)
        paths, gain = _paths(front), _gain(front, recursions[0])
    return _render(
        view, figures, solution=True, recursions=list(map(_working, recursions)), paths=paths, gain=gain
    )


def _pair(settings: Settings) -> tuple[str, str]:
    """The criteria for the paths: two expected values, or else the expected and the worst case of one."""
    criteria = workable_criteria(settings)
    return str(criteria[0]), str(criteria[len(criteria) // 2])


def _timetable(worked: Worked, costs: list[Worked]) -> list[list[str]]:
    """A row for each hyperarc, by arc and time."""
    network, rows = worked.network, dict[tuple[str, int | None], list[list[str]]]()
    for (node, time), own in reversed(worked.states.items()):
        for index, move in enumerate(own.moves):
            tail, head = network.node_label(node), network.node_label(move.head)
            chances = {then: f" ({words.chance(p)})" * (p < 1) for then, p in move.arrivals.items()}
            rows.setdefault((node, move.arc), []).append(
                [
                    f"wait at {tail}" if move.arc is None else f"{tail} → {head}",
                    str(time),
                    " or ".join(f"{then}{chance}" for then, chance in chances.items()),
                    *(words.amount(each.states[node, time].moves[index].cost) for each in costs),
                ]
            )
    return [row for own in rows.values() for row in own]


def _solved_hypergraph(worked: Worked) -> go.Figure:
    graph, states = HypergraphLayout(worked, _NODE), worked.states
    figure = graph.figure(
        {(state, move.arc) for state in worked.best_strategy() if (move := states[state].best)}
    )
    font = {"size": 15, "color": theme.ROUTING["a-priori"], "shadow": theme.HALO}
    for state, (x, y) in graph.places.items():
        value = f"<b>{text.number(states[state].value)}</b>"
        figure.add_annotation(
            x=x, y=y, yshift=graph.side(state) * (graph.size / 2 + 10), text=value, font=font, showarrow=False
        )
    return figure


def _working(worked: Worked) -> dict[str, Any]:
    return {
        "goal": words.goal(worked.criterion),
        "rule": f"{rule(worked)} {at_the_destination(worked)}",
        "states": [(words.state_name(worked.network, state), sums(worked, state)) for state in worked.inner],
        "conclusion": conclusion(worked),
    }


def _paths(front: Front) -> list[list[str]]:
    """A row for each path: its nodes, its two values with their sums, and its kind."""
    network = front.network
    trip: dict[str, Any] = {"origin": front.origin, "destination": front.destination}
    paths = engine.best_paths(network, _MOST_PATHS + 1, front.criteria[0], departure=front.departure, **trip)
    if len(paths) > _MOST_PATHS:
        paths = [point.strategy for point in front.points]

    def kind(path: Strategy) -> str:
        values = [words.amount(path.value(criterion)) for criterion in front.criteria]
        kinds = (point.kind for point in front.points if list(map(words.amount, point.values)) == values)
        return KINDS.get(next(kinds, ""), "Dominated")

    return [
        [
            "–".join(map(network.node_label, path.path or ())),
            *(_path_sum(network, path, criterion) for criterion in front.criteria),
            kind(path),
        ]
        for path in paths
    ]


def _path_sum(network: Network, path: Strategy, criterion: Criterion) -> str:
    """An expected value as its sum: each cost that the path can meet, by the chance of meeting it."""
    value, arrivals = words.amount(path.value(criterion)), path.arrivals().items()
    if criterion.worst_case:
        return value
    if criterion.cost is None:
        terms = [(chance, float(time - path.departure)) for time, chance in arrivals]
    else:
        cost, end = network.cost_index(criterion.cost), network.node_index(path.destination)
        legs = sorted(path.decisions(), key=lambda leg: (path.path or ()).index(leg.node))
        terms = [(leg.probability, float(network.costs[cost, leg.arc, leg.time])) for leg in legs]
        fines = ((chance, float(network.penalties[cost, end, time])) for time, chance in arrivals)
        terms += [(chance, fine) for chance, fine in fines if fine]
    return f"{words.weighted_sum(terms)} =\u00a0{value}"


def _gain(front: Front, worked: Worked) -> str:
    fixed, free = front.points[0].values[0], worked.states[worked.start].value
    best = f"The best path has {words.amount(fixed)}, and the best strategy {words.amount(free)}."
    if free >= fixed * (1 - engine.TOLERANCE):
        return f"{best} So here the clock is of no use."
    return f"{best} So the strategy saves {words.amount(fixed - free)}, or {text.percent(1 - free / fixed)}."


def _render(view: View, figures: dict[str, go.Figure], **fields: Any) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    network, settings, spec = view.network, view.settings, view.source.spec
    return environment.get_template("exercise.html").render(
        title=view.title + (f", seed {spec.seed}" if spec else ""),
        origin=network.node_label(settings.origin),
        destination=network.node_label(settings.destination),
        departure=settings.departure,
        goals=[words.goal(criterion) for criterion in workable_criteria(settings)[:2]],
        pair=[words.goal(Criterion.parse(criterion)) for criterion in _pair(settings)],
        may_wait=settings.waiting != "off",
        library=get_plotlyjs(),
        script=scripts.source(*scripts.CHART, "board.js"),
        style=scripts.source("chart.css"),
        figures=[
            scripts.chart_data(figure, name, 380 if fields["solution"] else 480)
            for name, figure in figures.items()
        ],
        **fields,
    )
