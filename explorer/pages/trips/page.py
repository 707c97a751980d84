"""Trips: a table of trips, each with its route, and a map of the roads that they use."""

import numpy as np
import streamlit as st

from explorer import text
from explorer.figures import theme
from explorer.figures.maps.usage import usage_map
from explorer.pages.trips import asking, results
from explorer.ui import progress, state
from explorer.ui.components.chart import chart

batch, network = state.kept(asking.TripsState), state.view().network
if batch.asked and batch.asked.network is not network:
    batch.forget()
results.open_clicked(batch)
wanted = asking.controls(batch)
table = batch.table
place = st.empty()
if warnings := "\n".join(note.message for note in network.notes if note.level == "warning"):
    place.container(key="warnings").warning(text.markdown(warnings), icon=":material/warning:")
left, right = st.columns([9, 11], gap="medium")
with left:
    arcs = [] if table is None else [arc for route in table["arcs"] for arc in set(route)]
    figure = usage_map(network, np.bincount(np.array(arcs, int), minlength=network.arc_count))
    chart(theme.shrinking(figure, 560), key="trips-map", height="min(var(--stdn-tall) + 150px, 100vw)")
with right:
    if wanted is None:
        asking.uploader(batch)
    elif batch.running:
        progress.watch(batch, "trips", "trip")
    else:
        results.heading(batch, wanted)
        progress.show_error(batch)
        results.listing(batch)
