"""Study: the paper's tables, run again here and set beside the originals."""

import streamlit as st

from explorer import text
from explorer.pages.study import choices, running, tables
from explorer.pages.study.charts import study_chart
from explorer.text.study import mixed_origins
from explorer.ui.components.chart import chart

st.markdown(
    "**The paper tests its two-phase method on 100 random grids:** how many efficient routes are there, and "
    "how long does it take to find them? Repeat that study here, and compare."
)
plan = choices.chosen_study()
results = running.status(plan) if plan else None
if results:
    summary, instances = results.summary(), results.instances()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        table = tables.table_choice(results)
        st.space("stretch")
        tables.downloads(summary, instances)
    left, right = st.columns([9, 11], gap="medium")
    with left:
        figure = study_chart(summary, instances, table, tables.statistic_choice(summary, table))
        chart(figure, key="study", height="clamp(300px, 100vh - 410px, 620px)")
    with right:
        tables.show(results, table)
    if warning := mixed_origins(instances):
        st.warning(text.markdown(warning), icon=":material/warning:")
    st.caption(results.CAVEAT)
    tables.problems(results)
