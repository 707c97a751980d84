"""What the components share: registering with Streamlit, addresses to fetch from, and the order of data."""

import functools
import secrets
import time
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import plotly
import streamlit as st
from streamlit.components.v1.custom_component import CustomComponent


@st.cache_resource(scope="session", show_spinner=False)
def _stamps() -> dict[str, tuple[int, float]]:
    """A component's key → the hash of its content, and when that was first sent."""
    return {}


def component(name: str, script: str, style: str | None = None) -> Any:
    """The function that mounts a component. `script` is a module with a default export."""
    return _registered(id(st.runtime.get_instance()), name, script, style)


@functools.lru_cache(maxsize=16)
def _registered(runtime: int, name: str, script: str, style: str | None) -> Any:
    return st.components.v2.component(name, js=script, css=style, isolate_styles=False)


def plotly_address() -> str:
    """Where the browser gets the plotly.js that Plotly ships."""
    return _served(id(st.runtime.get_instance()))


@functools.lru_cache(maxsize=1)
def _served(runtime: int) -> str:
    # Streamlit serves a component's folder. `declare_component` would first search all loaded modules.
    folder = CustomComponent("plotly", str(Path(plotly.__file__).parent / "package_data"))
    st.runtime.get_instance().component_registry.register_component(folder)
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"


class Fetchable:
    """JSON that is made when the browser fetches it, while this object lives. See `explorer.app.routes`.

    That takes no run of the script. A run would send along the widgets' values, which may be out of date.
    """

    alive: ClassVar[WeakValueDictionary[str, "Fetchable"]] = WeakValueDictionary()

    def __init__(self, make: Callable[[], object]) -> None:
        token = secrets.token_urlsafe()
        self.make, self.address = make, f"fetch/{token}"
        self.alive[token] = self


def stamp(key: str, content: Hashable) -> float:
    """A number that rises whenever the content under this key changes.

    Calls that wait for a script to load are made in any order, so the script needs it to tell the newest.
    While it stays the same, so does the whole message, which Streamlit then does not send again.
    """
    stamps = _stamps()
    if key not in stamps or stamps[key][0] != hash(content):
        stamps[key] = hash(content), time.time()
    return stamps[key][1]
