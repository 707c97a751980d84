"""Sample views for tests."""

from dataclasses import replace

from engine import Note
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
