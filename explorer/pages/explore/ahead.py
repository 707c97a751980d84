"""On a small network, the answers for other criteria are sent ahead, so that a pick shows at once.

Streamlit takes several times as long to redraw the page as Plotly takes to draw the front.
"""

import functools
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from engine import Criterion, Front, Network, StdnError
from explorer.figures.live.choosing import first_look
from explorer.figures.selected import front_chart
from explorer.session import compiling
from explorer.session.selected_routes import Selection
from explorer.session.solve_settings import Settings
from explorer.session.user_session import Session
from explorer.session.view import View
from explorer.ui import state
from explorer.ui.components import live
from explorer.ui.components.registry import Fetchable

_MOST_ARCS = 1000
_SECONDS_EACH, _SECONDS_IN_ALL = 0.25, 1.0
"""Of the processor's time."""
_one_at_a_time = threading.Lock()
"""On a server with many users, working ahead should not crowd out what they have asked for."""

_Picks = dict[tuple[str, str], View]
"""What the two menus of criteria read just after a pick → the view that it leads to."""
_Fronts = dict[tuple[Network, Settings], Front | None]


@dataclass
class _Ahead:
    picks: _Picks = field(default_factory=dict)
    fronts: _Fronts = field(default_factory=dict)
    answers: Fetchable | None = None


def known_front(view: View) -> Front | None:
    """The view's front, if it was solved ahead."""
    return state.kept(_Ahead).fronts.get((view.network, view.settings))


def send(selection: Selection) -> None:
    """Put this last on the page. Nothing is solved until the browser has drawn the rest, and asks."""
    view, front, ahead = selection.view, selection.front, state.kept(_Ahead)
    is_small = view.network.arc_count <= _MOST_ARCS and not view.network.by_period
    is_quick = front.exact and front.stats.seconds <= _SECONDS_IN_ALL and compiling.is_done()
    is_alone_in_chart = state.view().panel == "front" and not view.before
    picks = dict(_picks(view)) if is_small and is_quick and is_alone_in_chart else {}
    if picks != ahead.picks:
        known = ahead.fronts | {(view.network, view.settings): front}
        wanted = [(view.network, own.settings) for own in (view, *picks.values())] if picks else []
        ahead.picks, ahead.fronts = picks, {key: known[key] for key in wanted if key in known}
        answers = functools.partial(_answers, picks, ahead.fronts, state.session(), view.settings)
        ahead.answers = Fetchable(answers) if picks else None
    live.ahead(ahead.answers, chart="front", menus=("criterion-1", "criterion-2"))


def _picks(view: View) -> Iterator[tuple[tuple[str, str], View]]:
    """The picks of one of the paper's criteria."""
    network, settings, (first, second) = view.network, view.settings, _labels(view)
    for axis in (0, 1):
        for new in Criterion.all_for(network):
            if str(new) != settings.criteria[axis]:
                menus = (first, new.label_in(network)) if axis else (new.label_in(network), second)
                yield menus, view.with_settings(settings.with_criterion(axis, str(new)))


def _labels(view: View) -> list[str]:
    return [Criterion.parse(own).label_in(view.network) for own in view.settings.criteria]


def _answers(picks: _Picks, fronts: _Fronts, session: Session, settings: Settings) -> list[dict[str, Any]]:
    """As many as there is time for, while the session still has these settings."""
    end, answers = time.thread_time() + _SECONDS_IN_ALL, list[dict[str, Any]]()

    def should_stop() -> bool:
        return session.view.settings != settings or time.thread_time() > end

    if not _one_at_a_time.acquire(timeout=_SECONDS_EACH):
        return answers
    try:
        for menus, view in picks.items():
            if should_stop():
                break
            key = (view.network, view.settings)
            front = fronts[key] if key in fronts else _solved_quickly(*key, should_stop)
            if front or not should_stop():
                fronts[key] = front
            if front and front.points:
                selection = Selection.of(view, front)
                texts = [menus, _labels(view)]  # After a swap, the other menu follows.
                answers.append(live.answer(texts, front_chart(selection), first_look(selection)))
    finally:
        _one_at_a_time.release()
    return answers


def _solved_quickly(network: Network, settings: Settings, should_stop: Callable[[], bool]) -> Front | None:
    """Only an exact front will do, since the page's badge "Exact" stays on show beside it."""
    end = time.thread_time() + _SECONDS_EACH
    try:
        front = settings.solve(network, cancel=lambda: should_stop() or time.thread_time() > end, threads=1)
    except StdnError:
        return None
    return front if front.exact and not front.stopped else None
