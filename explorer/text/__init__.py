"""Words and numbers for people. All of it is plain text, until `markdown` or `plotly` escapes it."""

from explorer.text.escaping import file_stem, markdown, plotly
from explorer.text.numbers import (
    column,
    count,
    decimals,
    listed,
    number,
    pair,
    percent,
    proven_percent,
    ratio,
)

__all__ = [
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
    "proven_percent",
    "ratio",
]
