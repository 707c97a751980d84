"""Figures that change from frame to frame, in a form that a browser can play by itself."""

from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

Change = dict[str, Any]


@dataclass
class Track:
    """How one trace, or a layout, changes. Each change holds from its frame until the next one.

    A change maps Plotly's dotted names to values. Many frames of a long film show the same things, so
    a change may instead refer to `pieces`, whose lists are then joined: {"pick": [3, 7]} or
    {"range": [0, 8]}.
    """

    pieces: list[dict[str, list[Any]]] = field(default_factory=list)
    frames: list[int] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)

    def set(self, frame: int, change: Change) -> None:
        """Record a change, unless it is none. Frames must come in order."""
        if not self.changes or change != self.changes[-1]:
            self.frames.append(frame)
            self.changes.append(change)


@dataclass
class Reel:
    """A figure and its tracks: by the index of a trace, or under "layout"."""

    figure: go.Figure
    tracks: dict[str, Track] = field(default_factory=dict)

    def trace(self, **style: Any) -> Track:
        """Add a scatter trace whose data its track will give."""
        self.figure.add_scatter(
            x=[None], y=[None], **{"hoverinfo": "skip", "showlegend": "name" in style} | style
        )
        return self.tracks.setdefault(str(len(self.figure.data) - 1), Track())

    def layout(self) -> Track:
        """The track of the layout."""
        return self.tracks.setdefault("layout", Track())


@dataclass
class Film:
    """Reels that play together, by the names of their charts, with a plain-text caption for each frame.

    Attributes:
        chapters: frame → the name under which the user can jump to it.
        only_in: a reel's name → the frames in which it shows. In others, the chart to its left has its room.
        speeds: the frames per second on offer.
        speed: the one to start with.
    """

    reels: dict[str, Reel]
    captions: list[str]
    chapters: dict[int, str] = field(default_factory=dict)
    only_in: dict[str, range] = field(default_factory=dict)
    speeds: tuple[float, ...] = ()
    speed: float = 10
