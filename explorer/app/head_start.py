"""Has Streamlit's HTML page start to load plotly.js, most of a second before a component could.

The server needs this module before it answers, so it imports nothing of the engine.
"""

import json
from pathlib import Path

import streamlit as st
from starlette.responses import HTMLResponse
from starlette.routing import BaseRoute, Route
from streamlit.runtime import Runtime
from streamlit.web.server.starlette import starlette_app

from explorer.ui.components.registry import plotly_address
from explorer.ui.navigation import PAGES

_PAGE = Path(st.__file__).parent / "static" / "index.html"
_LOADER = Path(__file__).parents[1] / "figures" / "scripts" / "library.js"


def install() -> None:
    """Call this before the server starts. Without it, the first chart loads the library."""
    own_routes = starlette_app.create_streamlit_routes

    def routes(runtime: Runtime) -> list[BaseRoute]:
        script = f"{_LOADER.read_text(encoding='utf-8')}\nloadPlotly({json.dumps(plotly_address())});"
        html = _PAGE.read_text(encoding="utf-8")
        html = html.replace("</head>", f'<script type="module">{script}</script></head>')
        base = st.get_option("server.baseUrlPath").strip("/")
        paths = (f"/{base}/{name}".replace("//", "/") for name in ("", *PAGES))

        async def page(_: object) -> HTMLResponse:
            return HTMLResponse(html, headers={"Cache-Control": "no-cache"})

        return [*(Route(path, page) for path in paths), *own_routes(runtime)]

    starlette_app.create_streamlit_routes = routes
