"""A Plotly chart that is updated in place, so that it keeps its zoom and never flickers.

`st.plotly_chart` builds a new chart whenever the figure changes. This one also follows the light or
dark theme, reports clicks, and saves itself as SVG or PNG.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from explorer.figures import scripts
from explorer.ui.components import registry

_SCRIPT = f"""{scripts.source(*scripts.CHART)}
export default function ({{ parentElement, data, setTriggerValue }}) {{
  parentElement.stdnChart ??= new Chart(parentElement);
  parentElement.stdnChart.show(data, setTriggerValue);
}}"""
_STYLE = scripts.source("chart.css")
TALL = "var(--stdn-tall)"
"""A height that leaves room for a row of controls above the chart and one below it."""


class Click(NamedTuple):
    """A clicked marker: its trace's `meta`, its own `customdata`, and its place on the axes."""

    kind: str
    id: int
    x: float
    y: float


def chart(
    figure: go.Figure,
    *,
    key: str,
    height: int | str = TALL,
    on_click: Callable[[Click], object] | None = None,
) -> None:
    """Show a figure. `key` also names its downloads, and `height` is in pixels or a CSS length.

    A trace can be clicked if it has a string as `meta` and whole numbers as `customdata`. Like a
    widget's callback, `on_click` runs before the page does.
    """

    def clicked() -> None:
        if on_click and (click := st.session_state[key].get("click")):
            on_click(Click(**click))

    data: dict[str, Any] = scripts.chart_data(figure, key, height)
    data |= {"clickable": on_click is not None, "library": registry.plotly_address()}
    data["sent"] = registry.stamp(key, (data["figure"], data["streets"], height, data["clickable"]))
    registry.component("stdn_chart", _SCRIPT, _STYLE)(key=key, data=data, on_click_change=clicked)
