"""Solving from a page: quick results come at once, and slow ones grow on screen until stopped."""

import functools
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import streamlit as st

from engine import Front, Network, StdnError
from explorer import text
from explorer.session import compiling
from explorer.session.jobs import Job, Jobs, Task
from explorer.session.sample_views import longer_grid, with_grid
from explorer.session.solve_settings import SLOWDOWNS, Settings, longer_limit
from explorer.text import glossary, quality
from explorer.ui import navigation, state, widgets

T = TypeVar("T")

PATIENCE = 0.7
"""Seconds that a page waits for a new job before it shows progress instead."""
_POLL = 0.25
_REDRAW = 0.9
_GLOSSARY = f"{glossary.TERMS['efficient']}\n\n{widgets.explained(*glossary.KINDS, 'epsilon')}"


@dataclass
class _Run:
    """The slots that the current run of the page has asked for."""

    slots: set[str] = field(default_factory=set)


@st.cache_resource(scope="session", show_spinner=False, on_release=Jobs.connection_lost)
def _jobs() -> Jobs:
    """The session's jobs. Streamlit empties this cache on any disconnect, which is how they learn of it."""
    jobs = state.kept(Jobs)
    jobs.connected()
    return jobs


def start(slot: str, network: Network, request: Hashable, work: Task[T]) -> Job[T]:
    """Start any work on a network in the background, unless it is known. See `Jobs.get`."""
    state.kept(_Run).slots.add(slot)
    return _jobs().get(slot, network, request, work)


def solve(network: Network, settings: Settings, slot: str = "main", known: Front | None = None) -> Job[Front]:
    """Start a solve unless its front is `known`, and cancel the one that it supersedes.

    Each solve on a page needs its own slot.
    """
    return start(
        slot,
        network,
        settings,
        lambda report, stop: known or compiling.solve(network, settings, progress=report, cancel=stop),
    )


def status(
    job: Job[Front], *, key: str = "main", meaning: Callable[[Front], str] = quality.headline
) -> Front | None:
    """Show one line on a solve: its progress with Stop, its quality, or what went wrong.

    Returns the front so far, or None while it has no points. The page is run again as the front grows.
    """

    def describe(front: Front | None) -> str:
        if front is None or not front.points:
            return "Searching." if job.running else "The search ended before it found a route."
        return f"{badge(front)} {text.markdown(meaning(front))}"

    def offer_more(front: Front) -> None:
        if key == "main" and (note := quality.narrowing(front)):
            offer_wider(cast("float", note.values["slowdown"]), note.message)
        if front.stopped == "time limit" and key == "main":
            limit = longer_limit(front.stats.seconds)
            st.button(
                f"Search for {limit:g} s",
                key="longer",
                icon=":material/more_time:",
                type="tertiary",
                on_click=lambda: state.change_settings(time_limit=limit),
            )

    front = watch(job, describe, key=key, tooltip=functools.partial(with_limit, _GLOSSARY), then=offer_more)
    return front if front and front.points else None


def with_limit(tooltip: str, front: Front) -> str:
    """A tooltip on a front, after the note on how soon its routes must arrive, if it has one."""
    limit = quality.arrival_limit(front)
    return f"{text.markdown(limit.message)}\n\n{tooltip}" if limit else tooltip


def offer_wider(slowdown: float, why: str = "", then: Callable[[], object] = bool) -> None:
    """A button that lets in routes that are slower than so many times the least."""

    def widen() -> None:
        state.change_settings(slowdown=next(own for own in SLOWDOWNS if own > slowdown))
        then()

    st.button(
        "Widen",
        key="widen",
        icon=":material/open_in_full:",
        type="tertiary",
        help=text.markdown(f"{why} This lets in slower routes, which may be harder to prove.".strip()),
        on_click=widen,
    )


def badge(front: Front) -> str:
    """A front's verdict as a Markdown badge: green if exact, blue with a proven ε, and else orange."""
    if front.epsilon is None:
        return f":orange-badge[{quality.verdict(front)}]"
    return f":{'green' if front.exact else 'blue'}-badge[{quality.verdict(front)}]"


def show_warnings(*fronts: Front | None) -> None:
    """Show why these fronts may be far off, if they may. A page that shows a result calls this once."""
    # The place is there without warnings too, so that one that comes or goes does not rebuild the charts.
    place = st.empty()
    if lines := quality.warnings(*fronts):
        spec = longer_grid(state.view(), *fronts)
        look: dict[str, Any] = {"horizontal": True, "wrap": False, "gap": "xsmall"} if spec else {"gap": None}
        box, upload = place.container(key="warnings", **look), state.view().source.upload
        box.warning(text.markdown("\n".join(lines)), icon=":material/warning:")
        is_coarse = any(note.kind == "rounding-bias" for front in fronts if front for note in front.warnings)
        notes = upload.notes if upload else ()
        has_option = any(note.level == "warning" and "option" in note.values for note in notes)
        if has_option or (is_coarse and upload and upload.options):
            box.page_link(
                navigation.page("network"), label="Change how the file is read, on the Network page"
            )
        if spec and box.button(f"Lengthen the horizon to {spec.horizon:,} steps"):
            try:
                state.session().open(with_grid(state.view(), spec))
            except StdnError as error:
                box.error(text.markdown(error))
            else:
                st.rerun()


def watch(
    job: Job[T],
    describe: Callable[[T | None], str],
    *,
    key: str,
    tooltip: Callable[[T], str] | None = None,
    then: Callable[[T], None] | None = None,
) -> T | None:
    """Show one line on any job, with Stop while it runs. Returns its result so far.

    `describe` turns a result into the line's Markdown. `then` may add to the line once the job has ended.
    """
    job.wait(0.3 if job.stopped else max(PATIENCE - job.seconds, 0))
    running, result, drawn_at = job.running, job.result, job.seconds
    with st.container(key=f"status-{key}", horizontal=True, vertical_alignment="center", wrap=False):
        if isinstance(job.error, StdnError):
            st.error(text.markdown(job.error), icon=":material/wrong_location:")
            return None
        if job.error:
            raise job.error

        @st.fragment(run_every=_POLL if running else None)
        def line() -> None:
            news = job.result is not result and job.seconds - drawn_at > (_REDRAW if result else 0)
            if running and (job.wait(0.3 if job.stopped else 0) or news):
                st.rerun()
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                if running:
                    st.button(
                        "Stop",
                        key=f"stop-{key}",
                        icon=":material/stop_circle:",
                        on_click=job.stop,
                        type="tertiary",
                    )
                    st.markdown(f":gray-badge[Solving, {job.seconds:.0f} s] {describe(job.result)}")
                    return
                st.empty()  # In the button's place, so that the new line replaces the old one at once.
                st.markdown(describe(result), help=tooltip(result) if tooltip and result else None)
                if job.stopped and st.button(
                    "Solve again", key=f"again-{key}", type="tertiary", icon=":material/replay:"
                ):
                    _jobs().forget(job)
                    st.rerun()

        line()
        if then and result is not None and not running:
            then(result)
    return result


def run_page(page: st.Page) -> None:
    """Run a page. If it solves anything, stop the jobs that it did not ask for."""
    slots = state.kept(_Run).slots = set[str]()
    page.run()
    if slots:
        _jobs().keep_only(slots)
