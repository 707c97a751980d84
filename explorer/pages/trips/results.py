"""The solved trips: a sentence, the table, its downloads, and the way from a row to Explore."""

import functools
import io
import math
from dataclasses import replace

import pandas as pd
import streamlit as st

import engine
from engine import Criterion, Network
from explorer import text
from explorer.pages.trips.asking import BatchQuestion, TripsState
from explorer.session.choice import Choice
from explorer.session.solve_settings import Settings
from explorer.text.units import Measure
from explorer.ui import navigation, solve_status, state, widgets

_TABLES = {"csv": "CSV", "xlsx": "Excel"}
_MAPS = {"geojson": "GeoJSON", "gpkg": "GeoPackage"}


def heading(batch: TripsState, wanted: BatchQuestion) -> None:
    """The file's name with what can be done to it; and what the result says."""
    table = batch.table
    is_shown = wanted == batch.asked
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="trips-heading"):
        st.markdown(f"**{text.markdown(wanted.file[0])}**", width="stretch")
        if not is_shown or (table is not None and not batch.is_complete):
            label = "Solve the rest" if is_shown else "Solve with these settings"
            st.button(label, type="primary", icon=":material/play_arrow:", on_click=batch.run, args=(wanted,))
        slowdown = table["slowdown"].min() if is_shown and table is not None else math.nan
        if slowdown >= 1:
            solve_status.offer_wider(slowdown, then=lambda: setattr(batch, "is_new", True))
        st.button("Another file", type="tertiary", on_click=batch.take, args=(None,))
        if table is not None:
            with st.popover("Download", icon=":material/download:"):
                for kind, label in (_TABLES | _MAPS).items():
                    lack = "the network has no longitudes and latitudes" * (
                        kind in _MAPS and not wanted.network.geographic
                    )
                    make = functools.partial(_saved, wanted.network, table, kind)
                    widgets.download(label, state.view().title, f"trips.{kind}", make, lack)
    if batch.asked and table is not None:
        summary = text.markdown(_summary(batch.asked, table))
        st.markdown(summary if is_shown else f":gray[With the earlier settings: {summary}]")


def listing(batch: TripsState) -> None:
    """A row for each trip. A click on one opens it in Explore."""
    if batch.asked is None or (table := batch.table) is None:
        return

    def clicked() -> None:
        cells = st.session_state["trips-table"].selection.cells
        batch.clicked = cells[0][0] if cells else None

    label = batch.asked.network.node_label
    shown = {"from": table["from"].map(label), "to": table["to"].map(label), "departure": table["departure"]}
    columns = {name: st.column_config.TextColumn(name.capitalize()) for name in shown}
    for prefix, words in (("", ""), ("quickest_", "Quickest")):
        for name, measure in zip(("first", "second"), _measures(batch.asked), strict=True):
            shown[prefix + name] = table[prefix + name]
            what = words or measure.subject.removeprefix("travel ").capitalize()
            heading = f"{what}, {measure.unit}" if measure.unit else f"{words} {measure.subject}".strip()
            places = text.decimals(table[name].dropna().tolist(), 3, apart=False)
            columns[prefix + name] = st.column_config.NumberColumn(
                heading,
                help=text.markdown(measure.title + (", on the quickest route" if words else "")),
                format=f"%.{places}f",
            )
    shown["Proven"] = table["epsilon"].map(
        lambda own: f"ε = {text.proven_percent(own)}" if own else "Exact", "ignore"
    )
    is_solved = table["status"] == "solved"
    shown["Route, or why there is none"] = table["route"].where(is_solved, table["status"])
    _problems(table)
    st.dataframe(
        pd.DataFrame(shown),
        column_config=columns,
        hide_index=True,
        placeholder="",
        key="trips-table",
        on_select=clicked,
        selection_mode="single-cell",
        height="stretch",
    )
    st.caption("Click a trip to open it in Explore.")


def _problems(table: pd.DataFrame) -> None:
    """Why trips have no route, and the others' warnings. The table has no room to show them whole."""
    is_solved = table["status"] == "solved"
    notes = [
        f"Trip {row + 1}, {table['from'][row]} to {table['to'][row]}: {note}"
        for row, note in enumerate(table["warnings"].where(is_solved, table["status"]))
        if note not in ("", "not run")
    ]
    if notes:
        label = f"{text.count(len(notes), 'trip')} without a route, or with a warning"
        with st.expander(label, expanded=not is_solved.any(), icon=":material/warning:"):
            st.text("\n".join(notes[:200]))


def open_clicked(batch: TripsState) -> None:
    """Go to Explore with the trip that was clicked, and with its route chosen."""
    row, asked, table, batch.clicked = batch.clicked, batch.asked, batch.table, None
    if asked is None or table is None or row is None or row not in table.index:
        return
    trip = table.iloc[row]
    if pd.isna(trip["points"]):
        st.toast(text.markdown(trip["status"]), icon=":material/wrong_location:", duration="long")
        return
    one, other = (
        str(Criterion.parse(own).for_departure(asked.network, int(trip["step"]))) for own in asked.criteria
    )
    settings = Settings(
        criteria=(one, other),
        origin=trip["origin"],
        destination=trip["destination"],
        departure=int(trip["step"]),
        **asked.effort,
    )
    first, second = (
        float(trip[name] / own.scale) for name, own in zip(("first", "second"), _measures(asked), strict=True)
    )
    choice = Choice("point", values=(first, second)) if trip["status"] == "solved" else Choice("none")
    state.set_view(
        replace(state.view().with_settings(settings), settings=settings, choice=choice, panel="front")
    )
    st.switch_page(navigation.page("explore"))


def _measures(asked: BatchQuestion) -> list[Measure]:
    return [Measure.of(asked.network, criterion) for criterion in asked.criteria]


def _summary(asked: BatchQuestion, table: pd.DataFrame) -> str:
    solved = table[table["status"] == "solved"]
    words = f"{len(solved):,} of {text.count(len(table), 'trip')} solved."
    if len(solved) and solved["epsilon"].notna().all():
        worst = solved["epsilon"].max()
        words = words[:-1] + (f", within ε = {text.proven_percent(worst)}." if worst else ", exactly.")
    if (slowdown := solved["slowdown"].min()) >= 1:
        words += f" The search kept to routes of at most {slowdown:g} times the least travel time."
    changes = []
    for name, measure in zip(("first", "second"), _measures(asked), strict=True):
        chosen, quickest = solved[name].sum(), solved[f"quickest_{name}"].sum()
        if quickest and measure.criterion.kind != "LATE" and abs(chosen / quickest - 1) >= 1e-4:
            amount = text.percent(abs(chosen / quickest - 1))
            changes.append(f"{amount} {'more' if chosen > quickest else 'less'} {measure.name}")
    return words + (
        f" Against the quickest routes, that is {text.listed(changes)} in all." if changes else ""
    )


def _saved(network: Network, table: pd.DataFrame, kind: str) -> bytes:
    stream = io.BytesIO()
    engine.save_trips(network, table, stream, format=kind)
    return stream.getvalue()
