"""The paper's two-phase method, replayed on the current trip."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Criterion
from explorer import plots
from explorer.pages.method.captions import how_to_read
from explorer.pages.method.replay import replay
from explorer.ui import solve_status, state
from explorer.ui.components import live
from explorer.ui.components.chart import chart


def two_phases(row: DeltaGenerator) -> None:
    """The replay. The state of the solve goes in the `row`."""
    network, settings = state.view().network, state.view().settings
    if any(Criterion.parse(criterion).level is not None for criterion in settings.criteria):
        st.info(
            "The paper's method cannot serve a percentile or the mean of the slowest trips. "
            "Choose another criterion, such as the chance of arriving late, or see this front on Explore."
        )
        chart(
            plots.network(network, origin=settings.origin, destination=settings.destination), key="no-front"
        )
        return
    job = solve_status.solve(network, replace(settings, routing="a-priori", method="two-phase"))
    with row:
        front = solve_status.status(job)
        if settings.routing == "adaptive":
            st.markdown(
                ":orange-badge[Fixed paths, not time-adaptive]",
                help="Time-adaptive routing is set, but this method ranks paths, so the replay is a priori.",
                width="content",
            )
        if front and front.waiting and not front.exact:
            st.markdown(
                ":orange-badge[Coarser than Explore]",
                help="With waiting, the paper's method takes one strategy per path in a triangle, so it may "
                "miss points. The Explore page proves a smaller ε.",
                width="content",
            )
    solve_status.show_warnings(front)
    if front and front.steps and front.stopped != "running":
        html, figures, scene = replay(front)
        live.board(html, figures, key="replay")
        live.scene(scene, key="method-scene")
        st.caption(how_to_read(front))
    elif front:
        chart(plots.front(front), key="growing")
        st.caption("The replay is ready as soon as the search ends, or you stop it.")
    else:
        chart(
            plots.network(network, origin=settings.origin, destination=settings.destination), key="no-front"
        )
