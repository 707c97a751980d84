"""The entry script and its Streamlit settings."""
