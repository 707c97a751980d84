"""The Running example page."""

import streamlit as st

st.subheader("Running example")
