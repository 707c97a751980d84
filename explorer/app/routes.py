"""What the app adds to Streamlit's server. Both parts save time, and the app works without them.

The server needs this module before it answers, so it imports nothing of the engine.
"""

import json
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import BaseRoute, Route
from streamlit.runtime import Runtime
from streamlit.web.server.starlette import starlette_app

from explorer.ui.components.registry import Fetchable, plotly_address
from explorer.ui.navigation import PAGES

_PAGE = Path(st.__file__).parent / "static" / "index.html"
_LOADER = Path(__file__).parents[1] / "figures" / "scripts" / "library.js"


def install() -> None:
    """Call this before the server starts."""
    own_routes = starlette_app.create_streamlit_routes

    def routes(runtime: Runtime) -> list[BaseRoute]:
        base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
        pages = (Route(f"{base}/{name}", _page) for name in ("", *PAGES))
        return [*pages, Route(f"{base}/fetch/{{token}}", _fetch), *own_routes(runtime)]

    starlette_app.create_streamlit_routes = routes


async def _page(_: Request) -> Response:
    """Streamlit's page, which starts to load plotly.js most of a second before a component could."""
    script = f"{_LOADER.read_text(encoding='utf-8')}\nloadPlotly({json.dumps(plotly_address())});"
    html = _PAGE.read_text(encoding="utf-8")
    html = html.replace("</head>", f'<script type="module">{script}</script></head>')
    return HTMLResponse(html, headers={"Cache-Control": "no-cache"})


def _fetch(request: Request) -> Response:
    wanted = Fetchable.alive.get(request.path_params["token"])
    return JSONResponse(wanted.make() if wanted else None, headers={"Cache-Control": "no-store"})
