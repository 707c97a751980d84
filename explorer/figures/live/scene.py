"""A scene: everything that a page may show as the user points, drags and presses keys.

A scene has named layers, and each layer shows one of its options, or none. An option holds marks for charts
and texts for the page, and may pick options of other layers: a budget picks a point, and that its route.
`explorer.ui.components.live` puts a scene on a page, and has an example.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from explorer.figures.marks import Mark

_MAP_DECIMALS = 5


@dataclass(frozen=True)
class Option:
    """One thing that a layer can show.

    Attributes:
        marks: a chart's name → what to draw over it.
        texts: a slot's name → its plain text. The slot is any element with `data-text="name"`.
        picks: another layer's name → the option that it shows with this one, or None.
        value: what the server is told once the user settles on this option, as JSON. With None, nothing.
        views: a chart's name → the ranges that its axes take, such as {"xaxis": [0, 1]}.
    """

    marks: Mapping[str, Sequence[Mark]] = field(default_factory=dict)
    texts: Mapping[str, str] = field(default_factory=dict)
    picks: Mapping[str, int | None] = field(default_factory=dict)
    value: Any = None
    views: Mapping[str, Mapping[str, Sequence[float]]] = field(default_factory=dict)


class Pointing(NamedTuple):
    """Each option has a place (x, y) in a chart. Pointing there shows the option, and a click chooses it.

    The options in `minor` give way to others that are a few pixels further from the pointer.
    `question` is the `uirevision` of the figure that these places belong to. While the chart shows another,
    which happens as a page is redrawn, the whole scene is blank.
    """

    chart: str
    places: Sequence[Sequence[float]]
    minor: Sequence[int] = ()
    question: str = ""


class Dragging(NamedTuple):
    """Each option has a position on an axis of a chart. The one on show can be dragged to the others.

    A line that comes near one of the options in `snaps` jumps to it.
    """

    chart: str
    axis: Literal["x", "y"]
    positions: Sequence[float]
    snaps: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Layer:
    """Options, of which one shows at a time.

    Attributes:
        empty: what shows while no option does.
        clears: the layers that show nothing once the user chooses in this one.
        steps: the options that the arrow keys walk along, if not all.
        only_with: other layers' names → options. Unless they show just those, this layer shows `empty`.
        trail: so many options before the one on show keep their marks.
    """

    options: Sequence[Option]
    empty: Option = Option()
    pointing: Pointing | None = None
    dragging: Dragging | None = None
    clears: Sequence[str] = ()
    steps: Sequence[int] = ()
    only_with: Mapping[str, int | None] = field(default_factory=dict)
    trail: int = 0

    @cached_property
    def json(self) -> str:
        """The layer as stage.js reads it."""
        numbers: dict[bytes, int] = {}

        def packed(option: Option) -> dict[str, Any]:
            marks = {
                chart: [_with_numbered_lines(mark, numbers) for mark in own]
                for chart, own in option.marks.items()
            }
            every = {"marks": marks, "texts": option.texts, "picks": option.picks, "views": option.views}
            parts = {name: part for name, part in every.items() if part}
            return parts if option.value is None else parts | {"value": option.value}

        data = {
            "options": [packed(option) for option in self.options],
            "empty": packed(self.empty),
            "lines": [np.frombuffer(line).reshape(-1, 2).T.round(_MAP_DECIMALS) for line in numbers],
            "pointing": self.pointing and self.pointing._asdict(),
            "dragging": self.dragging and self.dragging._asdict(),
            "clears": self.clears,
            "steps": list(self.steps),
            "only_with": self.only_with,
            "trail": self.trail,
        }
        return json.dumps(data, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist())

    @cached_property
    def digest(self) -> str:
        """A name that is the same for layers with the same content."""
        return hashlib.sha256(self.json.encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Scene:
    """Layers by name, from the bottom one to the top one. A later layer's text replaces an earlier one's.

    Attributes:
        shown: layer → the option to show, or None. They are set in this order, each with what it picks.
            A layer that is left out, and has not changed, stays where the user has put it.
        keys: the layers that the left and right arrow keys may walk along. They take the first one that
            shows an option, or else the last.
    """

    layers: Mapping[str, Layer]
    shown: Mapping[str, int | None]
    keys: Sequence[str] = ()

    def outline(self, turn: float = 0) -> dict[str, Any]:
        """The scene as stage.js reads it, with each layer's digest. `turn` is the last choice known."""
        digests = {name: layer.digest for name, layer in self.layers.items()}
        return {"layers": digests, "shown": list(self.shown.items()), "keys": list(self.keys), "turn": turn}


def _with_numbered_lines(mark: Mark, numbers: dict[bytes, int]) -> Mark:
    """The mark with a number for each of its `lines`. A line that `numbers` lacks is added to it."""
    if "lines" not in mark:
        return mark
    lines = (np.asarray(line, float).tobytes() for line in mark["lines"])
    return mark | {"lines": [numbers.setdefault(line, len(numbers)) for line in lines]}
