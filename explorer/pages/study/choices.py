"""The controls that describe a study. While one runs, they show that one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine import GridSpec, StdnError, Study
from explorer import text
from explorer.pages.study.running import shared_runner
from explorer.ui import state


@dataclass
class StudyChoices:
    """The value of each of the page's widgets, by its name."""

    values: dict[str, Any] = field(default_factory=dict)


def remembered(name: str, usual: Any, *, force: bool = False) -> tuple[str, Any, Callable[[Any], None]]:
    """The key, the value and the callback of a widget whose value outlives a change of page.

    The value starts as `usual`, and `force` sets it back to that.
    """
    kept = state.kept(StudyChoices).values
    if force or name not in kept:
        kept[name] = usual
    return f"study-{name}", kept[name], lambda new: kept.update({name: new})


def chosen_study() -> Study | None:
    """One row of controls. Returns the study that they describe, or None after saying why there is none."""
    plan, running = shared_runner().plan, shared_runner().running

    def setting(name: str, usual: Any, argument: str = "value") -> dict[str, Any]:
        key, value, keep = remembered(name, usual, force=running)
        return state.bound(key, value, keep) | {argument: value, "disabled": running}

    def several(label: str, options: tuple[Any, ...], name: str, tooltip: str) -> list[Any]:
        return st.segmented_control(
            label,
            options,
            format_func=lambda option: str(option).capitalize(),
            selection_mode="multi",
            help=tooltip,
            **setting(name, list(getattr(plan, name)), "default"),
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
            forget = _confirmed_forget(disabled=running)
    try:
        chosen = Study(classes, costs, criteria, range(first, first + seeds), limit)
        if forget:
            chosen.forget()
    except StdnError as error:
        st.info(text.markdown(error))
        return None
    return chosen


def _confirmed_forget(*, disabled: bool) -> bool:
    """The button that forgets results, and the question that it asks. Returns whether the answer is yes."""
    if st.button("Forget the results of these choices…", disabled=disabled):
        st.warning("They will be deleted. To get them back, you must run them again.")
        with st.container(horizontal=True):
            st.button("Keep them")
            st.button("Delete them", key="forget-study", type="primary")
    return bool(st.session_state.get("forget-study"))
