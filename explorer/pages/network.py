"""The Network page."""

import streamlit as st

st.subheader("Network")
