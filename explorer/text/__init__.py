"""Words and numbers for people. All of it is plain text, until `markdown` or `plotly` escapes it."""

from explorer.text.escaping import file_stem, markdown, plotly
from explorer.text.numbers import (
    chance,
    column,
    count,
    decimals,
    listed,
    number,
    pair,
    percent,
    points,
    proven_percent,
    ratio,
)

__all__ = [
    "chance",
    "column",
    "count",
    "decimals",
    "file_stem",
    "listed",
    "markdown",
    "number",
    "pair",
    "percent",
    "plotly",
    "points",
    "proven_percent",
    "ratio",
]
