"""Sample views for tests."""

from dataclasses import replace

import numpy as np

import engine
from engine import Note
from engine.model.records import Records
from explorer.session.departures import sweep
from explorer.session.sample_views import sample_view
from explorer.session.view import NetworkSource, View

WARNING = "The step is <b>coarse</b>: use a *shorter* one."


def solved(key, **changes):
    """A sample's view under changed settings, and its front."""
    view = sample_view(key)
    view = view.with_settings(replace(view.settings, **changes))
    return view, view.settings.solve(view.network)


def swept(view, span):
    """The fronts over a span of departures."""
    return sweep(view.network, view.settings, span, lambda _: None, lambda: False)


def warned_view():
    """The running example, with a warning and a mere note on its network."""
    view = sample_view("running-example")
    notes = (Note("unit", "Times are read as minutes."), Note("coarse-step", WARNING, "warning"))
    return View.of(
        replace(view.network, notes=notes), NetworkSource("upload", "a.csv"), view.settings.criteria
    )


def jammed_view(*, together=True):
    """Two arcs that each take 10 min, and 20 on one day in ten. The last day lacks a record."""
    builder, days = engine.NetworkBuilder(), np.arange(100)
    for tail, head in ("ab", "bc"):
        builder.leg(tail, head, range(60), {10: 9, 20: 1})
    jams = np.concatenate([days % 10 == 0, days % 10 == 0 if together else days < 10, [False]])
    records = Records(
        (("a", "b", ""), ("b", "c", "")),
        [0] * 100 + [1] * 101,
        20_000 + np.append(days, np.arange(101)),
        np.full(201, 8 * 3600),
        600 + 600 * jams,
    )
    network = builder.build(origin="a", destination="c", clock=engine.Clock(60, 8 * 3600), records=records)
    return View.of(network, NetworkSource("upload", "trips.csv"))
