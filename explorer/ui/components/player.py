"""A player for a film. The browser gets every frame at once, so playing never waits for the server."""

import hashlib
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine import Front
from explorer.figures import scripts
from explorer.figures.animation import Film
from explorer.ui import state
from explorer.ui.components import registry

_SCRIPT = f"""{scripts.source(*scripts.CHART, "player.js")}
export default function ({{ parentElement, data }}) {{
  parentElement.stdnPlayer ??= new Player(parentElement);
  parentElement.stdnPlayer.show(data);
}}"""
_STYLE = scripts.source("chart.css", "player.css")


@dataclass
class _Latest:
    front: Front | None = None
    film: dict[str, Any] = field(default_factory=dict)


def packed(film: Film) -> dict[str, Any]:
    """A film as the player takes it."""
    script = {
        "tracks": [
            {name: vars(track) for name, track in reel.tracks.items()} for reel in film.reels.values()
        ],
        "captions": film.captions,
        "chapters": list(film.chapters.items()),
        "only_in": {name: [frames.start, frames.stop] for name, frames in film.only_in.items()},
        "speeds": film.speeds,
        "speed": film.speed,
    }
    content = json.dumps(script, separators=(",", ":"), allow_nan=False)
    return {
        "charts": [
            scripts.chart_data(reel.figure, name) | {"library": registry.plotly_address()}
            for name, reel in film.reels.items()
        ],
        "script": content,
        "identity": hashlib.sha256(content.encode()).hexdigest(),
        "made": time.monotonic(),
    }


def packed_once(front: Front, make: Callable[[Front], Film]) -> dict[str, Any]:
    """The packed film of a front. The session keeps its latest, as a long one takes seconds to make."""
    latest = state.kept(_Latest)
    if latest.front is not front:
        with st.spinner("Preparing the replay"):
            latest.film, latest.front = packed(make(front)), front
    return latest.film


def player(film: dict[str, Any], *, key: str, areas: str, rows: str, columns: str) -> None:
    """Show a packed film in a CSS grid. `areas` places the charts by name, and the "controls"."""
    grid = {"gridTemplateAreas": areas, "gridTemplateRows": rows, "gridTemplateColumns": columns}
    registry.component("stdn_film", _SCRIPT, _STYLE)(key=key, data=film | {"grid": grid})
