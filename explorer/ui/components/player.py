"""A player for a film. The browser gets every frame at once, so playing never waits for the server."""

import functools
import hashlib
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from engine import Front
from explorer.figures.animation import Film
from explorer.ui.components import chart


def packed(film: Film) -> dict[str, Any]:
    """A film as the player takes it."""
    script = {
        "tracks": [
            {name: vars(track) for name, track in reel.tracks.items()} for reel in film.reels.values()
        ],
        "captions": film.captions,
        "chapters": list(film.chapters.items()),
        "speeds": film.speeds,
        "speed": film.speed,
    }
    content = json.dumps(script, separators=(",", ":"), allow_nan=False)
    return {
        "charts": [chart.chart_data(reel.figure, name, "100%", False) for name, reel in film.reels.items()],
        "script": content,
        "identity": hashlib.sha256(content.encode()).hexdigest(),
        "made": time.monotonic(),
    }


def packed_once(front: Front, make: Callable[[Front], Film]) -> dict[str, Any]:
    """The packed film of a front. The session keeps its latest, as a long one takes seconds to make."""
    if st.session_state.get("film", (None,))[0] is not front:
        with st.spinner("Preparing the replay"):
            st.session_state["film"] = front, packed(make(front))
    return dict(st.session_state["film"][1])


def player(film: dict[str, Any], *, key: str, areas: str, rows: str, columns: str) -> None:
    """Show a packed film in a CSS grid. `areas` places the charts by name, and the "controls"."""
    grid = {"gridTemplateAreas": areas, "gridTemplateRows": rows, "gridTemplateColumns": columns}
    _component(id(st.runtime.get_instance()))(key=key, data=film | {"grid": grid})


@functools.lru_cache(maxsize=1)
def _component(runtime: int) -> Any:
    """The component, registered once with each runtime. Its script builds on that of a chart."""
    own, style = (Path(__file__).with_suffix(kind).read_text(encoding="utf-8") for kind in (".js", ".css"))
    script = chart.SCRIPT.replace("export default function", "function showChart") + own
    return st.components.v2.component("stdn_film", js=script, css=style, isolate_styles=False)
