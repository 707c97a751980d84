"""The Explore page's downloads. A file is made only when it is asked for."""

import io
import json
from collections.abc import Callable

import streamlit as st

import engine
from explorer.export import tables
from explorer.export.report import report
from explorer.session.selected_routes import Selection
from explorer.session.sharing.view_file import write_view
from explorer.ui import widgets


def downloads(selection: Selection) -> None:
    """A menu with everything that can be handed over. What cannot be made is disabled, and says why."""
    view, front, routes = selection.view, selection.front, selection.routes

    def offer(label: str, name: str, make: Callable[[], str | bytes], lack: str = "") -> None:
        widgets.download(label, view.title, name, make, lack)

    def lines(kind: str, chosen: dict[str, engine.Strategy] | None = None) -> bytes:
        engine.save_routes(front, stream := io.BytesIO(), format=kind, routes=chosen)
        return stream.getvalue()

    no_routes = "" if routes else "choose a route first"
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        offer("Report (HTML)", "report.html", lambda: report(selection))
        offer(
            "Front (CSV)",
            "front.csv",
            lambda: tables.as_csv(tables.front_table(front).assign(Epsilon=front.epsilon), front),
        )
        offer("Front (JSON)", "front.json", lambda: json.dumps(front.to_dict()))
        if front.network.geographic:
            offer("Front (GeoJSON)", "front.geojson", lambda: lines("geojson"))
            offer("Front (GeoPackage)", "front.gpkg", lambda: lines("gpkg"))
        offer(
            "Routes (CSV)", "routes.csv", lambda: tables.as_csv(tables.routes_table(routes), front), no_routes
        )
        offer(
            "Routes (GeoJSON)",
            "routes.geojson",
            lambda: lines("geojson", {route.name: route.strategy for route in routes}),
            no_routes if front.network.geographic else "the nodes have no longitude and latitude",
        )
        offer(
            "Decision table (CSV)",
            "decisions.csv",
            lambda: tables.as_csv(tables.decision_table(routes[0].strategy), front),
            "" if selection.chosen else "choose a route first",
        )
        offer(
            "Saved view: network, settings and routes",
            "view.json",
            lambda: write_view(selection.view_to_save()),
        )
        st.caption("Point at a chart for its SVG and PNG buttons.")
