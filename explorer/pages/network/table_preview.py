"""What was understood of an uploaded table, with the controls that correct it."""

import functools
from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from engine import TableOptions, TablePreview
from explorer import text
from explorer.pages.network import messages
from explorer.session.upload import Upload

Field = Callable[..., dict[str, Any]]
"""Binds a widget to an option: (its name, its value[, new value → changed options])."""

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
    "two_way": "Two-way?",
    "from_x": "From node's x",
    "from_y": "From node's y",
    "to_x": "To node's x",
    "to_y": "To node's y",
    "cost": "A cost",
    "ignore": "Not used",
}
_DECIMALS = {"": "Automatic", ".": "Point: 0.5", ",": "Comma: 0,5"}


def table_controls(upload: Upload, options: TableOptions, field: Field) -> None:
    """What was assumed, the role of each column, and the first rows."""
    if (preview := upload.preview) is None:
        return
    if not upload.problems:
        messages.listing(
            st.success, f"Loaded {text.markdown(upload.name)}: {_contents(preview)}.", preview.notes
        )
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown("**Which column is which?**")
        if (menu := st.popover("Advanced", key="table-advanced", on_change="rerun")).open:
            with menu:
                _options(preview, options, field)
    with st.container(horizontal=True, gap="xsmall", key="roles"):
        for place, (header, role) in enumerate(preview.columns.items()):
            binding = field(f"role-{place}", role, functools.partial(_assigned, preview, options, header))
            st.selectbox(text.markdown(header), _ROLES, format_func=_ROLES.__getitem__, width=152, **binding)
    st.dataframe(preview.rows, height=min(170, 28 * len(preview.rows) + 38), row_height=28)


def _contents(preview: TablePreview) -> str:
    return ", ".join(
        f"{text.count(rows, 'row')} of {FORMS[preview.form][0].lower() if kind == 'legs' else kind}"
        for kind, rows in preview.tables.items()
        if rows and kind != "settings"
    )


def _assigned(preview: TablePreview, options: TableOptions, header: str, role: str) -> dict[str, Any]:
    """Giving a column the role that another has swaps the two."""
    holders = [
        other for other, its in preview.columns.items() if its == role and role not in ("cost", "ignore")
    ]
    return {"columns": {**options.columns, **dict.fromkeys(holders, preview.columns[header]), header: role}}


def _options(preview: TablePreview, options: TableOptions, field: Field) -> None:
    st.selectbox("Rows are", FORMS, format_func=lambda form: FORMS[form][0], **field("form", preview.form))
    clock = preview.network.clock if preview.network else None
    st.number_input(
        "Step, minutes",
        min_value=0.01,
        value=None,
        step=1.0,
        format="%g",
        placeholder=f"{clock.minutes(1):.3g}" if clock else "None",
        help="The length of a time step. Shorter steps are more exact, and slower.",
        **field("step_minutes", options.step_minutes),
    )
    binding = field("decimal", options.decimal or "", lambda new: {"decimal": new or None})
    st.selectbox("Decimal mark", _DECIMALS, format_func=_DECIMALS.__getitem__, **binding)
    if preview.form == "trips":
        binding = field("period_minutes", options.period_minutes)
        st.number_input("Period, minutes", 1.0, 1440.0, step=15.0, format="%g", **binding)
        st.number_input(
            "Fewest trips",
            min_value=1,
            help="A period with fewer trips on an arc takes in the periods on both sides.",
            **field("min_records", options.min_records),
        )
