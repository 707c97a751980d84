"""Starting, watching and stopping a study. One runs at a time, whichever page or session is open."""

import threading
from dataclasses import dataclass, field

import streamlit as st

from engine import StdnError, Study, StudyResults
from explorer import text
from explorer.session.jobs import Job
from explorer.ui import progress

_REDRAW_SECONDS = 1.5


@dataclass
class StudyRun:
    """The latest study that was started on this server, and how many of its instances were done before."""

    plan: Study = field(default_factory=Study)
    job: Job[StudyResults] | None = None
    done_before: int = 0
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def running(self) -> bool:
        return self.job is not None and self.job.running

    def start(self, plan: Study, done: int) -> None:
        with self.lock:
            if not self.running:
                self.done_before = done
                self.plan, self.job = plan, Job(lambda report, stop: plan.run(progress=report, cancel=stop))

    def stop(self) -> None:
        if self.job:
            self.job.stop()
            self.job.wait(2)


@st.cache_resource(show_spinner=False)
def shared_runner() -> StudyRun:
    """The one runner that all sessions share."""
    return StudyRun()


def status(plan: Study) -> StudyResults | None:
    """One line with Run or Stop and the progress. Returns the results so far, if they can be read."""
    runner = shared_runner()
    job = runner.job if runner.running else None
    drawn_at = job.seconds if job else 0.0
    try:
        results = (job and job.result) or plan.results()
    except StdnError as error:
        st.error(text.markdown(error))
        return None

    @st.fragment(run_every=progress.POLL_SECONDS if job else None)
    def line() -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="study-status"):
            if job:
                latest = job.result or results
                is_due = _ended(latest) != _ended(results) and job.seconds > drawn_at + _REDRAW_SECONDS
                if is_due or not job.running:
                    st.rerun()
                ended = range(runner.done_before, _ended(latest))
                progress.bar("study", runner.stop, _progress(latest), job.seconds, ended, latest.total)
                return
            label = "Run the rest" if 0 < results.done < results.total else "Run the study"
            if st.button(
                label, type="primary", icon=":material/play_arrow:", disabled=results.done == results.total
            ):
                runner.start(plan, results.done)
                st.rerun()
            pace = "a few minutes, most of it in class 4" if 4 in plan.classes else "under a minute"
            invitation = (
                f"These are the paper's figures. Solve {text.count(results.total, 'grid')} to add ours. "
                f"A hundred take {pace}. You can stop, and go on later."
            )
            st.markdown(_progress(results) if _ended(results) else invitation)

    line()
    if runner.job and runner.job.error and runner.plan == plan:
        st.error(text.markdown(runner.job.error))
    return results


def _ended(results: StudyResults) -> int:
    return results.done + len(results.failures)


def _progress(results: StudyResults) -> str:
    notes = {"reached a limit": results.cut_short, "failed": results.failures}
    extra = "".join(f" {len(names)} {what}." for what, names in notes.items() if names)
    return f"{results.done} of {text.count(results.total, 'instance')} done.{extra}"
