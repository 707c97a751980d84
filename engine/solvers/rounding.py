"""The warning that a network's step is too long for the routes found."""

import numpy as np

from engine.model.trip import Trip
from engine.notes import Note
from engine.results.evaluation import WAIT, Decisions
from engine.solvers.archive import Route, strategy_of

_MOST_SHARE = 0.01
_NOTICEABLE_SECONDS = 5.0


def rounding_warnings(trip: Trip, routes: list[Route]) -> list[Note]:
    """A warning if making every arc take a step adds over 1%, and over 5 s, to one of the routes."""
    network = trip.network
    added, clock = network.added_steps, network.clock
    if added is None or clock is None or not added.any():
        return []
    least = _NOTICEABLE_SECONDS / clock.step_seconds
    quickest = np.append(network.distributions.mean, np.inf)
    suspects = []
    for route in routes:
        arcs = (
            np.unique(route.choices[route.choices != WAIT])
            if isinstance(route, Decisions)
            else np.array(route)
        )
        if added[arcs].sum() > least:
            suspects.append(
                (added[arcs].sum() / quickest[network.legs[arcs, trip.departure]].clip(0, 1e9).sum(), route)
            )
    if not suspects:
        return []
    strategy = strategy_of(trip, max(suspects, key=lambda suspect: suspect[0])[1])
    assert trip.given.added_steps is not None
    steps = float(sum(trip.given.added_steps[arc] * use for arc, use in strategy.arc_use().items()))
    mean = strategy.value("MET")
    share = steps / max(mean - steps, 1e-9)
    if steps <= least or share <= _MOST_SHARE:
        return []
    minutes = clock.minutes(steps)
    amount = f"{minutes:,.1f} min" if minutes >= 1 else f"{minutes * 60:.0f} s"
    message = (
        f"The step of {clock.step_seconds:g} s is too long for these routes. Every arc takes at least one "
        f"step, which adds up to {amount} to a trip of {clock.minutes(mean):,.1f} min, and quicker routes "
        "may be missing. Load the network with a shorter step."
    )
    values = {"step_seconds": clock.step_seconds, "added_seconds": minutes * 60, "share": share}
    return [Note("rounding-bias", message, "warning", values=values)]
