"""The vehicle, the people and the rush-hour model of an uploaded road network."""

import re
from typing import Any

import streamlit as st

from engine import Network, RoadModel
from explorer.figures.traffic import rush_hour_chart
from explorer.pages.network import messages
from explorer.pages.network.option_controls import OptionsForm, other_controls
from explorer.session.upload import Upload
from explorer.ui.components.chart import chart

_AUTOMATIC = {
    "step_seconds": ("Step, seconds", "Shorter steps leave less rounding bias, and are slower."),
    "window_minutes": (
        "Range of departures, minutes",
        "Around the usual departure. It needs a longest trip to end.",
    ),
    "trip_minutes": ("Longest trip, minutes", "The time that is left after the last departure."),
}
_VEHICLES = {"car": "Car", "truck": "Truck", "hazmat": "Dangerous goods"}


def town_controls(upload: Upload, network: Network, form: OptionsForm) -> None:
    """The vehicle and the roads to avoid, if the roads have classes; and the reach of exposure."""
    options = form.options
    if not upload.is_saved and (any(network.arc_classes) or options.vehicle != "car" or options.avoid):
        meaning = "Roads whose signs bar this vehicle are left out."
        st.segmented_control(
            "Vehicle",
            _VEHICLES,
            format_func=_VEHICLES.__getitem__,
            required=True,
            help=meaning,
            **form.field("vehicle"),
        )
        st.multiselect(
            "Roads to avoid",
            sorted(
                {
                    name
                    for names in (*network.arc_names, *options.avoid)
                    for name in names.split(" / ")
                    if name
                }
            ),
            placeholder="None",
            accept_new_options=True,
            **form.converted("avoid", list(options.avoid), lambda new: {"avoid": new}),
        )
    if network.people:
        meaning = "Exposure counts the people within this distance of a route."
        st.number_input(
            f"Count people{' (estimated)' * network.people.estimated} within, m",
            10.0,
            10_000.0,
            step=100.0,
            format="%g",
            help=meaning,
            **form.field("radius_m"),
        )


def road_controls(upload: Upload, form: OptionsForm) -> None:
    """The rush-hour model, which a town folds away, and what was assumed."""
    is_town = bool(upload.network and upload.network.scenery)
    with st.expander("Rush hour") if is_town else st.container():
        st.caption("The uncertainty is modelled, not measured.")
        rush_hour_controls(form)
    if (advanced := st.expander("Advanced", key="road-advanced", on_change="rerun")).open:
        with advanced:
            _advanced(form)
            other_controls(upload, form)
    messages.assumptions(upload.notes)


def rush_hour_controls(form: OptionsForm) -> None:
    """The daily curve of a `RoadModel`, with its peaks, its congestion and its spread."""
    model: RoadModel = form.options
    chart(rush_hour_chart(model), key="rush-hour", height=120)
    st.text_input(
        "Peaks",
        placeholder="None",
        help="The periods of full rush hour, such as 07:30-08:30, 16:30-18:00.",
        **form.converted("peaks", ", ".join("-".join(peak) for peak in model.peaks), _peaks),
    )
    left, right = st.columns(2)
    left.slider(
        "Congestion",
        0.0,
        4.0,
        step=0.1,
        format="%g×",
        help="Scales each road's delay in a peak. 0 turns the rush hour off.",
        **form.field("congestion"),
    )
    right.slider(
        "Spread",
        0,
        100,
        step=5,
        format="±%d%%",
        help="A 15-minute trip in a peak nearly always stays this close to its mean. 0 turns that off.",
        **form.converted("spread", round(100 * model.spread), lambda new: {"spread": new / 100}),
    )


def _peaks(written: str) -> dict[str, Any]:
    periods = filter(str.strip, re.split("[,;]", written))
    return {"peaks": [tuple(time.strip() for time in re.split("[-–]|to", period)) for period in periods]}


def _advanced(form: OptionsForm) -> None:
    st.text_input("Usual departure", **form.field("departure"))
    binding = form.field("ramp_minutes")
    st.number_input("Rise and fall of a peak, minutes", 0.0, 720.0, step=15.0, format="%g", **binding)
    for name, (label, meaning) in _AUTOMATIC.items():
        binding = form.field(name)
        st.number_input(
            label, 0.0, value=None, step=5.0, format="%g", placeholder="Automatic", help=meaning, **binding
        )
    st.text_input(
        "Attributes to keep as costs",
        placeholder="Those that add up along a route",
        help="Their names, with commas between them.",
        **form.converted(
            "costs",
            ", ".join(form.options.costs or ()),
            lambda new: {"costs": [name.strip() for name in new.split(",") if name.strip()] or None},
        ),
    )
