"""What stands beside a chance of keeping the deadline: on the page, in the report and on the command line."""

import contextlib
from dataclasses import replace
from typing import Any, NamedTuple

from engine import Front, Network, ObservedDays, StdnError, Strategy, latest_departure
from explorer import text
from explorer.session.cache import kept_with_owner
from explorer.session.choice import Choice
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings
from explorer.session.view import View
from explorer.text import observed_days, quality
from explorer.text.units import moment

_FAR_SURER = 0.05
"""A route off the front is worth a word if its chance is greater by this much."""
_SECONDS = 2.0


class Remarks(NamedTuple):
    """Plain, unescaped sentences; each is "" where it does not apply.

    Attributes:
        days, rule: the chosen route on the observed days, and how those are replayed.
        warning: that the days and the model disagree.
        surer: that a route off the front is far surer than any on it.
        independence: that the model's chances are too good for long trips.
    """

    days: str = ""
    rule: str = ""
    warning: str = ""
    surer: str = ""
    independence: str = ""


def likely_deadline(view: View) -> int:
    """The Arrive by time. Where no page has suggested one yet, one that a quick route is likely to keep."""
    for deadline in (view.choice.deadline, view.likely_deadline):
        if deadline is not None:
            return deadline
    return _quick_deadline(view.network, view.settings)


@kept_with_owner
def _quick_deadline(network: Network, settings: Settings) -> int:
    quick = replace(settings, criteria=("MET", "MET"), method="auto", epsilon=0.05, time_limit=_SECONDS)
    with contextlib.suppress(StdnError):
        if (front := quick.solve(network)).points:
            return Choice().deadline_on(front)
    return max(network.departures[-1], settings.departure + 1)


def remarks(selection: Selection) -> Remarks:
    """All that there is to say of a selection's chance of keeping its deadline."""
    front, deadline, days = selection.front, selection.deadline, chosen_days(selection)
    surer = "" if selection.rule == "advice" else _surer_route(front, selection.view.settings, deadline)
    if days is None:
        return Remarks(surer=surer, independence=quality.independence(front.network))
    sentences, warning = observed_days.sentences(days, deadline), observed_days.warning(days, deadline)
    return Remarks(sentences, observed_days.rule(days), warning, surer)


def chosen_days(selection: Selection) -> ObservedDays | None:
    """The chosen route on the observed days, if there are both."""
    return _days(selection.front, selection.chosen.strategy) if selection.chosen else None


@kept_with_owner
def _days(front: Front, strategy: Strategy) -> ObservedDays | None:
    return ObservedDays.of(strategy)


@kept_with_owner
def _surer_route(front: Front, settings: Settings, deadline: int) -> str:
    """Two costs say nothing of time, so their front may lack the routes that are sure to be on time."""
    if front.stopped == "running" or any(criterion.cost is None for criterion in front.criteria):
        return ""
    best = max(point.chance_by(deadline) for point in front.points)
    surer: Strategy | None = None
    if best + _FAR_SURER <= 1:
        with contextlib.suppress(StdnError):  # It is only a hint, so it may run out of time.
            options: dict[str, Any] = settings.trip | {
                "departures": [front.departure],
                "time_limit": _SECONDS,
            }
            surer = latest_departure(front.network, deadline, best + _FAR_SURER, **options)
    if surer is None:
        return ""
    return (
        f"A {quality.noun(front)} off this front arrives by {moment(front.network, deadline)} with a chance "
        f"of {text.percent(surer.chance_by(deadline), 3)}. The surest on it has {text.percent(best, 3)}."
    )
