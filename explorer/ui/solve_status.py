"""Solving from a page: quick results come at once, and slow ones grow on screen until stopped."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from engine import Front, Network, StdnError
from explorer import text
from explorer.session.jobs import Job, Jobs, Work
from explorer.session.solve_settings import Settings, longer_limit
from explorer.text import glossary
from explorer.ui import state

T = TypeVar("T")

PATIENCE = 0.7
"""Seconds that a page waits for a new job before it shows progress instead."""
_POLL = 0.25
_REDRAW = 0.9
_GLOSSARY = "\n\n".join(
    [glossary.TERMS["efficient"], *(f"**{term}.** {meaning}" for term, meaning in glossary.GLOSSARY.items())]
)


@st.cache_resource(scope="session", show_spinner=False, on_release=lambda jobs: jobs.keep_only([]))
def _jobs() -> Jobs:
    return Jobs()


def start(slot: str, network: Network, request: Hashable, work: Work[T]) -> Job[T]:
    """Start any work on a network in the background, unless it is known. See `Jobs.get`."""
    st.session_state.setdefault("slots", set()).add(slot)
    return _jobs().get(slot, network, request, work)


def solve(network: Network, settings: Settings, slot: str = "main") -> Job[Front]:
    """Start a solve, and cancel the one that it supersedes. Each solve on a page needs its own slot."""
    return start(
        slot, network, settings, lambda report, stop: settings.solve(network, progress=report, cancel=stop)
    )


def status(
    job: Job[Front], *, key: str = "main", meaning: Callable[[Front], str] = glossary.meaning
) -> Front | None:
    """Show one line on a solve: its progress with Stop, its quality, or what went wrong.

    Returns the front so far, or None while it has no points. The page is run again as the front grows.
    """

    def describe(front: Front | None) -> str:
        if front is None or not front.points:
            return "Searching." if job.running else "The search ended before it found a route."
        colour = "green" if front.exact else "orange" if front.epsilon is None else "blue"
        return f":{colour}-badge[{glossary.quality(front)}] {text.markdown(meaning(front))}"

    def offer_more_time(front: Front) -> None:
        if front.stopped == "time limit" and key == "main":
            limit = longer_limit(front.stats.seconds)
            st.button(
                f"Search for {limit:g} s",
                key="longer",
                icon=":material/more_time:",
                type="tertiary",
                on_click=lambda: state.change_settings(time_limit=limit),
            )

    front = watch(job, describe, key=key, tooltip=_GLOSSARY, then=offer_more_time)
    return front if front and front.points else None


def watch(
    job: Job[T],
    describe: Callable[[T | None], str],
    *,
    key: str,
    tooltip: str | None = None,
    then: Callable[[T], None] | None = None,
) -> T | None:
    """`status` for any job. `describe` gives the Markdown for a result so far.

    `then` adds to the end of the line, once there is a final result.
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
                st.markdown(describe(result), help=tooltip)
                if job.stopped and st.button(
                    "Solve again", key=f"again-{key}", type="tertiary", icon=":material/replay:"
                ):
                    _jobs().forget(job)
                    st.rerun()

        line()
        if then and result is not None and not running:
            then(result)
    return result


def run_page(page: Any) -> None:
    """Run a page. If it solves anything, stop the jobs that it did not ask for."""
    slots = st.session_state["slots"] = set[str]()
    page.run()
    if slots:
        _jobs().keep_only(slots)
