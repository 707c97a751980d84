"""The visual language of every chart: shape tells the kind of point, and colour the kind of routing.

Figures are drawn for white paper. In the dark theme the app swaps each colour for its twin in `DARK`.
The hues are those of Okabe and Ito's palette for colour-blind readers, with a stronger purple.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from engine import Clock, Network
from explorer import text
from explorer.session.pins import PIN_LETTERS
from explorer.session.selected_routes import NamedRoute
from explorer.text.units import Measure

PAPER = "#ffffff"
INK = "#1f2933"
MUTED = "#66727f"
ROAD = "#c3cad2"
GRID = "#e9ecf0"
WATER = "#cfe6f5"
AREA = "#f5efe2"
WOOD, PARK, RAILWAY = "#e3eedd", "#e0f0d8", "#d3ced6"
ROADS = ("#dde1e6", "#cdd3da", "#bcc4ce", "#b0b9c4", "#a2adba")
"""On a street map, from a service road to a motorway."""
PLACE_NAME, WATER_NAME, PARK_NAME = "#6f7b88", "#4a7fa5", "#5b8052"
NO_WAY_THROUGH = "#b4533c"
PEOPLE, SCHOOL, HOSPITAL = "#f0a020", "#2f5d8a", "#c62828"

ROUTING = {"a-priori": "#0072b2", "adaptive": "#d55e00"}
CHOSEN = "#b5298a"
PINS = dict(zip(PIN_LETTERS, ("#009e73", "#39424e", "#56b4e9", "#7a5c3e", "#e69f00"), strict=True))
ROLES = {"chosen": CHOSEN, **PINS, **ROUTING, "waiting": PINS["A"]}
"""The colour for each role that a `NamedRoute` can have."""
RAMP = ["#fcce25", "#f89540", "#e16462", "#b83289", "#8104a7"]
"""From low to high: the Plasma scale without its two ends, which vanish on a light and a dark page."""
SYMBOLS = {"extreme": "circle", "non-extreme": "square", "unsupported": "diamond"}

DARK = {
    PAPER: "#11161d",
    INK: "#e6eaef",
    MUTED: "#9aa6b3",
    ROAD: "#46515e",
    GRID: "#232b35",
    WATER: "#17374d",
    AREA: "#2a2820",
    WOOD: "#16241d",
    PARK: "#18291f",
    RAILWAY: "#38343f",
    **dict(zip(ROADS, ("#2b343f", "#3c4754", "#4b5766", "#586576", "#667485"), strict=True)),
    PLACE_NAME: "#929eac",
    WATER_NAME: "#6fa5cb",
    PARK_NAME: "#7fa878",
    NO_WAY_THROUGH: "#d98a76",
    PEOPLE: "#96661c",
    SCHOOL: "#9cc4ec",
    HOSPITAL: "#ff6b6b",
    ROUTING["a-priori"]: "#4aa8e8",
    ROUTING["adaptive"]: "#f5853a",
    CHOSEN: "#f06cc4",
    PINS["B"]: "#d5dae0",
    PINS["C"]: "#b3e0fa",
    PINS["D"]: "#b8946c",
}

FONT = '"Source Sans", "Source Sans Pro", Helvetica, Arial, sans-serif'
HALO = ", ".join(f"{x}px {y}px 1px {PAPER}" for x in (-1, 1) for y in (-1, 1))
"""A text's `shadow` that keeps it readable over lines."""
WIDE_HALO = ", ".join([HALO, *[f"0 0 3px {PAPER}"] * 4])
"""The same over bright lines."""
WIDE_LEGEND = {"margin": {"t": 54}, "legend": {"yref": "paper", "yanchor": "bottom"}}
"""The layout for a legend that needs the chart's whole width, and so a line under its buttons."""
PRINT_RANK = 900
"""The `legendrank` of traces that the legend names only in print. `chart.js` knows it too."""
_AXIS = {
    "gridcolor": GRID,
    "linecolor": MUTED,
    "tickcolor": MUTED,
    "showline": True,
    "zeroline": False,
    "ticks": "outside",
    "ticklen": 4,
    "automargin": True,
    "exponentformat": "none",
    "separatethousands": True,
    "title": {"standoff": 8, "font": {"size": 15}},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "colorway": [*ROUTING.values(), *PINS.values()],
        "margin": {"l": 56, "r": 12, "t": 30, "b": 46},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": PAPER,
            "bordercolor": MUTED,
            "font": {"color": INK, "family": FONT},
            "align": "left",
        },
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "maxheight": 0.3,
            "font": {"size": 13},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}
