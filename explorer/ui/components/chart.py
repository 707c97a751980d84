"""A Plotly chart that is updated in place, so that it keeps its zoom and never flickers.

`st.plotly_chart` builds a new chart whenever the figure changes. This one also follows the light or
dark theme, reports clicks, and saves itself as SVG or PNG.
"""

import functools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from explorer.figures import theme

SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_PRELOAD = """export default function ({ data: href }) {
  const link = { rel: "preload", as: "script", href };
  window.stdnPreload ??= document.head.appendChild(Object.assign(document.createElement("link"), link));
}"""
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

    component, _ = _component(id(st.runtime.get_instance()))
    data = chart_data(figure, key, height, on_click is not None) | {"sent": time.monotonic()}
    component(key=key, data=data, on_click_change=clicked)


def preload() -> None:
    """Have the browser fetch plotly.js while the rest of the page is being made."""
    runtime = id(st.runtime.get_instance())
    _preloader(runtime)(key="preload", data=_component(runtime)[1], height=0)


@functools.lru_cache(maxsize=1)
def _preloader(runtime: int) -> Any:
    return st.components.v2.component("stdn_preload", js=_PRELOAD)


def chart_data(figure: go.Figure, key: str, height: int | str, clickable: bool) -> dict[str, Any]:
    """What the `Chart` class of `SCRIPT` needs to show a figure."""
    return {
        "figure": figure.to_json(validate=False),
        "name": key,
        "height": f"{height}px" if isinstance(height, int) else height,
        "clickable": clickable,
        "library": _component(id(st.runtime.get_instance()))[1],
        "dark": theme.DARK,
    }


@functools.lru_cache(maxsize=1)
def _component(runtime: int) -> tuple[Any, str]:
    """The component and the address of plotly.js, registered once with each runtime."""
    # Declaring a folder as a component makes Streamlit serve it: here, the plotly.js that Plotly ships.
    folder = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    component = st.components.v2.component("stdn_chart", js=SCRIPT, isolate_styles=False)
    return component, f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"
