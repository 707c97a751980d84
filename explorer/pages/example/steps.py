"""The steps of the running example, and the ways from one to the next."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.pages.example import front_steps, further_steps, phase_steps, route_steps
from explorer.pages.example.widgets import Lesson, Place, pills
from explorer.ui import state
from explorer.ui.components import registry

_KEYS = (Path(__file__).parent / "keys.js").read_text(encoding="utf-8")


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


STEPS = (
    LessonStep("Network", "Which way, when nothing is certain?", route_steps.network),
    LessonStep("A path", "What a path costs, on average", route_steps.expected_cost),
    LessonStep("A strategy", "Changing your mind on the way", route_steps.change_of_mind),
    LessonStep("Hypergraph", "The network, unrolled over time", route_steps.over_time),
    LessonStep("Trade-offs", "No path is best in both costs", front_steps.criterion_space),
    LessonStep("Phase one", "Phase one: weigh the two costs", phase_steps.phase_one, phase_steps.weighings),
    LessonStep("Phase two", "Phase two: search the triangles", phase_steps.phase_two, phase_steps.sweeps),
    LessonStep("All strategies", "What adapting is worth", front_steps.all_strategies),
    LessonStep("Worst cases", "When the worst case counts", further_steps.worst_cases),
    LessonStep("Waiting", "When it pays to wait", further_steps.waiting),
    LessonStep("Savings", "Two kinds of saving", further_steps.savings, lambda: further_steps.SAVING_PARTS),
)


def navigation() -> LessonStep:
    """The row of steps, with Back and Next. Returns the step to show."""
    places = [
        Place(number, part) for number, step in enumerate(STEPS, 1) for part in range(1, step.parts() + 1)
    ]
    lesson = state.kept(Lesson)
    lesson.place = lesson.place or _linked_place()
    # A part that does not exist, or not until the solver is ready, gives way to the last before it.
    here = max(place for place in places if place <= lesson.place)
    at = places.index(here)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="lesson-bar"):
        tabs = [f"{number} *{step.tab}*" for number, step in enumerate(STEPS, 1)]
        pills("Step", "lesson-step", tabs, here.step - 1, lambda index: _go(Place(index + 1, 1)))
        st.space("stretch")
        _button("Back", places[at - 1] if at else None, icon=":material/arrow_back:")
        following = places[at + 1] if at + 1 < len(places) else None
        _button("Next", following, icon=":material/arrow_forward:", icon_position="right", type="primary")
    _follow_keys_and_history(places, here)
    return STEPS[here.step - 1]


def _go(place: Place) -> None:
    state.kept(Lesson).place = place


def _button(label: str, place: Place | None, **look: Any) -> None:
    st.button(label, key=f"lesson-{label.lower()}", disabled=not place, on_click=_go, args=(place,), **look)


def _linked_place() -> Place:
    """The place that the address asks for."""
    step, part = (st.query_params.get(name, "1") for name in Place._fields)
    if step not in [str(number) for number in range(1, len(STEPS) + 1)]:
        words = f"The example has steps 1 to {len(STEPS)}, so the first is shown."
        st.toast(words, icon=":material/warning:")
        return Place(1, 1)
    return Place(int(step), max(int(part[:9]), 1) if part.isdecimal() else 1)


def _follow_keys_and_history(places: list[Place], here: Place) -> None:
    """Mount the script that keeps the place in the address, and reports the moves made in the browser."""

    def last_move() -> dict[str, Any]:
        return dict((st.session_state.get("lesson-keys") or {}).get("moved") or {})

    def moved() -> None:
        asked = last_move().get("place")
        _go(next((place for place in places if list(place) == asked), here))

    data = {"places": places, "place": here, "turn": last_move().get("turn", 0)}
    data["sent"] = registry.stamp("lesson-keys", str(data))
    registry.component("stdn_lesson_keys", _KEYS)(key="lesson-keys", data=data, on_moved_change=moved)
