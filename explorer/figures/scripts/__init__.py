"""The scripts that draw charts in a browser. The app and the HTML report both use them.

Each file declares classes and nothing else, so that whoever needs several can join them into one module.
"""

import json
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from explorer.figures import theme
from explorer.figures.maps.streets import STREETS

CHART = ("library.js", "painter.js", "streets.js", "chart.js")
"""The scripts that a chart needs."""
LIVE = (*CHART, "overlay.js", "stage.js", "controls.js", "board.js")
"""The scripts that a live scene needs."""


def _without_opacity(colour: str) -> str:
    return theme.translucent(colour, 1).rpartition(",")[0]


_DARK = theme.DARK | {_without_opacity(light): _without_opacity(dark) for light, dark in theme.DARK.items()}


def source(*names: str) -> str:
    """The text of these scripts or style sheets, one after the other."""
    return "\n".join((Path(__file__).parent / name).read_text(encoding="utf-8") for name in names)


def chart_data(figure: go.Figure, name: str, height: int | str = "100%") -> dict[str, Any]:
    """What the `Chart` of chart.js needs to show a figure. `height` is in pixels or a CSS length."""
    parts = figure.to_dict()
    streets = {at: trace for at, trace in enumerate(parts["data"]) if trace.get("legendgroup") == STREETS}
    for at in streets:  # An empty trace holds the place, since a film knows traces by their index.
        parts["data"][at] = {"visible": False}
    return {
        "figure": to_json_plotly(parts),
        "streets": json.dumps(streets, default=list, separators=(",", ":")) if streets else None,
        "name": name,
        "height": f"{height}px" if isinstance(height, int) else height,
        "dark": _DARK,
    }
