"""A front's routes, with their values, for a GIS."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from engine.errors import InputError
from engine.formats.files.source import File
from engine.formats.lines import write_lines
from engine.model.criteria import Criterion
from engine.results.front import Front
from engine.results.strategy import Strategy


def save_routes(
    front: Front,
    target: File,
    *,
    format: str | None = None,  # noqa: A002
    routes: Mapping[str, Strategy] | None = None,
) -> None:
    """Write a line for each route, with its values and with the notes that qualify them.

    A strategy that is no path gives a line for each of its arcs, with the probability that it is used.

    Args:
        front: its points are the routes, numbered from 1.
        target: a path or a binary file.
        format: "geojson" or "gpkg". By default the target's name decides.
        routes: name → route, to write these in place of the points.

    Raises:
        InputError: the nodes have no longitude and latitude, or the target cannot be written.
    """
    if not isinstance(front, Front):
        raise InputError(
            f"save_routes takes a Front and then a file, but got a {type(front).__name__} first."
        )
    about: dict[str, Any] = {"notes": " ".join(map(str, front.caveats))}
    if routes is None:
        routes = {f"Route {at}": point.strategy for at, point in enumerate(front.points, 1)}
        about["epsilon"] = front.epsilon
    if not routes:
        raise InputError("There is no route to save.")
    rows, paths = [], []
    for name, route in routes.items():
        network = route.network
        row = {"route": name, "departure": network.time_of_day(route.departure)} | _values(route, front)
        parts = {route.arcs: 1.0} if route.arcs else {(arc,): use for arc, use in route.arc_use().items()}
        for arcs, probability in parts.items():
            nodes = [network.arc_ends(arcs[0])[0], *(network.arc_ends(arc)[1] for arc in arcs)]
            rows.append(row | {"probability": _rounded(probability), "nodes": nodes} | about)
            paths.append(arcs)
    write_lines(front.network, pd.DataFrame(rows), paths, target, format, "routes")


def _values(route: Strategy, front: Front) -> dict[str, float]:
    """The front's criteria and the paper's. A percentile stands in for a modelled worst case."""
    network, others = route.network, Criterion.all_for(route.network)
    if network.modelled:
        others = [*(own for own in others if not own.worst_case), Criterion.parse("PCT:95")]
    return {
        own.title_in(network): _rounded(route.value(own) * own.unit_in(network)[0])
        for own in (*front.criteria, *others)
    }


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")
