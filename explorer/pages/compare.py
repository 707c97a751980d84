"""The Compare page."""

import streamlit as st

st.subheader("Compare")
