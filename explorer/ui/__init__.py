"""The Streamlit parts that two pages or more use."""
