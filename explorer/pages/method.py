"""The Method page."""

import streamlit as st

st.subheader("Method")
