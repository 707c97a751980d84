"""The Explore page's downloads. A file is made only when it is asked for."""

import json
from collections.abc import Callable

import streamlit as st

from engine import safe_csv
from explorer.handover import sheets
from explorer.handover.geojson import routes_geojson
from explorer.handover.report import report
from explorer.saved_view import write_view
from explorer.selection import Selection


def downloads(selection: Selection) -> None:
    """A menu with everything that can be handed over."""
    front, routes, chosen = selection.front, selection.routes, selection.chosen
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        _offer("Report (HTML)", "report.html", lambda: report(selection))
        _offer(
            "Front (CSV)",
            "front.csv",
            lambda: safe_csv(sheets.front_table(front).assign(Epsilon=front.epsilon)),
        )
        _offer("Front (JSON)", "front.json", lambda: json.dumps(front.to_dict()))
        if routes:
            _offer(
                "Chosen and pinned routes (CSV)", "routes.csv", lambda: safe_csv(sheets.routes_table(routes))
            )
        if routes and front.network.geographic:
            _offer("Chosen and pinned routes (GeoJSON)", "routes.geojson", lambda: routes_geojson(routes))
        if chosen:
            _offer(
                "Decision table (CSV)",
                "decisions.csv",
                lambda: safe_csv(sheets.decision_table(chosen.strategy)),
            )
        _offer("Saved view: network, settings and pins", "view.json", lambda: write_view(selection.view))
        st.caption("Each chart has its own SVG and PNG buttons.")


def _offer(label: str, file_name: str, make: Callable[[], str | bytes]) -> None:
    key = f"download-{file_name.replace('.', '-')}"
    st.download_button(label, make, file_name, key=key, type="tertiary", on_click="ignore")
