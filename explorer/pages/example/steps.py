"""The steps of the running example, and the ways from one to the next."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.pages.example import front_steps, further_steps, own_table, phase_steps, route_steps, title_step
from explorer.pages.example.widgets import Lesson, Place
from explorer.ui import state
from explorer.ui.components import registry

_BAR = "lesson-bar"
_SCRIPT = (Path(__file__).parent / "bar.js").read_text(encoding="utf-8")


class LessonStep(NamedTuple):
    """One step of the lesson.

    Attributes:
        tab: its name in the row at the top.
        show: writes its words in place, and draws in the column that it is given.
        parts: how many times it changes, plus one, before Next leads to another step.
    """

    tab: str
    title: str
    show: Callable[[DeltaGenerator], None]
    parts: Callable[[], int] = lambda: 1


STEPS = {
    "": LessonStep("Start", "STDN Explorer", title_step.title),
    "1": LessonStep("Network", "Four nodes and a timetable", route_steps.network),
    "2": LessonStep("A path", "What a path costs, on average", route_steps.expected_cost),
    "3": LessonStep("A strategy", "Changing your mind on the way", route_steps.change_of_mind),
    "4": LessonStep("Hypergraph", "The network, unrolled over time", route_steps.over_time),
    "4b": LessonStep(
        "Recursion", "Work backwards, node by node", route_steps.recursion, route_steps.recursion_parts
    ),
    "5": LessonStep("Trade-offs", "No path is best in both costs", front_steps.criterion_space),
    "6": LessonStep(
        "Phase one", "Phase one: weigh the two costs", phase_steps.phase_one, phase_steps.weighings
    ),
    "7": LessonStep(
        "Phase two", "Phase two: search the triangles", phase_steps.phase_two, phase_steps.sweeps
    ),
    "8": LessonStep("All strategies", "What adapting is worth", front_steps.all_strategies),
    "9": LessonStep("Worst cases", "When the worst case counts", further_steps.worst_cases),
    "10": LessonStep("Waiting", "When it pays to wait", further_steps.waiting),
    "11": LessonStep(
        "Savings", "Two kinds of saving", further_steps.savings, lambda: further_steps.SAVING_PARTS
    ),
    "12": LessonStep("Your turn", "Your turn", own_table.your_turn),
}
"""By the name that a step has in links, which must keep their meaning."""


def navigation() -> LessonStep:
    """The row of steps, with Back and Next. Returns the step to show."""
    lesson = state.kept(Lesson)
    move = (st.session_state.get(_BAR) or {}).get("moved")
    if move and move["turn"] > lesson.turn:
        lesson.place, lesson.turn = _place(move["step"], str(move["part"])), move["turn"]
    if not lesson.place:
        lesson.place = _place(st.query_params.get("step", ""), st.query_params.get("part", "1"))
    step = STEPS[lesson.place.step]
    # A part that does not exist, or not until the solver is ready, gives way to the last before it.
    here = lesson.place._replace(part=min(lesson.place.part, step.parts()))
    places = [Place(name, part) for name, each in STEPS.items() for part in range(1, each.parts() + 1)]
    data = {
        "html": _bar_html(),
        "places": [place._asdict() for place in places],
        "place": here._asdict(),
        "turn": lesson.turn,
    }
    data["sent"] = registry.stamp(_BAR, str(data))
    registry.component("stdn_lesson_bar", _SCRIPT)(key=_BAR, data=data, on_moved_change=lambda: None)
    return step


def _place(step: str, part: str) -> Place:
    """The place that an address asks for."""
    if step not in STEPS:
        st.toast(
            f"The lesson has steps 1 to {[*STEPS][-1]}, so its start is shown.", icon=":material/warning:"
        )
        return Place("", 1)
    return Place(step, max(int(part[:9]), 1) if part.isdecimal() else 1)


def _bar_html() -> str:
    tabs = "".join(
        f'<button data-go="{name}" aria-label="{name} {step.tab}" title="{step.tab}">'
        f"{name or '⌂'} <span>{step.tab if name else ''}</span></button>"
        for name, step in STEPS.items()
    )
    return (
        f"<div>{tabs}</div>"
        '<button data-turn="-1" aria-label="Back">← <span>Back</span></button>'
        '<button data-turn="1" aria-label="Next">Next →</button>'
    )
