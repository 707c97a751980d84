"""Network: pick, generate, upload or edit a network, and see how it changes over the day."""

import streamlit as st

from explorer.pages.network import download, editor, map_panel, sources, upload
from explorer.pages.network.page_state import page_state
from explorer.pages.network.restore import restore_buttons
from explorer.ui import navigation, state

PANELS = {
    "Samples": sources.sample_panel,
    "Generate": sources.grid_panel,
    "Upload": upload.upload_panel,
    "Edit": editor.editor_panel,
}

with st.container(horizontal=True, vertical_alignment="center", key="network-bar"):
    mode = page_state().panel
    binding = state.bound("network-mode", mode, lambda new: setattr(page_state(), "panel", new))
    st.segmented_control("Network", PANELS, required=True, label_visibility="collapsed", **binding)
    summary = st.container(width="stretch", key="network-summary")
    actions = st.container(horizontal=True, width="content", gap="xsmall")
    with summary:
        upload.take_files()

# The clicked arc's chart goes wherever the panel leaves room for it. The editor draws its own.
map_height = chart_height = "clamp(340px, min(100vh - 215px, 46vw), 860px)"
if mode == "Samples":
    panel, middle = st.columns([38, 62], gap="medium")
    beside, chart_height = panel, "clamp(340px, min(100vh - 320px, 39vw), 720px)"
elif mode == "Edit":
    panel, middle = st.columns([55, 45] if editor.shows_arc_tools() else [61, 39], gap="medium")
elif mode == "Upload" and upload.shows_table():
    panel, middle = st.columns(2, gap="medium")
    beside, map_height, chart_height = middle, "max(330px, 50vh - 110px)", "max(300px, 50vh - 170px)"
else:
    panel, middle, beside = st.columns([25, 47, 28], gap="medium")
with panel:
    PANELS[mode]()
with actions:
    restore_buttons()

if mode == "Edit" and not editor.editor().draft.is_complete:
    middle.info(
        "The map appears with the first arc. Under **Travel times**, type the names of two nodes in *from* "
        "and *to*. Click under the last row to add another."
    )
else:
    summary.markdown(map_panel.summary(state.view().network))
    with middle:
        map_panel.map_panel(map_height, with_route=mode == "Edit" and editor.shows_arc_tools())
    if mode != "Edit":
        with beside:
            map_panel.arc_heading()
            map_panel.arc_chart(chart_height)
    with actions:
        wants_routes = st.button("Find routes", type="primary")
        download.download_menu()
    if wants_routes:
        with summary:
            if mode != "Generate" or not sources.has_new_recipe() or sources.make_grid():
                st.switch_page(navigation.page("explore"))
