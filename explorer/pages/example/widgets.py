"""The widgets that the lesson's steps share, and what the reader has chosen in them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Front
from explorer.pages.example import data
from explorer.session.sample_views import sample_view
from explorer.ui import solve_status, state, widgets
from explorer.ui.components.chart import Click, chart

_HEIGHT = "clamp(380px, 100vh - 170px, 820px)"


ChoiceName = Literal["step", "arc", "path", "strategy", "point", "phase one", "phase two", "last"]


@dataclass
class Lesson:
    """What the reader has chosen so far, each as an index from 0."""

    chosen: dict[ChoiceName, int] = field(default_factory=dict)


def recall(name: ChoiceName, default: int = 0) -> int:
    """What the reader has chosen under this name."""
    return state.kept(Lesson).chosen.get(name, default)


def setter(name: ChoiceName) -> Callable[[int], None]:
    """A callback that keeps a choice under this name."""
    return lambda value: state.kept(Lesson).chosen.update({name: value})


def draw(picture: DeltaGenerator, figure: go.Figure, choose: Callable[[int], None] | None = None) -> None:
    """Show the step's picture. `choose` gets the id of what is clicked."""

    def clicked(click: Click) -> None:
        if choose:
            choose(click.id)

    with picture:
        chart(figure, key="example", height=_HEIGHT, on_click=clicked if choose else None)


def explain(words: str, *terms: str) -> None:
    """A paragraph, with a tooltip on the terms that it takes from other steps."""
    st.markdown(words, help=widgets.explained(*terms))


def task(words: str) -> None:
    """Say what there is to click."""
    st.markdown(f":primary[:material/touch_app: **{words}**]")


def pick(label: str, key: ChoiceName, options: Sequence[str], default: int = 0) -> int:
    """A row of options. Returns the index of the chosen one."""
    binding = state.bound(f"lesson-{key}", recall(key, default), setter(key))
    st.pills(
        label,
        range(len(options)),
        default=recall(key, default),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **binding,
    )
    return recall(key, default)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], lit: Iterable[bool]) -> None:
    """A table of the lesson's own text, with some rows highlighted."""
    lines = [
        f"<tr class='{'lit' if on else ''}'>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>"
        for row, on in zip(rows, lit, strict=True)
    ]
    head = "".join(f"<th>{cell}</th>" for cell in header)
    st.html(f"<table class='lesson-table'><tr>{head}</tr>{''.join(lines)}</table>")


def solved(**changes: Any) -> Front | None:
    """A front of the example, or None and a line of progress while the solver is not ready."""
    view = sample_view(data.SAMPLE)
    settings = replace(view.settings, **changes)
    job = solve_status.solve(view.network, settings, slot=settings.routing)
    if job.wait(1) and not (job.error or job.stopped):
        return job.result
    solve_status.watch(job, lambda _: "Waiting for the solver.", key=settings.routing)
    return None if job.running or job.stopped else job.result
