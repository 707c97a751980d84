"""The widgets that the lesson's steps share, and what the reader has chosen in them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Front
from explorer.figures import theme
from explorer.pages.example import data
from explorer.session import compiling
from explorer.ui import navigation, state, widgets
from explorer.ui.components.chart import Click, chart

CHART = "example"
_HEIGHT = "clamp(380px, min(100vh - {}px, 62vw), 900px)"

ChoiceName = Literal["arc", "path", "strategy", "point", "lambda", "last", "worst", "price", "wait", "worked"]


class Place(NamedTuple):
    """A step of the lesson and a part of it, as in the address. The title's step is ""."""

    step: str
    part: int


@dataclass
class Lesson:
    """Where the reader is, and what they have chosen so far, each as an index from 0.

    `turn` tells the last move that the browser has reported: see bar.js. `changed` holds the numbers that
    the reader has put in Table 1.
    """

    place: Place | None = None
    turn: float = 0
    changed: dict[str, float] = field(default_factory=dict)
    chosen: dict[ChoiceName, int] = field(default_factory=dict)


def part() -> int:
    """The part of the current step. A link may ask for one beyond the last."""
    place = state.kept(Lesson).place
    return place.part if place else 1


def recall(name: ChoiceName, default: int = 0) -> int:
    """What the reader has chosen under this name."""
    return state.kept(Lesson).chosen.get(name, default)


def setter(name: ChoiceName) -> Callable[[int], None]:
    """A callback that keeps a choice under this name."""
    return lambda value: state.kept(Lesson).chosen.update({name: value})


def draw(
    picture: DeltaGenerator, figure: go.Figure, choose: Callable[[int], None] | None = None, *, room: int = 0
) -> None:
    """Show the step's picture, with pixels of `room` below. `choose` gets the id of what is clicked."""

    def clicked(click: Click) -> None:
        if choose:
            choose(click.id)

    with picture:
        chart(
            theme.for_lecture(figure),
            key=CHART,
            height=_HEIGHT.format(160 + room),
            on_click=clicked if choose else None,
        )


def explain(words: str, *terms: str) -> None:
    """A paragraph, with a tooltip on the terms that it takes from other steps."""
    st.markdown(words, help=widgets.explained(*terms))


def task(words: str) -> None:
    """Say what there is to click."""
    st.markdown(f":primary[:material/touch_app: **{words}**]")


def pick(label: str, key: ChoiceName, options: Sequence[str], default: int = 0) -> int:
    """A row of options. Returns the index of the chosen one."""
    index = recall(key, default)
    st.pills(
        label,
        range(len(options)),
        default=index,
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **state.bound(f"lesson-{key}", index, setter(key)),
    )
    return index


def go_to(step: str) -> None:
    """Move to the first part of a step."""
    state.kept(Lesson).place = Place(step, 1)


def leave_for(page: str) -> None:
    """Go to another page of the app, so that the browser's Back returns to this place."""
    # Streamlit first puts these parameters in the lesson's address. Without any, that would be the title's.
    step, part = state.kept(Lesson).place or Place("", 1)
    query = ({"step": step} if step else {}) | ({"part": str(part)} if part > 1 else {})
    st.switch_page(navigation.page(page), query_params=query)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], lit: Iterable[bool]) -> None:
    """A table of the lesson's own text, with some rows highlighted."""
    lines = [
        f"<tr class='{'lit' if on else ''}'>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>"
        for row, on in zip(rows, lit, strict=True)
    ]
    head = "".join(f"<th>{cell}</th>" for cell in header)
    st.html(f"<table class='lesson-table'><tr>{head}</tr>{''.join(lines)}</table>")


def solved(**options: Any) -> Front | None:
    """`data.front`, or None while the solver is being compiled. The page runs again once that ends."""
    is_ready = compiling.can_answer() if options.get("method") == "two-phase" else compiling.is_done()
    return data.front(**options) if is_ready else None
