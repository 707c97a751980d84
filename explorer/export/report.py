"""HTML files that hold a decision or a comparison with its reasons, and work without the internet."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from engine import Front, NoRouteError
from explorer import text
from explorer.export import report_text, tables
from explorer.export.terms import comparison_terms, terms
from explorer.figures import scripts, theme
from explorer.figures.live import markup
from explorer.figures.live.choosing import choosing_scene
from explorer.figures.live.comparing import Compared
from explorer.figures.live.scene import Scene
from explorer.figures.live.sketches import sketches
from explorer.figures.selected import Ghost, arrivals_chart, front_chart, map_chart
from explorer.session.diff import by_road, changed_arcs, other_changes
from explorer.session.on_time import remarks
from explorer.session.selected_routes import NamedRoute, Selection
from explorer.session.view import View
from explorer.text import quality, savings
from explorer.text.directions import itinerary
from explorer.text.labels import METHODS, ROUTINGS, WAITING_MODES
from explorer.text.sites import sites_heading
from explorer.text.units import measures, moment, short_names

FORMAT_VERSION = 2
_SECONDS_FOR_BEFORE = 10.0


def report(selection: Selection) -> str:
    """The decision, any edits, the live charts, the selected routes, the front and the settings."""
    view, front, routes = selection.view, selection.front, selection.routes
    points = tables.front_table(front)
    for column, unit in zip(points.columns[1:3], measures(front), strict=True):
        points[column] = unit.column(points[column].tolist())
    for row, point in enumerate(front.points):
        if point.arcs:
            points.loc[row, "Path"] = itinerary(front.network, point.arcs)
    before, then = _before(selection)
    figures = {
        "front": front_chart(selection, [Ghost(before, "Before the edit")] if before else []),
        "map": _map(selection),
        "arrivals": arrivals_chart(selection),
    }
    budget = f"Budget on {short_names(front)[view.choice.limited]}"
    return _render(
        "report.html",
        view,
        front,
        _with_ways(choosing_scene(selection, ("weight", "budget")), front),
        figures,
        headline=report_text.headline(selection),
        way=report_text.way(selection.chosen.strategy) if selection.chosen else "",
        answer=report_text.answer(selection),
        figures=report_text.figures(selection),
        reason=report_text.reason(selection),
        quality=quality.verdict(front),
        meaning=quality.headline(front),
        warnings=quality.warnings(front),
        on_time=remarks(selection),
        town=quality.about_the_town(front.network),
        edits=_edits(view),
        then=then,
        sliders=markup.slider("weight", "Trade-off", slot="rate")
        + markup.slider("budget", budget, slot="budget"),
        deadline=moment(front.network, selection.deadline),
        comparison=tables.comparison_table(routes, selection.deadline, front.criteria) if routes else None,
        steps=_steps(routes),
        sites=[
            (f"{route.name}: {sites_heading(route.strategy).lower()}", rows)
            for route in routes
            if len(rows := tables.sites_table(route.strategy))
        ],
        stranded=selection.stranded,
        main=points.iloc[list(selection.main)].drop(columns="Kind"),
        points=points,
        chosen=selection.index,
        settings=_settings(view, front),
        terms=terms(selection),
    )


def comparison_report(view: View, compared: Compared) -> str:
    """The savings, the live board and the two routes. The view must have the free front's settings."""
    both, limited, names = compared.both, compared.standpoint.limited, savings.wording(compared.both).names
    headline, aside = compared.summary
    settings = _settings(view, both.free)
    del settings["Proven ε"]
    settings["Routing" if both.restricted.routing != both.free.routing else "Waiting"] += (
        f", against {names[0].lower()}"
    )
    return _render(
        "comparison.html",
        view,
        both.free,
        compared.scene(),
        compared.figures(),
        headline=headline,
        aside=f"{aside} {quality.independence_for(both.free)}".strip(),
        details=compared.details,
        qualities=[
            (name, quality.verdict(front), quality.meaning(front))
            for name, front in zip(names, compared.fronts, strict=True)
        ],
        warnings=quality.warnings(*compared.fronts),
        board=compared.html(),
        chosen=report_text.routes_compared(both.free, compared.routes.values()),
        steps=_steps(compared.routes.values()),
        savings=_as_text(tables.savings_table(both, limited)),
        settings=settings,
        terms=comparison_terms(),
    )


