"""HTML for the controls of a scene. All text that goes in is plain, and is escaped here."""

from collections.abc import Container, Mapping, Sequence
from html import escape
from typing import NamedTuple

SPEEDS = (1, 3, 10, 30, 100, 300)
"""The options per second at which a player can play."""


class SortableColumn(NamedTuple):
    """A column of a table: a text for each row, and perhaps the numbers by which it can be sorted."""

    texts: Sequence[str]
    values: Sequence[float] | None = None


def slider(layer: str, name: str, *, slot: str) -> str:
    """A slider over a layer's options, under its name and the text in a slot."""
    return (
        f'<label class="stdn-slider"><span><b>{escape(name)}</b> <output data-text="{slot}"></output></span>'
        f'<input type="range" data-layer="{layer}" aria-label="{escape(name)}"></label>'
    )


def player(layer: str, *, chapters: Mapping[int, str] | None = None, speed: int | None = None) -> str:
    """Play, two step buttons and a slider over a layer's options.

    `chapters` names options to jump to. With a `speed`, one of `SPEEDS`, the user can pick another.
    """
    parts = [
        f'<button data-play="{layer}">Play</button>',
        *(
            f'<button data-layer="{layer}" data-step="{step}" aria-label="{name}" >{sign}</button>'
            for step, name, sign in ((-1, "Step back", "‹"), (1, "Step forward", "›"))
        ),
        f'<input type="range" data-layer="{layer}" aria-label="Position">',
    ]
    if chapters:
        parts.append(_menu(f'data-layer="{layer}"', "Jump to", chapters, None))
    if speed:
        speeds = {each: f"{each} per second" for each in SPEEDS}
        parts.append(_menu(f'data-speed="{layer}"', "Speed", speeds, speed))
    return f'<div class="stdn-player">{"".join(parts)}</div>'


def _menu(attribute: str, name: str, entries: Mapping[int, str], chosen: int | None) -> str:
    options = "".join(
        f'<option value="{value}"{" selected" * (value == chosen)}>{escape(words)}</option>'
        for value, words in entries.items()
    )
    return f'<select {attribute} aria-label="{name}" title="{name}">{options}</select>'


def rows(layer: str, columns: Mapping[str, SortableColumn], only: Container[int] | None = None) -> str:
    """A table with a row for each option of a layer, or `only` some. The last column may be cut short."""
    head = "".join(
        f"<th>{escape(name)}</th>" if column.values is None else f"<th><button>{escape(name)}</button></th>"
        for name, column in columns.items()
    )
    cells = zip(*map(_cells, columns.values()), strict=True)
    body = "".join(
        f'<tr data-option="{index}">{"".join(own)}</tr>'
        for index, own in enumerate(cells)
        if only is None or index in only
    )
    return (
        f'<div class="stdn-rows" data-layer="{layer}" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _cells(column: SortableColumn) -> list[str]:
    texts = map(escape, column.texts)
    if column.values is None:
        return [f'<td title="{words}">{words}</td>' for words in texts]
    return [
        f'<td data-value="{value:.12g}">{words}</td>'
        for words, value in zip(texts, column.values, strict=True)
    ]
