"""The editor: tables to type in, and tools for the arc that was clicked."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import pandas as pd
import streamlit as st

from engine import Draft, DraftTable, InputError, Network
from explorer import text
from explorer.pages.network import messages
from explorer.pages.network.map_panel import (
    arc_chart,
    arc_heading,
    focus,
    is_open,
    slider_times,
)
from explorer.pages.network.page_state import page_state
from explorer.session.closures import opposite_arcs
from explorer.session.editor import FIRST_ROW, Editor, with_changes
from explorer.text.directions import arc_label
from explorer.ui import state, widgets

_TABS = {
    "arc": "Clicked arc",
    "legs": "Travel times",
    "arcs": "Arcs",
    "nodes": "Nodes",
    "costs": "Costs",
    "waits": "Waits",
    "penalties": "Penalties",
}
_HINTS = {
    "arc": "Click an arc on the map. Explore shows the front from before the edits beside the new one.",
    "legs": "One row for each possible travel time, on leaving from *depart* to *until* or with *no end*.",
    "arcs": "A new arc is closed until it has travel times. Names tell parallel arcs apart.",
    "nodes": "Positions are optional. Removing a node removes its arcs.",
    "costs": "A new cost is 0 everywhere. Give it values under Travel times.",
    "waits": "A wait can begin at any time from *start* to *until*.",
    "penalties": "What it costs to end the trip at the node, at any time from *arrival* to *until*.",
}
_ROW_HELP = "Click under the last row to add one. To remove a row, tick its left edge and press Delete."
_MOST_ROWS = 2000
"""A longer table is shown for one arc or node at a time."""
_MOST_LISTED_ARCS = 4000
_WRONG_ROWS_IN_SIGHT = 6
_NEW_ROWS = 10**9
"""Index labels from here on belong to no existing node, arc or cost."""


class Grid(NamedTuple):
    """What the data editor on screen was made with. `identity` tells which table it shows."""

    identity: object
    key: str
    rows: pd.DataFrame
    columns: dict[str, Any]


@dataclasses.dataclass
class EditorPanel:
    """The open tab and node, the grid, and how many grids have been made, since each needs its own key."""

    tab: str = "arc"
    node: str = ""
    grid: Grid | None = None
    grids_made: int = 0


def editor() -> Editor:
    """The editor of the network in view. It is made when first asked for."""
    return _keep(state.session().current_editor())


def reopen() -> None:
    """Have the Network page show the editor as it was left."""
    _show(editor())
    page_state().panel = "Edit"


def _keep(new: Editor) -> Editor:
    return state.session().edit(new)


def _show(new: Editor) -> None:
    """Replace the editor, and switch to the tab of the table that the new one has open."""
    panel = state.kept(EditorPanel)
    panel.grid = None
    if new.table:
        panel.tab = new.table.kind
    else:
        panel.tab = "arc" if new.draft.is_complete else "legs"
    _keep(new)


def _clear() -> None:
    state.session().set_aside()
    state.session().focus = dataclasses.replace(focus(), arc=0, time=0)
    _show(editor().cleared())


def _undo() -> None:
    was_cleared = not editor().draft.is_complete
    _show(editor().undone())
    if was_cleared and editor().draft.is_complete:
        state.session().take_back()


def shows_arc_tools() -> bool:
    """Whether the editor's open tab is that of the clicked arc."""
    return st.session_state.get("editor-tab") == "arc"


def editor_panel() -> None:
    """The buttons, the tabs and the open table."""
    now = editor()
    if "editor-tab" not in st.session_state and now.draft.is_complete:
        now = _keep(dataclasses.replace(now, fresh=False))  # the user has been away, and seen the network
    tab = state.kept(EditorPanel).tab
    if now.table and now.problems:
        tab = now.table.kind
    elif tab == "arc" and not now.draft.is_complete:
        tab = "legs"
    st.segmented_control(
        "Table",
        _TABS,
        format_func=_TABS.__getitem__,
        required=True,
        disabled=bool(now.problems),
        label_visibility="collapsed",
        width="stretch",
        **state.bound("editor-tab", tab, lambda new: setattr(state.kept(EditorPanel), "tab", new)),
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="editor-bar"):
        st.button("Undo", disabled=not now.history, on_click=_undo)
        st.button("Start from nothing", on_click=_clear)
        st.caption(_HINTS[tab], width="stretch", help=None if tab == "arc" else _ROW_HELP)
    if tab == "arc":
        _arc_tools(now.view.network)
    else:
        _table(now, cast("DraftTable", tab))


def _arc_tools(network: Network) -> None:
    arc, times = focus().arc, slider_times(network)
    targets = ["Travel time", *network.cost_names]

    opposite = opposite_arcs(network, arc)

    def apply(edit: Callable[[Draft, int], Draft]) -> None:
        arcs = [arc, *(opposite if both else ())]
        try:
            _keep(editor().changed(lambda draft: functools.reduce(edit, arcs, draft)))
        except InputError as error:
            messages.listing(st.error, "Nothing was changed.", error.problems)
        else:
            st.rerun()

    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        arc_heading()
        both = st.checkbox("Both directions", value=True, disabled=not opposite, key="editor-both")
    first, last = st.select_slider(
        "Period of leaving",
        times,
        (times[0], times[-1]),
        network.time_of_day,
        key=f"editor-period-{times[-1]}",
    )
    # Unless the period comes again every day, the slider's end stands for all later times.
    is_daily = network.clock and network.repeats and network.repeats.start == 0
    period = range(first, network.last_step + 1 if last == times[-1] and not is_daily else last + 1)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        target = st.selectbox(
            "Multiply", range(len(targets)), format_func=targets.__getitem__, key="editor-target"
        )
        factor = st.number_input("by", 0.0, 1000.0, 2.0, 0.25, format="%g", width=130, key="editor-factor")
        is_shut = not any(is_open(network, each) for each in (arc, *(opposite if both else ())))
        scale, close = (
            st.button(f"{verb} the {'road' if both and opposite else 'arc'}", disabled=is_shut)
            for verb in ("Scale", "Close")
        )
    if close:
        apply(lambda draft, each: draft.close(each, period))
    elif scale and target:
        apply(lambda draft, each: draft.scale_cost(each, targets[target], factor, period))
    elif scale:
        apply(lambda draft, each: draft.scale_time(each, factor, period))
    arc_chart("clamp(300px, 100vh - 425px, 620px)")


