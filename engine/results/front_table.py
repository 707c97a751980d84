"""A front as a table, in the units that people use."""

import itertools
import math
from typing import TYPE_CHECKING, cast

import pandas as pd

from engine.model.notebook import display_html, trip_in_words

if TYPE_CHECKING:
    from engine.results.front import Front, Point

_MOST_ROWS = 12
_MOST_NODES = 8


def front_frame(front: "Front") -> pd.DataFrame:
    """A row for each point, with its two values, its kind and its path."""
    first, second = (criterion.title_in(front.network) for criterion in front.criteria)
    scales = [criterion.unit_in(front.network)[0] for criterion in front.criteria]
    table = pd.DataFrame(
        front.values * scales, columns=[first, second if second != first else f"{second} (again)"]
    )
    table["Kind"] = [point.kind for point in front.points]
    table["Path"] = [" → ".join(_names(front, point)) or "depends on the time" for point in front.points]
    notes = [note.message for note in front.caveats]
    table.attrs = {"epsilon": front.epsilon, "slowdown": slowdown_of(front), "notes": notes}
    return table


def _names(front: "Front", point: "Point") -> list[str]:
    """The nodes of a point's path; in a street network, its two ends with the streets between them."""
    network = front.network
    nodes = list(map(network.node_label, point.path or ()))
    if not (point.arcs and network.arc_names and network.places.by_streets):
        return nodes
    streets = filter(None, (network.arc_names[arc] for arc in point.arcs))
    return [name for name, _ in itertools.groupby([nodes[0], *streets, nodes[-1]])]


def front_html(front: "Front") -> str:
    """The first and last rows of the front's table, under what is proven of it and its warnings."""
    table = front_frame(front)
    for row, point in enumerate(front.points):
        if len(nodes := _names(front, point)) > _MOST_NODES:
            table.loc[row, "Path"] = " → ".join([*nodes[:3], "…", *nodes[-3:]])
    routing = "a priori" if front.routing == "a-priori" else "time-adaptive"
    if front.waiting:
        routing += " with waiting"
    count = "1 point" if len(table) == 1 else f"{len(table):,} points"
    trip = trip_in_words(front.network, front.origin, front.destination, front.departure)
    html = table.to_html(max_rows=_MOST_ROWS, border=0)
    return display_html(f"{count}, {proven(front)}.", f"{trip}, {routing}.", html, front.warnings)


def proven(front: "Front") -> str:
    """What is proven of a front: "exact", "ε = 0.823%" or "nothing proven". ε is rounded up."""
    if front.epsilon is None:
        return "nothing proven"
    slowdown = slowdown_of(front)
    scope = f" for routes of at most {slowdown:g} times the least expected time" if slowdown else ""
    if front.exact:
        return f"exact{scope}"
    unit = 10.0 ** (math.floor(math.log10(100 * front.epsilon)) - 2)
    return f"ε = {math.ceil(100 * front.epsilon / unit - 1e-9) * unit:.3g}%{scope}"


def slowdown_of(front: "Front") -> float | None:
    """How many times the least expected time a route may take, if the question was narrowed."""
    notes = (note for note in front.notes if note.kind == "narrowed")
    return next((cast("float", note.values["slowdown"]) for note in notes), None)