def _render(
    template: str, view: View, front: Front, scene: Scene, charts: Mapping[str, go.Figure], /, **fields: Any
) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    live = {
        "scene": scene.outline(),
        "layers": {layer.digest: layer.json for layer in scene.layers.values()},
        "figures": [scripts.chart_data(figure, name) for name, figure in charts.items()],
    }
    return environment.get_template(template).render(
        version=FORMAT_VERSION,
        library=get_plotlyjs(),
        script=scripts.source(*scripts.LIVE),
        style=scripts.source("chart.css", "board.css"),
        live=live,
        view=view,
        front=front,
        notes=quality.assumptions(front.network, without=["unused-columns"]),
        **fields,
    )


def _with_ways(scene: Scene, front: Front) -> Scene:
    """The scene with each route's way in words: the reader of a report has no server to ask for it."""
    made, points = sketches(front, theme.CHOSEN), scene.layers["points"]
    options = list(points.options)
    for index in made:
        way = report_text.way(front.points[index].strategy)
        options[index] = replace(options[index], texts={**options[index].texts, "way": way})
    return replace(scene, layers={**scene.layers, "points": replace(points, options=options)})


def _steps(routes: Iterable[NamedRoute]) -> list[tuple[NamedRoute, str, pd.DataFrame]]:
    return [(route, theme.colour(route), tables.steps_table(route.strategy)) for route in routes]


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Numbers with few decimals, and a dash where there is none."""

    def column(values: "pd.Series[float]") -> "pd.Series[str]":
        known = values.dropna()
        return pd.Series(text.column(known.tolist(), apart=False), known.index, str).reindex(
            values.index, fill_value="–"
        )

    return table.apply(column)


def _map(selection: Selection) -> go.Figure:
    """The map, with room for the names at its sides: it is narrower here than in the app."""
    figure = map_chart(selection)
    left, right = figure.layout.xaxis.range
    room = 0.04 * min(right - left, 1.25)
    return figure.update_xaxes(range=[left - room, right + room])


def _edits(view: View) -> list[tuple[str, str]]:
    if view.before is None:
        return []
    arcs = by_road(view.network, changed_arcs(view.before, view.network))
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


def _settings(view: View, front: Front) -> dict[str, str]:
    settings, network, units = view.settings, front.network, measures(front)
    waiting = WAITING_MODES[settings.waiting]
    if settings.waiting == "chosen":
        waiting += f" ({', '.join(map(network.node_label, settings.wait_nodes))})"
    if settings.waiting in ("all", "chosen"):
        prices = ", ".join(f"{text.number(price)} in {name}" for name, price in settings.wait_costs if price)
        waiting += f"; a step costs {prices or 'nothing'}"
    proven = "None" if front.epsilon is None else text.proven_percent(front.epsilon)
    limits = [note for note in (quality.narrowing(front), quality.arrival_limit(front)) if note]
    return {
        "Network": f"{view.title}: {len(network.nodes):,} nodes, {network.arc_count:,} arcs",
        "Trip": f"From {network.node_label(front.origin)} to {network.node_label(front.destination)}, "
        f"leaving at {moment(network, front.departure)}",
        "Criteria": " and ".join(unit.title.removesuffix(f", {unit.unit}") for unit in units),
        "Routing": ROUTINGS[front.routing],
        "Waiting": waiting,
        "Method": METHODS[settings.method]
        + (f", for at most {settings.time_limit:g} s" if settings.time_limit else ""),
        "Proven ε": proven + (" (exact)" if front.exact else ""),
        **({"Routes searched": " ".join(note.message for note in limits)} if limits else {}),
    }
