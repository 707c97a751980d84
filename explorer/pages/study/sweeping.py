"""The page's second question: a sweep's controls, its run, and the way from a grid to Compare."""

import functools
import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd
import streamlit as st

import engine
from engine import GridSpec, InputError, StdnError
from explorer import text
from explorer.pages.study import sweep_charts
from explorer.pages.study.choices import remembered
from explorer.pages.study.sweep_charts import FIELDS, MEASURES
from explorer.session.batches import Batch
from explorer.session.sample_views import grid_view
from explorer.ui import navigation, progress, state, widgets
from explorer.ui.components.chart import Click, chart

_FREEDOMS = {"adapting": "Adapting", "waiting": "Waiting"}
_CRITERIA = {"MEC:c1": "Two expected costs", "MET": "Expected time and a cost"}
_MOST_VALUES = 12


@dataclass(frozen=True)
class _Sweep:
    spec: GridSpec
    vary: dict[str, list[float]]
    criteria: tuple[str, str]
    seeds: range
    freedom: Literal["adapting", "waiting"]


class _Sweeps(Batch[_Sweep]):
    clicked: int | None = None
    """The row to open in Compare."""

    def run(self, sweep: _Sweep) -> None:
        self.start(sweep, functools.partial(engine.sweep, **vars(sweep)))


def sweeps() -> None:
    """The controls, the progress and the result. The first visit runs the sweep that the controls show."""
    batch = state.kept(_Sweeps)
    if batch.clicked is not None:
        _open_in_compare(batch)
    try:
        wanted = _controls(disabled=batch.running)
    except StdnError as error:
        wanted = None
        st.info(text.markdown(error))
    if wanted and batch.job is None:
        batch.run(wanted)
    with st.container(horizontal=True, vertical_alignment="center", key="study-status"):
        if batch.running:
            progress.watch(batch, "sweep", "grid")
            return
        _status(batch, wanted)
    progress.show_error(batch)
    if batch.asked and batch.table is not None:
        _result(batch, batch.asked, batch.table)


def _controls(*, disabled: bool) -> _Sweep:
    def pick(widget: Any, label: str, name: str, options: dict[str, str], **look: Any) -> Any:
        key, value, keep = remembered(name, next(iter(options)))
        value = value if value in options else next(iter(options))
        widget(label, options, key, value, keep, disabled=disabled, **look)
        return value

    def field(widget: Any, label: str, name: str, usual: Any, **look: Any) -> Any:
        key, value, keep = remembered(name, usual)
        return widget(label, value=value, disabled=disabled, **state.bound(key, value, keep), **look)

    typed: dict[str, str] = {}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="study-controls"):
        freedom = pick(widgets.segments, "Gain from", "freedom", _FREEDOMS)
        for label, place, more in (("Vary", "first", {}), ("And", "second", {"": "Nothing else"})):
            options = more | {name: own.label for name, own in FIELDS.items() if name not in typed}
            if name := pick(widgets.select, label, f"vary-{place}", options):
                typed[name] = field(st.text_input, "Values", f"values-{name}", FIELDS[name].values)
        seeds = field(st.number_input, "Seeds", "sweep-seeds", 5, min_value=1, max_value=100, width=120)
        with st.popover("Advanced"):
            first = pick(widgets.select, "Criteria", "sweep-criteria", _CRITERIA)
            size = {
                name: field(st.number_input, FIELDS[name].label, name, usual, min_value=2, max_value=30)
                for name, usual in (("base", 5), ("height", 8))
            }
            st.caption("The other settings are the paper's. Fronts are proven to 1%.")
    vary = {name: _numbers(name, words) for name, words in typed.items()}
    return _Sweep(GridSpec(**size), vary, (first, "MEC:c2"), range(1, seeds + 1), freedom)


def _numbers(name: str, typed: str) -> list[float]:
    words = [word for word in re.split(r"[,;\s]+", typed.replace("−", "-")) if word]
    if not (
        0 < len(words) <= _MOST_VALUES and all(re.fullmatch(r"-?\d{0,9}\.?\d{1,9}", own) for own in words)
    ):
        raise InputError(
            f"Give up to {_MOST_VALUES} numbers for “{FIELDS[name].label}”, such as {FIELDS[name].values}."
        )
    return sorted({float(word) if "." in word else int(word) for word in words})


def _status(batch: _Sweeps, wanted: _Sweep | None) -> None:
    """Run, if there is anything to run; and what the result says."""
    is_shown = wanted == batch.asked and batch.table is not None
    if wanted and not (is_shown and batch.is_complete):
        label = "Run the rest" if is_shown else "Run the sweep"
        st.button(label, type="primary", icon=":material/play_arrow:", on_click=batch.run, args=(wanted,))
    if batch.asked and batch.table is not None:
        finding = sweep_charts.finding(batch.table, list(batch.asked.vary), batch.asked.freedom)
        st.markdown(finding if is_shown else ":gray[The chart still shows the last sweep.]")


def _result(batch: _Sweeps, sweep: _Sweep, table: pd.DataFrame) -> None:
    def clicked(click: Click) -> None:
        batch.clicked = click.id

    fields, (key, measure, keep) = list(sweep.vary), remembered("measure", "saving")
    left, right = st.columns([3, 2], gap="medium")
    with left:
        figure = sweep_charts.sweep_chart(table, fields, measure, sweep.freedom)
        chart(figure, key="sweep", height="clamp(320px, 100vh - 290px, min(720px, 100vw))", on_click=clicked)
    with right:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            widgets.segments("Show", MEASURES, key, measure, keep, label_visibility="collapsed")
            st.space("stretch")
            widgets.download("Grids as CSV", "sweep", "grids.csv", lambda: engine.safe_csv(table))
        st.container(key="study-figures").markdown(sweep_charts.means_table(table, fields))
        st.caption(sweep_charts.TERMS)
    notes = pd.concat(
        [table["status"][table["status"] != "solved"], table["warnings"][table["warnings"] != ""]]
    )
    if len(notes):
        with st.expander(f"{text.count(notes.index.nunique(), 'grid')} left out, or with a warning"):
            st.text("\n".join(f"{count} × {note}" for note, count in notes.value_counts().items()))


def _open_in_compare(batch: _Sweeps) -> None:
    row, sweep, table, batch.clicked = batch.clicked, batch.asked, batch.table, None
    if sweep is None or table is None or row is None or row not in table.index:
        return
    waits = sweep.freedom == "waiting"
    (changes,) = table.loc[[row], [*sweep.vary, "seed", "certain_times"]].to_dict("records")
    own: Any = changes
    try:
        view = grid_view(replace(sweep.spec, waiting=waits, **own))
    except StdnError as error:
        st.error(text.markdown(error))
        return
    view = view.with_settings(replace(view.settings, criteria=sweep.criteria))
    state.session().open(replace(view, compared="waiting" if waits else "routing"))
    st.switch_page(navigation.page("compare"))
