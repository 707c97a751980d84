"""Turning a solver's archive into a Front."""

import dataclasses
from functools import partial
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.model.trip import Trip
from engine.notes import Note
from engine.results.evaluation import WAIT, Decisions
from engine.results.front import Front, Point
from engine.results.pareto import classify, shortfalls
from engine.results.strategy import as_path
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.cut_routes import horizon_notes
from engine.solvers.reliability.chances import deadline_notes, without_crowding
from engine.solvers.request import Request
from engine.solvers.room import room_notes
from engine.solvers.rounding import rounding_warnings
from engine.solvers.run import Reason, Run


def assemble(
    request: Request, archive: Archive, run: Run, stopped: Reason | Literal["running"] | None
) -> Front:
    """A snapshot of the archive, which the solver may go on changing."""
    archive = without_crowding(archive, request.criteria)
    trip, network, floor = request.trip, request.trip.given, archive.lower_bound()
    if stopped and floor is not None and shortfalls(archive.values, floor).max() >= 1:
        floor = None  # ε = 100% proves nothing
    rows = zip(archive.values.tolist(), classify(archive.values), archive.routes, strict=True)
    warnings = [] if stopped == "running" else rounding_warnings(trip, archive.routes)
    notes = (*run.notes, *deadline_notes(trip, request.criteria, archive), *warnings)
    searched = archive.values.copy() if stopped in (None, "stalled") else np.zeros((0, 2))
    return Front(
        network=network,
        criteria=request.criteria,
        origin=network.nodes[trip.origin],
        destination=network.nodes[trip.destination],
        departure=trip.departure,
        routing=request.routing,
        waiting=trip.waiting,
        method=request.method,
        points=tuple(
            Point(
                (first, second),
                kind,
                network,
                _arcs(trip, route),
                partial(strategy_of, trip, route),
                request.criteria,
            )
            for (first, second), kind, route in rows
        ),
        lower_bound=None if floor is None else tuple((first, second) for first, second in floor.tolist()),
        stopped=stopped,
        stats=dataclasses.replace(run.stats, seconds=run.seconds, triangles=list(run.stats.triangles)),
        steps=tuple(dataclasses.replace(step, arcs=_arcs(trip, step.arcs) or ()) for step in run.steps),
        _make_notes=partial(_with_horizon_notes, notes, request, searched),
    )


def _with_horizon_notes(notes: tuple[Note, ...], request: Request, values: Floats) -> tuple[Note, ...]:
    """On a small grid this check takes as long as the search, so it waits until the notes are read."""
    trip, criteria = request.trip, request.criteria
    capped = room_notes(trip, criteria, adaptive=request.routing == "adaptive")
    return *notes, *capped, *horizon_notes(trip, criteria, values)


def _arcs(trip: Trip, route: Route) -> tuple[int, ...] | None:
    if not isinstance(route, Decisions):
        return tuple(trip.roads(route).tolist())
    return as_path(trip, np.flatnonzero(np.bincount(route.choices[route.choices != WAIT])).tolist())
