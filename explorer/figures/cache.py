"""Backgrounds that are built once. Plotly checks every setting, which is most of a figure's cost."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from explorer.figures.theme import unchecked_figure
from explorer.session.cache import kept_with_owner


def reused(build: Callable[..., go.Figure], owner: object, *arguments: object) -> go.Figure:
    """A fresh copy of `build(owner, *arguments)`. The latest is kept for as long as its owner lives."""
    return unchecked_figure(*_parts(owner, build, *arguments))


@kept_with_owner
def _parts(
    owner: object, build: Callable[..., go.Figure], *arguments: object
) -> tuple[list[Any], dict[str, Any]]:
    figure = build(owner, *arguments)
    return [trace.to_plotly_json() for trace in figure.data], figure.layout.to_plotly_json()
