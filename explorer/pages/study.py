"""The Study page."""

import streamlit as st

st.subheader("Study")
