"""Live charts: the browser gets every option at once, and picks among them without the server.

A page has at most one scene (see `explorer.figures.live.scene`). Its marks are drawn over any chart of the
page, found by name: the `key` of `chart()`, or a name in a `board`. Its texts and controls stand in boards.
This slider moves a ring over a chart, and changes a sentence:

    options = [
        Option(marks={"front": [marks.ring(point, theme.CHOSEN)]}, texts={"best": words}, value=weight)
        for weight, point, words in prepared
    ]
    chart(figure, key="front")
    live.board(markup.slider("weight", "Weight", slot="best"), key="weight")
    live.scene(Scene({"weight": Layer(options)}, shown={"weight": 0}), key="lesson")

Each run of the page puts the layers in `shown` back. To keep the user's choice, give `on_settle`, store the
value that it gets, and show that option on the next run. Keep what changes out of the figures: a figure
that stays the same is neither sent nor drawn again, and nor is a layer.

A board's HTML may hold these; `explorer.figures.live.markup` writes some of them:
- `<span data-text="slot">`: the text that the options on show have for this slot.
- `<input type="range" data-layer="name">`: a slider over a layer's options.
- `<button data-play="name">`: plays a layer's options in turn, as fast as `<select data-speed="name">` says.
- `<button data-layer="name" data-step="1">`: goes one option on, or with -1 back. So do the arrow keys and a
  presenter's remote.
- `<select data-layer="name">`: jumps to the option that an entry has as its value.
- `<div class="stdn-rows" data-layer="name">` around a table with rows `<tr data-option="3">`.
- `<div data-figure="name">`: the place of a chart. Give it a height.
"""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from explorer.figures import scripts
from explorer.figures.live.scene import Layer, Option, Scene
from explorer.ui.components import registry

_SCRIPT = scripts.source(*scripts.LIVE, "ahead.js", "handover.js", "mount.js")
_STYLE = scripts.source("chart.css", "board.css")


class Settled(NamedTuple):
    """A choice that the user has let go of: the layer that was moved, and each layer's value or None."""

    layer: str
    values: Mapping[str, Any]


def scene(shown: Scene, *, key: str, on_settle: Callable[[Settled], object] | None = None) -> None:
    """Send the page's scene. Like a widget's callback, `on_settle` runs before the page does."""

    def last_choice() -> dict[str, Any]:
        return dict((st.session_state.get(key) or {}).get("settled") or {})

    def settled() -> None:
        if on_settle and (choice := last_choice()):
            on_settle(Settled(choice["layer"], choice["values"]))

    outline = shown.outline(last_choice().get("turn", 0)) | {"reports": on_settle is not None}
    with st.container(key="live-scene"):
        _mount(key, "scene", outline, json.dumps(outline), on_settled_change=settled)
        for name, layer in shown.layers.items():
            _mount(f"{key}-layer-{name}", "layer", {"digest": layer.digest, "json": layer.json}, layer.digest)


def board(html: str, figures: Mapping[str, go.Figure] | None = None, *, key: str) -> None:
    """Show HTML, with these figures in their places. The HTML is trusted: escape what came from a user."""
    charts = [
        scripts.chart_data(figure, name) | {"library": registry.plotly_address()}
        for name, figure in (figures or {}).items()
    ]
    content = (html, *((chart["figure"], chart["streets"]) for chart in charts))
    _mount(key, "board", {"html": html, "figures": charts}, content)


def ahead(answers: registry.Fetchable | None, *, chart: str, menus: Sequence[str]) -> None:
    """Have the browser fetch a list of answers, and show one once the select boxes with these keys name it.

    It stands in for the chart's figure and for the scene, until this is called with other answers.
    """
    data = {"address": answers and answers.address, "chart": chart, "menus": menus}
    _mount("ahead", "ahead", data, time.monotonic())  # The browser needs to hear of every run.


def answer(texts: Sequence[Sequence[str]], figure: go.Figure, option: Option) -> dict[str, Any]:
    """A figure, and what to draw and say with it, for when the menus read one of these lists of `texts`."""
    return {"texts": texts, "figure": scripts.chart_data(figure, "")["figure"], "layer": Layer([option]).json}


def _mount(key: str, kind: str, data: dict[str, Any], content: Any, **callbacks: Any) -> None:
    mount = registry.component("stdn_live", _SCRIPT, _STYLE)
    mount(key=key, data=data | {"kind": kind, "sent": registry.stamp(key, content)}, **callbacks)
