"""Backgrounds that are built once. Plotly checks every setting, which is most of a figure's cost."""

from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakKeyDictionary

import plotly.graph_objects as go

from explorer.figures.theme import unchecked_figure

_last: WeakKeyDictionary[object, tuple[Hashable, list[Any], dict[str, Any]]] = WeakKeyDictionary()


def reused(owner: object, variant: Hashable, build: Callable[[], go.Figure]) -> go.Figure:
    """A fresh copy of what `build` gives. The last variant is kept for as long as its owner lives."""
    kept = _last.get(owner)
    if kept is None or kept[0] != variant:
        figure = build()
        kept = _last[owner] = (
            variant,
            [trace.to_plotly_json() for trace in figure.data],
            figure.layout.to_plotly_json(),
        )
    return unchecked_figure(kept[1], kept[2])
