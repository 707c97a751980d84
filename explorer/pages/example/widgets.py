"""What the lesson's steps are made of."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Front
from explorer.pages.example import data
from explorer.session.sample_views import sample_view
from explorer.text.glossary import TERMS
from explorer.ui import solve_status, state
from explorer.ui.components.chart import Click, chart

_HEIGHT = "clamp(380px, 100vh - 170px, 820px)"
_TERMS = {
    "a priori": "One path, fixed before leaving.",
    "strategy": "A plan with one choice for each node and time. A path is a strategy that ignores the time.",
    "dominated": "Another point is better in one cost and no worse in the other.",
    "hull": "The line that a string takes when it is pulled tight around the points, from the lower left.",
} | TERMS


def recall(key: str, default: int = 0) -> int:
    """What the reader has chosen."""
    return state.lesson().get(key, default)


def setter(key: str) -> Callable[[int], None]:
    """A callback that keeps a choice."""
    return lambda value: state.lesson().update({key: value})


def draw(picture: DeltaGenerator, figure: go.Figure, choose: Callable[[int], None] | None = None) -> None:
    """Show the step's picture. `choose` gets the id of what is clicked."""

    def clicked(click: Click) -> None:
        if choose:
            choose(click.id)

    with picture:
        chart(figure, key="example", height=_HEIGHT, on_click=clicked if choose else None)


def explain(words: str, *terms: str) -> None:
    """A paragraph, with a tooltip on the terms that it takes from other steps."""
    st.markdown(words, help="\n\n".join(f"**{term.capitalize()}.** {_TERMS[term]}" for term in terms))


def task(words: str) -> None:
    """Say what there is to click."""
    st.markdown(f":primary[:material/touch_app: **{words}**]")


def pick(label: str, key: str, options: Sequence[str], default: int = 0) -> int:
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
        f"<tr class='{'lit' * on}'>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>"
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
