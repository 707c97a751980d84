"""The running example. Each step writes its words in place, and draws in the `picture` column."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.pages.example import front_steps, route_steps
from explorer.pages.example.widgets import Lesson, pick, setter
from explorer.ui import state


class LessonStep(NamedTuple):
    """One step of the lesson: its name in the row at the top, its heading, and what draws it."""

    tab: str
    title: str
    show: Callable[[DeltaGenerator], None]


STEPS = (
    LessonStep("Network", "Which way, when nothing is certain?", route_steps.network),
    LessonStep("A path", "What a path costs, on average", route_steps.expected_cost),
    LessonStep("A strategy", "Changing your mind on the way", route_steps.change_of_mind),
    LessonStep("Hypergraph", "The network, unrolled over time", route_steps.over_time),
    LessonStep("Trade-offs", "No path is best in both costs", front_steps.criterion_space),
    LessonStep("Phase one", "Phase one: weigh the two costs", front_steps.phase_one),
    LessonStep("Phase two", "Phase two: search the triangles", front_steps.phase_two),
    LessonStep("All strategies", "What adapting is worth", front_steps.all_strategies),
)


def _linked_step() -> int:
    """The index of the step that the address asks for."""
    numbers, asked = [str(at + 1) for at in range(len(STEPS))], st.query_params.get("step", "1")
    if asked in numbers:
        return numbers.index(asked)
    st.toast(f"The example has steps 1 to {len(STEPS)}, so the first is shown.", icon=":material/warning:")
    return 0


def navigation() -> LessonStep:
    """The row of steps, with Back and Next. Returns the step to show."""
    if "step" not in state.kept(Lesson).chosen:
        setter("step")(_linked_step())
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        at = pick("Step", "step", [f"{number} {step.tab}" for number, step in enumerate(STEPS, 1)])
        st.space("stretch")
        move = setter("step")
        st.button("Back", icon=":material/arrow_back:", disabled=at == 0, on_click=move, args=(at - 1,))
        last = at == len(STEPS) - 1
        st.button(
            "Next",
            icon=":material/arrow_forward:",
            icon_position="right",
            type="primary",
            disabled=last,
            on_click=move,
            args=(at + 1,),
        )
    return STEPS[at]
