"""What was understood of an uploaded table, with the controls that correct it."""

import functools
from collections.abc import Mapping
from typing import Any, Literal

import streamlit as st

from engine import Note, RoadModel, TableOptions, TablePreview
from explorer import text
from explorer.pages.network import messages
from explorer.pages.network.option_controls import OptionsForm, other_controls
from explorer.pages.network.road_model import rush_hour_controls
from explorer.session.upload import Upload

FORMS: dict[Literal["outcomes", "mean-sd", "trips"], tuple[str, str]] = {
    "outcomes": ("Outcomes", "One row for each travel time, with its probability."),
    "mean-sd": ("Means", "A mean and a standard deviation for each period."),
    "trips": ("Observed trips", "One row for each time that an arc was driven."),
}
_ROLES = {
    "from": "From node",
    "to": "To node",
    "arc": "Arc name",
    "depart": "Leaving time",
    "until": "Until",
    "travel_time": "Travel time",
    "arrival": "Arrival time",
    "probability": "Probability",
    "mean": "Mean time",
    "sd": "Std. deviation",
    "least": "Least time",
    "likeliest": "Likeliest time",
    "greatest": "Greatest time",
    "reverse_time": "Time back",
    "two_way": "Two-way?",
    "from_x": "From node's x",
    "from_y": "From node's y",
    "to_x": "To node's x",
    "to_y": "To node's y",
    "cost": "A cost",
    "ignore": "Not used",
}
_MEANINGS = {"from": "the place where a road starts", "to": "the place where a road ends"}
_PLAIN_ROLES = {
    *("from", "to", "arc", "travel_time", "reverse_time", "length", "speed", "two_way"),
    *("from_x", "from_y", "to_x", "to_y", "cost", "ignore"),
}
"""The roles in a plain list of roads."""
_DECIMALS = {"": "Automatic", ".": "Point: 0.5", ",": "Comma: 0,5"}


def question_text(question: Note) -> str:
    """A question of the engine. One about a missing column is put in the words of the menus."""
    values: Mapping[str, Any] = question.values
    if question.kind != "missing-columns" or values["option"] != "columns":
        return question.message
    role = values["roles"][0]
    otherwise = " If none does, give a speed." if values.get("otherwise") else ""
    return f"Which column holds {_MEANINGS.get(role, f'the {_role_name(role).lower()}')}?{otherwise}"


def table_controls(upload: Upload, form: OptionsForm) -> None:
    """The role of each column, the first rows, and what was assumed."""
    if (preview := upload.preview) is None:
        return
    name = text.markdown(upload.name)
    if not upload.problems:
        assumed = [note.message for note in upload.notes if note.level == "note"]
        messages.listing(st.success, f"Loaded {name}: {_contents(preview)}.", assumed)
    if len(preview.sheets) > 1:
        binding = form.converted(
            "sheet", preview.sheets[0], lambda new: {"sheet": new, "columns": {}, "where": {}}
        )
        st.selectbox("Sheet", sorted(preview.sheets), width=200, **binding)
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown("**Which column is which?**")
        if (menu := st.popover("Advanced", key="table-advanced", on_change="rerun")).open:
            with menu, st.container(width=420):
                _options(preview, form)
                other_controls(upload, form)
    with st.container(horizontal=True, gap="xsmall", key="roles"):
        for place, (header, role) in enumerate(preview.columns.items()):
            assigned = functools.partial(_assigned, preview, form.options, header)
            binding = form.converted(f"role-{place}", role, assigned)
            roles = dict.fromkeys([*TableOptions.ROLES, role])
            st.selectbox(text.markdown(header), roles, format_func=_role_name, width=152, **binding)
    st.dataframe(preview.rows, height=min(170, 28 * len(preview.rows) + 38), row_height=28)
    if form.options.road_model or (preview.network and _PLAIN_ROLES.issuperset(preview.columns.values())):
        _rush_hour(form)


def _role_name(role: str) -> str:
    return _ROLES.get(role, role.replace("_", " ").capitalize())


def _rush_hour(form: OptionsForm) -> None:
    """A list of roads with one time each can take the rush-hour model."""
    has_model = form.options.road_model is not None
    binding = form.converted("road_model", has_model, lambda on: {"road_model": RoadModel() if on else None})
    st.toggle("Model a rush hour and uncertainty", help="As for any road network.", **binding)
    if has_model:
        rush_hour_controls(form.part("road_model"))


def _contents(preview: TablePreview) -> str:
    return ", ".join(
        f"{text.count(rows, 'row')} of {FORMS[preview.form][0].lower() if kind == 'legs' else kind}"
        for kind, rows in preview.tables.items()
        if rows and kind != "settings"
    )


def _assigned(preview: TablePreview, options: TableOptions, header: str, role: str) -> dict[str, Any]:
    """Giving a column the role that just one other has swaps the two."""
    holders = [
        other for other, its in preview.columns.items() if its == role and role not in ("cost", "ignore")
    ]
    swapped = dict.fromkeys(holders, preview.columns[header]) if len(holders) == 1 else {}
    return {"columns": {**options.columns, **swapped, header: role}}


def _options(preview: TablePreview, form: OptionsForm) -> None:
    row, clock = st.container(horizontal=True), preview.network.clock if preview.network else None
    binding = form.converted("form", preview.form, lambda new: {"form": new})
    row.selectbox("Rows are", FORMS, format_func=lambda name: FORMS[name][0], width=200, **binding)
    row.number_input(
        "Step, minutes",
        min_value=0.01,
        value=None,
        step=1.0,
        format="%g",
        placeholder=f"{clock.minutes(1):.3g}" if clock else "None",
        help="The length of a time step. Shorter steps are more exact, and slower.",
        width=200,
        **form.field("step_minutes"),
    )
    binding = form.converted("decimal", form.options.decimal or "", lambda new: {"decimal": new or None})
    row.selectbox("Decimal mark", _DECIMALS, format_func=_DECIMALS.__getitem__, width=200, **binding)
    if preview.form == "trips":
        binding = form.field("period_minutes")
        row.number_input("Period, minutes", 1.0, 1440.0, step=15.0, format="%g", width=200, **binding)
        row.number_input(
            "Reach of a trip, minutes",
            1.0,
            1440.0,
            step=30.0,
            format="%g",
            help="A trip speaks for the times of day within this distance of its own.",
            width=200,
            **form.field("reach_minutes"),
        )
        row.number_input(
            "Fewest trips",
            min_value=1,
            help="A period with fewer trips on an arc takes in the periods on both sides.",
            width=200,
            **form.field("min_records"),
        )