_SMALL_PRINT_WIDTH = 125
_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 360, 720, 1440)


def new_figure(**layout: Any) -> go.Figure:
    """An empty figure in the house style. The user's zoom lasts while `uirevision` stays the same."""
    return unchecked_figure([], go.Layout(layout).to_plotly_json() | {"template": _TEMPLATE})


def unchecked_figure(traces: list[Any], layout: dict[str, Any]) -> go.Figure:
    """A figure of parts that are known to be valid. What is added to it later is checked as usual."""
    figure = go.Figure(traces, layout, _validate=False)
    figure._validate = figure.layout._validate = True
    return figure


def for_lecture(figure: go.Figure) -> go.Figure:
    """The figure with large text. Text and markers grow and shrink with the chart: see `chart.js`."""
    axis = {"title": {"font": {"size": 21}}}
    return figure.update_layout(
        font_size=20,
        legend_font_size=18,
        hoverlabel_font_size=18,
        xaxis=axis,
        yaxis=axis,
        meta={"drawn_for": {"width": 640, "height": 600}},
    )


def shrinking(figure: go.Figure, width: int) -> go.Figure:
    """The figure, with text and markers that shrink where it has less than this width in pixels."""
    return figure.update_layout(meta={"drawn_for": {"width": width}})


def with_small_print(figure: go.Figure, sentences: Sequence[str]) -> go.Figure:
    """The figure, with plain text that shows only under its saved picture: see `chart.js`."""
    if lines := textwrap.wrap(" ".join(sentences), _SMALL_PRINT_WIDTH):
        words, font = "<br>".join(map(text.plotly, lines)), {"size": 11, "color": MUTED}
        figure.add_annotation(name="small print", text=words, font=font, visible=False)
    return figure


def translucent(colour: str, opacity: float) -> str:
    """One of this module's colours with an opacity from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, {opacity})"


def colour(route: NamedRoute) -> str:
    """The colour that a route has in every chart."""
    return ROLES[route.role]


def hover_line(measure: Measure, field: str) -> str:
    """A line of a hover template, escaped, for a criterion whose value is in this field of a point."""
    return f"{text.plotly(measure.label)}: <b>%{{{field}:,.6~r}}</b> {text.plotly(measure.unit)}"


def time_axis(network: Network, first: float, last: float, title: str) -> dict[str, Any]:
    """The settings of an axis whose values are time steps, with ticks at round clock times."""
    clock = network.clock
    if clock is None:
        return {"title": {"text": f"{title}, steps"}, **({"dtick": 1} if last - first < 12 else {})}
    span = clock.minutes(last - first)
    gap = 60 * next((gap for gap in _ROUND_MINUTES if span <= 7 * gap), 1440 * math.ceil(span / 1440 / 7))
    if span < 3 and clock.step_seconds < 60 and not network.modelled:
        gap = next(gap for gap in (1, 2, 5, 10, 15, 30, 60) if gap >= max(12 * span, clock.step_seconds))
    start, end = (clock.start_seconds + time * clock.step_seconds for time in (first - 1, last + 1))
    seconds = range(max(math.ceil(start / gap), 0) * gap, math.floor(end) + 1, gap)
    ticks = [(second - clock.start_seconds) / clock.step_seconds for second in seconds]
    labels = [Clock(1).label(second) if gap < 60 else Clock(60).label(second / 60) for second in seconds]
    return {"title": {"text": title}, "tickvals": ticks, "ticktext": labels}
