"""One HTML file that holds a decision and its reasons, and opens without the internet."""

from dataclasses import replace
from pathlib import Path

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from engine import Front, NoRouteError
from explorer import text
from explorer.export import report_text, tables
from explorer.export.terms import terms
from explorer.figures import theme
from explorer.figures.arrivals import arrival_chart
from explorer.figures.selected import front_chart, map_chart
from explorer.session.diff import changed_arcs, other_changes
from explorer.session.selected_routes import Selection
from explorer.session.view import View
from explorer.text import quality
from explorer.text.directions import itinerary
from explorer.text.labels import METHODS, ROUTINGS, WAITING_MODES
from explorer.text.units import measures, moment

FORMAT_VERSION = 1
_SECONDS_FOR_BEFORE = 10.0


def report(selection: Selection) -> str:
    """The decision, any edits, the charts, the selected routes step by step, the front and the settings."""
    view, front, routes = selection.view, selection.front, selection.routes
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    points = tables.front_table(front)
    for column in points.columns[1:3]:
        points[column] = text.column(points[column].tolist())
    for row, point in enumerate(front.points):
        if point.arcs:
            points.loc[row, "Path"] = itinerary(front.network, point.arcs)
    before, then = _before(selection)
    template: jinja2.Template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    return template.render(
        version=FORMAT_VERSION,
        library=get_plotlyjs(),
        view=view,
        front=front,
        headline=report_text.headline(selection),
        way=report_text.way(selection.chosen.strategy) if selection.chosen else "",
        figures=report_text.figures(selection),
        reason=report_text.reason(selection),
        quality=quality.verdict(front),
        meaning=quality.meaning(front),
        warnings=quality.warnings(front),
        edits=_edits(view),
        then=then,
        front_chart=_chart(front_chart(selection, before), "front", 420),
        map_chart=_chart(_map(selection), "map", 420),
        arrival_chart=_chart(arrival_chart(routes, selection.deadline), "arrivals", 280) if routes else "",
        comparison=tables.comparison_table(routes, selection.deadline) if routes else None,
        steps=[(route, tables.steps_table(route.strategy)) for route in routes],
        colour=theme.colour,
        stranded=selection.stranded,
        points=points,
        chosen=selection.index,
        settings=_settings(selection),
        notes=quality.assumptions(front.network, without=["unused-columns"]),
        terms=terms(selection),
    )


def _chart(figure: go.Figure, name: str, height: int) -> str:
    options = {"full_html": False, "include_plotlyjs": False, "config": {"displayModeBar": False}}
    return str(figure.to_html(div_id=name, default_height=f"{height}px", **options))


def _map(selection: Selection) -> go.Figure:
    """The map, with room for the names at its sides: it is narrower here than in the app."""
    figure = map_chart(selection)
    left, right = figure.layout.xaxis.range
    return figure.update_xaxes(range=[left - 0.05, right + 0.05])


def _edits(view: View) -> list[tuple[str, str]]:
    if view.before is None:
        return []
    arcs = [(change.label, change.words) for change in changed_arcs(view.before, view.network)]
    return [*arcs, *other_changes(view.before, view.network)]


def _before(selection: Selection) -> tuple[Front | None, str]:
    """The front from before any edit, and a sentence on it or on why there is none."""
    network, settings = selection.view.before, selection.view.settings
    if network is None:
        return None, ""
    if not selection.view.settings_fit_before:
        return None, "The network from before the edit lacks a node, cost or time of this trip."
    seconds = min(settings.time_limit or _SECONDS_FOR_BEFORE, _SECONDS_FOR_BEFORE)
    try:
        front = replace(settings, time_limit=seconds).solve(network)
    except NoRouteError:
        return None, "Before the edit, this trip had no route."
    if not front.points:
        return None, f"No route from before the edit was found in {seconds:g} s."
    doubt = "" if front.exact else f" The front from before the edit: {quality.verdict(front)}."
    return front, report_text.before_the_edit(selection, front) + doubt


def _settings(selection: Selection) -> dict[str, str]:
    front, settings = selection.front, selection.view.settings
    network, units = front.network, measures(front)
    waiting = WAITING_MODES[settings.waiting]
    if settings.waiting == "chosen":
        waiting += f" ({', '.join(settings.wait_nodes)})"
    if settings.waiting in ("all", "chosen"):
        prices = ", ".join(f"{text.number(price)} in {name}" for name, price in settings.wait_costs)
        waiting += f"; a step costs {prices or 'nothing'}"
    return {
        "Network": f"{selection.view.title}: {len(network.nodes):,} nodes, {network.arc_count:,} arcs",
        "Trip": f"From {front.origin} to {front.destination}, leaving at {moment(network, front.departure)}",
        "Criteria": f"{units[0].criterion.label} and {units[1].criterion.label}",
        "Routing": ROUTINGS[front.routing],
        "Waiting": waiting,
        "Method": METHODS[settings.method]
        + (f", for at most {settings.time_limit:g} s" if settings.time_limit else ""),
        "Proven ε": "None"
        if front.epsilon is None
        else text.proven_percent(front.epsilon) + " (exact)" * front.exact,
    }
