"""After a change of the routing or the waiting, the front from before it stays in the chart as a ghost."""

from dataclasses import dataclass, replace

import streamlit as st

from engine import Front
from explorer.figures.selected import Ghost
from explorer.session.selected_routes import Selection
from explorer.session.view import View
from explorer.text.labels import ROUTINGS
from explorer.ui import state


@dataclass
class _Seen:
    """The selection that the page showed last, and the front that it showed under another freedom."""

    last: Selection | None = None
    ghost: Front | None = None


def carry_over(view: View) -> None:
    """If only the routing or the waiting changed, keep the last front, and the choice near where it was."""
    seen = state.kept(_Seen)
    if seen.last is None:
        return
    old, front, index = seen.last.view, seen.last.front, seen.last.index
    if old.network is not view.network or old.settings.question != view.settings.question:
        seen.last = seen.ghost = None
    elif _freedom(old) != _freedom(view):
        seen.last, seen.ghost, choice = replace(seen.last, view=view), front, view.choice
        # The knee and the budget that is suggested depend on a front's ends, which may now lie far away.
        if choice.by == "knee" and index is not None:
            state.change_choice(by="point", values=front.points[index].values)
            st.rerun()  # The address bar is written before the page runs.
        elif choice.by == "budget" and choice.budget is None:
            state.change_choice(budget=choice.budget_on(front))
            st.rerun()


def last_selection() -> Selection | None:
    """What the page showed last, unless the question has changed since."""
    return state.kept(_Seen).last


def ghosts(selection: Selection) -> list[Ghost]:
    """Remember what the page shows now, and give the front to draw behind it, if there is one."""
    seen, front = state.kept(_Seen), selection.front
    seen.last, old = selection, seen.ghost
    if old is None or (old.routing, old.waiting) == (front.routing, front.waiting):
        return []
    names = [ROUTINGS[old.routing]] if old.routing != front.routing else []
    if old.waiting != front.waiting:
        names.append("with waiting" if old.waiting else "no waiting")
    return [Ghost(old, ", ".join(names).capitalize())]


def _freedom(view: View) -> tuple[str, bool]:
    return view.settings.routing, view.settings.waiting != "off"
