"""One HTML file that holds a decision and its reasons, and opens without the internet."""

from pathlib import Path

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from explorer import choosing, text, wording
from explorer.figures.arrivals import arrival_chart
from explorer.figures.choice import front_chart, map_chart
from explorer.handover import sheets
from explorer.selection import Selection
from explorer.settings import METHODS, ROUTINGS, WAITING_MODES
from explorer.units import measures, moment

FORMAT_VERSION = 1


def report(selection: Selection) -> str:
    """The settings, the charts, the selected routes step by step, the proven ε and the whole front."""
    front, routes = selection.front, selection.routes
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    points = sheets.front_table(front)
    for column in points.columns[1:3]:
        points[column] = [text.number(value, 6) for value in points[column]]
    template: jinja2.Template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    return template.render(
        version=FORMAT_VERSION,
        front=front,
        quality=wording.quality(front),
        meaning=wording.meaning(front),
        summary=selection.summary(),
        settings=_settings(selection),
        library=get_plotlyjs(),
        front_chart=_chart(front_chart(selection), "front", 440),
        map_chart=_chart(map_chart(selection), "map", 440),
        arrival_chart=_chart(arrival_chart(routes, selection.deadline), "arrivals", 280) if routes else "",
        comparison=sheets.comparison_table(routes, selection.deadline) if routes else None,
        steps=[(route, sheets.steps_table(route.strategy)) for route in routes],
        points=points,
        terms=wording.GLOSSARY,
    )


def _chart(figure: go.Figure, name: str, height: int) -> str:
    options = {"full_html": False, "include_plotlyjs": False, "config": {"displayModeBar": False}}
    return str(figure.to_html(div_id=name, default_height=f"{height}px", **options))


def _settings(selection: Selection) -> dict[str, str]:
    front, settings, choice = selection.front, selection.view.settings, selection.view.choice
    network, units = front.network, measures(front)
    waiting = WAITING_MODES[settings.waiting]
    if settings.waiting == "chosen":
        waiting += f" ({', '.join(settings.wait_nodes)})"
    if settings.waiting in ("all", "chosen"):
        prices = ", ".join(f"{text.number(price)} in {name}" for name, price in settings.wait_costs)
        waiting += f"; a step costs {prices or 'nothing'}"
    limit = units[choice.limited]
    rules = {
        "knee": "The knee of the front",
        "weight": f"A trade-off that gives {choice.weight:.0%} of the weight to {units[1].name}",
        "budget": f"A budget: {limit.name} at most {limit.show(choosing.budget(front, choice), 6)}",
        "point": "Picked from the front",
        "none": "None",
    }
    return {
        "Network": f"{network.name or 'Unnamed'}: {len(network.nodes):,} nodes, {network.arc_count:,} arcs",
        "Trip": f"From {front.origin} to {front.destination}, leaving at {moment(network, front.departure)}",
        "Criteria": f"{units[0].criterion.label} and {units[1].criterion.label}",
        "Routing": ROUTINGS[front.routing],
        "Waiting": waiting,
        "Method": METHODS[settings.method]
        + (f", for at most {settings.time_limit:g} s" if settings.time_limit else ""),
        "Proven ε": "None" if front.epsilon is None else text.bound(front.epsilon) + " (exact)" * front.exact,
        "Choice": rules[choice.by],
    }
