"""On a small network, the answers for other criteria are sent ahead, so that a pick shows at once.

Streamlit takes several times as long to redraw the page as Plotly takes to draw the front.
"""

import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

import streamlit as st

from engine import Criterion, Front, Network, StdnError
from explorer.figures.live.choosing import first_look
from explorer.figures.selected import front_chart
from explorer.session import compiling
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings
from explorer.session.view import View
from explorer.ui import state
from explorer.ui.components import live

_MOST_ARCS = 1000
_SECONDS_EACH, _SECONDS_IN_ALL = 0.25, 1.0
"""Of the processor's time."""
_one_at_a_time = threading.Lock()
"""On a server with many users, working ahead should not crowd out what they have asked for."""

_Menus = tuple[str, str]
"""What the two menus of criteria read."""


@dataclass
class _Ahead:
    """The views that one pick leads to, the answers for them once asked for, and the fronts of those."""

    views: dict[_Menus, View] = field(default_factory=dict)
    answers: list[live.Answer] | None = None
    fronts: dict[tuple[Network, Settings], Front | None] = field(default_factory=dict)
    is_asked: bool = False


def known_front(view: View) -> Front | None:
    """The view's front, if it was solved ahead."""
    return state.kept(_Ahead).fronts.get((view.network, view.settings))


def send(selection: Selection) -> None:
    """Put this last on the page. The browser asks for the answers once it has drawn the rest."""
    view, front, ahead = selection.view, selection.front, state.kept(_Ahead)
    is_small = view.network.arc_count <= _MOST_ARCS and not view.network.by_period
    is_quick = front.exact and front.stats.seconds <= _SECONDS_IN_ALL and compiling.is_done()
    views = dict(_picks(view)) if is_small and is_quick and view.panel == "front" and not view.before else {}
    if views != ahead.views:
        known = ahead.fronts | {(view.network, view.settings): front}
        wanted = [(view.network, own.settings) for own in (view, *views.values())] if views else []
        ahead.views, ahead.answers = views, None
        ahead.fronts = {key: known[key] for key in wanted if key in known}
    ahead.is_asked = False
    _answer(ahead, state.view())


def _picks(view: View) -> Iterator[tuple[_Menus, View]]:
    """The picks of one of the paper's criteria."""
    network, settings = view.network, view.settings
    first, second = (Criterion.parse(own).label_in(network) for own in settings.criteria)
    for axis in (0, 1):
        for new in Criterion.all_for(network):
            if str(new) != settings.criteria[axis]:
                menus = (first, new.label_in(network)) if axis else (new.label_in(network), second)
                yield menus, view.with_settings(settings.with_criterion(axis, str(new)))


@st.fragment
def _answer(ahead: _Ahead, drawn: View) -> None:
    if state.view() is not drawn:  # A change by the user came in one message with the browser's question.
        st.rerun()
    if ahead.is_asked and ahead.answers is None and _one_at_a_time.acquire(blocking=False):
        try:
            ahead.answers = list(_answers(ahead))
        finally:
            _one_at_a_time.release()
    live.ahead(
        ahead.answers if ahead.views else [],
        chart="front",
        menus=("criterion-1", "criterion-2"),
        on_ask=lambda: setattr(ahead, "is_asked", True),
    )


def _answers(ahead: _Ahead) -> Iterator[live.Answer]:
    end, fronts = time.thread_time() + _SECONDS_IN_ALL, ahead.fronts
    for menus, view in ahead.views.items():
        state.view()  # Any look at the state ends this run if the user has started another.
        if time.thread_time() > end:
            return
        if (key := (view.network, view.settings)) not in fronts:
            fronts[key] = _solved_quickly(*key)
        if (front := fronts[key]) and front.points:
            selection = Selection.of(view, front)
            # After a swap, the other menu follows.
            settled = [Criterion.parse(own).label_in(view.network) for own in view.settings.criteria]
            yield live.Answer([menus, settled], front_chart(selection), first_look(selection))


def _solved_quickly(network: Network, settings: Settings) -> Front | None:
    """Only an exact front will do, since the page's badge "Exact" stays on show beside it."""
    end = time.thread_time() + _SECONDS_EACH
    try:
        front = settings.solve(network, cancel=lambda: time.thread_time() > end, threads=1)
    except StdnError:
        return None
    return front if front.exact and not front.stopped else None
