"""HTML for the controls of a scene. All text that goes in is plain, and is escaped here."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple


class Column(NamedTuple):
    """A column of a table: a text for each row, and perhaps the numbers by which it can be sorted."""

    texts: Sequence[str]
    values: Sequence[float] | None = None


def slider(layer: str, name: str, *, slot: str) -> str:
    """A slider over a layer's options, under its name and the text in a slot."""
    return (
        f'<label class="stdn-slider"><span><b>{escape(name)}</b> <output data-text="{slot}"></output></span>'
        f'<input type="range" data-layer="{layer}" aria-label="{escape(name)}"></label>'
    )


def rows(layer: str, columns: Mapping[str, Column]) -> str:
    """A table with a row for each option of a layer. The last column is cut short where it has no room."""
    head = "".join(
        f"<th>{escape(name)}</th>" if column.values is None else f"<th><button>{escape(name)}</button></th>"
        for name, column in columns.items()
    )
    cells = zip(*map(_cells, columns.values()), strict=True)
    body = "".join(f'<tr data-option="{index}">{"".join(own)}</tr>' for index, own in enumerate(cells))
    return (
        f'<div class="stdn-rows" data-layer="{layer}" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _cells(column: Column) -> list[str]:
    texts = map(escape, column.texts)
    if column.values is None:
        return [f'<td title="{words}">{words}</td>' for words in texts]
    return [
        f'<td data-value="{value:.12g}">{words}</td>'
        for words, value in zip(texts, column.values, strict=True)
    ]