def _table(now: Editor, kind: DraftTable) -> None:
    only = _one_of_many(now, kind)
    now = _keep(now.opened(kind, only))
    table = now.table
    assert table is not None
    # The grid keeps the user's changes on top of the rows that it was given. Giving it new rows would take
    # the cursor away, so that happens only when it would otherwise show something else than `table.rows`.
    identity = table.kind, table.only, table.opened_on
    panel = state.kept(EditorPanel)
    if not panel.grid or panel.grid.identity != identity or panel.grid.key not in st.session_state:
        panel.grids_made += 1
        columns = {name: _column(name, table.rows[name], now) for name in table.rows.columns}
        panel.grid = Grid(identity, f"editor-rows-{panel.grids_made}", table.rows, columns)
    _, key, rows, columns = panel.grid
    st.data_editor(
        rows.set_axis(pd.RangeIndex(1, len(rows) + 1)),
        key=key,
        num_rows="dynamic",
        hide_index=len(rows) < 2,  # the grid cannot number the rows that are added to it
        height=min(30 * len(rows) + 200, 430 if only is None else 350),
        row_height=30,
        placeholder="",
        column_config=columns,
        on_change=lambda: _typed(rows, st.session_state[key]),
    )
    if now.problems:
        heading = (
            "Mend this, or press Undo. Until then, the map, routes and downloads leave out your latest edits."
        )
        messages.listing(st.warning, heading, [problem.message for problem in now.problems])
        if len(wrong := now.wrong_rows()):
            st.caption(f"{text.count(len(wrong), 'row')} to mend in the table above:")
            height = 30 * min(len(wrong), _WRONG_ROWS_IN_SIGHT) + 38
            st.dataframe(wrong, height=height, row_height=30, placeholder="", key="editor-wrong")


def _typed(rows: pd.DataFrame, changes: dict[str, Any]) -> None:
    first_new = max([_NEW_ROWS, *(rows.index + 1)])
    _keep(editor().typed(with_changes(rows, changes, first_new)))
    if changes["deleted_rows"]:
        state.kept(EditorPanel).grid = None  # number the rows anew, as the messages do


def _one_of_many(now: Editor, kind: DraftTable) -> int | None:
    """The arc or node that a long table is narrowed to, with the control that picks it."""
    network, table = now.view.network, now.table
    if kind in ("arcs", "nodes", "costs") or not now.draft.is_complete:
        return None
    if table and table.kind == kind:
        if table.only is None:
            return None
    elif now.draft.row_count(kind) <= _MOST_ROWS:
        return None
    if kind == "legs" and network.arc_count > _MOST_LISTED_ARCS:
        arc = table.only if table and table.only is not None and now.problems else focus().arc
        st.caption(f"Arc {text.markdown(arc_label(network, arc))}. Click the map for another.")
        return arc
    if kind == "legs":
        st.selectbox(
            "Arc (or click one on the map)",
            range(network.arc_count),
            format_func=lambda arc: arc_label(network, arc),
            disabled=bool(now.problems),
            **state.bound(
                "editor-arc",
                table.only if table and now.problems else focus().arc,
                lambda arc: setattr(focus(), "arc", arc),
            ),
        )
        return focus().arc
    panel = state.kept(EditorPanel)
    node = panel.node if panel.node in network.nodes else network.nodes[0]
    change = functools.partial(setattr, panel, "node")
    widgets.node("Node", network, "editor-node", node, change, disabled=bool(now.problems))
    return network.node_index(node)


def _column(name: str, values: pd.Series, now: Editor) -> Any:
    """A column with the value that a new row most likely wants. Its period is the whole day."""
    network = now.view.network if now.draft.is_complete else None
    clock = network.clock if network else None
    if name == "until" and values.dtype != float and (now.fresh or not network or network.repeats):
        return st.column_config.TextColumn(default=str(FIRST_ROW["until"]))
    last = slider_times(network)[-1] if network else 0
    step = {"depart": 0, "start": 0, "arrival": 0, "until": last}.get(name)
    if values.dtype == bool:
        return st.column_config.CheckboxColumn(default=True, help="Whether routes may pass through the node.")
    if values.dtype != float:
        return st.column_config.TextColumn(default=clock.label(step) if clock and step is not None else None)
    if name in ("travel_time", "duration"):
        in_minutes = clock is not None and not (clock.step_seconds % 1 or clock.start_seconds % 1)
        unit, length = ("min", clock.minutes(1)) if clock and in_minutes else ("steps", 1)
        return st.column_config.NumberColumn(f"{name}, {unit}", default=length, format="plain")
    default = {"x": None, "y": None, "probability": 1}.get(name, step or 0)
    return st.column_config.NumberColumn(default=default, format="%.6g")
