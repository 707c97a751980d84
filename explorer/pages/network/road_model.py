"""The rush-hour model of an uploaded road network, to see and to adjust."""

import re
from typing import Any

import streamlit as st

from engine import RoadModel
from explorer import text
from explorer.figures.traffic import rush_hour_chart
from explorer.pages.network.table_preview import Field
from explorer.session.upload import Upload
from explorer.ui.components.chart import chart

_AUTOMATIC = {
    "step_seconds": ("Step, seconds", "Shorter steps leave less rounding bias, and are slower."),
    "window_minutes": ("Range of departures, minutes", "It is centred on the usual departure."),
    "trip_minutes": ("Longest trip, minutes", "The time that is left after the last departure."),
    "speed_kmh": ("Speed where none is given, km/h", "By default it goes by the class of road."),
    "time_unit_seconds": ("The file's unit of time, seconds", "60 if its times are in minutes."),
}


def road_controls(upload: Upload, model: RoadModel, field: Field) -> None:
    """The model's daily curve and its settings, and what it assumed and rounded."""
    st.info("The uncertainty is modelled, not measured.")
    chart(rush_hour_chart(model), key="rush-hour", height=120)
    st.text_input(
        "Peaks",
        placeholder="None",
        help="The periods of full rush hour, such as 07:30-08:30, 16:30-18:00.",
        **field("peaks", ", ".join("-".join(peak) for peak in model.peaks), _peaks),
    )
    left, right = st.columns(2)
    left.slider(
        "Congestion",
        0.0,
        4.0,
        step=0.1,
        format="%g×",
        help="Scales each road's delay in a peak. 0 turns the rush hour off.",
        **field("congestion", model.congestion),
    )
    right.slider(
        "Spread",
        0,
        100,
        step=5,
        format="±%d%%",
        help="How far a travel time may lie from its mean. 0 turns the uncertainty off.",
        **field("spread", round(100 * model.spread), lambda new: {"spread": new / 100}),
    )
    if (advanced := st.expander("Advanced", key="road-advanced", on_change="rerun")).open:
        with advanced:
            _advanced(model, field)
    if upload.view:
        with st.expander("Assumptions and rounding bias"):
            network = upload.view.network
            lines = [note.message for note in network.notes] or [network.description]
            st.caption("\n".join(f"- {text.markdown(line)}" for line in lines))


def _peaks(written: str) -> dict[str, Any]:
    periods = filter(str.strip, re.split("[,;]", written))
    return {"peaks": [tuple(time.strip() for time in re.split("[-–]|to", period)) for period in periods]}


def _advanced(model: RoadModel, field: Field) -> None:
    st.text_input("Usual departure", **field("departure", model.departure))
    binding = field("ramp_minutes", model.ramp_minutes)
    st.number_input("Rise and fall of a peak, minutes", 0.0, 720.0, step=15.0, format="%g", **binding)
    for name, (label, meaning) in _AUTOMATIC.items():
        binding = field(name, getattr(model, name))
        st.number_input(
            label, 0.0, value=None, step=5.0, format="%g", placeholder="Automatic", help=meaning, **binding
        )
    st.text_input(
        "Attributes to keep as costs",
        placeholder="Those that add up along a route",
        help="Their names, with commas between them.",
        **field(
            "costs",
            ", ".join(model.costs or ()),
            lambda new: {"costs": [name.strip() for name in new.split(",") if name.strip()] or None},
        ),
    )
