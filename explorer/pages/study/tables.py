"""The page's first question: the paper's tables beside ours, a plot of one row, and the downloads."""

import pandas as pd
import streamlit as st

import engine
from engine import StudyResults
from explorer import text
from explorer.pages.study import running
from explorer.pages.study.charts import study_chart
from explorer.pages.study.choices import chosen_study, remembered
from explorer.text.study import mixed_origins
from explorer.ui import widgets
from explorer.ui.components.chart import chart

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


def the_papers_study() -> None:
    """The controls, the progress and the results."""
    plan = chosen_study()
    if not (results := running.status(plan) if plan else None):
        return
    summary, instances = results.summary(), results.instances()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        table = _table_choice(results)
        st.space("stretch")
        _downloads(summary, instances)
    left, right = st.columns([9, 11], gap="medium")
    with left:
        figure = study_chart(summary, instances, table, _statistic_choice(summary, table))
        chart(figure, key="study", height="clamp(300px, 100vh - 410px, 620px)")
    with right:
        _show(results, table)
    if warning := mixed_origins(instances, "To solve them all again, forget them under Advanced."):
        st.warning(text.markdown(warning), icon=":material/warning:")
    st.caption(results.CAVEAT)
    _problems(results)


def _table_choice(results: StudyResults) -> str:
    """Pick one of the study's tables; at first the one after the test classes."""
    tabs = {table: _TABS[table] for table in results.titles}
    key, chosen, keep = remembered("table", None)
    table = str(chosen) if chosen in tabs else list(tabs)[1]
    widgets.segments("Table", tabs, key, table, keep, label_visibility="collapsed", wrap=True)
    return table


def _statistic_choice(summary: pd.DataFrame, table: str) -> str:
    """Pick the row of the table to plot."""
    cells = summary[summary["table"] == table]
    labels = dict(zip(cells["statistic"], cells["label"], strict=True))
    key, statistic, keep = remembered(f"plot-{table}", _FIRST_STATISTIC.get(table, "extreme_points"))
    widgets.select("Plot", labels, key, statistic, keep, label_visibility="collapsed")
    return str(statistic)


def _show(results: StudyResults, key: str) -> None:
    """A table, with the paper's figures in grey."""
    st.markdown(f"**{results.titles[key]}**", help=_TERMS.get(key, _TWO_PHASE_TERMS))
    figures = results.markdown(key, paper=":gray[({})]")
    st.container(key="study-figures").markdown(
        figures.replace("time-cost", "time\u2011cost")
    )  # does not break


def _downloads(summary: pd.DataFrame, instances: pd.DataFrame) -> None:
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


def _problems(results: StudyResults) -> None:
    """List the instances that the averages leave out."""
    lines = [f"{name} reached the {limit}." for name, limit in results.cut_short.items()]
    lines += [f"{name} failed: {problem}" for name, problem in results.failures.items()]
    if lines:
        with st.expander(f"{text.count(len(lines), 'instance')} left out of the averages"):
            st.text("\n".join(lines))
