"""The parts of the Study page. One study runs at a time, whichever page or session is open."""

import re
import threading
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine import GridSpec, StdnError, Study, StudyResults
from explorer import text
from explorer.jobs import Job
from explorer.ui import state

_TABS = {
    "2": "Test classes",
    "3": "Expected",
    "4": "Worst case",
    "5": "Expected, waiting",
    "6": "Worst case, waiting",
    "4.7": "Against time-adaptive",
}
_TERMS = {
    "2": "The hypergraph has a node for each place and time that a route can use, and a hyperarc for each "
    "way to leave it. Plain arcs are waits, and arrivals at the destination.",
    "4.7": "ε is the share by which the a priori front would have to shrink to match the time-adaptive one. "
    "It is measured against the strategies found; “at most” is against the proven bound on all strategies.",
}
_TWO_PHASE_TERMS = (
    "Phase one finds the extreme points, and phase two searches the triangle between each two neighbours. "
    "RI is how much a criterion grows from one end of the front to the other. With waiting the front is "
    "approximate, and the ε bound says by how much at most."
)
_FIRST_STATISTIC = {"2": "hyperarcs", "4.7": "gap", "6": "triangles"}
_POLL_SECONDS = 0.5
_REDRAW_SECONDS = 1.5


@dataclass
class _Runner:
    """The latest study that was started on this server."""

    plan: Study = field(default_factory=Study)
    job: Job[StudyResults] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def running(self) -> bool:
        return self.job is not None and self.job.running

    def start(self, plan: Study) -> None:
        with self.lock:
            if not self.running:
                self.plan, self.job = plan, Job(lambda report, stop: plan.run(progress=report, cancel=stop))

    def stop(self) -> None:
        if self.job:
            self.job.stop()
            self.job.wait(2)


@st.cache_resource(show_spinner=False)
def _runner() -> _Runner:
    return _Runner()


def _kept() -> dict[str, Any]:
    """This session's choices, which outlive their widgets."""
    return st.session_state.setdefault("study-choices", {})  # type: ignore[no-any-return]


def _remembered(name: str, default: Any) -> dict[str, Any]:
    value = _kept().setdefault(name, default)
    return state.bound(f"study-{name}", value, lambda new: _kept().update({name: new}))


def choices() -> Study | None:
    """One row of controls. Returns the study that they describe, or None after saying why there is none."""
    plan, running = _runner().plan, _runner().running

    def setting(name: str, value: Any) -> dict[str, Any]:
        if running:
            _kept()[name] = value
        return _remembered(name, value) | {"disabled": running}

    def several(label: str, options: tuple[Any, ...], name: str, tooltip: str) -> list[Any]:
        return st.segmented_control(
            label,
            options,
            format_func=lambda option: str(option).capitalize(),
            selection_mode="multi",
            help=tooltip,
            **setting(name, list(getattr(plan, name))),
        )

    with st.container(horizontal=True, vertical_alignment="bottom", key="study-controls"):
        classes = several(
            "Classes", Study.CLASSES, "classes", "1 is 5×8 and 2 is 10×10. 3 and 4 add waiting."
        )
        costs = several(
            "Cost types",
            GridSpec.COST_TYPES,
            "costs",
            "Travel time against a cost, two uncorrelated costs, or two negatively correlated ones.",
        )
        criteria = several(
            "Criteria", Study.CRITERIA, "criteria", "Two expected values, or two worst-case costs."
        )
        seeds = st.number_input(
            "Seeds", 1, 100, width=130, help="Random grids of each kind.", **setting("seeds", len(plan.seeds))
        )
        with st.popover("Advanced"):
            first = st.number_input("First seed", 0, 10**9, **setting("first-seed", plan.seeds[0]))
            limit = st.number_input("Time limit per solve, s", 1, **setting("limit", int(plan.time_limit)))
            st.caption(f"Finished instances are kept in {text.markdown(plan.folder)}")
            forget = st.button("Forget the results of these choices", disabled=running)
    try:
        chosen = Study(classes, costs, criteria, range(first, first + seeds), limit)
        if forget:
            chosen.forget()
    except StdnError as error:
        st.info(text.markdown(error))
        return None
    return chosen


def status(plan: Study) -> StudyResults | None:
    """One line with Run or Stop and the progress. Returns the results so far, if they can be read."""
    runner = _runner()
    job = runner.job if runner.running else None
    drawn_at = job.seconds if job else 0.0
    try:
        results = (job and job.result) or plan.results()
    except StdnError as error:
        st.error(text.markdown(error))
        return None

    @st.fragment(run_every=_POLL_SECONDS if job else None)
    def line() -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="study-status"):
            if job:
                latest = job.result or results
                is_due = _ended(latest) != _ended(results) and job.seconds > drawn_at + _REDRAW_SECONDS
                if is_due or not job.running:
                    st.rerun()
                st.button("Stop", key="stop-study", icon=":material/stop_circle:", on_click=runner.stop)
                st.progress(
                    _ended(latest) / latest.total, f"{_progress(latest)} Running for {job.seconds:.0f} s."
                )
                return
            label = "Run the rest" if 0 < results.done < results.total else "Run the study"
            if st.button(
                label, type="primary", icon=":material/play_arrow:", disabled=results.done == results.total
            ):
                runner.start(plan)
                st.rerun()
            invitation = (
                f"These are the paper's figures. Solve {text.count(results.total, 'grid')} to add ours."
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


def _one_of(name: str, options: list[str], usual: str) -> dict[str, Any]:
    """The arguments of an unlabelled widget whose options change."""
    if _kept().get(name) not in options:
        _kept()[name] = usual if usual in options else options[0]
    return _remembered(name, usual) | {"options": options, "label_visibility": "collapsed"}


def table_choice(results: StudyResults) -> str:
    """Pick one of the study's tables; at first the one after the test classes."""
    tables = list(results.titles)
    binding = _one_of("table", tables, tables[1])
    return str(st.segmented_control("Table", format_func=_TABS.__getitem__, required=True, **binding))


def statistic_choice(summary: pd.DataFrame, table: str) -> str:
    """Pick the row of the table to plot."""
    cells = summary[summary["table"] == table]
    labels = dict(zip(cells["statistic"], cells["label"], strict=True))
    binding = _one_of(f"plot-{table}", list(labels), _FIRST_STATISTIC.get(table, "extreme_points"))
    return str(st.selectbox("Plot", format_func=labels.__getitem__, **binding))


def table(results: StudyResults, key: str) -> None:
    """A table, with the paper's figures in grey."""
    st.markdown(f"**{results.titles[key]}**", help=_TERMS.get(key, _TWO_PHASE_TERMS))
    figures = results.markdown(key).replace("time-cost", "time\u2011cost")  # a hyphen that does not break
    with st.container(key="study-figures"):
        st.markdown(re.sub(r"\((paper|[\d.,]+)\)", r":gray[(\1)]", figures))


def downloads(summary: pd.DataFrame, instances: pd.DataFrame) -> None:
    """Both frames as CSV."""
    for label, frame in (("Tables", summary), ("Instances", instances)):
        st.download_button(
            f"{label} as CSV",
            engine.safe_csv(frame),
            f"study-{label.lower()}.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
            type="tertiary",
        )


def problems(results: StudyResults) -> None:
    """List the instances that the averages leave out."""
    lines = [f"{name} reached the {limit}." for name, limit in results.cut_short.items()]
    lines += [f"{name} failed: {problem}" for name, problem in results.failures.items()]
    if lines:
        with st.expander(f"{text.count(len(lines), 'instance')} left out of the averages"):
            st.text("\n".join(lines))
